import { cellText } from '../../../core/columns/cell-text.ts';
import { isKnownColumnName } from '../../../core/columns/role-clues.ts';
import { parseGridRef } from '../../../core/geo/grid-ref.ts';
import { quote } from '../../../core/input-error.ts';
import { tidy } from '../../../core/text/words.ts';
import { badFile, LIMITS, tooLarge, type ReadOptions, type RefusedRow, type Table } from './table.ts';

/** A line of a spreadsheet, before anything is known of its header. */
export interface GridLine {
  readonly place: number;
  readonly cells: readonly string[];
}

export interface Grid {
  readonly format: string;
  readonly notes: readonly string[];
  lines(): AsyncIterable<GridLine | (RefusedRow & { readonly place: number })>;
}

/** How many filled lines are looked at to find the header. */
const HEADER_SEARCH = 40;

const FOOTER = /^((grand |sub-?)?totals?:?|\(\d+ rows?( affected)?\))\s*$/i;

/** Finds a grid's header, below any title, and names each later line's cells by it. */
export async function gridTable(path: string, grid: Grid, { headerRow }: ReadOptions): Promise<Table> {
  const top: GridLine[] = [];
  for await (const line of grid.lines()) {
    if ('cells' in line && filled(line) > 0 && line.place >= (headerRow ?? 0)) top.push(line);
    if (top.length === HEADER_SEARCH) break;
  }
  const header = headerRow === undefined ? findHeader(top) : top[0];
  if (!header) throw badFile(path, headerRow ? `has nothing in or below row ${headerRow}.` : 'is empty.');
  if (headerRow === undefined && looksLikeData(header)) {
    const start = quote(header.cells.join(', '));
    throw badFile(
      path,
      `has no header: row ${header.place} holds values (${start}). Add a row of column names above it.`,
    );
  }
  const width = header.cells.length;
  if (header.cells.findLastIndex(isFilled) >= LIMITS.columns) {
    throw tooLarge(`${path} has ${width} columns`, `${LIMITS.columns}`);
  }

  const columns = columnNames(header.cells.slice(0, LIMITS.columns));
  const notes = [...grid.notes];
  if (header !== top[0])
    notes.push(`Row ${header.place} was taken for the header, and what is above it left out.`);
  return {
    format: grid.format,
    unit: 'row',
    columns,
    notes,
    async *rows() {
      for await (const line of grid.lines()) {
        if (line.place <= header.place || ('cells' in line && !line.cells.some(isFilled))) continue;
        if ('refused' in line) {
          yield line;
          continue;
        }
        const refused = faultOf(line, header);
        const cells: Record<string, string | undefined> = {};
        columns.forEach((name, index) => (cells[name] = line.cells[index]));
        yield refused ? { place: line.place, refused } : { place: line.place, cells };
      }
    },
  };
}

/** The first line as wide as the table, unless a later one has more of the names that columns go by. */
function findHeader(top: readonly GridLine[]): GridLine | undefined {
  const widths = top.map(filled).sort((a, b) => a - b);
  const usual = widths[widths.length >> 1] ?? 0;
  const known = ({ cells }: GridLine): number => new Set(cells.filter(isKnownColumnName)).size;
  const first = top.find((line) => filled(line) >= usual * 0.75 || known(line) >= 2);
  const named = top.filter((line) => known(line) >= 2 && !hasValues(line));
  // "Exported by:, Smith, Date:, 03/04/2020" is as wide as a header.
  const start = first && hasValues(first) ? (named[0] ?? first) : first;
  return named.reduce((best, line) => (best && known(best) >= known(line) ? best : line), start);
}

/** Years aside, as columns are often named after them. */
function hasValues({ cells }: GridLine): boolean {
  return cells.some((cell) => isValue(cell) && cell.trim().length !== 4);
}

function looksLikeData(line: GridLine): boolean {
  const values = line.cells.filter(isValue).length;
  return values * 4 >= filled(line) && line.cells.filter(isKnownColumnName).length < 2;
}

function isValue(cell: string): boolean {
  const text = cellText(cell) ?? '';
  return /^[\d.,/ -]+$|^https?:/.test(text) || (/\d{3} ?\d{3}|\d{4}/.test(text) && !!parseGridRef(text));
}

/** Names that are missing or repeated are made distinct, so that no column is lost. */
function columnNames(header: readonly string[]): string[] {
  // No cell can be stored under this name.
  const used = new Set(['__proto__']);
  return header.map((cell, index) => {
    const written = tidy(cell) || `column ${index + 1}`;
    let name = written;
    for (let copy = 2; used.has(name); copy++) name = `${written} ${copy}`;
    used.add(name);
    return name;
  });
}

function faultOf({ cells }: GridLine, header: GridLine): string | undefined {
  if (cells.length > header.cells.length && cells.slice(header.cells.length).some(isFilled)) {
    return 'having more cells than the header, as when a separator in the text is not quoted';
  }
  if (cells[0] === header.cells[0] && header.cells.every((name, index) => name === cells[index])) {
    return 'repeating the header';
  }
  // A total has few words beside it. A petrol station called Total has more.
  const isTotal = FOOTER.test(cells[0] ?? '') && cells.filter((cell) => /\p{L}{2}/u.test(cell)).length <= 2;
  const isFooter = isTotal || (cells.length === 1 && header.cells.length > 3);
  if (isFooter) return 'being a total, a footnote or a fragment, not a record';
  return undefined;
}

function isFilled(cell: string): boolean {
  return cellText(cell) !== undefined;
}

function filled({ cells }: GridLine): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}
