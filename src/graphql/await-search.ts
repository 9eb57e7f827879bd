// Decides when a search has got far enough to reply. Queries wait once, and subscriptions follow each change.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Search, Snapshot, Stage } from '../search/search.ts';
import type { Demand } from './demand.ts';

/** How long past ANSWERED a reply waits for figures that are about to be final. */
const SETTLE_MS = 2000;
/** Changes that come closer together than this go out as one event. */
const EVENT_GAP_MS = 25;

/** The search once it has reached `until` and holds the pages asked for, or as it stands after `waitMs`. */
export async function awaitSearch(
  search: Search,
  demand: Demand,
  until: Stage,
  waitMs = Infinity,
  signal?: AbortSignal,
): Promise<Snapshot> {
  const deadline = Date.now() + waitMs;
  const left = (): number => deadline - Date.now();
  const withdraw = startFetching(search, demand, until);
  await search.waitFor(() => search.hasReached(until), left(), signal);
  if (until !== 'FIRST_RESULTS') await search.waitFor(() => holdsPages(search, demand), left(), signal);
  if (until === 'ANSWERED')
    await search.waitFor(() => isSettled(search, demand), Math.min(left(), SETTLE_MS), signal);
  if (signal?.aborted) withdraw();
  return search.snapshot();
}

/** The search now and at each change. The last is what `awaitSearch` would have given. */
export async function* followSearch(
  search: Search,
  demand: Demand,
  until: Stage,
  signal?: AbortSignal,
): AsyncGenerator<Snapshot> {
  const withdraw = startFetching(search, demand, until);
  signal?.addEventListener('abort', withdraw);
  let settleBy = Infinity;
  while (!signal?.aborted) {
    const snapshot = search.snapshot();
    const reached = search.hasReached(until) && (until !== 'ANSWERED' || holdsPages(search, demand));
    if (reached) settleBy = Math.min(settleBy, Date.now() + SETTLE_MS);
    const last = reached && (until !== 'ANSWERED' || isSettled(search, demand) || Date.now() >= settleBy);
    // A client that has had its last event may go on to a map or an export, so the fetching carries on.
    if (last) signal?.removeEventListener('abort', withdraw);
    yield snapshot;
    if (last) return;
    await sleep(EVENT_GAP_MS);
    await search.changedSince(snapshot, settleBy - Date.now(), signal);
  }
}

/** Returns the way to call the fetching off, for a client that goes away unanswered. */
function startFetching(search: Search, demand: Demand, until: Stage): () => void {
  const everything = demand.everything || until === 'FETCHED';
  return search.want((source) => (everything ? Infinity : demand.recordsFrom(source)));
}

/** A provider that has yet to answer is not waited for: that is what `until` decides. */
function holdsPages({ members }: Search, demand: Demand): boolean {
  return members.every(
    ({ set }) => set.state.status === 'PENDING' || set.holds(demand.recordsFrom(set.source)),
  );
}

function isSettled(search: Search, demand: Demand): boolean {
  return demand.summarises ? search.hasReached('FETCHED') : search.counted;
}
