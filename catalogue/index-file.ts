import { pathToFileURL } from 'node:url';
import Database from 'libsql';

/** Goes up with any change to the layout of the file. An index of another format cannot be opened. */
export const INDEX_FORMAT = 1;

/**
 * Goes up with any change to how rows become records, or to what is noted about them. It is part of an index's
 * name, so an index of an earlier reading can still be opened, but is rebuilt and not reused.
 */
export const READING_VERSION = 5;

/** "LYCH", so that `file` and the sqlite3 shell can tell what this is. */
const APPLICATION_ID = 0x4c594348;

/** A SQLite file that holds the schema `file`. */
export class IndexFile {
  // libsql's close() leaves a file open until its statements are collected. Detaching does not.
  readonly #database = new Database(':memory:');
  readonly #statements = new Map<string, Database.Statement>();

  private constructor(address: string) {
    this.run('ATTACH ? AS file', address);
  }

  /** Unjournalled: it is written under a name that no reader opens, and thrown away if the load fails. */
  static create(path: string): IndexFile {
    const file = new IndexFile(path);
    file.exec(`
      PRAGMA file.page_size = 16384;
      PRAGMA file.journal_mode = OFF;
      PRAGMA file.synchronous = OFF;
      PRAGMA file.application_id = ${APPLICATION_ID};
      PRAGMA file.user_version = ${INDEX_FORMAT};
      CREATE TABLE file.parts (name TEXT PRIMARY KEY, data BLOB NOT NULL);
      BEGIN;`);
    return file;
  }

  /** A finished index never changes, so needs no locks, and stays readable when a newer one replaces it. */
  static open(path: string): IndexFile {
    const file = new IndexFile(`${pathToFileURL(path).href}?mode=ro&immutable=1`);
    if (file.value('PRAGMA file.user_version') === INDEX_FORMAT) return file;
    file.close();
    throw new Error(`${path} is not an index of format ${INDEX_FORMAT}.`);
  }

  exec(sql: string): void {
    this.#database.exec(sql);
  }

  run(sql: string, ...values: readonly unknown[]): void {
    this.#statement(sql).run(values);
  }

  /** The first column of the first row. */
  value(sql: string, ...values: readonly unknown[]): unknown {
    const [row] = this.#statement(sql).raw().all(values);
    return Array.isArray(row) ? row[0] : undefined;
  }

  /** Parses what a query gives as one JSON text, which crosses from SQLite far faster than rows do. */
  json(sql: string, ...values: readonly unknown[]): unknown {
    const text = this.value(sql, ...values);
    return typeof text === 'string' ? JSON.parse(text) : undefined;
  }

  /** The numbers in the one column, called `row`, that a query selects. */
  rows(select: string, ...values: readonly unknown[]): number[] {
    return this.json(`SELECT json_group_array(row) FROM (${select})`, ...values) as number[];
  }

  putBytes(name: string, data: ArrayBufferView): void {
    this.run(
      'INSERT INTO parts VALUES (?, ?)',
      name,
      Buffer.from(data.buffer, data.byteOffset, data.byteLength),
    );
  }

  getBytes(name: string): ArrayBuffer {
    const data = this.value('SELECT data FROM parts WHERE name = ?', name);
    if (data instanceof ArrayBuffer) return data;
    if (data instanceof Uint8Array) return new Uint8Array(data).buffer;
    throw new Error(`The index has no part called ${name}.`);
  }

  putJson(name: string, value: unknown): void {
    this.putBytes(name, Buffer.from(JSON.stringify(value)));
  }

  getJson(name: string): unknown {
    return JSON.parse(Buffer.from(this.getBytes(name)).toString());
  }

  close(): void {
    if (!this.#database.open) return;
    if (this.#database.inTransaction) this.exec('COMMIT');
    this.exec('DETACH file');
    this.#database.close();
  }

  #statement(sql: string): Database.Statement {
    if (!this.#database.open) throw new Error('The index has been closed.');
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.#database.prepare(sql)));
    return statement;
  }
}
