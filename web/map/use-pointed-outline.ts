// Fetches the outline of the record that a visitor is pointing at in a list.
import type Feature from 'ol/Feature.js';
import { useMemo } from 'preact/hooks';
import type { Search } from '../address/use-search.ts';
import { RecordOutline, type Row } from '../api/generated.ts';
import { afterTyping, useLoad } from '../api/use-load.ts';
import { outlineMark } from './marks.ts';

/**
 * The outline of the row that has the pointer. An outline can be far larger than a page of rows, so it is asked
 * for only once the pointer rests. If that fails, the ring still shows where the record is.
 */
export function usePointedOutline(row: Row | undefined, search: Search | undefined): Feature | undefined {
  const { data, loading } = useLoad(row?.id, async (signal) => {
    if (!row || !search) return undefined;
    await afterTyping(signal);
    const key = { provider: row.provider.id, uid: row.uid };
    return (await search.live.ask(RecordOutline, (id) => ({ id, ...key }), signal)).record?.geometry;
  });
  const geometry = loading ? undefined : data;
  return useMemo(
    () => (row && geometry ? outlineMark(geometry, row.provider.colour) : undefined),
    [geometry],
  );
}
