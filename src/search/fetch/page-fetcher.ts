import { unionOf } from '../../../core/geo/box.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { aspectsFor, hasAspect } from '../../../core/query/aspects.ts';
import { matcher, type Matcher } from '../../../core/query/matcher.ts';
import { criteriaOf, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Page } from '../../../providers/provider.ts';
import { bulkPageSize, firstPages, type Question } from './first-pages.ts';
import { unconfirmedIn, withDoubts } from './with-doubts.ts';
import type { PageStore } from './page-store.ts';
import { scannedOf, type RequestProgress, type ResultState } from './result-state.ts';
import type { Source } from '../call/source.ts';

/**
 * Moves a result on by one call at a time: reads a page, drops repeats, filters it and stores what is left.
 * Each method takes a state and returns the next, or throws a ProviderError.
 */
export class Harvester {
  readonly #source: Source;
  readonly #question: Question;
  readonly #pages: PageStore;
  /** The uids in the result, and those that each request has returned. */
  readonly #kept: Set<string>;
  readonly #returned = new Map<string, Set<string>>();

  /** `held` is what the result already has. */
  constructor(source: Source, question: Question, pages: PageStore, held: readonly HeritageRecord[]) {
    this.#source = source;
    this.#question = question;
    this.#pages = pages;
    this.#kept = new Set(held.map(({ uid }) => uid));
  }

  async start(pending: ResultState, wantsAll: boolean): Promise<ResultState> {
    const startedAt = Date.now();
    const { inBulk = wantsAll } = pending;
    const { criteria, answers, skip } = await firstPages(this.#source, this.#question, inBulk);
    const elapsedMs = Date.now() - startedAt;
    const answered = { elapsedMs, answeredAt: Date.now(), inBulk, ...pending, criteria, spentMs: elapsedMs };
    if (skip) return { ...answered, status: 'SKIPPED', reason: skip, done: true };

    const requests = answers.map(({ send, filter, token }) => ({
      send,
      filter,
      token,
      offset: 0,
      ended: false,
    }));
    const statedBounds = unionOf(
      answers.map(({ page }) => page.bounds),
      'BRITISH_GRID',
    );
    const unconfirmed = unconfirmedIn(answers, await this.#source.capabilities());
    let state: ResultState = { statedBounds, unconfirmed, ...answered, status: 'OK', requests };
    for (const [index, { page }] of answers.entries()) {
      const request = requests[index];
      if (request) state = await this.#absorb(state, request, page);
    }
    return state;
  }

  async next(state: ResultState): Promise<ResultState> {
    const request = state.requests.find(({ ended }) => !ended);
    if (!request) return { ...state, done: true };
    const { send: query, token, offset, cursor, total = Infinity, limit = Infinity } = request;
    const bulk = bulkPageSize(this.#source, await this.#source.capabilities());
    const count = Math.min(bulk, total - offset, limit - offset, state.fetchLimit - scannedOf(state));

    const startedAt = Date.now();
    const deadline = startedAt + this.#source.settings.fetchTimeoutMs - state.spentMs;
    const page = await this.#source.search(
      { ...this.#question, query, token, offset, cursor, count },
      deadline,
    );
    return this.#absorb({ ...state, spentMs: state.spentMs + Date.now() - startedAt }, request, page);
  }

  async #absorb(state: ResultState, request: RequestProgress, page: Page): Promise<ResultState> {
    const { unreadable = 0 } = page;
    const received = page.records.slice(0, Math.max(0, state.fetchLimit - scannedOf(state)));
    const cut = received.length < page.records.length;
    const fresh = this.#withoutRepeats(received, request, state.requests.length === 1);
    const matches = matcher(request.filter);
    const kept = fresh.filter((record) => !this.#kept.has(record.uid) && matches(record));
    for (const { uid } of kept) this.#kept.add(uid);

    // The first count stands, as a provider asked past its last record may answer "no matches", until it sends more.
    const stated = request.total ?? page.total ?? NaN;
    const total = Number.isInteger(stated) && stated >= request.offset + received.length ? stated : undefined;
    const limit = page.limit ?? request.limit;
    const offset = request.offset + received.length + unreadable;
    const exhausted = page.last === true || fresh.length + unreadable === 0;
    const ended = !cut && (exhausted || offset >= Math.min(total ?? Infinity, limit ?? Infinity));
    const progress = { ...request, offset, total, limit, cursor: page.cursor, ended };

    const next: ResultState = {
      ...state,
      criteria: withDoubts(state.criteria, request.send, kept),
      requests: state.requests.map((each) => (each.token === request.token ? progress : each)),
      pages: kept.length > 0 ? [...state.pages, await this.#pages.put(kept)] : state.pages,
      bounds: unionOf(
        [state.bounds, ...kept.map((record) => extentIn(record, 'BRITISH_GRID'))],
        'BRITISH_GRID',
      ),
      losses: {
        unreadable: state.losses.unreadable + unreadable,
        repeated: state.losses.repeated + received.length - fresh.length,
        unplaced: state.losses.unplaced + unplaced(fresh, request, matches),
      },
    };
    return { ...next, done: next.requests.every((each) => each.ended) || scannedOf(next) >= next.fetchLimit };
  }

  #withoutRepeats(
    records: readonly HeritageRecord[],
    { token }: RequestProgress,
    alone: boolean,
  ): HeritageRecord[] {
    const returned = this.#returned.get(token) ?? new Set(alone ? this.#kept : []);
    this.#returned.set(token, returned);
    return records.filter(({ uid }) => !returned.has(uid) && returned.add(uid));
  }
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
