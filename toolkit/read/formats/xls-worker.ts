// Reads an Excel 97-2003 workbook with SheetJS, in the thread that xls.ts starts. Macros and formulas are never run.
import { parentPort, workerData } from 'node:worker_threads';
import { read, set_cptable, type CellObject, type WorkSheet } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel';
import { epochOf, plainFormat, shownNumber } from './excel-numbers.ts';
import type { Merge, SheetLine } from './sheets.ts';

export interface XlsSheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly lines: readonly SheetLine[];
}

function readSheets(bytes: unknown): XlsSheet[] {
  set_cptable(codePages);
  const book = read(bytes, { type: 'array', dense: true, cellNF: true, cellText: false, cellFormula: false });
  const epoch = epochOf(book.Workbook?.WBProps?.date1904 ?? false);
  return book.SheetNames.map((name, index) => ({
    name,
    isHidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    lines: linesOf(book.Sheets[name] ?? {}, epoch),
  }));
}

function linesOf(sheet: WorkSheet, epoch: number): SheetLine[] {
  const merges = new Map<number, Merge[]>();
  for (const { s: start, e: end } of sheet['!merges'] ?? []) {
    merges.set(start.r, [...(merges.get(start.r) ?? []), { column: start.c, lastRow: end.r + 1 }]);
  }
  // The list has a gap for each empty row, which flatMap passes over.
  return (sheet['!data'] ?? []).flatMap((cells, row) => ({
    place: row + 1,
    cells: Array.from(cells, (cell) => valueOf(cell, epoch)),
    merges: merges.get(row),
  }));
}

function valueOf(cell: CellObject | undefined, epoch: number): string {
  if (cell?.v === undefined || cell.t === 'e') return '';
  if (typeof cell.v === 'number') return shownNumber(cell.v, plainFormat(String(cell.z ?? '')), epoch);
  if (typeof cell.v === 'boolean') return cell.v ? 'TRUE' : 'FALSE';
  return typeof cell.v === 'string' ? cell.v : cell.v.toISOString();
}

parentPort?.postMessage(readSheets(workerData));
