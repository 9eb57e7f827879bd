// Notices a list that would never end: one that repeats a token, repeats a page under new tokens, or stays empty.
import { digest } from '../../../core/digest.ts';
import { figures } from '../../../core/text/counted.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Item } from './messages.ts';

/** A repository that filters its pages after cutting them may rightly send many empty ones. */
const MOST_EMPTY_PAGES = 1000;

/** Watches one list. */
export class LoopGuard {
  /** The page on which each token and each run of items first came. A page that is asked for again is no repeat. */
  readonly #firstSeen = new Map<string, number>();
  #emptyPages = 0;

  /**
   * Takes a page that has another after it.
   * @throws ProviderError if the list is getting nowhere.
   */
  check(page: number, token: string, items: readonly Item[]): void {
    if (this.#isRepeat(`token ${token}`, page)) throw endless('keeps sending the same resumption token');
    const headers = JSON.stringify(items.map(({ uid, datestamp }) => [uid, datestamp]));
    if (items.length > 0 && this.#isRepeat(headers, page)) throw endless('keeps sending the same page');
    this.#emptyPages = items.length === 0 ? this.#emptyPages + 1 : 0;
    if (this.#emptyPages === MOST_EMPTY_PAGES)
      throw endless(`has sent ${figures(MOST_EMPTY_PAGES)} empty pages in a row`);
  }

  #isRepeat(text: string, page: number): boolean {
    const key = digest(text);
    const first = this.#firstSeen.get(key) ?? page;
    this.#firstSeen.set(key, first);
    return first !== page;
  }
}

function endless(fault: string): ProviderError {
  return new ProviderError(`The provider ${fault}, so its list would never end.`, { unsupported: true });
}
