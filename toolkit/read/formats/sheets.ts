// What xlsx, xls and ods workbooks share: choosing the sheet that holds the records, and filling merged cells.
import { columnKey, isKnownColumnName, POSITION_NAMES } from '../../../core/columns/role-clues.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { findSheet, othersNote } from './find-sheet.ts';
import { gridTable, type GridLine } from './grid-table.ts';
import { badFile, type ReadOptions, type Table } from './table.ts';

/** A cell that runs down over later rows. Columns count from 0, and rows from 1. */
export interface Merge {
  readonly column: number;
  readonly lastRow: number;
}

export interface SheetLine extends GridLine {
  /** Those that start in this line. */
  readonly merges?: readonly Merge[];
}

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  lines(): AsyncIterable<SheetLine> | Iterable<SheetLine>;
}

/** The sheet that was asked for, or else the first visible one that looks like a table of records. */
export async function chooseSheet(
  path: string,
  sheets: readonly Sheet[],
  options: ReadOptions,
): Promise<Table> {
  const wanted =
    options.sheet === undefined
      ? undefined
      : findSheet(
          path,
          options.sheet,
          sheets.map(({ name }) => name),
        );
  const candidates = sheets.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name === wanted,
  );
  const names = candidates.map(({ name }) => name);
  const tables: Table[] = [];
  const refusals: InputError[] = [];
  for (const sheet of candidates) {
    const grid = {
      format: `workbook, sheet ${quote(sheet.name)}`,
      notes: othersNote('sheet', sheet.name, names),
      lines: () => withMergesFilled(sheet),
    };
    try {
      const table = await gridTable(path, grid, options);
      if (isLikely(table) && table.columns?.some(isPosition)) return table;
      tables.push(table);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  // A cover, or a table that explains the columns, often comes before the records.
  const table = tables.find(isLikely) ?? tables[0];
  if (table) return table;
  throw refusals[0] ?? badFile(path, 'has no sheet of cells.');
}

function isLikely({ columns = [] }: Table): boolean {
  return columns.filter(isKnownColumnName).length >= 2;
}

function isPosition(column: string): boolean {
  return POSITION_NAMES.some((pattern) => pattern.test(columnKey(column)));
}

/**
 * Gives a merged cell's value to each row that it covers. It is not copied sideways, because a title that runs
 * across the table would then pass for the header.
 */
async function* withMergesFilled(sheet: Sheet): AsyncGenerator<GridLine> {
  const running = new Map<number, { readonly lastRow: number; readonly value: string }>();
  for await (const line of sheet.lines()) {
    const { place, merges = [] } = line;
    for (const [column, { lastRow }] of running) if (lastRow < place) running.delete(column);
    // A row with nothing of its own only makes the one above it taller.
    if (running.size > 0 && line.cells.some((cell, column) => cell !== '' && !running.has(column))) {
      const cells: (string | undefined)[] = [...line.cells];
      for (const [column, { value }] of running) cells[column] = value;
      yield { place, cells: Array.from(cells, (cell) => cell ?? '') };
    } else if (running.size === 0) {
      yield line;
    }
    for (const { column, lastRow } of merges) {
      const value = line.cells[column];
      if (value && lastRow > place) running.set(column, { lastRow, value });
    }
  }
}
