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
  return mergeSort(0, count, (a, b) => {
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
  });
}

/** Reads one value from each item, pausing for other requests as it goes. */
export async function columnOf<Item, Value>(
  items: readonly Item[],
  read: (item: Item) => Value,
): Promise<Value[]> {
  const values: Value[] = [];
  await pace(items.length, (index) => {
    const item = items[index];
    if (item !== undefined) values.push(read(item));
  });
  return values;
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
