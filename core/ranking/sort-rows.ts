// Sorts a table's rows by its columns, for the gateway's merged list and for the toolkit's servers.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pace } from '../pace.ts';

/** Undefined for a row that lacks the value. */
export type SortValue = string | number | undefined;

export interface SortColumn {
  /** One value for each row, all of one type. */
  readonly values: ArrayLike<SortValue>;
  readonly descending?: boolean;
}

type Compare = (a: number, b: number) => number;

/** The built-in sort manages this many rows in a few milliseconds. */
const ROWS_SORTED_AT_ONCE = 8192;

/**
 * The row numbers from 0 up to `count`, in the order of the first column, with later columns deciding ties.
 * A row that lacks a value comes last in either direction, and rows that tie throughout keep their order.
 */
export function sortRows(count: number, columns: readonly SortColumn[]): Promise<Uint32Array> {
  return mergeSort(0, count, comparing(columns));
}

/** The first `wanted` of what `sortRows` gives. When they are few, the rest are not sorted. */
export async function firstRows(
  count: number,
  columns: readonly SortColumn[],
  wanted: number,
): Promise<Uint32Array> {
  const compare = comparing(columns);
  if (2 * wanted > ROWS_SORTED_AT_ONCE) return (await mergeSort(0, count, compare)).subarray(0, wanted);

  // Gather the rows that beat the worst of the best so far. Whenever there are twice too many, keep the better half.
  let best: number[] = [];
  let worst: number | undefined;
  await pace(count, (row) => {
    if (worst !== undefined && compare(row, worst) > 0) return;
    best.push(row);
    if (best.length < 2 * wanted) return;
    best = best.sort(compare).slice(0, wanted);
    worst = best.at(-1);
  });
  return Uint32Array.from(best.sort(compare).slice(0, wanted));
}

function comparing(columns: readonly SortColumn[]): Compare {
  return (a, b) => {
    for (const { values, descending = false } of columns) {
      const first = values[a];
      const second = values[b];
      if (first === second) continue;
      if (first === undefined) return 1;
      if (second === undefined) return -1;
      const ascending = first < second ? -1 : 1;
      return descending ? -ascending : ascending;
    }
    return a - b;
  };
}

/** The built-in sort cannot pause, so on a long list it would keep every other request waiting. */
async function mergeSort(from: number, to: number, compare: Compare): Promise<Uint32Array> {
  if (to - from <= ROWS_SORTED_AT_ONCE) {
    await nextTurn();
    return Uint32Array.from(Array.from({ length: to - from }, (_, index) => from + index).sort(compare));
  }
  const middle = Math.floor((from + to) / 2);
  const left = await mergeSort(from, middle, compare);
  const right = await mergeSort(middle, to, compare);
  const merged = new Uint32Array(to - from);
  let takenFromLeft = 0;
  await pace(merged.length, (index) => {
    const a = left[takenFromLeft];
    const b = right[index - takenFromLeft];
    const takeLeft = a !== undefined && (b === undefined || compare(a, b) < 0);
    merged[index] = takeLeft ? a : (b ?? 0);
    if (takeLeft) takenFromLeft++;
  });
  return merged;
}
