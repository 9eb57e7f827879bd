import type { Box } from '../core/geo/box.ts';
import type { Matcher } from '../core/query/matcher.ts';
import { makeRecord, type HeritageRecord } from '../core/record.ts';
import type { UserLevel } from '../core/user-level.ts';
import { Extents } from './extents.ts';
import type { IndexFile } from './index-file.ts';
import type { Trait } from './traits.ts';

export interface TraitTable {
  /** For each distinct value, a record that has that and nothing else. */
  readonly examples: readonly HeritageRecord[];
  /** Each row's place among them. */
  readonly codes: Uint32Array;
}

/** How many records are parsed at once when many must be looked at. */
const SCAN_BATCH = 2000;

/** The records that users of one level may see, by row. Its parts come off the disk when first needed. */
export class RecordIndex {
  /** Every row, in the order in which matches are listed. */
  readonly order: Uint32Array;
  readonly #file: IndexFile;
  readonly #level: UserLevel;
  readonly #extents = new Map<Box['crs'], Extents>();
  readonly #traits = new Map<Trait, TraitTable>();

  constructor(file: IndexFile, level: UserLevel) {
    this.#file = file;
    this.#level = level;
    this.order = new Uint32Array(file.getBytes(`order${level}`));
  }

  records(rows: Iterable<number>): HeritageRecord[] {
    const wanted = JSON.stringify([...rows]);
    // CROSS JOIN keeps the list as the outer loop, and so keeps its order.
    const sql = `SELECT '[' || coalesce(group_concat(records.json), '') || ']'
      FROM json_each(?) AS wanted CROSS JOIN records${this.#level} AS records ON records.row = wanted.value`;
    return this.#file.json(sql, wanted) as HeritageRecord[];
  }

  /** Those of some rows whose records pass a test. */
  filter(rows: Uint32Array, keep: Matcher): Uint32Array {
    const records = this.#scan(rows);
    return rows.filter(() => {
      const { done, value } = records.next();
      return !done && keep(value);
    });
  }

  rowsWithUid(uid: string): number[] {
    return this.#file.rows(`SELECT row FROM records${this.#level} WHERE uid = ?`, uid);
  }

  rowsWithWords(expression: string | undefined): number[] {
    if (expression === undefined) return [];
    return this.#file.rows(`SELECT rowid AS row FROM words${this.#level}(?)`, expression);
  }

  trait(name: Trait): TraitTable {
    let table = this.#traits.get(name);
    if (!table) {
      const values = this.#file.getJson(`${name} values${this.#level}`) as Partial<HeritageRecord>[];
      table = {
        examples: values.map((value) => makeRecord({ ...value, uid: '' })),
        codes: new Uint32Array(this.#file.getBytes(`${name} codes${this.#level}`)),
      };
      this.#traits.set(name, table);
    }
    return table;
  }

  extents(crs: Box['crs']): Extents {
    let extents = this.#extents.get(crs);
    if (extents) return extents;
    if (crs === 'IRISH_GRID') {
      // Too seldom asked for to be worth converting every row of every table as it loads.
      extents = new Extents(crs);
      for (const record of this.#scan(this.order.toSorted())) extents.add(record);
    } else {
      extents = new Extents(crs, this.#file.getBytes(`${crs}${this.#level}`));
    }
    this.#extents.set(crs, extents);
    return extents;
  }

  *#scan(rows: Uint32Array): Generator<HeritageRecord, void> {
    for (let start = 0; start < rows.length; start += SCAN_BATCH) {
      yield* this.records(rows.subarray(start, start + SCAN_BATCH));
    }
  }
}
