import type { HeritageRecord } from '../../core/record.ts';

type Value = string | number | undefined;

export interface SortKey {
  readonly read: (record: HeritageRecord) => Value;
  readonly descending: boolean;
}

/** Records with the values that they were sorted by. One that lacks a value comes last in either direction. */
export function sortRecords(
  records: readonly HeritageRecord[],
  keys: readonly SortKey[],
): { record: HeritageRecord; values: Value[] }[] {
  return records
    .map((record) => ({ record, values: keys.map(({ read }) => read(record)) }))
    .sort((first, second) => {
      for (const [index, { descending }] of keys.entries()) {
        const [a, b] = [first.values[index], second.values[index]];
        if (a === b) continue;
        if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
        return a < b === descending ? 1 : -1;
      }
      return 0;
    });
}
