import { setImmediate as nextTurn } from 'node:timers/promises';
import { fold } from '../../core/text/words.ts';
import type { Entry } from './entry.ts';
import { pace } from '../../core/pace.ts';
import { scorer } from '../../core/ranking/relevance.ts';
import type { Rows } from './rows.ts';

export type Order = 'RELEVANCE' | 'TITLE' | 'EARLIEST' | 'LATEST' | 'DISTANCE' | 'UPDATED';

type Compare = (a: number, b: number) => number;

/** As many rows as sort in a few milliseconds. */
const RUN = 8192;

/**
 * The rows in an order. Those that lack its key come last. Among equals the providers take turns,
 * each in its own order, so the same records always sort the same way.
 */
export async function sortRows(rows: Rows, order: Order): Promise<Uint32Array> {
  const compare = await comparison(rows, order);
  return sortInTurns(0, rows.length, (a, b) => compare(a, b) || rows.place(a) - rows.place(b) || a - b);
}

async function comparison(rows: Rows, order: Order): Promise<Compare> {
  switch (order) {
    case 'RELEVANCE': {
      const score = scorer(rows.entries.map(({ strengths }) => strengths));
      const byScore = await byNumber(rows, ({ strengths }) => -score(strengths));
      const byDistance = await comparison(rows, 'DISTANCE');
      return (a, b) => byScore(a, b) || byDistance(a, b);
    }
    case 'TITLE':
      return byTitle(rows);
    case 'EARLIEST':
      return byNumber(rows, ({ earliest }) => earliest);
    case 'LATEST':
      return byNumber(rows, ({ latest }) => (latest === undefined ? undefined : -latest));
    case 'DISTANCE':
      return byNumber(rows, ({ distance }) => distance);
    case 'UPDATED':
      return byNumber(rows, ({ updated }) => (updated ? -Number(updated.replaceAll('-', '')) : undefined));
  }
}

async function byNumber(rows: Rows, keyOf: (entry: Entry) => number | undefined): Promise<Compare> {
  const keys = new Float64Array(rows.length);
  await pace(rows.length, (row) => (keys[row] = keyOf(rows.entry(row)) ?? Number.MAX_VALUE));
  return (a, b) => (keys[a] ?? 0) - (keys[b] ?? 0);
}

async function byTitle(rows: Rows): Promise<Compare> {
  const titles: string[] = [];
  await pace(rows.length, (row) => titles.push(fold(rows.entry(row).title) || '\uffff'));
  return (a, b) => {
    const [first = '', second = ''] = [titles[a], titles[b]];
    return first < second ? -1 : Number(first !== second);
  };
}

/** A merge sort of the rows from `from` up to `to`. The built-in sort would keep every other request waiting. */
async function sortInTurns(from: number, to: number, compare: Compare): Promise<Uint32Array> {
  if (to - from <= RUN) {
    await nextTurn();
    return Uint32Array.from(Array.from({ length: to - from }, (_, index) => from + index).sort(compare));
  }
  const middle = (from + to) >>> 1;
  const left = await sortInTurns(from, middle, compare);
  const right = await sortInTurns(middle, to, compare);
  const merged = new Uint32Array(to - from);
  let fromLeft = 0;
  await pace(merged.length, (index) => {
    const a = left[fromLeft];
    const b = right[index - fromLeft];
    const takeLeft = a !== undefined && (b === undefined || compare(a, b) < 0);
    merged[index] = takeLeft ? a : (b ?? 0);
    if (takeLeft) fromLeft++;
  });
  return merged;
}
