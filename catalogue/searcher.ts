import { LRUCache } from 'lru-cache';
import type { Matcher } from '../core/query/matcher.ts';
import { queryKey } from '../core/query/query-key.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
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

  search(query: Query, keep?: Matcher): Matches {
    const key = queryKey(query);
    let found = this.#recent.get(key);
    if (!found) {
      const rows = selectRows(this.#index, query);
      this.#recent.set(key, (found = { rows, matches: this.#matchesOf(rows) }));
    }
    return keep ? this.#matchesOf(this.#index.filter(found.rows, keep)) : found.matches;
  }

  record(uid: string): HeritageRecord | undefined {
    return this.#index.records(this.#index.rowsWithUid(uid))[0];
  }

  #matchesOf(rows: Uint32Array): Matches {
    const available = rows.subarray(0, this.#recordLimit);
    return {
      total: rows.length,
      available: available.length,
      bounds: this.#index.extents('BRITISH_GRID').around(rows),
      page: (offset, count) =>
        this.#index.records(available.subarray(Math.max(0, offset), Math.max(0, offset + count))),
    };
  }
}
