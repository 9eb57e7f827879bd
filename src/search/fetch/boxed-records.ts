// A record whose outline is broken is placed by its box. This counts such records for the search's notice, and
// tells when a box may have given a different answer from the one that the outline would have given.
import { whyBoxOnly } from '../../../core/box-only.ts';
import { liesWithin, touches, type Shape } from '../../../core/geo/shape.ts';
import { criteriaOf, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { BoxedRecords } from './result-state.ts';

export const JUDGED_BY_BOX =
  "A record without its outline was judged by its box at the area's edge, so the total may be wrong.";

/** The reason is the provider's text, and is stored with every change of the result's state. */
const MAX_REASON_CHARACTERS = 200;

/** Adds a page's records to those counted so far. */
export function withBoxed(
  earlier: BoxedRecords | undefined,
  records: readonly HeritageRecord[],
): BoxedRecords | undefined {
  let boxed = earlier;
  for (const record of records) {
    const reason = whyBoxOnly(record);
    if (reason === undefined) continue;
    boxed = boxed
      ? { ...boxed, count: boxed.count + 1 }
      : { count: 1, uid: record.uid, reason: reason.slice(0, MAX_REASON_CHARACTERS) };
  }
  return boxed;
}

/** A box that is wholly inside an area, or wholly outside it, answers for its outline. One across the edge does not. */
export function boxDoubter(queries: readonly Query[]): (record: HeritageRecord) => boolean {
  const shapes: Shape[] = queries
    .flatMap(criteriaOf)
    .flatMap((criterion) => (criterion.kind === 'area' ? criterion.shape : []));
  return (record) =>
    whyBoxOnly(record) !== undefined &&
    shapes.some((shape) => touches(record, shape) && !liesWithin(record, shape));
}
