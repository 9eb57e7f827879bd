import type { HeritageRecord } from '../../core/record.ts';
import type { UserLevel } from '../dataset.ts';
import { Extents } from './extents.ts';
import { FTS_OPTIONS, indexedTexts, TEXT_COLUMNS } from './full-text.ts';
import type { IndexFile } from './index-file.ts';
import { TRAITS } from './traits.ts';

/** Rows to a statement: a call into SQLite costs as much as inserting several. */
const BATCH = 200;

/** Writes the records that users of one level may see. `RecordIndex` reads them. */
export class IndexWriter {
  readonly #file: IndexFile;
  readonly #level: UserLevel;
  readonly #extents = [new Extents('BRITISH_GRID'), new Extents('WGS84')];
  readonly #traits = Object.entries(TRAITS).map(([name, pick]) => ({
    name,
    pick,
    codeOf: new Map<string, number>(),
    codes: new Array<number>(),
  }));
  #records: unknown[][] = [];
  #texts: unknown[][] = [];
  #count = 0;

  constructor(file: IndexFile, level: UserLevel) {
    this.#file = file;
    this.#level = level;
    file.exec(`
      CREATE TABLE file.records${level} (row INTEGER PRIMARY KEY, uid TEXT NOT NULL, json TEXT NOT NULL);
      CREATE VIRTUAL TABLE file.words${level} USING fts5(${TEXT_COLUMNS.join()}, ${FTS_OPTIONS});
      INSERT INTO words${level} (words${level}, rank) VALUES ('hashsize', ${16 * 1024 ** 2});`);
  }

  add(record: HeritageRecord): void {
    const row = this.#count++;
    this.#records.push([row, record.uid, JSON.stringify(record)]);
    this.#texts.push([row, ...indexedTexts(record)]);
    for (const extents of this.#extents) extents.add(record);
    for (const { pick, codeOf, codes } of this.#traits) {
      const value = JSON.stringify(pick(record));
      let code = codeOf.get(value);
      if (code === undefined) codeOf.set(value, (code = codeOf.size));
      codes.push(code);
    }
    if (this.#records.length === BATCH) this.#flush();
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
    this.#insert(`records${this.#level}`, this.#records);
    this.#insert(`words${this.#level} (rowid, ${TEXT_COLUMNS.join()})`, this.#texts);
    [this.#records, this.#texts] = [[], []];
  }

  #insert(into: string, rows: readonly unknown[][]): void {
    if (!rows[0]) return;
    const slots = `(${rows[0].map(() => '?').join()})`;
    this.#file.run(`INSERT INTO ${into} VALUES ${rows.map(() => slots).join()}`, ...rows.flat());
  }
}
