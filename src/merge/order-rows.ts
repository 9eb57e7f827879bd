// Puts a merged list in order. Each order has one number for every row, which is enough to rule most rows out of a
// page. What settles ties, such as whole titles and distances, is costly, and is read only for the rows that are left.
import { pace, paceRuns } from '../../core/pace.ts';
import { termWeight } from '../../core/ranking/relevance.ts';
import { firstRows, type SortColumn } from '../../core/ranking/sort-rows.ts';
import type { SortKey } from '../../core/table/sort-keys.ts';
import { fold } from '../../core/text/words.ts';
import { upTo } from './matches.ts';
import type { Rows } from './rows.ts';

export type Order = 'RELEVANCE' | 'DISTANCE' | SortKey;

/** The key of a row that lacks the value, which puts it last. */
const LAST = Infinity;
/** Beyond this many rows, finding which are in reach of a page saves too little. */
const MOST_NARROWED = 100_000;

/** For each row, a number that is less the earlier the row comes. */
export async function orderKeys(rows: Rows, order: Order): Promise<Float64Array> {
  if (order === 'RELEVANCE') return relevanceKeys(rows);
  if (order === 'DISTANCE') return distanceKeys(rows, upTo(rows.length));
  const sign = order === 'LATEST' || order === 'UPDATED' ? -1 : 1;
  const keys = new Float64Array(rows.length);
  for (const [provider, { table, rows: tableRows }] of rows.parts.entries()) {
    if (tableRows.length === 0) continue;
    const column = await table.sortKeys(order);
    const start = rows.start(provider);
    await paceRuns(tableRows.length, (from, to) => {
      for (let place = from; place < to; place++) {
        const key = column[tableRows[place] ?? 0] ?? NaN;
        keys[start + place] = Number.isNaN(key) ? LAST : sign * key;
      }
    });
  }
  return keys;
}

/**
 * The first `wanted` of the rows that are marked. Among equals the providers take turns, each in its own order,
 * so the same records always sort the same way.
 */
export async function firstInOrder(
  rows: Rows,
  { order, keys }: { readonly order: Order; readonly keys: Float64Array },
  marks: Uint8Array,
  wanted: number,
): Promise<Uint32Array> {
  const contenders = await rowsUpTo(await lastKeyAmongFirst(keys, marks, wanted), keys, marks);
  const ownKeys = new Float64Array(contenders.length);
  const places = new Uint32Array(contenders.length);
  await paceRuns(contenders.length, (from, to) => {
    for (let at = from; at < to; at++) {
      ownKeys[at] = keys[contenders[at] ?? 0] ?? LAST;
      places[at] = rows.place(contenders[at] ?? 0);
    }
  });
  const columns = [{ values: ownKeys }, ...(await tieBreakers(rows, order, contenders)), { values: places }];
  return (await firstRows(contenders.length, columns, wanted)).map((at) => contenders[at] ?? 0);
}

async function tieBreakers(rows: Rows, order: Order, contenders: Uint32Array): Promise<SortColumn[]> {
  if (order === 'RELEVANCE') return [{ values: await distanceKeys(rows, contenders) }];
  if (order !== 'TITLE') return [];
  const titles: string[] = [];
  await pace(contenders.length, (at) => titles.push(fold(rows.label(contenders[at] ?? 0).title)));
  return [{ values: titles }];
}

/** A key that the first `wanted` marked rows do not exceed. */
async function lastKeyAmongFirst(keys: Float64Array, marks: Uint8Array, wanted: number): Promise<number> {
  if (wanted > MOST_NARROWED) return LAST;
  // Gather the keys that are under the limit. Whenever there are twice too many, keep the lesser half.
  const least = new Float64Array(2 * wanted);
  let count = 0;
  let limit = LAST;
  const tighten = (): void => {
    limit = least.subarray(0, count).sort()[wanted - 1] ?? LAST;
    count = wanted;
  };
  await paceRuns(keys.length, (from, to) => {
    for (let row = nextUpTo(limit, keys, from, to); row < to; row = nextUpTo(limit, keys, row + 1, to)) {
      if (keys[row] === limit || !marks[row]) continue;
      least[count] = keys[row] ?? LAST;
      count++;
      if (count === least.length) tighten();
    }
  });
  if (count >= wanted) tighten();
  return limit;
}

/** The marked rows whose keys do not exceed a limit, in ascending order. */
async function rowsUpTo(limit: number, keys: Float64Array, marks: Uint8Array): Promise<Uint32Array> {
  const found = new Uint32Array(keys.length);
  let count = 0;
  await paceRuns(keys.length, (from, to) => {
    for (let row = nextUpTo(limit, keys, from, to); row < to; row = nextUpTo(limit, keys, row + 1, to)) {
      if (!marks[row]) continue;
      found[count] = row;
      count++;
    }
  });
  return found.subarray(0, count);
}

/** The first row in a run whose key does not exceed a limit, or the run's end. Nearly all rows are passed over here. */
function nextUpTo(limit: number, keys: Float64Array, from: number, to: number): number {
  let row = from;
  while (row < to && (keys[row] ?? LAST) > limit) row++;
  return row;
}

/** Each row's score, negated. A term is weighed by how many of all the providers' matches have it. */
async function relevanceKeys(rows: Rows): Promise<Float64Array> {
  const byProvider = await Promise.all(rows.parts.map((part) => part.strengths()));
  const termCount = Math.max(0, ...byProvider.map(({ length }) => length));
  const keys = new Float64Array(rows.length);
  for (let term = 0; term < termCount; term++) {
    const columns = byProvider.map((strengths) => strengths[term] ?? new Float64Array());
    const weight = termWeight(await countHolders(columns), rows.length);
    for (const [provider, strengths] of columns.entries()) {
      const own = keys.subarray(rows.start(provider));
      await paceRuns(strengths.length, (from, to) =>
        subtractScores(own.subarray(from, to), strengths.subarray(from, to), weight),
      );
    }
  }
  return keys;
}

function subtractScores(keys: Float64Array, strengths: Float64Array, weight: number): void {
  for (let at = 0; at < keys.length; at++) keys[at] = (keys[at] ?? 0) - weight * (strengths[at] ?? 0);
}

async function countHolders(columns: readonly Float64Array[]): Promise<number> {
  let holders = 0;
  for (const strengths of columns) {
    await paceRuns(strengths.length, (from, to) => {
      holders += countPositive(strengths.subarray(from, to));
    });
  }
  return holders;
}

function countPositive(numbers: Float64Array): number {
  let count = 0;
  for (let at = 0; at < numbers.length; at++) if ((numbers[at] ?? 0) > 0) count++;
  return count;
}

async function distanceKeys(rows: Rows, wanted: Uint32Array): Promise<Float64Array> {
  const distances = await rows.distances(wanted);
  for (let at = 0; at < distances.length; at++) if (Number.isNaN(distances[at])) distances[at] = LAST;
  return distances;
}
