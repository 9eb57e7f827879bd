import { pipeline, Readable } from 'node:stream';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { gridTable, type Grid } from './grid-table.ts';
import { badFile, formatBytes, LIMITS, type ReadOptions, type Table } from './table.ts';
import type { TextSource } from './text-source.ts';

const SEPARATORS = new Map([
  ['\t', 'tabs'],
  [',', 'commas'],
  [';', 'semicolons'],
  ['|', 'bars'],
]);

const LENIENT: Options = {
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  record_delimiter: ['\r\n', '\n', '\r'],
  max_record_size: LIMITS.rowBytes,
};

/** CSV, TSV and their kin. */
export function openDelimited(path: string, text: TextSource, options: ReadOptions): Promise<Table> {
  const separator =
    options.separator ?? /^"?sep=(.)"?[\r\n]/i.exec(text.head)?.[1] ?? detectSeparator(text.head);
  const grid: Grid = {
    format: `${text.charset} text separated by ${SEPARATORS.get(separator) ?? `"${separator}"`}`,
    notes: text.note ? [text.note] : [],
    async *lines() {
      const parser = parse({ ...LENIENT, delimiter: separator });
      // A failure on either side reaches the loop below through the parser.
      const lines: AsyncIterable<string[]> = pipeline(Readable.from(text.chunks()), parser, () => undefined);
      let place = 0;
      let usual = Infinity;
      try {
        for await (const cells of lines) {
          place++;
          yield cells.some((cell, column) => hasSwallowedRows(cell, column, cells.length, usual, separator))
            ? { place, refused: 'a quotation mark that is not closed, and takes in the lines that follow' }
            : { place, cells: cells.map(unwrapped) };
          if (cells.length > 2) usual = cells.length;
        }
      } catch (error) {
        throw error instanceof CsvError ? explain(path, error, parser.info.records + 1) : error;
      }
    },
  };
  return gridTable(path, grid, options);
}

/** The separator that gives the most lines one width, and of two such the one that gives more columns. */
function detectSeparator(head: string): string {
  const scores = [...SEPARATORS.keys()].map((delimiter) => {
    const lines = parseAtOnce(head, {
      ...LENIENT,
      delimiter,
      skip_empty_lines: true,
      skip_records_with_error: true,
      to: 60,
    });
    const widths = lines.map((cells) => cells.length).filter((width) => width > 1);
    const agreement = widths.map((width) => widths.filter((other) => other === width).length + width / 1e4);
    // A separator that splits only a few lines is punctuation in a table of one column.
    return { delimiter, score: widths.length * 4 > lines.length ? Math.max(...agreement) : 0 };
  });
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a));
  return best.score > 0 ? best.delimiter : ',';
}

function hasSwallowedRows(
  cell: string,
  column: number,
  width: number,
  usual: number,
  separator: string,
): boolean {
  // The parser leaves the opening quote on a cell whose closing one turns up in the wrong place.
  if (cell.startsWith('"') && /[\r\n]/.test(cell) && cell.includes(`${separator}"`)) return true;
  if (width < 3 || cell.length < width || !cell.includes('\n')) return false;
  // An inch mark further down the column closes it neatly. Then its lines are the rest of one row, whole rows
  // and the start of another, not counting the commas of prose, which have spaces after them.
  const lines = cell.split('\n');
  const widthOf = (line: number): number =>
    line === 0 ? width - column : line === lines.length - 1 ? column + 1 : width;
  const widths = lines.map((text) => text.replaceAll(`${separator} `, '').split(separator).length);
  // After a ditto mark the row's own width is no guide.
  return (
    widths.every((found, line) => found === widthOf(line)) ||
    (width > usual && widths.slice(1, -1).includes(usual))
  );
}

/** Takes off the quotes of a cell padded after them, and Excel's ="00123" guard for leading zeros. */
function unwrapped(cell: string): string {
  if (!cell.startsWith('"') && !cell.startsWith('="')) return cell;
  return (/^"(.*)"\s+$/s.exec(cell) ?? /^="(.*)"$/.exec(cell))?.[1] ?? cell;
}

function explain(path: string, error: CsvError, row: number): Error {
  const problems: Partial<Record<CsvError['code'], string>> = {
    CSV_QUOTE_NOT_CLOSED: `has a quotation mark in row ${row} that is never closed. Close it, or check that the file is complete.`,
    CSV_MAX_RECORD_SIZE: `has more than ${formatBytes(LIMITS.rowBytes)} in row ${row}. Look there for a quotation mark that is not closed.`,
  };
  return badFile(path, problems[error.code] ?? `cannot be read at row ${row}: ${error.message}`, error);
}
