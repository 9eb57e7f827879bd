// Drives one provider's search: when to fetch, which instance does it, and what to do when the provider or the
// cache lets it down. `PageFetcher` makes the calls, and `PageStore` keeps the records.
import { EventEmitter, setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HeritageRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import type { Visitor } from '../../../providers/provider.ts';
import { takeLease } from '../../store/lease.ts';
import { asMissing, getJson, storeKey } from '../../store/store.ts';
import { ProviderTimeout } from '../call/call-guard.ts';
import type { Services } from '../call/services.ts';
import type { Question } from '../plan/question.ts';
import { PageFetcher } from './page-fetcher.ts';
import type { PageStore } from './page-store.ts';
import {
  contentKey,
  fetchedOf,
  hasFailed,
  isCountedHere,
  pendingState,
  type ResultState,
} from './result-state.ts';
import type { Source } from '../call/source.ts';
import { fromStored, toStored, type StoredState } from './stored-state.ts';
import { Wants } from './wants.ts';

/** How often an instance looks at the progress of another. */
const POLL_MS = 40;

export interface ResultServices extends Services {
  readonly pages: PageStore;
  /** How long a result is kept, and how long it may stand in for a provider that is down. */
  readonly keepMs: number;
  readonly staleMs: number;
}

export interface Reading {
  /** Pass false when no record's `geometry` is needed. The outlines, which are stored apart, are then not read. */
  readonly outlines?: boolean;
}

export interface ResultIdentity {
  readonly id: string;
  /** The same for every result of the same question at the same provider. */
  readonly key: string;
}

/**
 * One provider's matches for one question, fetched as far as anyone has wanted them. The state lives in the
 * store. Whichever instance holds the lease fetches; the others watch, and take over if it lapses.
 */
export class ResultSet extends EventEmitter<{ change: [] }> {
  readonly source: Source;
  /** Its visitor is whoever asked first. Calls are made in the name of whoever wants the records. */
  readonly question: Question;
  readonly #identity: ResultIdentity;
  readonly #services: ResultServices;
  readonly #wants = new Wants();
  #state: ResultState;
  /** Ends the calls that are under way, once nobody wants them. */
  #abandon: AbortController | undefined;
  #loadedAt = 0;
  /** Settles when this instance stops fetching, or stops watching another instance fetch. */
  #working: Promise<void> | undefined;

  constructor(identity: ResultIdentity, source: Source, question: Question, services: ResultServices) {
    super();
    this.setMaxListeners(0);
    this.source = source;
    this.question = question;
    this.#identity = identity;
    this.#services = services;
    this.#state = pendingState(source.settings.fetchLimit);
  }

  get id(): string {
    return this.#identity.id;
  }

  get state(): ResultState {
    return this.#state;
  }

  /** Catches up with what other instances have done. */
  async refresh(): Promise<void> {
    if (!this.#state.done && !this.#working) await this.#load();
  }

  /** Like `refresh`, but spares the store if the provider has answered and the state was read a moment ago. */
  async refreshIfDue(): Promise<void> {
    if (this.#state.status === 'PENDING' || Date.now() - this.#loadedAt >= POLL_MS) await this.refresh();
  }

  /** Whether it has its count and at least this many records, or all that it will get. */
  holds(count: number): boolean {
    return this.#state.done || (this.#state.status !== 'PENDING' && fetchedOf(this.#state) >= count);
  }

  /**
   * Starts fetching in the background until it `holds` that many records. Never fails: a failure is a state.
   * It returns a way to withdraw the request.
   */
  want(count: number, visitor: Visitor): () => void {
    if (this.holds(Infinity)) return () => undefined;
    const wanted = count < this.#state.fetchLimit ? count : Infinity;
    this.#wants.add(wanted, visitor);
    this.#keepWorking();
    return () => {
      this.#wants.withdraw(wanted);
      if (this.#isSatisfied()) this.#abandon?.abort();
    };
  }

  /** The records at positions `from` up to `to`, as far as they have been fetched. */
  records(from: number, to: number, visitor: Visitor, reading: Reading = {}): Promise<HeritageRecord[]> {
    return this.#withPages(to, visitor, () => this.#readRecords(from, to, reading));
  }

  /** The packed points of some of its pages. */
  points(pages: ResultState['pages'], visitor: Visitor): Promise<Uint8Array[]> {
    return this.#withPages(fetchedOf({ ...this.#state, pages }), visitor, async () => {
      const packed = await Promise.all(pages.map((page) => this.#services.pages.points(page)));
      return packed.every((page) => page !== undefined) ? packed : undefined;
    });
  }

  /** Resolves when nothing is being fetched or watched. */
  async idle(): Promise<void> {
    while (this.#working) await this.#working;
  }

  #keepWorking(): void {
    if (this.#working || this.#isSatisfied() || this.#services.closing.aborted) return;
    this.#working = this.#work()
      .catch((error: unknown) => this.#breakDown(error))
      .finally(() => {
        this.#working = undefined;
        // More may have been wanted while the work was ending.
        this.#keepWorking();
      });
  }

  /**
   * Reads pages. If one has been evicted, the provider is asked again, so that no record goes missing.
   * @throws ProviderError if the pages cannot be had again, or come back different.
   */
  async #withPages<T>(needed: number, visitor: Visitor, read: () => Promise<T | undefined>): Promise<T> {
    const before = this.#state;
    const first = await read();
    if (first !== undefined) return first;

    // Fetch again as far as before. Every fetch has new tokens, so a changed token shows that another reader
    // has already started again.
    await this.idle();
    if (this.#state.requests[0]?.token === before.requests[0]?.token) await this.#startAgain();
    this.want(before.done ? Infinity : fetchedOf(before), visitor);
    await this.idle();

    const held = Math.min(needed, fetchedOf(before));
    const second = await read();
    const { title } = this.source;
    if (second === undefined || (hasFailed(this.#state) && fetchedOf(this.#state) < held)) {
      const cause = this.#state.reason ?? 'The cache is too small to hold them.';
      throw new ProviderError(
        `The records from ${title} have left the cache, and could not be fetched again. ${cause}`,
      );
    }
    if (contentKey(this.#state, held) !== contentKey(before, held)) throw changedSinceEviction(title);
    return second;
  }

  /** Undefined if a page that is needed has been evicted. */
  async #readRecords(
    from: number,
    to: number,
    { outlines = true }: Reading,
  ): Promise<HeritageRecord[] | undefined> {
    const { pages } = this.#services;
    const reads = [];
    let start = 0;
    for (const page of this.#state.pages) {
      const first = Math.max(0, from - start);
      const last = to - start;
      if (first < page.count && last > 0) {
        const read = outlines ? pages.wholeRecords(page) : pages.records(page.id);
        reads.push(read.then((records) => records?.slice(first, last)));
      }
      start += page.count;
    }
    const parts = await Promise.all(reads);
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  /** A total that the gateway counts for itself needs every record, however few were asked for. */
  #isSatisfied(): boolean {
    const want = this.#wants.largest;
    return !want || this.holds(isCountedHere(this.#state) ? Infinity : want.count);
  }

  /** Fetches while this instance holds the lease. While another does, it reads that one's progress instead. */
  async #work(): Promise<void> {
    const { store, closing } = this.#services;
    while (!this.#isSatisfied()) {
      const release = await takeLease(store, storeKey('lease', this.id));
      try {
        if (!release) await sleep(POLL_MS, undefined, { signal: closing });
        await this.#load();
        if (release && !this.#isSatisfied()) await this.#fetch();
      } finally {
        await release?.();
      }
    }
  }

  /** Carries on from the stored state, saving it after every page. */
  async #fetch(): Promise<void> {
    const { store, pages, staleMs } = this.#services;
    const held = await this.#readRecords(0, Infinity, { outlines: false });
    if (!held) await this.#startAgain();
    this.#abandon = new AbortController();
    const { signal } = this.#abandon;
    setMaxListeners(0, signal);
    const fetcher = new PageFetcher(this.source, pages, held ?? [], signal);
    const startedAt = Date.now();
    try {
      while (!this.#isSatisfied()) {
        const { count, visitor } = this.#wants.largest ?? { count: 0, visitor: this.question.visitor };
        const question = { ...this.question, visitor };
        if (this.#state.status !== 'PENDING') {
          await this.#save(await fetcher.next(this.#state, question));
          continue;
        }
        await this.#save(await fetcher.start(this.#state, question, count === Infinity));
        if (staleMs > 0) await store.set(storeKey('latest', this.#identity.key), this.id, staleMs);
      }
    } catch (error) {
      // An abandoned call is no failure. The state stays as it was, for whoever wants it next.
      if (signal.aborted) return;
      if (!(error instanceof ProviderError)) throw error;
      await this.#save(await this.#failedState(error, Date.now() - startedAt));
    } finally {
      this.#abandon = undefined;
    }
  }

  /** A provider that fails before it has answered may be stood in for by its last good answer. */
  async #failedState(error: ProviderError, elapsedMs: number): Promise<ResultState> {
    const ended = {
      ...this.#state,
      done: true,
      reason: error.message,
      elapsedMs: this.#state.elapsedMs ?? elapsedMs,
    };
    if (ended.status === 'PENDING') {
      if (error.unsupported) return { ...ended, status: 'SKIPPED', skipReason: 'CANNOT_SEARCH' };
      const earlier = await this.#latestAnswer();
      if (earlier) return { ...earlier, done: true, stale: true, reason: error.message, elapsedMs };
    }
    return { ...ended, status: error instanceof ProviderTimeout ? 'TIMED_OUT' : 'FAILED' };
  }

  /** The last good answer to the same question, if it can still be read whole. */
  async #latestAnswer(): Promise<ResultState | undefined> {
    const { store, pages } = this.#services;
    const id = await store.get(storeKey('latest', this.#identity.key)).catch(asMissing);
    const state = id && (await this.#stored(id.toString()));
    if (state?.status !== 'OK') return undefined;
    for (const page of state.pages) if (!(await pages.wholeRecords(page))) return undefined;
    return state;
  }

  /** Ends the result after a fault of the gateway's own. That is not stored, so another instance may still succeed. */
  #breakDown(error: unknown): void {
    const { closing, log } = this.#services;
    if (!closing.aborted) log.error({ provider: this.source.id, err: error }, 'fetching broke down');
    const reason = closing.aborted
      ? 'The gateway is shutting down.'
      : 'The gateway could not process the answer.';
    this.#adopt({ ...this.#state, status: 'FAILED', reason, done: true });
  }

  #startAgain(): Promise<void> {
    this.#services.metrics.cacheEvents.inc({ cache: 'results', event: 'evicted' });
    return this.#save({ ...pendingState(this.source.settings.fetchLimit), inBulk: this.#state.inBulk });
  }

  async #stored(id: string): Promise<ResultState | undefined> {
    const stored = await getJson<StoredState>(this.#services.store, storeKey('set', id)).catch(asMissing);
    return stored && fromStored(stored, this.question.query);
  }

  async #load(): Promise<void> {
    this.#loadedAt = Date.now();
    const stored = await this.#stored(this.id);
    if (stored && stored.revision > this.#state.revision) this.#adopt(stored);
  }

  /** Stores a state before announcing it, so that a client whose next request goes to another instance finds it there. */
  async #save(state: ResultState): Promise<void> {
    const next = { ...state, revision: Math.max(this.#state.revision + 1, Date.now()) };
    const json = JSON.stringify(toStored(next, this.question.query));
    // With an owner, a state is not pushed out of a full cache by its own pages.
    await this.#services.store.set(storeKey('set', this.id), json, this.#services.keepMs, 'results');
    this.#adopt(next);
  }

  #adopt(state: ResultState): void {
    this.#state = state;
    this.emit('change');
  }
}

export function changedSinceEviction(title: string): ProviderError {
  return new ProviderError(
    `The records from ${title} left the cache, and were not the same when fetched again. Search again.`,
  );
}
