// The words of a run of rows. Each segment is written when it fills, so a writer's memory does not grow with the
// table, and a search of one segment is a short step. Its terms are shared among buckets by their hashes.
//
// A bucket is one block: a 32-bit count of numbers, those numbers, and then its entries as JSON. The numbers are
// each entry's postings in turn.
import { NO_BLOCK, type Blocks } from '../storage/blocks.ts';
import { hashOf } from '../storage/key-index.ts';
import { TermTable } from './term-table.ts';

export const BUCKETS = 512;

/** A row and a spot for each occurrence of a term, in order of row and then of position. */
export type Postings = Uint32Array;

type Entry = readonly [term: string, occurrences: number, rows: number];

export interface Bucket {
  readonly entries: readonly Entry[];
  readonly numbers: Uint32Array;
}

const FULL_OCCURRENCES = 1_000_000;
const FULL_TERMS = 100_000;
const NUMBER_BYTES = Uint32Array.BYTES_PER_ELEMENT;
/** An occurrence that waits to be written is its term's number, its row and its spot. */
const WAITING_SIZE = 3;

export function bucketOf(term: string): number {
  // The high bits of this hash are better mixed than the low ones.
  const hash = hashOf(term);
  return (hash ^ (hash >>> 16)) & (BUCKETS - 1);
}

export function readBucket(store: Blocks, id: number): Bucket {
  if (id === NO_BLOCK) return { entries: [], numbers: new Uint32Array(0) };
  const read = store.block(id);
  const block = read.byteOffset % NUMBER_BYTES === 0 ? read : Buffer.from(new Uint8Array(read).buffer);
  const count = block.readUInt32LE(0);
  return {
    entries: JSON.parse(block.toString('utf8', (1 + count) * NUMBER_BYTES)) as Entry[],
    numbers: new Uint32Array(block.buffer, block.byteOffset + NUMBER_BYTES, count),
  };
}

export function postingsIn({ entries, numbers }: Bucket, wanted: string): Postings {
  let start = 0;
  for (const [term, occurrences] of entries) {
    if (term === wanted) return numbers.subarray(start, start + 2 * occurrences);
    start += 2 * occurrences;
  }
  return new Uint32Array(0);
}

/** Gathers one segment after another. */
export class SegmentWriter {
  #terms = new TermTable();
  #waiting = new Uint32Array(1024 * WAITING_SIZE);
  #filled = 0;

  /** Where a term is spelt, to be given its number. */
  get terms(): TermTable {
    return this.#terms;
  }

  get isEmpty(): boolean {
    return this.#filled === 0;
  }

  get isFull(): boolean {
    return this.#filled >= FULL_OCCURRENCES * WAITING_SIZE || this.#terms.size >= FULL_TERMS;
  }

  add(number: number, row: number, spot: number): void {
    if (this.#filled === this.#waiting.length) {
      const grown = new Uint32Array(this.#filled * 2);
      grown.set(this.#waiting);
      this.#waiting = grown;
    }
    this.#waiting[this.#filled++] = number;
    this.#waiting[this.#filled++] = row;
    this.#waiting[this.#filled++] = spot;
  }

  /** Writes the segment and starts an empty one. It gives the id of each bucket's block. */
  write(store: Blocks): number[] {
    const { occurrences, rows } = this.#tally();
    const buckets = Array.from({ length: BUCKETS }, () => new Array<[string, number]>());
    for (const [number, term] of this.#terms.terms().entries()) buckets[bucketOf(term)]?.push([term, number]);

    // Each term is given a stretch of one array, bucket after bucket, and its occurrences are dealt into it.
    const starts = new Uint32Array(occurrences.length);
    let total = 0;
    for (const [, number] of buckets.flat()) {
      starts[number] = total;
      total += 2 * (occurrences[number] ?? 0);
    }
    const postings = this.#deal(starts, total);

    let written = 0;
    const ids = buckets.map((terms) => {
      const entries = terms.map(([term, number]): Entry => [
        term,
        occurrences[number] ?? 0,
        rows[number] ?? 0,
      ]);
      const count = entries.reduce((sum, [, own]) => sum + 2 * own, 0);
      const numbers = postings.subarray(written, written + count);
      written += count;
      return count === 0 ? NO_BLOCK : store.addBlock(bytesOf({ entries, numbers }));
    });
    this.#terms = new TermTable();
    this.#filled = 0;
    return ids;
  }

  /** How often each term occurs, and in how many rows. */
  #tally(): { occurrences: Uint32Array; rows: Uint32Array } {
    const [waiting, terms] = [this.#waiting, this.#terms.size];
    const [occurrences, rows] = [new Uint32Array(terms), new Uint32Array(terms)];
    const lastRows = new Int32Array(terms).fill(-1);
    for (let at = 0; at < this.#filled; at += WAITING_SIZE) {
      const number = waiting[at] ?? 0;
      const row = waiting[at + 1] ?? 0;
      occurrences[number] = (occurrences[number] ?? 0) + 1;
      if (lastRows[number] !== row) rows[number] = (rows[number] ?? 0) + 1;
      lastRows[number] = row;
    }
    return { occurrences, rows };
  }

  #deal(nextFree: Uint32Array, total: number): Uint32Array {
    const [waiting, postings] = [this.#waiting, new Uint32Array(total)];
    for (let at = 0; at < this.#filled; at += WAITING_SIZE) {
      const number = waiting[at] ?? 0;
      const free = nextFree[number] ?? 0;
      postings[free] = waiting[at + 1] ?? 0;
      postings[free + 1] = waiting[at + 2] ?? 0;
      nextFree[number] = free + 2;
    }
    return postings;
  }
}

function bytesOf({ entries, numbers }: Bucket): Buffer {
  return Buffer.concat([
    new Uint8Array(Uint32Array.of(numbers.length).buffer),
    new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength),
    Buffer.from(JSON.stringify(entries)),
  ]);
}
