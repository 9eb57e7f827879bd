// A record whose outline is broken, or was left behind, is placed by its box. One of its fields says why. Being a
// field, the reason is shown with the record, and travels from a published table to a gateway in every full format.
import type { Field, HeritageRecord } from './record.ts';

const NAME = 'geometry';
const OPENING = 'Only its box is used: ';

/** @param reason a clause, such as "a polygon crosses itself at 412245.0, 142195.0". */
export function boxOnlyField(reason: string): Field {
  return { name: NAME, value: `${OPENING}${reason}.` };
}

/** Why a box stands in for the record's outline. Undefined if it has its outline, or never had one. */
export function whyBoxOnly({ bounds, fields }: Partial<HeritageRecord>): string | undefined {
  const field = bounds && fields?.find(({ name, value }) => name === NAME && value.startsWith(OPENING));
  return field?.value.slice(OPENING.length).replace(/\.$/, '');
}

/** The record with a reason why it has only a box. Without a reason, or without a box, it is left as it is. */
export function withBoxOnly<T extends Partial<HeritageRecord>>(record: T, reason: string | undefined): T {
  if (reason === undefined || !record.bounds || whyBoxOnly(record) !== undefined) return record;
  return { ...record, fields: [...(record.fields ?? []), boxOnlyField(reason)] };
}
