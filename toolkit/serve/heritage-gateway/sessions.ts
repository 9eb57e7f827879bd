import { LRUCache } from 'lru-cache';
import { queryKey } from '../../../core/query/query-key.ts';
import type { Query } from '../../../core/query/query.ts';

/** Section 6.3.3.1 of the toolkit. */
const LIFETIME_MS = 2 * 60 * 60 * 1000;
const MAX_BYTES = 64 * 2 ** 20;

interface Session {
  readonly query: Query;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

/**
 * The search behind each sessionID. A session holds its query and no records: the dataset caches the matches,
 * for each user level apart, so that knowing a sessionID gives away nothing that a search would not.
 */
export class Sessions {
  readonly #sessions = new LRUCache<string, Session>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ query }, id) => 500 + 4 * (id.length + queryKey(query).length),
  });

  /** A sessionID that is used again for another query stands for the new one. */
  remember(id: string, query: Query): void {
    if (id !== '') this.#sessions.set(id, { query, expires: Date.now() + LIFETIME_MS });
  }

  queryOf(id: string): Query | undefined {
    const session = this.#sessions.get(id);
    return session && session.expires > Date.now() ? session.query : undefined;
  }
}
