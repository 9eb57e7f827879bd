import { parse } from 'csv-parse/sync';
import { tidy, words } from '../../text/words.ts';

/** Cells by column name in capitals, with `_` between words. An empty cell is absent. */
export type Row = Readonly<Partial<Record<string, string>>>;

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

const DELIMITERS = [',', '\t', ';', '|'];
const MOST_TITLE_LINES = 20;
const NULL_MARKER = /^(NULL|N\/?A|#N\/A|\\N|-)?$/;

/**
 * Delimited text from the first line that `isHeader` accepts, which also settles the delimiter.
 * Undefined when there is no such line near the top.
 */
export function readTable(
  text: string,
  isHeader: (columns: readonly string[]) => boolean,
): Table | undefined {
  const unixText = text.replace(/\r\n?/g, '\n');
  for (const [index, line] of unixText.split('\n', MOST_TITLE_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const columns = line.split(delimiter).map((cell) => words(cell).join('_').toUpperCase());
      if (columns.length < 2 || !isHeader(columns)) continue;
      const body =
        '\n'.repeat(index + 1) +
        unixText
          .split('\n')
          .slice(index + 1)
          .join('\n');
      return { columns, rows: readRows(body, delimiter, columns) };
    }
  }
  return undefined;
}

function readRows(body: string, delimiter: string, columns: readonly string[]): Row[] {
  const lines = parse(body, {
    delimiter,
    ltrim: delimiter !== '\t',
    relax_quotes: true,
    relax_column_count: true,
  });
  return lines
    .map((cells) => columns.map((column, at) => [column, tidy(cells[at] ?? '')] as const))
    .map((cells) => cells.filter(([, value]) => !NULL_MARKER.test(value)))
    .filter((cells) => cells.length > 0)
    .map((cells) => Object.fromEntries(cells));
}
