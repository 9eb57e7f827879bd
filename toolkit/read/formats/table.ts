import type { Row } from '../../../core/columns/column-mapping.ts';
import type { Crs } from '../../../core/geo/crs.ts';
import { InputError } from '../../../core/input-error.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { figures } from '../../../core/text/counted.ts';

/** A file of rows, whatever its format. */
export interface Table {
  /** How it was read, for the report: "CSV, windows-1252, separated by semicolons". */
  readonly format: string;
  /** What the report calls one of its rows. */
  readonly unit: 'row' | 'feature' | 'file';
  /** Absent where each row names its own. */
  readonly columns?: readonly string[];
  /** What was guessed or left out, as sentences. */
  readonly notes: readonly string[];
  /** Streams the rows, from the start each time. */
  rows(): AsyncIterable<TableRow | RefusedRow>;
  /** What the file says of itself. Complete only once every row has been read, if it has no `columns`. */
  declared?(): Declarations;
  close?(): void;
}

export interface Declarations {
  readonly crs?: Crs;
  readonly title?: string;
  readonly description?: string;
  readonly rights?: string;
}

export interface TableRow {
  /** Where the file's owner will find it: the row number that a spreadsheet shows, or a file's name. */
  readonly place: number | string;
  readonly cells: Row;
  readonly geometry?: unknown;
  /** An id that the format gives it, apart from its cells. */
  readonly id?: string;
  /** From a format that holds records already, and so needs no mapping. */
  readonly record?: Partial<HeritageRecord>;
}

export interface RefusedRow {
  readonly place: number | string;
  /** Why, in words that follow "refused for": "more cells than the header". */
  readonly refused: string;
}

/** What a user can say instead of leaving it to be detected. */
export interface ReadOptions {
  readonly charset?: string;
  readonly separator?: string;
  /** Counting from 1. */
  readonly headerRow?: number;
  /** A workbook's sheet, a GeoPackage's layer, or a table in a zip or a database. */
  readonly sheet?: string;
  /** The mapping file's. In version 1, an object within a JSON list's item is one column. */
  readonly version?: number;
  /** An object that one of these names is one column too, so that the rule covers all that is in it. */
  readonly hide?: readonly string[];
  readonly registeredOnly?: { readonly columns?: readonly string[] };
}

export const LIMITS = {
  /** For a file, and for each member of a zip once it is unpacked. */
  fileBytes: 2 * 1024 ** 3,
  /** For a row, a feature or an XML file, each of which is held whole. */
  rowBytes: 32 * 1024 ** 2,
  rows: 2_000_000,
  columns: 1000,
  /** How deeply the XML of a KML file or an ods workbook may nest. */
  depth: 200,
} as const;

/** `problem` follows the file's name: "is empty." */
export function badFile(path: string, problem: string, cause?: unknown): InputError {
  return new InputError('BAD_FILE', `${path} ${problem}`, { cause });
}

export function tooLarge(what: string, limit: string): InputError {
  return new InputError(
    'LIMIT_EXCEEDED',
    `${what}, past the limit of ${limit}. Split it, or publish an extract.`,
  );
}

export function checkSize(name: string, bytes: number, limit: number = LIMITS.fileBytes): void {
  if (bytes > limit) throw tooLarge(`${name} is ${formatBytes(bytes)}`, formatBytes(limit));
}

export function checkRows(name: string, rows: number, unit: Table['unit']): void {
  if (rows > LIMITS.rows)
    throw tooLarge(`${name} has more ${unit}s than an index holds`, figures(LIMITS.rows));
}

export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 1024 ** 3 ? ['GiB', 1024 ** 3] : ['MiB', 1024 ** 2];
  return `${Math.ceil((bytes / size) * 10) / 10} ${unit}`;
}
