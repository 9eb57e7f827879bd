// How a harvest calls a provider: one call at a time, waiting as long as it is asked to, and trying a failed call again
// after a pause, for a smaller page. No user is waiting, so it is far more patient than a search.
import { setTimeout as sleep } from 'node:timers/promises';
import { ProviderBusy, ProviderError } from '../../../providers/provider-error.ts';
import type { CommonSettings } from '../../../providers/settings.ts';

const USUAL_PAGE_SIZE = 1000;
/** A call may take this many times the provider's `timeoutMs`, since deep pages are slow. */
const TIMEOUTS_FOR_A_CALL = 3;
/** The pause after a failure starts at this and doubles. */
const FIRST_PAUSE_MS = 250;
const TRIES_FOR_A_PAGE = 7;
/** A provider that cannot even describe itself is down, and is better left until the next harvest. */
const TRIES_FOR_OTHER_CALLS = 3;
const MOST_BUSY_REPLIES = 10;
const LONGEST_PAUSE_MS = 3_600_000;
/** A page that was made smaller doubles again after this many have come without fault. */
const PAGES_BEFORE_GROWING = 20;

export type Pause = (ms: number, signal: AbortSignal) => Promise<void>;

export interface Patience {
  readonly signal: AbortSignal;
  /** Told before each pause. */
  readonly onPause?: (ms: number, error: ProviderError) => void;
  readonly pause?: Pause;
  /** Waits for one of the provider's `concurrency` slots, where searches compete for them. Gives the way to free it. */
  readonly takeSlot?: (signal: AbortSignal) => Promise<() => Promise<void>>;
}

export class PatientCalls {
  readonly #patience: Patience;
  readonly #timeoutMs: number;
  #largestPage: number;
  #pageSize: number;
  #goodPages = 0;

  constructor({ timeoutMs, pageSize = USUAL_PAGE_SIZE }: CommonSettings, patience: Patience) {
    this.#patience = patience;
    this.#timeoutMs = timeoutMs * TIMEOUTS_FOR_A_CALL;
    this.#largestPage = pageSize;
    this.#pageSize = pageSize;
  }

  limitPagesTo(size = Infinity): void {
    this.#largestPage = Math.min(this.#largestPage, size);
    this.#pageSize = Math.min(this.#pageSize, size);
  }

  ask<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.#persist(call, TRIES_FOR_OTHER_CALLS);
  }

  /** The call is told how many records to ask for. */
  async askForPage<T>(call: (size: number, signal: AbortSignal) => Promise<T>): Promise<T> {
    const page = await this.#persist(
      (signal) => call(this.#pageSize, signal),
      TRIES_FOR_A_PAGE,
      () => {
        this.#pageSize = Math.ceil(this.#pageSize / 2);
        this.#goodPages = 0;
      },
    );
    this.#goodPages++;
    if (this.#goodPages % PAGES_BEFORE_GROWING === 0)
      this.#pageSize = Math.min(this.#pageSize * 2, this.#largestPage);
    return page;
  }

  async #persist<T>(
    call: (signal: AbortSignal) => Promise<T>,
    tries: number,
    onFailure?: () => void,
  ): Promise<T> {
    let failures = 0;
    let busyReplies = 0;
    while (true) {
      try {
        return await this.#once(call);
      } catch (error) {
        if (!(error instanceof ProviderError) || error.unsupported) throw error;
        if (error instanceof ProviderBusy) {
          busyReplies++;
          const pauseMs = Math.max(error.pauseMs ?? FIRST_PAUSE_MS * 2 ** (busyReplies + 1), FIRST_PAUSE_MS);
          if (busyReplies > MOST_BUSY_REPLIES || pauseMs > LONGEST_PAUSE_MS) throw error;
          await this.#pause(pauseMs, error);
        } else {
          failures++;
          if (failures === tries) throw error;
          onFailure?.();
          await this.#pause(FIRST_PAUSE_MS * 2 ** (failures - 1), error);
        }
      }
    }
  }

  /** @throws ProviderError, whatever the adapter threw, unless the harvest has been stopped. */
  async #once<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { signal: stopping, takeSlot } = this.#patience;
    stopping.throwIfAborted();
    const ending = new AbortController();
    const end = (): void => ending.abort();
    stopping.addEventListener('abort', end);
    // Time in the queue is not the provider's.
    const freeSlot = await takeSlot?.(ending.signal);
    const timer = setTimeout(end, this.#timeoutMs);
    // The race ends the call on time even if an operator's own adapter ignores its signal.
    const ended = new Promise<never>((_, reject) => {
      ending.signal.addEventListener('abort', () => reject(new Error('The call was abandoned.')));
    });
    try {
      stopping.throwIfAborted();
      return await Promise.race([ended, call(ending.signal)]);
    } catch (cause) {
      stopping.throwIfAborted();
      if (ending.signal.aborted)
        throw new ProviderError('The provider did not answer in time.', { transient: true });
      throw cause instanceof ProviderError
        ? cause
        : new ProviderError("The provider's reply could not be read.", { cause });
    } finally {
      clearTimeout(timer);
      stopping.removeEventListener('abort', end);
      await freeSlot?.();
    }
  }

  async #pause(ms: number, error: ProviderError): Promise<void> {
    const { signal, onPause, pause } = this.#patience;
    onPause?.(ms, error);
    await (pause ? pause(ms, signal) : sleep(ms, undefined, { signal }));
  }
}
