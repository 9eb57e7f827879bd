import { hexDigest } from '../../../core/digest.ts';
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Page, RecordDetail } from '../../provider.ts';

const INVENTED = /^unnumbered-[\da-f]{16}$/;

/** An index of numbers may match more than the one that was asked for: "MM01" finds "MM01/2". */
export const CANDIDATES = 50;

export interface ReceivedRecord {
  readonly record: HeritageRecord;
  /** The record as it was sent. Most records are only ever listed, so it is made on demand. */
  source(): string;
}

/** Some of a search's matches, with a gap for each that could not be read. */
export interface Batch {
  /** Absent when the target's count cannot be used. */
  readonly total?: number;
  readonly records: readonly (ReceivedRecord | undefined)[];
  readonly limit?: number;
  readonly caveats?: readonly string[];
}

/** What a target may say of its own answer. */
export const PARTIAL_RESULTS = 'The provider did not finish this search, so there may be more matches.';
export const ESTIMATED_COUNT = 'The provider says that its count is not exact.';

/** A record without a number is named by its content, which is the same in every search and process. */
export function received(found: Partial<HeritageRecord>, source: () => string): ReceivedRecord {
  const uid = found.uid ?? `unnumbered-${hexDigest(source(), 16)}`;
  return { record: makeRecord({ ...found, uid }), source };
}

export function pageOf(
  { total, records, limit, caveats: own = [] }: Batch,
  more: readonly string[] = [],
): Page {
  const caveats = [...own, ...more];
  const read = records.filter((each) => each !== undefined).map(({ record }) => record);
  return {
    total,
    records: read,
    unreadable: records.length - read.length,
    limit,
    caveats: caveats.length > 0 ? caveats : undefined,
  };
}

/** One full record, from a search for its number that asks for the first `CANDIDATES`. */
export async function findByUid(uid: string, search: () => Promise<Batch>): Promise<RecordDetail | null> {
  if (INVENTED.test(uid)) {
    throw new ProviderError('The provider gave this record no number to ask for it by.', {
      unsupported: true,
    });
  }
  const { total = Infinity, records } = await search();
  const found = records.find((each) => each?.record.uid === uid);
  if (found) return { record: found.record, source: found.source() };
  if (records.filter(Boolean).length >= total) return null;
  throw new ProviderError('The provider could not find the record by its number.', { unsupported: true });
}
