// Reads the stored rows of someone else's SQLite file. Views, virtual tables, generated columns and triggers are
// programs that the file's author wrote, so none is ever run.
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import iconv from 'iconv-lite';
import Database from 'libsql';
import { messageOf, quote } from '../../../core/input-error.ts';
import { badFile, checkRows, checkSize, LIMITS, tooLarge } from './table.ts';

export interface StoredColumn {
  readonly name: string;
  readonly isKey: boolean;
}

/** The bytes of text or of a blob, a number, or null. */
type Stored = unknown;

const PAGE_ROWS = 200;
const SMALLEST_ROWID = -(2n ** 63n);

export class SqliteTables {
  // libsql's close() leaves a file open until its statements are collected. Detaching does not.
  readonly #database = new Database(':memory:');
  readonly #name: string;

  /** @param name what messages call the file. */
  constructor(name: string, file: string) {
    this.#name = name;
    // While a GIS has the file open, saved edits wait in a log beside it, which an immutable reading would miss.
    const hasLog = Boolean(statSync(`${file}-wal`, { throwIfNoEntry: false })?.size);
    const address = `${pathToFileURL(file).href}?mode=ro${hasLog ? '' : '&immutable=1'}`;
    this.#guarded(() => {
      this.#database.exec('PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON');
      this.#database.prepare('ATTACH ? AS file').run([address]);
    });
  }

  isStored(table: string): boolean {
    const sql = "SELECT 1 FROM pragma_table_list(?) WHERE schema = 'file' AND type = 'table'";
    return this.#select(sql, table).length > 0;
  }

  isEmpty(table: string): boolean {
    return this.#select(`SELECT 1 FROM file.${quoted(table)} LIMIT 1`).length === 0;
  }

  /** @throws InputError if the table is not a stored one, or is past a limit. */
  columnsOf(table: string): StoredColumn[] {
    if (!this.isStored(table)) {
      throw badFile(
        this.#name,
        `has no stored table ${quote(table)}. Views are never run: export one as a layer of its own.`,
      );
    }
    const columns = this.#select(
      "SELECT CAST(name AS BLOB), pk FROM pragma_table_info(?, 'file')",
      table,
    ).map(([name, key]) => ({ name: storedText(name), isKey: Number(key) > 0 }));
    if (columns.length > LIMITS.columns)
      throw tooLarge(`${this.#name} has ${columns.length} columns`, `${LIMITS.columns}`);
    const longest = columns.map(({ name }) => `max(length(${quoted(name)}))`).join();
    const [count, ...lengths] =
      this.#select(`SELECT count(*), ${longest} FROM file.${quoted(table)}`)[0] ?? [];
    checkRows(this.#name, Number(count), 'feature');
    checkSize(`A cell of ${this.#name}`, Math.max(...lengths.map(Number)), LIMITS.rowBytes);
    return columns;
  }

  /** Each row's id, followed by its cells. A blob is null unless it is in `blobColumn`. */
  *rows(table: string, columns: readonly string[], blobColumn?: string): Generator<Stored[]> {
    // Text is taken as bytes, because the library stops the process at text that is not UTF-8.
    const cells = columns.map((name) => {
      const column = quoted(name);
      return name === blobColumn
        ? `CAST(${column} AS BLOB)`
        : `CASE typeof(${column}) WHEN 'text' THEN CAST(${column} AS BLOB) WHEN 'blob' THEN NULL ELSE ${column} END`;
    });
    const sql = `SELECT ${['_rowid_', ...cells].join()} FROM file.${quoted(table)} WHERE _rowid_ >= CAST(? AS INTEGER) ORDER BY _rowid_ LIMIT ${PAGE_ROWS}`;
    const statement = this.#guarded(() => this.#prepare(sql));
    for (let next = SMALLEST_ROWID; ;) {
      const page = this.#run(statement, [String(next)]);
      yield* page;
      if (page.length < PAGE_ROWS) return;
      const last = page.at(-1)?.[0];
      if (typeof last !== 'bigint' || last < next)
        throw badFile(this.#name, 'is damaged: its rows are out of order.');
      next = last + 1n;
    }
  }

  /** Some columns of a small table, as text. */
  textRows(table: string, wanted: readonly string[]): string[][] {
    const stored = this.columnsOf(table).map(({ name }) => name.toLowerCase());
    const missing = wanted.find((name) => !stored.includes(name));
    if (missing !== undefined) throw badFile(this.#name, `is damaged: ${table} has no column ${missing}.`);
    return Array.from(this.rows(table, wanted), (row) => row.slice(1).map(storedText));
  }

  close(): void {
    if (!this.#database.open) return;
    try {
      this.#database.exec('DETACH file');
    } catch {
      // A statement that failed on a damaged file still holds it, until the statement is collected.
    }
    this.#database.close();
  }

  #select(sql: string, ...values: string[]): Stored[][] {
    return this.#run(
      this.#guarded(() => this.#prepare(sql)),
      values,
    );
  }

  #prepare(sql: string): Database.Statement {
    return this.#database.prepare(sql).raw().safeIntegers();
  }

  #run(statement: Database.Statement, values: readonly string[]): Stored[][] {
    return this.#guarded(() => statement.all(values)).filter((row) => Array.isArray(row));
  }

  #guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw badFile(this.#name, `is a damaged GeoPackage: ${messageOf(error)}.`, error);
    }
  }
}

export function storedBytes(value: Stored): Buffer | undefined {
  if (value instanceof ArrayBuffer) return Buffer.from(value);
  return Buffer.isBuffer(value) ? value : undefined;
}

export function storedText(value: Stored): string {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  const bytes = storedBytes(value);
  if (!bytes) return '';
  // The standard asks for UTF-8, but text that came from MapInfo or an old shapefile is often left as it was.
  return isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, 'windows-1252');
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
