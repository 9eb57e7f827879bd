// OpenDocument spreadsheets (OpenDocument 1.3 part 3, section 9), streamed. Formulas are never worked out: a cell
// gives the value that was saved with it.
import { attribute, elementsOf, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { shownNumber } from './excel-numbers.ts';
import { chooseSheet, type Merge, type Sheet, type SheetLine } from './sheets.ts';
import { checkRows, checkSize, LIMITS, tooLarge, type ReadOptions, type Table } from './table.ts';
import { openText, type ByteSource } from './text-source.ts';
import { streamElements } from './xml-stream.ts';

/** A line that is not empty, and how many times it comes in succession. */
interface Run {
  readonly sheet: { readonly index: number; readonly name: string; readonly isHidden: boolean };
  readonly line: SheetLine;
  readonly times: number;
}

const WANTED = new Set(['style', 'table-row']);
const MOST_SHEETS = 200;
const NUMBER_TYPES = new Set(['float', 'percentage', 'currency']);

/** @param content the workbook's content.xml, which holds every sheet. */
export async function openOds(path: string, content: ByteSource, options: ReadOptions): Promise<Table> {
  const sheets = new Map<number, Sheet>();
  let rows = 0;
  let characters = 0;
  for await (const { sheet, line, times } of runsOf(path, content)) {
    if (!sheets.has(sheet.index)) {
      if (sheets.size === MOST_SHEETS) throw tooLarge(`${path} has too many sheets`, `${MOST_SHEETS}`);
      sheets.set(sheet.index, { ...sheet, lines: () => linesOf(path, content, sheet.index) });
      rows = 0;
    }
    // A few bytes can ask for a row a thousand million times, so the limits apply to what they stand for.
    rows += times;
    characters += times * lengthOf(line.cells);
    checkRows(path, rows, 'row');
    checkSize(`${path}, with its repeated cells written out,`, characters);
  }
  return chooseSheet(path, [...sheets.values()], options);
}

async function* linesOf(path: string, content: ByteSource, index: number): AsyncGenerator<SheetLine> {
  for await (const { sheet, line, times } of runsOf(path, content)) {
    if (sheet.index > index) return;
    if (sheet.index < index) continue;
    for (let copy = 0; copy < times; copy++) yield { ...line, place: line.place + copy };
  }
}

async function* runsOf(path: string, content: ByteSource): AsyncGenerator<Run> {
  const hidingStyles = new Set<string | undefined>();
  let table: XmlElement | undefined;
  let sheet = { index: 0, name: '', isHidden: false };
  let place = 1;
  const text = await openText(content, 'utf-8');
  for await (const { element, ancestors } of streamElements(path, text.chunks(), WANTED)) {
    if (element.name === 'style') {
      if (attribute(selectOne(element, 'table-properties'), 'display') === 'false')
        hidingStyles.add(attribute(element, 'name'));
      continue;
    }
    const parent = ancestors.find(({ name }) => name === 'table');
    if (parent !== table) {
      table = parent;
      const isHidden = hidingStyles.has(attribute(table, 'style-name'));
      sheet = { index: sheet.index + 1, name: attribute(table, 'name') ?? '', isHidden };
      place = 1;
    }
    const line = lineOf(path, element, place);
    const times = countAt(element, 'number-rows-repeated');
    if (line.cells.length > 0) yield { sheet, line, times };
    place += times;
  }
}

function lineOf(path: string, row: XmlElement, place: number): SheetLine {
  const cells: string[] = [];
  const merges: Merge[] = [];
  let column = 0;
  for (const cell of elementsOf(row)) {
    const value = cell.name === 'table-cell' ? valueOf(cell) : '';
    const start = column;
    column += countAt(cell, 'number-columns-repeated');
    if (value === '') continue;
    if (column > LIMITS.columns) throw tooLarge(`${path} has ${column} columns`, `${LIMITS.columns}`);
    while (cells.length < column) cells.push(cells.length < start ? '' : value);
    const height = countAt(cell, 'number-rows-spanned');
    if (height > 1) merges.push({ column: start, lastRow: place + height - 1 });
  }
  checkSize(`Row ${place} of ${path}`, lengthOf(cells), LIMITS.rowBytes);
  return { place, cells, merges };
}

function valueOf(cell: XmlElement): string {
  const type = attribute(cell, 'value-type') ?? '';
  if (cell.attributes['calcext:value-type'] === 'error') return '';
  if (type === 'date') return (attribute(cell, 'date-value') ?? '').replace('T00:00:00', '');
  if (type === 'boolean') return attribute(cell, 'boolean-value') === 'true' ? 'TRUE' : 'FALSE';
  // A comment has paragraphs too, but they lie deeper.
  const shown = elementsOf(cell)
    .filter(({ name }) => name === 'p')
    .map(textOf)
    .join('\n');
  // What is shown of a number may be rounded, but only it has the zeros of the id 00123.
  if (!NUMBER_TYPES.has(type) || /^0\d+$/.test(shown)) return shown;
  const value = Number(attribute(cell, 'value'));
  return Number.isFinite(value) ? shownNumber(value, '', 0) : shown;
}

function textOf({ name, children }: XmlElement): string {
  if (name === 's' || name === 'tab') return ' ';
  if (name === 'line-break') return '\n';
  return children.map((node) => (typeof node === 'string' ? node : textOf(node))).join('');
}

function countAt(element: XmlElement, name: string): number {
  const count = Number(attribute(element, name));
  return Number.isInteger(count) && count > 1 ? count : 1;
}

function lengthOf(cells: readonly string[]): number {
  return cells.reduce((sum, cell) => sum + cell.length + 1, 0);
}
