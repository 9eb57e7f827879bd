import { LRUCache } from 'lru-cache';
import type { Matcher } from '../core/query/matcher.ts';
import { queryKey } from '../core/query/query-key.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import { mapInSteps, type Steps } from '../core/steps.ts';
import type { Catalogue } from './catalogue.ts';
import type { Matches } from './matches.ts';

const CACHE_BYTES = 32 * 1024 ** 2;

/** Searches a catalogue for the toolkit's servers, remembering recent searches so that each further page costs only its own records. */
export class Searcher {
  readonly #catalogue: Catalogue;
  readonly #recordLimit: number;
  readonly #recent = new LRUCache<string, { rows: Uint32Array; matches: Matches }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ rows }, key) => rows.byteLength + key.length * 2 + 500,
  });

  constructor(catalogue: Catalogue, recordLimit = Infinity) {
    this.#catalogue = catalogue;
    this.#recordLimit = recordLimit;
  }

  *search(query: Query, keep?: Matcher): Steps<Matches> {
    const key = queryKey(query);
    let found = this.#recent.get(key);
    if (!found) {
      const rows = yield* this.#catalogue.selectInSteps(query);
      found = { rows, matches: yield* this.#matchesOf(rows) };
      this.#recent.set(key, found);
    }
    return keep ? yield* this.#matchesOf(yield* this.#filter(found.rows, keep)) : found.matches;
  }

  record(uid: string): HeritageRecord | undefined {
    const row = this.#catalogue.find(uid);
    return row === undefined ? undefined : this.#catalogue.records([row], { originals: true })[0];
  }

  *#filter(rows: Uint32Array, keep: Matcher): Steps<Uint32Array> {
    const verdicts = yield* mapInSteps(rows, (row) => this.#catalogue.records([row]).some(keep));
    return rows.filter((_, index) => verdicts[index]);
  }

  *#matchesOf(rows: Uint32Array): Steps<Matches> {
    const available = rows.subarray(0, this.#recordLimit);
    return {
      total: rows.length,
      available: available.length,
      bounds: yield* this.#catalogue.boundsInSteps(rows),
      page: (offset, count) =>
        this.#catalogue.records(available.subarray(Math.max(0, offset), Math.max(0, offset + count))),
      at: (places, reading) =>
        this.#catalogue.records(
          places.flatMap((place) => available[place] ?? []),
          reading,
        ),
    };
  }
}
