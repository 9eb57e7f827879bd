// A listed record is read without its outline. This reads the outline for the few fields that need it.
import DataLoader from 'dataloader';
import type { HeritageRecord } from '../../core/record.ts';
import { recordsIn } from '../merge/fetched-records.ts';
import type { Result } from '../search/search.ts';
import type { RecordModel } from './models.ts';

/** A result belongs to one reply, so its loader goes when the reply does. */
const loaders = new WeakMap<Result, DataLoader<number, HeritageRecord>>();

/** The record with its outline, if it has one. Records that are asked for together read each stored page once. */
export async function withOutline({ record, stored }: RecordModel): Promise<HeritageRecord> {
  if (!stored || !record.bounds) return record;
  const { result, place } = stored;
  const loader =
    loaders.get(result) ?? new DataLoader((places: readonly number[]) => recordsIn(result, places));
  loaders.set(result, loader);
  return loader.load(place);
}
