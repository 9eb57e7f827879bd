import { LRUCache } from 'lru-cache';
import type { Matcher } from '../core/query/matcher.ts';
import { queryKey } from '../core/query/query-key.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import type { Steps } from '../core/steps.ts';
import type { Matches } from './matches.ts';
import type { RecordIndex } from './record-index.ts';
import { selectRows } from './select-rows.ts';

const CACHE_BYTES = 32 * 1024 ** 2;

/** Searches one index, remembering recent searches so that each further page costs only its own records. */
export class Searcher {
  readonly #index: RecordIndex;
  readonly #recordLimit: number;
  readonly #recent = new LRUCache<string, { rows: Uint32Array; matches: Matches }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ rows }, key) => rows.byteLength + key.length * 2 + 500,
  });

  constructor(index: RecordIndex, recordLimit = Infinity) {
    this.#index = index;
    this.#recordLimit = recordLimit;
  }

  *search(query: Query, keep?: Matcher): Steps<Matches> {
    const key = queryKey(query);
    let found = this.#recent.get(key);
    if (!found) {
      const rows = yield* selectRows(this.#index, query);
      found = { rows, matches: yield* this.#matchesOf(rows) };
      this.#recent.set(key, found);
    }
    return keep ? yield* this.#matchesOf(yield* this.#index.filter(found.rows, keep)) : found.matches;
  }

  record(uid: string): HeritageRecord | undefined {
    return this.#index.records(this.#index.rowsWithUid(uid))[0];
  }

  *#matchesOf(rows: Uint32Array): Steps<Matches> {
    const extents = yield* this.#index.extents('BRITISH_GRID');
    yield;
    const available = rows.subarray(0, this.#recordLimit);
    return {
      total: rows.length,
      available: available.length,
      bounds: extents.around(rows),
      page: (offset, count) =>
        this.#index.records(available.subarray(Math.max(0, offset), Math.max(0, offset + count))),
      at: (places) => this.#index.records(places.flatMap((place) => available[place] ?? [])),
    };
  }
}
