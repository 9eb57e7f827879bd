// Finds how many features a service can send at once. A page that is too heavy is either refused or never arrives.
import { setTimeout as sleep } from 'node:timers/promises';
import { ProviderError } from '../../provider-error.ts';

/** A page of this many features is taken to be light for any service. */
const SMALL_PAGE = 20;
/** A page is slow once it has taken this share of a call's time, which leaves enough for a small one. */
const SLOW_SHARE_OF_TIMEOUT = 1 / 3;

type Ask<T> = (size: number, signal: AbortSignal) => Promise<T>;

/**
 * The largest page that a service is known to cope with. Each reading of a layer starts a new one, so a size
 * that was cut for a passing fault does not last.
 */
export class PageSize {
  readonly #slowMs: number;
  #most = Infinity;

  constructor(timeoutMs: number) {
    this.#slowMs = Math.ceil(timeoutMs * SLOW_SHARE_OF_TIMEOUT);
  }

  /**
   * Asks for up to `wanted` features, halving the number for as long as the service refuses. A size that works
   * after a refusal is remembered.
   */
  async fetch<T>(wanted: number, signal: AbortSignal, ask: Ask<T>): Promise<T> {
    let refusal: ProviderError | undefined;
    for (let size = Math.min(wanted, this.#most); ; size = Math.floor(size / 2)) {
      try {
        const page = await (size > SMALL_PAGE ? this.#orSmallPage(size, signal, ask) : ask(size, signal));
        if (refusal) this.#most = Math.min(this.#most, size);
        return page;
      } catch (error) {
        if (!(error instanceof ProviderError && error.mayBeTooLarge)) throw error;
        refusal ??= error;
        // The size was not the trouble, so the first complaint is the one to show.
        if (size <= 1) throw refusal;
      }
    }
  }

  /**
   * Once a page is slow, a small one is asked for beside it. If that comes first, the size was the trouble, and
   * later pages are halved. The large page is not given up sooner, as a service may be slow whatever it is asked.
   */
  async #orSmallPage<T>(size: number, signal: AbortSignal, ask: Ask<T>): Promise<T> {
    const settled = new AbortController();
    const until = AbortSignal.any([signal, settled.signal]);
    const large = ask(size, until).then((page) => ({ page, wasTooHeavy: false }));
    const small = sleep(this.#slowMs, undefined, { signal: until })
      .then(() => ask(SMALL_PAGE, until))
      .then((page) => ({ page, wasTooHeavy: true }));
    try {
      const { page, wasTooHeavy } = await Promise.race([large, small.catch(() => large)]);
      if (wasTooHeavy) this.#most = Math.min(this.#most, Math.max(SMALL_PAGE, Math.floor(size / 2)));
      return page;
    } finally {
      settled.abort();
    }
  }
}
