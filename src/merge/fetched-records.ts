import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HeritageRecord } from '../../core/record.ts';
import { ProviderError } from '../../providers/provider-error.ts';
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

export function pagesOf({ state }: Result): PlacedPage[] {
  let end = 0;
  return state.pages.map(({ id, count }) => ({ id, count, start: (end += count) - count }));
}

/** All of a page's records. Parsing a page is the longest step of a merge or export, so others get a turn first. */
export async function readPage(result: Result, { start, count }: PlacedPage): Promise<HeritageRecord[]> {
  await nextTurn();
  const { set } = result;
  let records = await set.records(start, start + count);
  if (records.length < count) {
    // Its pages were evicted, and another reader is having them fetched again.
    set.want(start + count);
    await set.idle();
    records = await set.records(start, start + count);
  }
  if (records.length < count) throw changed(result);
  return records;
}

/** The records behind some rows, in the same order. Each page is read once. */
export async function recordsAt(
  { results }: Snapshot,
  rows: Rows,
  wanted: readonly number[],
): Promise<FoundRecord[]> {
  const found = new Map<number, FoundRecord>();
  for (const [provider, result] of results.entries()) {
    const own = wanted.filter((row) => rows.provider(row) === provider);
    for (const page of own.length > 0 ? pagesOf(result) : []) {
      const first = rows.start(provider) + page.start;
      const onPage = own.filter((row) => row >= first && row < first + page.count);
      const records = onPage.length > 0 ? await readPage(result, page) : [];
      for (const row of onPage) {
        const record = records[row - first];
        if (record?.uid !== rows.entry(row).uid) throw changed(result);
        found.set(row, { row, result, record });
      }
    }
  }
  return wanted.map((row) => {
    const each = found.get(row);
    if (!each) throw new RangeError(`Row ${row} lies beyond the records fetched.`);
    return each;
  });
}

export function changed({ source }: Result): ProviderError {
  return new ProviderError(
    `The records from ${source.title} left the cache, and were not the same when fetched again. Search again.`,
  );
}

/** False once evicted pages have been fetched again and have come back different. */
export function isCurrent({ set, state }: Result): boolean {
  return state.pages.every(({ id }, index) => set.state.pages[index]?.id === id);
}
