import type { Box } from '../core/geo/box.ts';
import type { Matcher } from '../core/query/matcher.ts';
import { makeRecord, type HeritageRecord } from '../core/record.ts';
import { mapInSteps, type Steps } from '../core/steps.ts';
import { parseJson } from '../core/text/parse-json.ts';
import type { UserLevel } from '../core/user-level.ts';
import { Extents } from './extents.ts';
import type { IndexFile } from './index-file.ts';
import { RECORDS_PER_STEP } from './matches.ts';
import type { Trait } from './traits.ts';

export interface TraitTable {
  /** For each distinct value, a record that has that and nothing else. */
  readonly examples: readonly HeritageRecord[];
  /** Each row's place among them. */
  readonly codes: Uint32Array;
}

/** How many rows are searched for one word in a step. A search for several words takes fewer at a time. */
const ROWS_PER_WORD_STEP = 100_000;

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
  *filter(rows: Uint32Array, keep: Matcher): Steps<Uint32Array> {
    const verdicts = yield* mapInSteps(this.#scan(rows), keep);
    return rows.filter((_, index) => verdicts[index]);
  }

  rowsWithUid(uid: string): number[] {
    return this.#file.rows(`SELECT row FROM records${this.#level} WHERE uid = ?`, uid);
  }

  /** @param words how many words the expression has. */
  *rowsWithWords(expression: string, words: number): Steps<number[]> {
    const sql = `SELECT rowid AS row FROM words${this.#level}(?) WHERE rowid >= CAST(? AS INTEGER) AND rowid < CAST(? AS INTEGER)`;
    const stretch = Math.ceil(ROWS_PER_WORD_STEP / words);
    const rows = [];
    for (let from = 0; from < this.order.length; from += stretch) {
      for (const row of this.#file.rows(sql, expression, from, from + stretch)) rows.push(row);
      yield;
    }
    return rows;
  }

  *trait(name: Trait): Steps<TraitTable> {
    let table = this.#traits.get(name);
    if (!table) {
      const json = Buffer.from(this.#file.getBytes(`${name} values${this.#level}`)).toString();
      const values = (yield* parseJson(json)) as Partial<HeritageRecord>[];
      table = {
        examples: yield* mapInSteps(values, (value) => makeRecord({ ...value, uid: '' })),
        codes: new Uint32Array(this.#file.getBytes(`${name} codes${this.#level}`)),
      };
      this.#traits.set(name, table);
    }
    return table;
  }

  *extents(crs: Box['crs']): Steps<Extents> {
    let extents = this.#extents.get(crs);
    if (extents) return extents;
    if (crs === 'IRISH_GRID') {
      // Too seldom asked for to be worth converting every row of every table as it loads.
      extents = new Extents(crs);
      for (const record of this.#scan(this.order.toSorted())) {
        extents.add(record);
        yield;
      }
    } else {
      extents = new Extents(crs, this.#file.getBytes(`${crs}${this.#level}`));
    }
    this.#extents.set(crs, extents);
    return extents;
  }

  *#scan(rows: Uint32Array): Generator<HeritageRecord, void> {
    for (let start = 0; start < rows.length; start += RECORDS_PER_STEP) {
      yield* this.records(rows.subarray(start, start + RECORDS_PER_STEP));
    }
  }
}
