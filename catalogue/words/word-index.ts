// Answers searches for words and phrases, and measures them for ranking, from postings alone.
import { LRUCache } from 'lru-cache';
import type { Steps } from '../../core/steps.ts';
import { NO_BLOCK, type Blocks } from '../storage/blocks.ts';
import { readNumbers, readNumbersInSteps } from '../storage/number-column.ts';
import { onceInSteps } from '../storage/once.ts';
import { RowSet } from '../storage/row-set.ts';
import { followedBy } from './phrases.ts';
import { bucketOf, BUCKETS, postingsIn, readBucket, type Bucket, type Postings } from './segment.ts';
import { isFieldTerm, KIND_BITS } from './spots.ts';
import { fillStrengths, lengthsByField, type Lengths } from './strengths.ts';
import type { StoredWords } from './word-writer.ts';

/** A search is ranked just after it is selected, and by the same postings. */
const CACHE_BYTES = 12 * 1024 ** 2;
const ENTRY_BYTES = 100;

export class WordIndex {
  readonly lengths: () => Steps<Lengths>;
  readonly #store: Blocks;
  readonly #buckets: Uint32Array;
  readonly #segments: number;
  readonly #recent = new LRUCache<number, Bucket>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ entries, numbers }) => numbers.byteLength + (1 + entries.length) * ENTRY_BYTES,
  });

  constructor(store: Blocks, stored: StoredWords) {
    this.#store = store;
    this.#buckets = new Uint32Array(readNumbers(store, stored.buckets));
    this.#segments = this.#buckets.length / BUCKETS;
    this.lengths = onceInSteps(function* () {
      return yield* lengthsByField(new Uint32Array(yield* readNumbersInSteps(store, stored.lengths)));
    });
  }

  /** Those of some rows that have a phrase within one value of some kinds. A lone term is a phrase of one. */
  *rowsWith(phrase: readonly string[], kinds: number, among: RowSet): Steps<RowSet> {
    const found = new RowSet(among.capacity);
    for (let segment = 0; segment < this.#segments; segment++) {
      addRows(found, yield* this.#postingsOf(phrase, segment, 'within a value'), kinds, among);
    }
    return found;
  }

  /** What `termStrengths` gives for one term in each of some rows, which must ascend. */
  *strengths(term: string, rows: Uint32Array): Steps<Float64Array> {
    const strengths = new Float64Array(rows.length);
    const phrase = term.split(' ');
    for (let segment = 0; segment < this.#segments; segment++) {
      const postings = yield* this.#postingsOf(phrase, segment, 'across values');
      if (postings.length > 0) fillStrengths(strengths, rows, postings, yield* this.lengths());
    }
    return strengths;
  }

  /** Visits each word that a text search can find, with the number of rows that have it, in no useful order. */
  *eachWord(visit: (word: string, rows: number) => void): Steps<void> {
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      const counts = new Map<string, number>();
      for (let segment = 0; segment < this.#segments; segment++) {
        const { entries } = readBucket(this.#store, this.#idOf(segment, bucket));
        for (const [term, , rows] of entries) counts.set(term, (counts.get(term) ?? 0) + rows);
        yield;
      }
      for (const [term, rows] of counts) if (!isFieldTerm(term)) visit(term, rows);
    }
  }

  /** The postings of a phrase are those of its last word, where the others come just before. */
  *#postingsOf(
    phrase: readonly string[],
    segment: number,
    reach: 'within a value' | 'across values',
  ): Steps<Postings> {
    let soFar: Postings | undefined;
    for (const term of phrase) {
      const own = postingsIn(this.#bucket(this.#idOf(segment, bucketOf(term))), term);
      soFar = soFar ? followedBy(soFar, own, reach === 'across values') : own;
      yield;
      if (soFar.length === 0) break;
    }
    return soFar ?? new Uint32Array(0);
  }

  #idOf(segment: number, bucket: number): number {
    return this.#buckets[segment * BUCKETS + bucket] ?? NO_BLOCK;
  }

  #bucket(id: number): Bucket {
    const known = this.#recent.get(id);
    if (known) return known;
    const bucket = readBucket(this.#store, id);
    this.#recent.set(id, bucket);
    return bucket;
  }
}

function addRows(found: RowSet, postings: Postings, kinds: number, among: RowSet): void {
  for (let at = 0; at < postings.length; at += 2) {
    const row = postings[at] ?? 0;
    const kind = (postings[at + 1] ?? 0) & KIND_BITS;
    if ((kinds >> kind) & 1 && among.has(row)) found.add(row);
  }
}
