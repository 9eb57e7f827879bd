// Pages through one provider's own list. Unlike the merged list, this can go past the fetch limit.
import type { HeritageRecord } from '../../core/record.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { takeUnseen } from './fetch/page-fetcher.ts';
import { isCountedHere, type RequestProgress, type ResultState } from './fetch/result-state.ts';
import type { Result } from './search.ts';

export interface ProviderPage {
  readonly records: readonly HeritageRecord[];
  /** Where the next page starts. */
  readonly end: number;
  readonly more: boolean;
  /** What is missing from this page. */
  readonly message?: string;
}

/** A stretch of one provider's matches, in its own order. What lies past the fetch limit is asked for and not kept. */
export async function providerPage(result: Result, from: number, count: number): Promise<ProviderPage> {
  const { set, source, state, fetched } = result;
  const records = await set.records(from, Math.min(fetched, from + count));
  let end = from + records.length;
  const request = stoppedAtLimit(state);
  if (!request || end < fetched) return { records, end, more: end < fetched || !state.done };

  // Unreadable and repeated records take up places at the provider but none in the result, so the two differ.
  const lag = request.offset - fetched;
  const last = Math.min(request.total ?? 0, request.limit ?? Infinity) - lag;
  const stop = Math.min(from + count, last);
  const deadline = Date.now() + source.settings.fetchTimeoutMs;
  const seen = new Set(records.map(({ uid }) => uid));
  let unreadable = 0;
  try {
    while (end < stop) {
      const size = Math.min(stop - end, source.bulkPageSize(await source.capabilities()));
      const asked = {
        ...set.question,
        query: request.send,
        token: request.token,
        offset: end + lag,
        count: size,
      };
      const page = await source.search(asked, deadline);
      const fresh = takeUnseen(page.records.slice(0, size), seen);
      const consumed = fresh.length + (page.unreadable ?? 0);
      if (consumed === 0)
        return { records, end, more: false, message: 'The provider sent fewer records than it counted.' };
      records.push(...fresh);
      unreadable += page.unreadable ?? 0;
      end += consumed;
    }
  } catch (error) {
    if (error instanceof ProviderError) return { records, end, more: false, message: error.message };
    throw error;
  }
  const message = unreadable > 0 ? `${unreadable} of this page's records could not be read.` : undefined;
  return { records, end, more: end < last, message };
}

/** The one request of a result that only the fetch limit stopped, if the provider can be asked for any place in it. */
function stoppedAtLimit(state: ResultState): RequestProgress | undefined {
  const [request] = state.requests;
  const stopped = state.done && state.status === 'OK' && !state.stale && !isCountedHere(state);
  return stopped && request && !request.ended && request.cursor === undefined ? request : undefined;
}
