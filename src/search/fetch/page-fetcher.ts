// Turns a provider's pages into a result. `ResultSet` decides when to fetch, and this decides what a page means.
import { unionOf } from '../../../core/geo/box.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { pacedFilter } from '../../../core/pace.ts';
import { aspectsFor, hasAspect } from '../../../core/query/aspects.ts';
import { matcher, type Matcher } from '../../../core/query/matcher.ts';
import { criteriaOf, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Page } from '../../../providers/provider.ts';
import { SHIFTED } from '../../../providers/transport/shifted-list.ts';
import type { Question } from '../plan/question.ts';
import { boxDoubter, JUDGED_BY_BOX, withBoxed } from './boxed-records.ts';
import { firstPages } from './first-pages.ts';
import { Opening } from './opening.ts';
import { askAfter, uidToRepeat, type Stretch } from './overlap.ts';
import { withDoubts } from './with-doubts.ts';
import type { PageStore } from './page-store.ts';
import { scannedOf, type RequestProgress, type ResultState } from './result-state.ts';
import type { Source } from '../call/source.ts';

/**
 * Moves a result on by one call at a time: reads a page, drops repeats, filters it and stores what is left.
 * Each method takes a state and returns the next, or throws a ProviderError.
 */
export class PageFetcher {
  readonly #source: Source;
  readonly #abandoned: AbortSignal;
  readonly #pages: PageStore;
  /** The uids in the result. */
  readonly #kept: Set<string>;
  /** The uids that each request has returned, by its token. */
  readonly #returned = new Map<string, Set<string>>();

  /** `held` is what the result already has. */
  constructor(source: Source, pages: PageStore, held: readonly HeritageRecord[], abandoned: AbortSignal) {
    this.#source = source;
    this.#abandoned = abandoned;
    this.#pages = pages;
    this.#kept = new Set(held.map(({ uid }) => uid));
  }

  /** Plans the search and takes in the first page of each of its requests. */
  async start(pending: ResultState, question: Question, wantsAll: boolean): Promise<ResultState> {
    const startedAt = Date.now();
    const inBulk = pending.inBulk ?? wantsAll;
    const { criteria, answers, caveats, replaced, skip } = await firstPages(
      this.#source,
      question,
      new Opening(this.#source, question, inBulk, this.#abandoned),
    );
    const elapsedMs = Date.now() - startedAt;
    const answered = { ...pending, criteria, inBulk, answeredAt: Date.now(), elapsedMs, spentMs: elapsedMs };
    if (skip)
      return { ...answered, status: 'SKIPPED', skipReason: skip.reason, reason: skip.message, done: true };

    const opened = answers.map(({ send, filter, token, page }) => ({
      request: { send, filter, token, offset: 0, ended: false },
      page,
    }));
    let state: ResultState = {
      ...answered,
      status: 'OK',
      requests: opened.map(({ request }) => request),
      statedBounds: unionOf(
        answers.map(({ page }) => page.bounds),
        'BRITISH_GRID',
      ),
      caveats,
      replaced,
    };
    for (const { request, page } of opened) state = await this.#takeIn(state, request, page);
    return state;
  }

  /** Takes in the next page of the first request that has more. */
  async next(state: ResultState, question: Question): Promise<ResultState> {
    const request = state.requests.find(({ ended }) => !ended);
    if (!request) return { ...state, done: true };
    const { send: query, filter, token, offset, cursor, total = Infinity, limit = Infinity } = request;
    const bulk = this.#source.bulkPageSize(await this.#source.capabilities());
    const count = Math.min(bulk, total - offset, limit - offset, state.fetchLimit - scannedOf(state));

    // The calls of one result share one allowance of time, however long the pauses between them.
    const startedAt = Date.now();
    const deadline = startedAt + this.#source.settings.fetchTimeoutMs - state.spentMs;
    const ask = (stretch: Stretch): Promise<Page> =>
      this.#source.search(
        { ...question, query, filter, token, cursor, ...stretch },
        deadline,
        this.#abandoned,
      );
    const { lastUid } = request;
    const isLast = lastUid === undefined ? undefined : (uid: string): boolean => uid === lastUid;
    const { page, shifted } = await askAfter(isLast, { offset, count }, bulk, ask);

    // A provider that is asked past its last record may answer "no matches", which is no change of count.
    const wasRecounted =
      page.records.length > 0 && request.total !== undefined && (page.total ?? total) !== total;
    const checked = shifted || wasRecounted ? { ...page, caveats: [...(page.caveats ?? []), SHIFTED] } : page;
    return this.#takeIn({ ...state, spentMs: state.spentMs + Date.now() - startedAt }, request, checked);
  }

  async #takeIn(state: ResultState, request: RequestProgress, page: Page): Promise<ResultState> {
    // Read no further than the fetch limit, even if the provider sent more than it was asked for.
    const received = page.records.slice(0, Math.max(0, state.fetchLimit - scannedOf(state)));
    const matches = matcher(request.filter);
    const fresh = this.#withoutRepeats(received, request, state, matches);

    // Keep the records that pass the plan's filter and that no other request has already brought.
    const kept = await pacedFilter(fresh, (record) => !this.#kept.has(record.uid) && matches(record));
    const stored =
      kept.length > 0 && !state.outgrewCache ? await this.#pages.put(kept, state.pages) : undefined;
    if (kept.length > 0 && !stored) {
      // The page is treated as unread, but its count is still good.
      const requests = withProgress(
        state,
        progressAfter(request, { ...page, unreadable: 0, cursor: request.cursor }, 0, 0),
      );
      return { ...state, requests, outgrewCache: true, done: true };
    }
    for (const { uid } of kept) this.#kept.add(uid);

    const inDoubt = await pacedFilter(fresh, boxDoubter([request.send, request.filter]));
    const caveats = inDoubt.length > 0 ? [...(page.caveats ?? []), JUDGED_BY_BOX] : page.caveats;
    const progress = progressAfter(request, page, received.length, fresh.length);
    const next: ResultState = {
      ...state,
      caveats: caveats ? [...new Set([...(state.caveats ?? []), ...caveats])] : state.caveats,
      boxed: withBoxed(state.boxed, kept),
      criteria: withDoubts(state.criteria, request.send, kept),
      requests: withProgress(state, progress),
      pages: stored ? [...state.pages, stored] : state.pages,
      bounds: unionOf(
        [state.bounds, ...kept.map((record) => extentIn(record, 'BRITISH_GRID'))],
        'BRITISH_GRID',
      ),
      losses: {
        unreadable: state.losses.unreadable + (page.unreadable ?? 0),
        repeated: state.losses.repeated + received.length - fresh.length,
        unplaced:
          state.losses.unplaced +
          (this.#source.described?.includesUnlocated ? 0 : unplaced(fresh, request, matches)),
      },
    };
    return {
      ...next,
      done:
        state.outgrewCache === true ||
        next.requests.every((each) => each.ended) ||
        scannedOf(next) >= next.fetchLimit,
    };
  }

  /**
   * Drops the records that this request has returned before, as one does whose provider repeats a page. A record
   * that was filtered out and comes again in a form that passes is no repeat: it is another row of the same listing.
   */
  #withoutRepeats(
    records: readonly HeritageRecord[],
    { token }: RequestProgress,
    state: ResultState,
    matches: Matcher,
  ): HeritageRecord[] {
    // A fetcher that takes over a result knows which request brought its records only if there is just one.
    const returned = this.#returned.get(token) ?? new Set(state.requests.length === 1 ? this.#kept : []);
    this.#returned.set(token, returned);
    for (const record of records) {
      const wasFilteredOut = returned.has(record.uid) && !this.#kept.has(record.uid);
      if (wasFilteredOut && matches(record)) returned.delete(record.uid);
    }
    return takeUnseen(records, returned);
  }
}

/** The records whose uids are not in `seen`, each once. Their uids are added to it. */
export function takeUnseen(records: readonly HeritageRecord[], seen: Set<string>): HeritageRecord[] {
  const unseen = [];
  for (const record of records) {
    if (!seen.has(record.uid)) unseen.push(record);
    seen.add(record.uid);
  }
  return unseen;
}

function withProgress({ requests }: ResultState, progress: RequestProgress): RequestProgress[] {
  return requests.map((each) => (each.token === progress.token ? progress : each));
}

/** Where a request stands after a page, of which `received` records were read and `fresh` were not repeats. */
function progressAfter(
  request: RequestProgress,
  page: Page,
  received: number,
  fresh: number,
): RequestProgress {
  const { unreadable = 0 } = page;
  const offset = request.offset + received + unreadable;
  const limit = page.limit ?? request.limit;

  // The first count is kept, because a provider that is asked past its last record may answer "no matches".
  // It is dropped once the provider has sent more records than it counted.
  const stated = request.total ?? page.total ?? NaN;
  const total = Number.isInteger(stated) && stated >= request.offset + received ? stated : undefined;

  const wasCutShort = received < page.records.length;
  const hasNoMore = page.last === true || fresh + unreadable === 0;
  const reachedEnd = offset >= Math.min(total ?? Infinity, limit ?? Infinity);
  return {
    ...request,
    offset,
    total,
    limit,
    cursor: page.cursor,
    lastUid: uidToRepeat(page, received),
    ended: !wasCutShort && (hasNoMore || reachedEnd),
  };
}

/** How many records the provider placed in the area that it was sent, without telling the gateway where. */
function unplaced(
  records: readonly HeritageRecord[],
  { send, filter }: RequestProgress,
  matches: Matcher,
): number {
  if (!isByArea(send) || !criteriaOf(filter).flatMap(aspectsFor).includes('location')) return 0;
  return records.filter((record) => !hasAspect(record, 'location') && !matches(record)).length;
}

/** Whether only a record with a position can match. */
function isByArea(query: Query): boolean {
  if (query.kind === 'and') return query.parts.some(isByArea);
  return query.kind === 'or' ? query.parts.every(isByArea) : query.kind === 'area';
}
