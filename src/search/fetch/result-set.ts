// Drives one provider's search: when to fetch, which instance does it, and what to do when the provider or the
// cache lets it down. `PageFetcher` makes the calls, and `PageStore` keeps the records.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HeritageRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { takeLease } from '../../store/lease.ts';
import { asMissing, getJson, storeKey } from '../../store/store.ts';
import { ProviderTimeout } from '../call/call-guard.ts';
import type { Services } from '../call/services.ts';
import type { Question } from '../plan/question.ts';
import { PageFetcher } from './page-fetcher.ts';
import type { PageStore } from './page-store.ts';
import { fetchedOf, isCountedHere, pendingState, type ResultState } from './result-state.ts';
import type { Source } from '../call/source.ts';

/** How often an instance looks at the progress of another. */
const POLL_MS = 40;

export interface ResultServices extends Services {
  readonly pages: PageStore;
  /** How long a result is kept, and how long it may stand in for a provider that is down. */
  readonly keepMs: number;
  readonly staleMs: number;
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
  readonly question: Question;
  readonly #identity: ResultIdentity;
  readonly #services: ResultServices;
  #state: ResultState;
  /** The most records that anyone has asked for. */
  #wanted = 0;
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

  /** Starts fetching in the background until it `holds` that many records. Never fails: a failure is a state. */
  want(count: number): void {
    this.#wanted = Math.max(this.#wanted, count);
    if (this.#working || this.#isSatisfied() || this.#services.closing.aborted) return;
    this.#working = this.#work()
      .catch((error: unknown) => this.#breakDown(error))
      .finally(() => {
        this.#working = undefined;
        // More may have been wanted while the work was ending.
        this.want(0);
      });
  }

  /** The records at positions `from` up to `to`, as far as they have been fetched. */
  records(from: number, to: number): Promise<HeritageRecord[]> {
    return this.#withPages(to, () => this.#readRecords(from, to));
  }

  /** The packed points of some of its pages. */
  points(pages: ResultState['pages']): Promise<Uint8Array[]> {
    return this.#withPages(fetchedOf({ ...this.#state, pages }), async () => {
      const packed = await Promise.all(pages.map(({ id }) => this.#services.pages.points(id)));
      return packed.every((page) => page !== undefined) ? packed : undefined;
    });
  }

  /** Resolves when nothing is being fetched or watched. */
  async idle(): Promise<void> {
    while (this.#working) await this.#working;
  }

  /** Reads pages. If one has been evicted, the provider is asked again, so that no record goes missing. */
  async #withPages<T>(needed: number, read: () => Promise<T | undefined>): Promise<T> {
    const token = this.#state.requests[0]?.token;
    const held = Math.min(needed, fetchedOf(this.#state));
    const first = await read();
    if (first !== undefined) return first;

    // Fetch again as far as before. Every fetch has new tokens, so a changed token shows that another reader
    // has already started again.
    this.#wanted = Math.max(this.#wanted, this.#state.done ? Infinity : fetchedOf(this.#state));
    await this.idle();
    if (this.#state.requests[0]?.token === token) await this.#startAgain();
    this.want(held);
    await this.idle();

    const second = await read();
    const cameBack = this.#state.status === 'OK' || fetchedOf(this.#state) >= held;
    if (second !== undefined && cameBack) return second;
    const cause = this.#state.reason ?? 'The cache is too small to hold them.';
    throw new ProviderError(
      `The records from ${this.source.title} have left the cache, and could not be fetched again. ${cause}`,
    );
  }

  /** Undefined if a page that is needed has been evicted. */
  async #readRecords(from: number, to: number): Promise<HeritageRecord[] | undefined> {
    const reads = [];
    let start = 0;
    for (const { id, count } of this.#state.pages) {
      const first = Math.max(0, from - start);
      const last = to - start;
      if (first < count && last > 0) {
        reads.push(this.#services.pages.records(id).then((page) => page?.slice(first, last)));
      }
      start += count;
    }
    const parts = await Promise.all(reads);
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  /** A total that the gateway counts for itself needs every record, however few were asked for. */
  #isSatisfied(): boolean {
    return this.holds(isCountedHere(this.#state) ? Infinity : this.#wanted);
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
    const held = await this.#readRecords(0, Infinity);
    if (!held) await this.#startAgain();
    const fetcher = new PageFetcher(this.source, this.question, pages, held ?? []);
    const startedAt = Date.now();
    try {
      if (this.#state.status === 'PENDING') {
        await this.#save(await fetcher.start(this.#state, this.#wanted === Infinity));
        if (staleMs > 0) await store.set(storeKey('latest', this.#identity.key), this.id, staleMs);
      }
      while (!this.#isSatisfied()) await this.#save(await fetcher.next(this.#state));
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      await this.#save(await this.#failedState(error, Date.now() - startedAt));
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
    for (const page of state.pages) if (!(await pages.records(page.id))) return undefined;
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

  #stored(id: string): Promise<ResultState | undefined> {
    return getJson<ResultState>(this.#services.store, storeKey('set', id)).catch(asMissing);
  }

  async #load(): Promise<void> {
    this.#loadedAt = Date.now();
    const stored = await this.#stored(this.id);
    if (stored && stored.revision > this.#state.revision) this.#adopt(stored);
  }

  /** Stores a state before announcing it, so that a client whose next request goes to another instance finds it there. */
  async #save(state: ResultState): Promise<void> {
    const next = { ...state, revision: Math.max(this.#state.revision + 1, Date.now()) };
    await this.#services.store.set(storeKey('set', this.id), JSON.stringify(next), this.#services.keepMs);
    this.#adopt(next);
  }

  #adopt(state: ResultState): void {
    this.#state = state;
    this.emit('change');
  }
}
