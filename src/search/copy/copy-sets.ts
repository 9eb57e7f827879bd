// Decides whether a provider answers from its copy, and keeps recent selections so that a search's pages, facets and
// tiles share one.
import { LRUCache } from 'lru-cache';
import { digest } from '../../../core/digest.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import { contentsFor, type Copy } from '../../harvest/copy.ts';
import type { Services } from '../call/services.ts';
import type { Source } from '../call/source.ts';
import { hasFailed } from '../fetch/result-state.ts';
import type { Question } from '../plan/question.ts';
import { CopySet } from './copy-set.ts';

/** Each selection counts as its rows and its query, plus a flat amount. */
const KEPT_BYTES = 32 * 2 ** 20;
const BYTES_EACH = 4096;
/** A selection holds its version of the copy open, so one that is not used is let go. */
const IDLE = { ttl: 10 * 60_000, ttlAutopurge: true, updateAgeOnGet: true };

/** The copy that is to answer a new search. Undefined when the provider itself is to be asked. */
export function copyToSearch(source: Source, { order, visitor }: Question, live: boolean): Copy | undefined {
  const { copy } = source;
  if (!copy || source.provider.needsCopy) return copy;
  // Only the provider knows its own orders, and what it shows to someone who may not see the copy.
  return live || order || !contentsFor(copy, visitor.level) ? undefined : copy;
}

export class CopySets {
  readonly #services: Services;
  readonly #sets = new LRUCache<string, CopySet>({ ...IDLE, maxSize: KEPT_BYTES });

  constructor(services: Services) {
    this.#services = services;
  }

  /** @param questionKey is equal for questions that may share an answer. */
  get(source: Source, copy: Copy, question: Question, questionKey: string): CopySet {
    const id = digest(`${source.key} ${copy.version} ${questionKey}`);
    const held = this.#sets.get(id);
    if (held && !hasFailed(held.state)) return held;

    const set = new CopySet(id, source, copy, question, this.#services);
    const size = BYTES_EACH + queryKey(question.query).length;
    this.#sets.set(id, set, { size });
    set.once('change', () => {
      // The cache takes a new size only with a new entry.
      this.#sets.delete(id);
      this.#sets.set(id, set, { size: Math.min(KEPT_BYTES, size + (set.found?.rows.byteLength ?? 0)) });
    });
    return set;
  }

  /** Waits for the selections that are under way, and forgets them all. */
  async close(): Promise<void> {
    await Promise.all([...this.#sets.values()].map((set) => set.idle()));
    this.#sets.clear();
  }
}
