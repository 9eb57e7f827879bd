// Decides whether to believe a service's count. Servers count no further than their own limit, or give the size of
// the page. A count that may be one of those is tested by asking for the match that would come after it.
import { LRUCache } from 'lru-cache';
import { unlessRefused } from '../../provider-error.ts';
import type { Page } from '../../provider.ts';

/** One reply to a search. */
export interface Counted {
  /** The same for every page of the search. */
  readonly token: string;
  readonly offset: number;
  readonly asked: number;
  readonly received: number;
  readonly stated: number | undefined;
}

/** A server's own limit is taken to be a multiple of this. */
const ROUND_NUMBER = 10;
const SEARCHES_REMEMBERED = 1000;
const UNDERCOUNTED = 'The provider has more matches than it counted, so some may be missing.';

export class Counts {
  /** The count that was believed for each search, or false once one has proved wrong. */
  readonly #verdicts = new LRUCache<string, number | false>({ max: SEARCHES_REMEMBERED });
  /** A page shorter than this was not cut by a limit of the server's. */
  #longestPage = 0;

  /** @param hasMatchAt whether the search has a match at an offset. A server may refuse if it has none. */
  async judge(
    { token, offset, asked, received, stated }: Counted,
    hasMatchAt: (offset: number) => Promise<boolean>,
  ): Promise<Pick<Page, 'total' | 'last' | 'caveats'>> {
    this.#longestPage = Math.max(this.#longestPage, received);
    const earlier = this.#verdicts.get(token);
    const count = earlier === false ? undefined : (stated ?? earlier);
    // A count that is too high is passed on, so that the gateway can say that records are missing.
    if (received === 0) return { total: count, last: true };

    const end = offset + received;
    const isFull = received >= Math.min(asked, this.#longestPage);
    if (count === undefined) return { last: !isFull && !(await unlessRefused(hasMatchAt(end))) };

    const endsWithPage = isFull && (count === end || (count === end + 1 && earlier === undefined));
    const mayBeLimit = count % ROUND_NUMBER === 0 && earlier === undefined;
    const isWrong = count < end || ((endsWithPage || mayBeLimit) && (await unlessRefused(hasMatchAt(count))));
    this.#verdicts.set(token, isWrong ? false : count);
    if (!isWrong) return { total: count, last: end === count };
    // The gateway stops at a count that it has already been given.
    return { caveats: earlier === undefined ? undefined : [UNDERCOUNTED] };
  }
}
