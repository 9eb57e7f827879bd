import type { HeritageRecord } from '../core/record.ts';
import type { UserLevel } from '../core/user-level.ts';
import { Extents } from './extents.ts';
import { FTS_OPTIONS, indexedText, TEXT_COLUMNS } from './full-text.ts';
import type { IndexFile } from './index-file.ts';
import { traitOf, TRAITS } from './traits.ts';

/** Rows to a statement: a call into SQLite costs as much as inserting several. */
const BATCH = 200;

/** Writes the records that users of one level may see. `RecordIndex` reads them. */
export class IndexWriter {
  readonly #file: IndexFile;
  readonly #level: UserLevel;
  readonly #extents = [new Extents('BRITISH_GRID'), new Extents('WGS84')];
  readonly #traits = Object.values(TRAITS).map((name) => ({
    name,
    codeOf: new Map<string, number>(),
    codes: new Array<number>(),
  }));
  #waiting: HeritageRecord[] = [];
  #written = 0;

  constructor(file: IndexFile, level: UserLevel) {
    this.#file = file;
    this.#level = level;
    file.exec(`
      CREATE TABLE file.records${level} (row INTEGER PRIMARY KEY, uid TEXT NOT NULL, json TEXT NOT NULL);
      CREATE VIRTUAL TABLE file.words${level} USING fts5(${TEXT_COLUMNS.join()}, ${FTS_OPTIONS});
      INSERT INTO words${level} (words${level}, rank) VALUES ('hashsize', ${16 * 1024 ** 2});`);
  }

  add(record: HeritageRecord): void {
    for (const extents of this.#extents) extents.add(record);
    for (const { name, codeOf, codes } of this.#traits) {
      const value = traitOf(record, name);
      let code = codeOf.get(value);
      if (code === undefined) codeOf.set(value, (code = codeOf.size));
      codes.push(code);
    }
    if (this.#waiting.push(record) === BATCH) this.#flush();
  }

  /** `order` is the one in which matches are to be listed. */
  finish(order: 'row' | 'uid'): void {
    const [file, level] = [this.#file, this.#level];
    this.#flush();
    file.exec(`CREATE INDEX file.uids${level} ON records${level} (uid)`);
    const rows = file.rows(`SELECT row FROM records${level} ORDER BY ${order}`);
    file.putBytes(`order${level}`, Uint32Array.from(rows));
    for (const { crs, packed } of this.#extents) file.putBytes(`${crs}${level}`, packed);
    for (const { name, codeOf, codes } of this.#traits) {
      file.putBytes(`${name} values${level}`, Buffer.from(`[${[...codeOf.keys()].join()}]`));
      file.putBytes(`${name} codes${level}`, Uint32Array.from(codes));
    }
  }

  #flush(): void {
    const [records, first] = [this.#waiting, this.#written];
    [this.#waiting, this.#written] = [[], first + records.length];
    this.#insert(`records${this.#level}`, first, [
      ['uid', records.map(({ uid }) => uid)],
      ['json', records.map((record) => JSON.stringify(record))],
    ]);
    const texts = TEXT_COLUMNS.map(
      (column) => [column, records.map((record) => indexedText(record, column))] as const,
    );
    this.#insert(
      `words${this.#level}`,
      first,
      texts.filter(([, values]) => values.some(Boolean)),
    );
  }

  /** Binding a value costs more than storing it, so row numbers are worked out by SQLite. */
  #insert(table: string, firstRow: number, columns: readonly (readonly [string, readonly string[]])[]): void {
    const rows = columns[0]?.[1] ?? [];
    if (rows.length === 0) return;
    const bound: (string | number | undefined)[] = [firstRow];
    const slots = ',?'.repeat(columns.length);
    const tuples = rows.map((_, row) => {
      for (const [, values] of columns) bound.push(values[row]);
      return `(?1+${row}${slots})`;
    });
    this.#file.run(
      `INSERT INTO ${table} (rowid, ${columns.map(([name]) => name).join()}) VALUES ${tuples.join()}`,
      ...bound,
    );
  }
}
