import type { WholeNumbers } from '../../core/table/facet-column.ts';

/** Some of a table's rows, as one bit for each row of the table. */
export class RowSet {
  /** How many rows the table has. */
  readonly capacity: number;
  /** Row `r` is bit `r & 31` of word `r >>> 5`. */
  readonly #words: Int32Array;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.#words = new Int32Array(Math.ceil(capacity / 32));
  }

  static full(capacity: number): RowSet {
    const set = new RowSet(capacity);
    set.#words.fill(-1);
    const inLastWord = capacity & 31;
    if (inLastWord > 0) set.#words[set.#words.length - 1] = ~(-1 << inLastWord);
    return set;
  }

  get isEmpty(): boolean {
    const words = this.#words;
    for (let at = 0; at < words.length; at++) if (words[at] !== 0) return false;
    return true;
  }

  has(row: number): boolean {
    return ((this.#words[row >>> 5] ?? 0) & (1 << (row & 31))) !== 0;
  }

  add(row: number): void {
    this.#words[row >>> 5] = (this.#words[row >>> 5] ?? 0) | (1 << (row & 31));
  }

  /** A new set of the rows that are in either. */
  or(other: RowSet): RowSet {
    const either = new RowSet(this.capacity);
    const [words, own, others] = [either.#words, this.#words, other.#words];
    for (let at = 0; at < words.length; at++) words[at] = (own[at] ?? 0) | (others[at] ?? 0);
    return either;
  }

  /** A new set of the rows that are in this and not in the other. */
  without(other: RowSet): RowSet {
    const rest = new RowSet(this.capacity);
    const [words, own, others] = [rest.#words, this.#words, other.#words];
    for (let at = 0; at < words.length; at++) words[at] = (own[at] ?? 0) & ~(others[at] ?? 0);
    return rest;
  }

  /** A new set of those rows whose code has a verdict of 1. */
  whereCode(codes: WholeNumbers, verdicts: Uint8Array): RowSet {
    const kept = new RowSet(this.capacity);
    const [words, own] = [kept.#words, this.#words];
    for (let at = 0; at < words.length; at++) {
      let word = 0;
      for (let left = own[at] ?? 0; left !== 0; left &= left - 1) {
        const bit = lowestBit(left);
        word |= (verdicts[codes[at * 32 + bit] ?? 0] ?? 0) << bit;
      }
      words[at] = word;
    }
    return kept;
  }

  /** In ascending order. */
  rows(): Uint32Array {
    const words = this.#words;
    const rows = new Uint32Array(this.#size());
    let filled = 0;
    for (let at = 0; at < words.length; at++) {
      // Subtracting one and masking clears the lowest bit that is set.
      for (let left = words[at] ?? 0; left !== 0; left &= left - 1)
        rows[filled++] = at * 32 + lowestBit(left);
    }
    return rows;
  }

  #size(): number {
    const words = this.#words;
    let size = 0;
    for (let at = 0; at < words.length; at++) size += bitsIn(words[at] ?? 0);
    return size;
  }
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Counts the bits in each pair, then in each four, then in each byte, and adds the bytes together. */
function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
