// Says what each order of the merged list sorts by.
import { scorer } from '../../core/ranking/relevance.ts';
import { columnOf, sortRows, type SortColumn } from '../../core/ranking/sort-rows.ts';
import { fold } from '../../core/text/words.ts';
import type { Entry } from './entry.ts';
import type { Rows } from './rows.ts';

export type Order = 'RELEVANCE' | 'TITLE' | 'EARLIEST' | 'LATEST' | 'DISTANCE' | 'UPDATED';

/**
 * The rows in an order. Those that lack its key come last. Among equals the providers take turns,
 * each in its own order, so the same records always sort the same way.
 */
export async function orderRows(rows: Rows, order: Order): Promise<Uint32Array> {
  const placeAtProvider = new Uint32Array(rows.length).map((_, row) => rows.place(row));
  return sortRows(rows.length, [...(await columnsFor(rows.entries, order)), { values: placeAtProvider }]);
}

async function columnsFor(entries: readonly Entry[], order: Order): Promise<SortColumn[]> {
  switch (order) {
    case 'RELEVANCE': {
      const score = scorer(entries.map(({ strengths }) => strengths));
      const values = await columnOf(entries, ({ strengths }) => score(strengths));
      return [{ values, descending: true }, ...(await columnsFor(entries, 'DISTANCE'))];
    }
    case 'TITLE':
      return [{ values: await columnOf(entries, ({ title }) => fold(title) || undefined) }];
    case 'EARLIEST':
      return [{ values: entries.map(({ earliest }) => earliest) }];
    case 'LATEST':
      return [{ values: entries.map(({ latest }) => latest), descending: true }];
    case 'DISTANCE':
      return [{ values: entries.map(({ distance }) => distance) }];
    case 'UPDATED':
      return [{ values: entries.map(({ updated }) => updated), descending: true }];
  }
}
