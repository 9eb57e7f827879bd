// The way into merging. A search holds each provider's records in stored pages, or as rows of a copy. The merger makes a table of
// each provider's (matches.ts) and joins them into a MergedList, which sorts, filters, counts and links them.
// merged-page.ts then cuts that list into pages for the API.
import { LRUCache } from 'lru-cache';
import { measureFrom } from '../../core/query/measure.ts';
import { queryKey } from '../../core/query/query-key.ts';
import type { Query } from '../../core/query/query.ts';
import { rankingTerms } from '../../core/ranking/relevance.ts';
import { SharedWork } from '../../core/shared-work.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';
import { contentKey, sum } from '../search/fetch/result-state.ts';
import { foundIn, type Result, type Snapshot } from '../search/search.ts';
import { digest } from '../../core/digest.ts';
import { copyMatches } from './copy-matches.ts';
import { pagesOf, readPage, type PlacedPage } from './fetched-records.ts';
import { briefPage, liveMatches, type BriefPage } from './live-matches.ts';
import type { Matches } from './matches.ts';
import { MergedList, WORKING_BYTES } from './merged-list.ts';
import { Rows } from './rows.ts';

/** The heap that a list takes even when it has no rows. */
const EMPTY_LIST_BYTES = 4096;

/** Work that no one has used for this long gives its memory back. */
const IDLE = { ttl: 10 * 60_000, ttlAutopurge: true, updateAgeOnGet: true };

/**
 * Makes merged lists, and keeps them by their content: equal searches share one, and a search that is still
 * growing reads only its new pages. Nothing here is needed by another instance, which can work it out again.
 */
export class Merger {
  readonly #pages: LRUCache<string, BriefPage>;
  readonly #lists: LRUCache<string, MergedList>;
  readonly #building = new SharedWork<MergedList>();

  constructor(maxSize: number) {
    this.#pages = new LRUCache({ ...IDLE, maxSize, sizeCalculation: ({ bytes }) => bytes });
    this.#lists = new LRUCache({
      ...IDLE,
      maxSize,
      sizeCalculation: ({ rows }) =>
        // The cache would refuse a list larger than itself, and every page request would then rebuild that
        // list. Capping the size lets it stay, as the cache's only item.
        Math.min(
          maxSize,
          EMPTY_LIST_BYTES + sum(rows.parts, ({ bytes }) => bytes) + rows.length * WORKING_BYTES,
        ),
    });
  }

  /**
   * The list of a snapshot's records, or of the first `counts` of each provider's. Callers share the making of
   * it, which stops once all their signals have aborted.
   */
  async list(
    snapshot: Snapshot,
    counts = fetchedCounts(snapshot),
    signal?: AbortSignal,
  ): Promise<MergedList> {
    const { query } = snapshot.search.session;
    const contents = snapshot.results.map(({ source, state }, provider) => {
      return `${source.id} ${contentKey(state, counts[provider])} ${counts[provider] ?? 0}`;
    });
    const key = `${keyOf(query)} ${contents.join()}`;
    const held = this.#lists.get(key);
    if (held) return held;

    return this.#building.join(key, signal, async (abandoned) => {
      const list = await this.#build(snapshot, counts, abandoned);
      this.#lists.set(key, list);
      return list;
    });
  }

  /** Forgets everything. Until then, the timers that expire its entries keep them all in memory. */
  clear(): void {
    this.#pages.clear();
    this.#lists.clear();
  }

  async #build(
    { search, results }: Snapshot,
    counts: readonly number[],
    signal: AbortSignal,
  ): Promise<MergedList> {
    const parts = [];
    for (const [provider, result] of results.entries()) {
      parts.push(await this.#matches(result, counts[provider] ?? 0, search.session.query, signal));
    }
    return new MergedList(new Rows(parts), results[0]?.source.vocabulary.gazetteer);
  }

  async #matches(result: Result, count: number, query: Query, signal: AbortSignal): Promise<Matches> {
    // A copy's matches come all at once, so a cursor has counted either all of them or none.
    const found = foundIn(result);
    if (found && count > 0) return copyMatches(result, found, query);
    const pages = [];
    for (const page of pagesOf(result).filter(({ start }) => start < count)) {
      if (!hasTime()) await nextSlice(signal);
      signal.throwIfAborted();
      pages.push(await this.#briefPage(result, page, query));
    }
    return liveMatches(result.source.id, pages, count);
  }

  async #briefPage(result: Result, page: PlacedPage, query: Query): Promise<BriefPage> {
    const key = `${keyOf(query)} ${page.id}`;
    const held = this.#pages.get(key);
    if (held) return held;
    // Only distances need outlines.
    const records = await readPage(result, page, { outlines: measureFrom(query) !== undefined });
    const brief = await briefPage(records, query);
    this.#pages.set(key, brief);
    return brief;
  }
}

export function fetchedCounts({ results }: Snapshot): readonly number[] {
  return results.map(({ fetched }) => fetched);
}

const keys = new WeakMap<Query, string>();

/**
 * A short name for a query. The same words in another order find the same records but rank them differently, so
 * they get another name. It is remembered, because a query with a boundary is many kilobytes long.
 */
export function keyOf(query: Query): string {
  const known = keys.get(query);
  if (known) return known;
  const key = digest(`${queryKey(query)} ${rankingTerms(query).join()}`);
  keys.set(query, key);
  return key;
}
