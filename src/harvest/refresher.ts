// Refreshes a gateway's copies in the background: a provider's when its schedule says, and a file's when it is saved.
// Every instance watches for what is due, and the one that gets the lease does the work.
import { setTimeout as sleep } from 'node:timers/promises';
import { bulkhead } from 'cockatiel';
import type { Logger } from 'pino';
import type { Release } from '../store/lease.ts';
import type { Progress } from './fetch-listings.ts';
import { harvest, type Outcome } from './harvest.ts';
import type { ProviderCopies } from './provider-copies.ts';

/** Two, so that one provider's long pause does not hold up all the rest. */
const HARVESTS_AT_ONCE = 2;
/** The wait after a failure starts at this and doubles, up to the provider's own interval. */
const FIRST_RETRY_MS = 5 * 60_000;
const LONGEST_RETRY_MS = 86_400_000;
/** A killed harvest is resumed at once, unless it seems to be what brings the process down. */
const KILLS_FORGIVEN = 3;
const SWEEP_EVERY_MS = 10 * 60_000;
const LOG_PROGRESS_EVERY_MS = 30_000;
const LEASE_POLL_MS = 200;

export interface RefreshOptions {
  /** False for a gateway that lasts for one search. It then reads files, but harvests no provider. */
  readonly onSchedule?: boolean;
  readonly onProgress?: (provider: string, progress: Progress) => void;
  /** Makes a harvest's calls count towards the provider's `concurrency`. */
  readonly takeSlot?: (provider: string, signal: AbortSignal) => Promise<Release>;
}

/** When a provider should next be harvested, in milliseconds. Infinity if that is left to `lychgate harvest`. */
export function dueAt({ settings, provider, current, failure }: ProviderCopies): number {
  const { every = Infinity } = settings.harvest;
  const needsFirstCopy = every < Infinity || provider.needsCopy;
  const scheduled = current ? current.finishedAt + every : needsFirstCopy ? 0 : Infinity;
  if (!failure || (failure.wasKilled && failure.times <= KILLS_FORGIVEN)) return scheduled;
  return Math.max(scheduled, failure.at + Math.min(retryMs(failure.times), every));
}

function retryMs(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
}

export class Refresher {
  readonly #log: Logger;
  readonly #closing: AbortSignal;
  readonly #options: RefreshOptions;
  readonly #places = bulkhead(HARVESTS_AT_ONCE, Infinity);
  readonly #running = new Map<ProviderCopies, Promise<void>>();
  /** The stamp that each table had when it was last read, or found unreadable. */
  readonly #stamps = new Map<ProviderCopies, string | undefined>();
  readonly #sweptAt = new Map<ProviderCopies, number>();

  constructor(log: Logger, closing: AbortSignal, options: RefreshOptions) {
    this.#log = log;
    this.#closing = closing;
    this.#options = options;
  }

  /** Starts whatever a provider's copies are due for, unless that is already under way. */
  attendTo(copies: ProviderCopies): void {
    if (this.#running.has(copies) || this.#closing.aborted) return;
    const work = this.#attendTo(copies)
      .catch((err: unknown) => this.#log.warn({ provider: copies.id, err }, 'copies cannot be tidied'))
      .finally(() => this.#running.delete(copies));
    this.#running.set(copies, work);
  }

  /** Brings a `file` provider's copy up to date, waiting for any other process that is doing so. */
  async readTable(copies: ProviderCopies): Promise<void> {
    const { table } = copies;
    if (!table) return;
    this.#stamps.set(copies, table.settledStamp);
    const isWanted = async (): Promise<boolean> =>
      !copies.current || copies.isNewestDamaged || !(await table.isHeldBy(copies.current).catch(() => false));
    while (await isWanted()) {
      const { kind } = await this.#harvest(copies, isWanted);
      if (kind !== 'busy' || this.#closing.aborted) return;
      await sleep(LEASE_POLL_MS);
      await copies.look();
    }
    await copies.forgetFailure();
  }

  async idle(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  async #attendTo(copies: ProviderCopies): Promise<void> {
    const { table, failure } = copies;
    const isDue = (): boolean => dueAt(copies) <= Date.now() && !this.#closing.aborted;
    if (table) {
      const wasSaved = table.settledStamp !== undefined && table.settledStamp !== this.#stamps.get(copies);
      const mayRetry = failure ? Date.now() >= failure.at + retryMs(failure.times) : !copies.current;
      if (wasSaved || mayRetry) await this.readTable(copies);
    } else if (this.#options.onSchedule !== false && isDue()) {
      await this.#places.execute(async () => isDue() && (await this.#harvest(copies, isDue)));
    }
    if (Date.now() - (this.#sweptAt.get(copies) ?? 0) < SWEEP_EVERY_MS) return;
    this.#sweptAt.set(copies, Date.now());
    await copies.sweep();
  }

  /** A failure is not logged here but in copy-news.ts, as are those of other processes. */
  async #harvest(copies: ProviderCopies, isWanted: () => boolean | Promise<boolean>): Promise<Outcome> {
    const log = this.#log.child({ provider: copies.id });
    const startedAt = Date.now();
    const { takeSlot } = this.#options;
    let loggedAt = 0;
    const outcome = await harvest(copies, {
      signal: this.#closing,
      isWanted,
      takeSlot: takeSlot && ((signal) => takeSlot(copies.id, signal)),
      // Whoever saved a table is waiting to see it, and on a busy machine a low priority takes ten times as long.
      inBackground: copies.current !== undefined && !copies.table,
      onNote: (note) => log.info({ note }, 'harvesting'),
      onPause: (pauseMs, err) => log.warn({ pauseMs, err }, 'harvest paused'),
      onProgress: (progress) => {
        this.#options.onProgress?.(copies.id, progress);
        if (Date.now() - loggedAt < LOG_PROGRESS_EVERY_MS) return;
        loggedAt = Date.now();
        log.info(progress, 'harvesting');
      },
    });
    if (outcome.kind === 'harvested') {
      const { levels, table } = outcome.copy;
      log.info({ records: levels.at(-1)?.count, ms: Date.now() - startedAt }, 'harvest finished');
      if (table?.refused) log.warn({ refused: table.refused, report: table.report }, 'rows were refused');
    }
    return outcome;
  }
}
