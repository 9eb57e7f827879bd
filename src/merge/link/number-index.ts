import { LRUCache } from 'lru-cache';
import { linkingNumbers } from '../../../core/table/national-numbers.ts';
import type { Rows } from '../rows.ts';
import { bearOut, type Subject } from './likeness.ts';

/** A number that more records than this quote is a landscape's, or a placeholder. */
const MAX_HOLDERS = 200;
/** So many numbers' holders are remembered, which spares looking up a placeholder for each record that has it. */
const REMEMBERED = 256;

export interface SharedNumber {
  readonly row: number;
  readonly number: string;
  /** Both say that it is a national number. Otherwise one has it only as its own reference. */
  readonly stated: boolean;
}

/** Finds other providers' records that have one of a record's national numbers. */
export class NumberIndex {
  readonly #rows: Rows;
  readonly #subjectOf: (row: number) => Subject;
  readonly #holders = new LRUCache<string, readonly number[]>({
    max: REMEMBERED,
    memoMethod: (number) => this.#findHolders(number),
  });

  constructor(rows: Rows, subjectOf: (row: number) => Subject) {
    this.#rows = rows;
    this.#subjectOf = subjectOf;
  }

  sharing(row: number): SharedNumber[] {
    const rows = this.#rows;
    const own = this.#subjectOf(row);
    const found: SharedNumber[] = [];
    for (const number of linkingNumbers(own)) {
      for (const holder of this.#holders.memo(number)) {
        if (rows.provider(holder) === rows.provider(row) || found.some((each) => each.row === holder))
          continue;
        const other = this.#subjectOf(holder);
        const stated = own.numbers.includes(number) && other.numbers.includes(number);
        if (stated || bearOut(own, other)) found.push({ row: holder, number, stated });
      }
    }
    return found;
  }

  #findHolders(number: string): number[] {
    const rows = this.#rows;
    const holders = rows.parts.flatMap(({ table }, provider) =>
      rows.among(provider, table.rowsWithNumber(number)),
    );
    return holders.length > MAX_HOLDERS ? [] : holders;
  }
}
