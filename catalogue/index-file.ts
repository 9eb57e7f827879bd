import { pathToFileURL } from 'node:url';
import { crc32 } from 'node:zlib';
import Database from 'libsql';
import type { Steps } from '../core/steps.ts';
import type { Blocks } from './storage/blocks.ts';

/**
 * Goes up with any change to the layout of the file, or to a definition that its columns are made by. Every earlier
 * format must still open: see upgrade.ts.
 */
export const INDEX_FORMAT = 2;

/**
 * Goes up with any change to how rows become records, or to what is noted about them. It is part of an index's
 * name, so an index of an earlier reading can still be opened, but is rebuilt and not reused.
 */
export const READING_VERSION = 11;

/** "LYCH", so that `file` and the sqlite3 shell can tell what this is. */
const APPLICATION_ID = 0x4c594348;

/** A SQLite file, attached as the schema `file`. It holds named parts, and numbered blocks of bytes, each with a checksum. */
export class IndexFile implements Blocks {
  // libsql's close() leaves a file open until its statements are collected. Detaching does not.
  readonly #database = new Database(':memory:');
  readonly #statements = new Map<string, Database.Statement>();
  #lastBlock = 0;
  /** Files of format 1 have none, nor have the earliest of format 2. */
  #hasChecksums = true;
  #onDamage: ((error: Error) => void) | undefined;

  private constructor(address: string) {
    this.exec('PRAGMA temp_store = FILE');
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
      CREATE TABLE file.parts (name TEXT PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
      CREATE TABLE file.blocks (id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
      BEGIN;`);
    return file;
  }

  /** A file with no name, which the system deletes once it is closed. */
  static temporary(): IndexFile {
    return IndexFile.create('');
  }

  /**
   * A finished index never changes, so needs no locks, and stays readable when a newer one replaces it.
   * @param onDamage is told when a read finds the file damaged. That read throws as well.
   */
  static open(path: string, onDamage?: (error: Error) => void): IndexFile {
    const file = IndexFile.#attach(path);
    const { format } = file;
    file.#onDamage = onDamage;
    file.#hasChecksums = Boolean(
      file.value("SELECT 1 FROM pragma_table_info('parts', 'file') WHERE name = 'checksum'"),
    );
    if (format >= 1 && format <= INDEX_FORMAT) return file;
    file.close();
    throw new Error(
      format > INDEX_FORMAT
        ? `${path} is an index of format ${format}, which needs a later version of Lychgate.`
        : `${path} is not an index.`,
    );
  }

  static #attach(path: string): IndexFile {
    try {
      return new IndexFile(`${pathToFileURL(path).href}?mode=ro&immutable=1`);
    } catch (cause) {
      throw isCorruption(cause) ? new Error(`${path} is damaged or cut short.`, { cause }) : cause;
    }
  }

  get format(): number {
    return Number(this.value('PRAGMA file.user_version'));
  }

  exec(sql: string): void {
    this.#database.exec(sql);
  }

  run(sql: string, ...values: readonly unknown[]): void {
    this.#statement(sql).run(values);
  }

  /** The first column of the first row. */
  value(sql: string, ...values: readonly unknown[]): unknown {
    const row = this.#statement(sql).raw().get(values);
    return Array.isArray(row) ? row[0] : undefined;
  }

  addBlock(data: ArrayBufferView): number {
    this.#lastBlock++;
    this.run(
      'INSERT INTO blocks VALUES (?, ?, ?)',
      this.#lastBlock,
      crc32(bytesOf(data), this.#lastBlock),
      bytesOf(data),
    );
    return this.#lastBlock;
  }

  block(id: number): Buffer {
    const data = this.#read('blocks WHERE id = ?', id);
    if (data) return data;
    throw this.#damage(`it has no block ${id}`);
  }

  /** Reads every block. @throws Error if the file is damaged. */
  *verify(): Steps<void> {
    const after = (id: number): unknown => this.value('SELECT min(id) FROM blocks WHERE id > ?', id);
    for (let id = after(0); typeof id === 'number'; id = after(id)) {
      this.block(id);
      yield;
    }
  }

  dropBlock(id: number): void {
    this.run('DELETE FROM blocks WHERE id = ?', id);
  }

  putBytes(name: string, data: ArrayBufferView): void {
    this.run('INSERT INTO parts VALUES (?, ?, ?)', name, crc32(bytesOf(data)), bytesOf(data));
  }

  getBytes(name: string): ArrayBuffer {
    const data = this.#read('parts WHERE name = ?', name);
    if (data) return new Uint8Array(data).buffer;
    throw this.#damage(`it has no part called ${name}`);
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

  /** The bytes of a part or a block. A block's checksum starts from its id, so that none can pass for another. */
  #read(place: string, key: string | number): Buffer | undefined {
    // libsql ends the process if a column's declared type is not UTF-8. With a plus sign, no type is looked up.
    const columns = this.#hasChecksums ? '+data, +checksum' : '+data';
    const [stored, checksum] = this.#storedRow(`SELECT ${columns} FROM ${place}`, key);
    const data = stored instanceof ArrayBuffer ? Buffer.from(stored) : stored;
    if (!Buffer.isBuffer(data)) return undefined;
    if (!this.#hasChecksums || crc32(data, typeof key === 'number' ? key : 0) === checksum) return data;
    throw this.#damage(`the checksum of ${key} is wrong`);
  }

  #storedRow(sql: string, key: string | number): readonly unknown[] {
    try {
      const row = this.#statement(sql).raw().get([key]);
      return Array.isArray(row) ? row : [];
    } catch (error) {
      throw isCorruption(error) ? this.#damage('SQLite cannot read it') : error;
    }
  }

  #damage(fault: string): Error {
    const error = new Error(`The index is damaged: ${fault}.`);
    this.#onDamage?.(error);
    return error;
  }

  #statement(sql: string): Database.Statement {
    if (!this.#database.open) throw new Error('The index has been closed.');
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.#database.prepare(sql)));
    return statement;
  }
}

function isCorruption(error: unknown): boolean {
  return error instanceof Error && /malformed|not a database|no such (column|table)/.test(error.message);
}

function bytesOf(data: ArrayBufferView): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}
