import { setTimeout as sleep } from 'node:timers/promises';
import { takeLease, type Release } from '../../store/lease.ts';
import { storeKey, type Store } from '../../store/store.ts';

const POLL_MS = 25;

/**
 * Caps the calls under way at one provider. A call first queues for one of this process's slots, in order of
 * arrival. If the store is shared, it then takes one of as many leases, so that the cap holds across instances.
 */
export class CallSlots {
  readonly #store: Store;
  readonly #provider: string;
  readonly #waiting = new Set<() => void>();
  readonly #size: number;
  #taken = 0;
  #lastSlot = 0;

  constructor(store: Store, provider: string, size: number) {
    this.#store = store;
    this.#provider = provider;
    this.#size = size;
  }

  /** Waits for a free slot until the signal aborts. */
  async take(signal: AbortSignal): Promise<Release> {
    await this.#takeHere(signal);
    try {
      const releaseShared = this.#store.shared ? await this.#takeShared(signal) : undefined;
      return async () => {
        await releaseShared?.();
        this.#releaseHere();
      };
    } catch (error) {
      this.#releaseHere();
      throw error;
    }
  }

  async #takeHere(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#taken < this.#size) {
      this.#taken++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      this.#waiting.add(resolve);
      signal.addEventListener('abort', () => {
        this.#waiting.delete(resolve);
        reject(new Error('No slot came free.'));
      });
    });
  }

  /** A slot that someone is waiting for passes straight to them, so that a newcomer cannot jump the queue. */
  #releaseHere(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#taken--;
    }
  }

  /** Tries each lease in turn, and pauses after each round in which all were held. */
  async #takeShared(signal: AbortSignal): Promise<Release> {
    for (let tries = 1; ; tries++) {
      this.#lastSlot = (this.#lastSlot + 1) % this.#size;
      const release = await takeLease(this.#store, storeKey('slot', `${this.#provider}:${this.#lastSlot}`));
      if (release) return release;
      if (tries % this.#size === 0) await sleep(POLL_MS, undefined, { signal });
    }
  }
}
