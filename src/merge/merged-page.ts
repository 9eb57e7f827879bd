// Cuts a merged list into pages while providers may still be adding to it. A record that arrives late could
// sort before ones already listed, so records are listed in batches, as cursor.ts describes.
import { InputError } from '../../core/input-error.ts';
import { measureFrom } from '../../core/query/measure.ts';
import { sum } from '../search/fetch/result-state.ts';
import type { Snapshot } from '../search/search.ts';
import { readCursor, writeCursor, type Cursor } from './cursor.ts';
import type { Listing, MergedList } from './merged-list.ts';
import { fetchedCounts, type Merger } from './merger.ts';

/** How long a page after the first waits for records, rather than come back empty. */
const WAIT_MS = 2000;
/**
 * A search that is sent again may have to fetch its records again. A page waits this long for those that its
 * cursor counts.
 */
const CATCH_UP_MS = 60_000;

export interface PageRequest extends Listing {
  readonly first: number;
  readonly after: string | undefined;
  /** Aborts when the client has gone. */
  readonly signal: AbortSignal;
}

export interface MergedPage {
  /** The search as it stood when the page was made, which may be later than when it was asked for. */
  readonly snapshot: Snapshot;
  /** The page's rows, by batch. It has two batches when it ends one and begins the next. */
  readonly batches: readonly { readonly list: MergedList; readonly rows: readonly number[] }[];
  readonly hasNextPage: boolean;
  readonly endCursor: string;
}

/** One page of all providers' records. See `Cursor` for how it neither repeats nor skips one. */
export async function mergedPage(merger: Merger, asked: Snapshot, request: PageRequest): Promise<MergedPage> {
  const { search } = asked;
  const { signal } = request;
  if (request.order === 'DISTANCE' && !measureFrom(search.session.query)) {
    throw new InputError(
      'BAD_ARGUMENT',
      'DISTANCE is measured from the centre of the search, and this one has none. Search near a point, or in a box, polygon or area, or choose another order.',
    );
  }
  // The first page starts a batch of everything that has arrived so far.
  if (!request.after) return pageAt(merger, asked, await batchAfter(merger, asked, signal), request);

  const cursor = readCursor(request.after, search, request);
  let page = await pageAt(merger, await snapshotFor(merger, asked, cursor, signal), cursor, request);
  // If the client has read all that has arrived and more is coming, wait a little for it.
  const deadline = Date.now() + WAIT_MS;
  while (request.first > 0 && page.hasNextPage && lengthOf(page.batches) === 0 && Date.now() < deadline) {
    await search.changedSince(page.snapshot, deadline - Date.now(), signal);
    signal.throwIfAborted();
    page = await pageAt(
      merger,
      await snapshotFor(merger, search.snapshot(), cursor, signal),
      cursor,
      request,
    );
  }
  return page;
}

async function pageAt(
  merger: Merger,
  snapshot: Snapshot,
  from: Cursor,
  request: PageRequest,
): Promise<MergedPage> {
  const batches: { list: MergedList; rows: number[] }[] = [];
  const { signal } = request;
  let cursor = from;
  while (true) {
    const list = await merger.list(snapshot, cursor.held, signal);
    const earlier =
      request.collapse && cursor.served.some(Boolean)
        ? await merger.list(snapshot, cursor.served, signal)
        : undefined;
    const batch = await list.select(request, cursor.served, earlier);
    // Fill what is left of the page from the current batch.
    const room = request.first - lengthOf(batches);
    // One row more than is needed shows whether the batch goes on.
    const leading = await batch.first(cursor.offset + room + 1, signal);
    const rows = [...leading.subarray(cursor.offset, cursor.offset + room)];
    batches.push({ list, rows });
    cursor = { ...cursor, offset: cursor.offset + rows.length };

    const unfinished = cursor.offset < leading.length;
    const { held } = cursor;
    const grown = fetchedCounts(snapshot).some((count, provider) => count > (held[provider] ?? 0));
    // What a collapsed batch lists depends on what was listed before, and a cursor can name only one earlier
    // batch. So a collapsed list has two batches at most, and the second waits until everything has arrived.
    const mustWait = request.collapse && held.some(Boolean) && snapshot.stage !== 'FETCHED';
    if (unfinished || !grown || mustWait) {
      const hasNextPage = unfinished || snapshot.stage !== 'FETCHED';
      return { snapshot, batches, hasNextPage, endCursor: writeCursor(cursor, snapshot.search, request) };
    }
    // This batch is used up and more records have arrived, so they become the next batch.
    cursor = await batchAfter(merger, snapshot, signal, held);
  }
}

/** The start of a batch of all that a snapshot holds beyond what has been served. */
async function batchAfter(
  merger: Merger,
  snapshot: Snapshot,
  signal: AbortSignal,
  served?: readonly number[],
): Promise<Cursor> {
  const held = fetchedCounts(snapshot);
  const { signature } = await merger.list(snapshot, held, signal);
  return { served: served ?? held.map(() => 0), held, signature, offset: 0 };
}

/** A snapshot that holds the very records that a cursor was made over. */
async function snapshotFor(
  merger: Merger,
  asked: Snapshot,
  { held, signature }: Cursor,
  signal: AbortSignal,
): Promise<Snapshot> {
  const { search } = asked;
  const isBehind = (snapshot: Snapshot): boolean =>
    fetchedCounts(snapshot).some((count, provider) => count < (held[provider] ?? 0));
  let snapshot = asked;
  if (isBehind(snapshot)) {
    const hasCaughtUp = (): boolean =>
      search.members.every(({ set }, at) => !held[at] || set.holds(held[at]));
    await search.waitFor(hasCaughtUp, CATCH_UP_MS, signal);
    signal.throwIfAborted();
    snapshot = search.snapshot();
  }
  if (!isBehind(snapshot) && (await merger.list(snapshot, held, signal)).signature === signature)
    return snapshot;
  throw new InputError(
    'BAD_CURSOR',
    'The providers’ records have changed since the cursor was made. Start again without `after`, and page through `session(id)`, which keeps them.',
  );
}

function lengthOf(batches: MergedPage['batches']): number {
  return sum(batches, ({ rows }) => rows.length);
}
