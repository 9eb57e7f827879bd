import { ProviderError } from '../../provider-error.ts';

/**
 * The largest page that a service is known to cope with. Each reading of a layer starts a new one, so a size
 * that was cut for a passing fault does not last.
 */
export class PageSize {
  #most = Infinity;

  /**
   * Asks for up to `wanted` features, halving the number for as long as the service refuses. A size that works
   * after a refusal is remembered.
   */
  async fetch<T>(wanted: number, ask: (size: number) => Promise<T>): Promise<T> {
    let refusal: ProviderError | undefined;
    for (let size = Math.min(wanted, this.#most); ; size = Math.floor(size / 2)) {
      try {
        const page = await ask(size);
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
}
