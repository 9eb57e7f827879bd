import type { Box } from '../core/geo/box.ts';
import type { HeritageRecord } from '../core/record.ts';
import { mapInSteps, type Steps } from '../core/steps.ts';
import type { Reading } from '../core/table/record-table.ts';

/** How many records are parsed in one step. */
export const RECORDS_PER_STEP = 100;

/** What one search of a catalogue found. Records are parsed only when a page of them is asked for. */
export interface Matches {
  readonly total: number;
  /** How many of them `page` gives: fewer than `total` when the record limit applies. */
  readonly available: number;
  /** In British Grid metres. */
  readonly bounds: Box | undefined;
  /** `offset` counts from 0. */
  page(offset: number, count: number): HeritageRecord[];
  /** The records at some places among the first `available`, counting from 0. */
  at(places: readonly number[], reading?: Reading): HeritageRecord[];
}

/** The places of a page, cut short where the available matches end. */
export function placesOf({ available }: Matches, offset: number, count: number): number[] {
  return Array.from(
    { length: Math.max(0, Math.min(count, available - offset)) },
    (_, index) => offset + index,
  );
}

/** What `read` makes of the records at some places. Only a few of the records are held at a time. */
export function* mapMatches<T>(
  matches: Matches,
  places: readonly number[],
  read: (record: HeritageRecord, place: number) => T,
  reading?: Reading,
): Steps<T[]> {
  const results: T[] = [];
  for (let start = 0; start < places.length; start += RECORDS_PER_STEP) {
    const batch = places.slice(start, start + RECORDS_PER_STEP);
    results.push(
      ...(yield* mapInSteps(matches.at(batch, reading), (record, index) => read(record, batch[index] ?? 0))),
    );
  }
  return results;
}
