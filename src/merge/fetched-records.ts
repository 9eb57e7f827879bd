// Reads whole records back from a search's stored pages or copies, for the merged list, exports and maps.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HeritageRecord } from '../../core/record.ts';
import { CopySet } from '../search/copy/copy-set.ts';
import { changedSinceEviction, type Reading } from '../search/fetch/result-set.ts';
import type { Result, Snapshot } from '../search/search.ts';
import type { Rows } from './rows.ts';

/** A stored page, and its place in its provider's list. */
export interface PlacedPage {
  readonly id: string;
  readonly start: number;
  readonly count: number;
}

export interface FoundRecord {
  readonly row: number;
  readonly result: Result;
  readonly record: HeritageRecord;
}

/** How many of a copy's records are read at a time, when all are wanted. */
const COPY_STRETCH = 500;

/** The stretches of a provider's list in which it is best read. */
export function stretchesOf(result: Result): Pick<PlacedPage, 'start' | 'count'>[] {
  if (!(result.set instanceof CopySet)) return pagesOf(result);
  const { fetched } = result;
  const starts = Array.from({ length: Math.ceil(fetched / COPY_STRETCH) }, (_, at) => at * COPY_STRETCH);
  return starts.map((start) => ({ start, count: Math.min(COPY_STRETCH, fetched - start) }));
}

/** A live provider's stored pages. */
export function pagesOf({ state }: Pick<Result, 'state'>): PlacedPage[] {
  const placed: PlacedPage[] = [];
  let start = 0;
  for (const { id, count } of state.pages) {
    placed.push({ id, count, start });
    start += count;
  }
  return placed;
}

/**
 * All of a page's records. Parsing a page is the longest step of a merge or export, so others get a turn first.
 * @throws ProviderError if the page was evicted and has come back different, so that no answer mixes the two.
 */
export async function readPage(
  { set, source, visitor }: Result,
  { id, start, count }: PlacedPage,
  reading?: Reading,
): Promise<HeritageRecord[]> {
  const read = async (): Promise<HeritageRecord[] | undefined> => {
    const records = await set.records(start, start + count, visitor, reading);
    const isSame = pagesOf(set).some((page) => page.id === id && page.start === start);
    return isSame && records.length === count ? records : undefined;
  };
  await nextTurn();
  let records = await read();
  if (!records) {
    // The page has left the cache. Ask for it again, and wait for the fetch, which another reader may have
    // begun.
    set.want(start + count, visitor);
    await set.idle();
    records = await read();
  }
  if (records) return records;
  throw changedSinceEviction(source.title);
}

/** The records at some places in one provider's list, in the same order. Each page is read once. */
export async function recordsIn(
  result: Result,
  places: readonly number[],
  reading?: Reading,
): Promise<HeritageRecord[]> {
  if (result.set instanceof CopySet) return result.set.recordsAt(places, reading);
  const found = new Map<number, HeritageRecord | undefined>();
  for (const page of pagesOf(result)) {
    const onPage = places.filter((place) => place >= page.start && place < page.start + page.count);
    const records = onPage.length > 0 ? await readPage(result, page, reading) : [];
    for (const place of onPage) found.set(place, records[place - page.start]);
  }
  return places.map((place) => found.get(place) ?? beyondFetched(place));
}

/** The records behind some rows, in the same order. Each page is read once. */
export async function recordsAt(
  { results }: Snapshot,
  rows: Rows,
  wanted: readonly number[],
  reading?: Reading,
): Promise<FoundRecord[]> {
  const found = new Map<number, FoundRecord>();
  for (const [provider, result] of results.entries()) {
    const own = wanted.filter((row) => rows.provider(row) === provider);
    const places = own.map((row) => rows.place(row));
    const records = own.length > 0 ? await recordsIn(result, places, reading) : [];
    for (const [index, row] of own.entries()) {
      const record = records[index];
      if (record) found.set(row, { row, result, record });
    }
  }
  return wanted.map((row) => found.get(row) ?? beyondFetched(row));
}

function beyondFetched(position: number): never {
  throw new RangeError(`Position ${position} lies beyond the records fetched.`);
}
