// Pages through one provider's own list. Unlike the merged list, this can go past the fetch limit.
import { hexDigest } from '../../core/digest.ts';
import { InputError } from '../../core/input-error.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { Page } from '../../providers/provider.ts';
import { SHIFTED } from '../../providers/transport/shifted-list.ts';
import { askAfter, type Stretch } from './fetch/overlap.ts';
import { takeUnseen } from './fetch/page-fetcher.ts';
import { isCountedHere, type RequestProgress, type ResultState } from './fetch/result-state.ts';
import type { Result } from './search.ts';

/** A place in a provider's list. */
export interface ListPlace {
  readonly offset: number;
  /** The mark of the record before it, which shows whether the list is still the same one. */
  readonly mark?: string;
}

export interface ProviderPage {
  readonly records: readonly HeritageRecord[];
  /** Where the next page starts. */
  readonly end: ListPlace;
  readonly more: boolean;
  /** What is missing from this page. */
  readonly message?: string;
}

/** A mark travels in every cursor, so it is kept short. */
const MARK_LENGTH = 8;

/**
 * A stretch of one provider's matches, in its own order. Those within the fetch limit come without their outlines.
 * @throws InputError if the list is no longer the one that `from` is a place in.
 */
export async function providerPage(
  result: Result,
  from: ListPlace,
  count: number,
  signal: AbortSignal,
): Promise<ProviderPage> {
  const { set, state, fetched, visitor } = result;
  // The record before the page is read too, to check it against the mark.
  const start = from.mark !== undefined && from.offset > 0 ? from.offset - 1 : from.offset;
  const read = await set.records(start, Math.min(fetched, from.offset + count), visitor, { outlines: false });
  const [before] = start < from.offset ? read.splice(0, 1) : [];
  const request = stoppedAtLimit(state);
  const hasShrunk = state.done && state.status === 'OK' && !request && from.offset > fetched;
  if (from.mark !== undefined && (before ? markOf(before.uid) !== from.mark : hasShrunk))
    throw listChanged(result);

  const end = placeAfter(from, read);
  if (!request || end.offset < fetched)
    return { records: read, end, more: end.offset < fetched || !state.done };
  return pastTheLimit(result, request, { records: read, end, more: true }, from.offset + count, signal);
}

/** Fills a page up to the place `wanted` with records that lie past the fetch limit. They are not kept. */
async function pastTheLimit(
  result: Result,
  request: RequestProgress,
  begun: ProviderPage,
  wanted: number,
  signal: AbortSignal,
): Promise<ProviderPage> {
  const { set, source, fetched, visitor } = result;
  // Unreadable and repeated records take up places at the provider but none in the result, so the two differ.
  const lag = request.offset - fetched;
  const last = Math.min(request.total ?? 0, request.limit ?? Infinity) - lag;
  const stop = Math.min(wanted, last);
  const deadline = Date.now() + source.settings.fetchTimeoutMs;
  const ask = (stretch: Stretch): Promise<Page> =>
    source.search(
      { ...set.question, visitor, query: request.send, token: request.token, ...stretch },
      deadline,
      signal,
    );

  const records = [...begun.records];
  const seen = new Set(records.map(({ uid }) => uid));
  const messages = new Set<string>();
  let { end } = begun;
  let unreadable = 0;
  try {
    const most = source.bulkPageSize(await source.capabilities());
    while (end.offset < stop) {
      const { mark } = end;
      const count = Math.min(stop - end.offset, most);
      // A record that was lost just before the limit would stand where the marked one is expected.
      const isLast =
        mark === undefined || (lag > 0 && end.offset === fetched)
          ? undefined
          : (uid: string): boolean => markOf(uid) === mark;
      const { page, shifted } = await askAfter(isLast, { offset: end.offset + lag, count }, most, ask);
      if (shifted) messages.add(SHIFTED);
      const fresh = takeUnseen(page.records.slice(0, count), seen);
      const lost = page.unreadable ?? 0;
      if (fresh.length + lost === 0)
        return { records, end, more: false, message: 'The provider sent fewer records than it counted.' };
      records.push(...fresh);
      unreadable += lost;
      end = lost > 0 ? { offset: end.offset + fresh.length + lost } : placeAfter(end, fresh);
    }
  } catch (error) {
    if (error instanceof ProviderError) return { records, end, more: false, message: error.message };
    throw error;
  }
  if (unreadable > 0) messages.add(`${unreadable} of this page's records could not be read.`);
  return { records, end, more: end.offset < last, message: [...messages].join(' ') || undefined };
}

function placeAfter(place: ListPlace, records: readonly HeritageRecord[]): ListPlace {
  const last = records.at(-1);
  return last ? { offset: place.offset + records.length, mark: markOf(last.uid) } : place;
}

function markOf(uid: string): string {
  return hexDigest(uid, MARK_LENGTH);
}

function listChanged({ source }: Result): InputError {
  return new InputError(
    'BAD_CURSOR',
    `The records from ${source.title} have changed since the cursor was made. Start again without \`after\`.`,
  );
}

/** The one request of a result that only the fetch limit stopped, if the provider can be asked for any place in it. */
function stoppedAtLimit(state: ResultState): RequestProgress | undefined {
  const [request] = state.requests;
  const stopped = state.done && state.status === 'OK' && !state.stale && !isCountedHere(state);
  return stopped && request && !request.ended && request.cursor === undefined ? request : undefined;
}
