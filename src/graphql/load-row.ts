import DataLoader from 'dataloader';
import { recordsAt } from '../merge/fetched-records.ts';
import type { MergedList } from '../merge/merged-list.ts';
import type { Snapshot } from '../search/search.ts';
import type { RecordModel } from './models.ts';

/** A snapshot belongs to one reply, so its loaders go when the reply does. */
const loaders = new WeakMap<Snapshot, Map<MergedList, DataLoader<number, RecordModel>>>();

/** The record in a row of a merged list. Rows asked for together, such as a page's links, read each stored page once. */
export function loadRow(snapshot: Snapshot, list: MergedList, row: number): Promise<RecordModel> {
  const byList = loaders.get(snapshot) ?? new Map<MergedList, DataLoader<number, RecordModel>>();
  const loader =
    byList.get(list) ?? new DataLoader((rows: readonly number[]) => modelsAt(snapshot, list, rows));
  byList.set(list, loader);
  loaders.set(snapshot, byList);
  return loader.load(row);
}

async function modelsAt(
  snapshot: Snapshot,
  list: MergedList,
  rows: readonly number[],
): Promise<RecordModel[]> {
  const found = await recordsAt(snapshot, list.rows, rows, { outlines: false });
  return found.map(({ result, record, row }) => ({
    record,
    source: result.source,
    visitor: snapshot.search.visitor,
    snapshot,
    stored: { result, place: list.rows.place(row) },
    listed: { list, row },
  }));
}
