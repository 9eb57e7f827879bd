import { pace } from '../../../core/pace.ts';
import type { Rows } from '../rows.ts';
import { bearOut } from './likeness.ts';
import { linkingNumbers } from '../../../core/table/national-numbers.ts';

/** A number that more records than this quote is a landscape's, or a placeholder. */
const MAX_HOLDERS = 200;

export interface SharedNumber {
  readonly row: number;
  readonly number: string;
  /** Both say that it is a national number. Otherwise one has it only as its own reference. */
  readonly stated: boolean;
}

/** Finds other providers' records that have one of a record's national numbers. */
export class NumberIndex {
  readonly #rows: Rows;
  /** The rows that hold each number. Most numbers have only one, which is kept without an array to save memory. */
  readonly #holders = new Map<string, number | number[]>();

  private constructor(rows: Rows) {
    this.#rows = rows;
  }

  static async over(rows: Rows): Promise<NumberIndex> {
    const index = new NumberIndex(rows);
    await pace(rows.length, (row) => {
      for (const number of linkingNumbers(rows.entry(row))) index.#add(number, row);
    });
    return index;
  }

  sharing(row: number): SharedNumber[] {
    const rows = this.#rows;
    const entry = rows.entry(row);
    const found: SharedNumber[] = [];
    for (const number of linkingNumbers(entry)) {
      const holders = this.#holders.get(number);
      if (!Array.isArray(holders) || holders.length > MAX_HOLDERS) continue;
      for (const holder of holders) {
        if (rows.provider(holder) === rows.provider(row) || found.some((each) => each.row === holder))
          continue;
        const other = rows.entry(holder);
        const stated = entry.numbers.includes(number) && other.numbers.includes(number);
        if (stated || bearOut(entry, other)) found.push({ row: holder, number, stated });
      }
    }
    return found;
  }

  #add(number: string, row: number): void {
    const held = this.#holders.get(number);
    if (Array.isArray(held)) held.push(row);
    else this.#holders.set(number, held === undefined ? row : [held, row]);
  }
}
