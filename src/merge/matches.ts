// One provider's part of a merged list, as some rows of a table. Merging sees nothing else of a provider, so it
// works in the same way for live pages (live-matches.ts) and for a harvested copy.

import type { Measure } from '../../core/query/measure.ts';
import type { RecordTable } from '../../core/table/record-table.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';

/** A place is a position in `rows`, and so in the provider's own list of matches. */
export interface Matches {
  readonly provider: string;
  readonly table: RecordTable;
  /** The table's rows that match. They ascend. */
  readonly rows: Uint32Array;
  /** The same for the same records in the same order. */
  signature(): string;
  /** For each of the query's `rankingTerms`, its strength at each place. */
  strengths(): Promise<readonly Float64Array[]>;
  /** The API's `distance` at some places, or NaN where there is none. */
  distances(places: Uint32Array): Promise<Float64Array>;
  /** The memory that keeping it takes. */
  readonly bytes: number;
}

/** Measures some of a table's rows. Gives NaN for a row with no position, and for all if there is no measure. */
export async function measureRows(
  table: RecordTable,
  rows: Uint32Array,
  measure: Measure | undefined,
): Promise<Float64Array> {
  const distances = new Float64Array(rows.length).fill(NaN);
  if (!measure) return distances;
  for (let at = 0; at < rows.length; at++) {
    distances[at] = measure(table.footprint(rows[at] ?? 0)) ?? NaN;
    // One outline can take milliseconds to measure, so the clock is looked at after every row.
    if (!hasTime()) await nextSlice(measure);
  }
  return distances;
}

/** The numbers from 0 up to `count`. */
export function upTo(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let number = 0; number < count; number++) numbers[number] = number;
  return numbers;
}

/** The place at which a table's row is, or undefined if it is not a match. */
export function placeOf({ rows }: Pick<Matches, 'rows'>, tableRow: number): number | undefined {
  const place = countBelow(rows, tableRow);
  return rows[place] === tableRow ? place : undefined;
}

/** How many of some ascending numbers are less than a limit. */
export function countBelow(ascending: Uint32Array, limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? 0) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
