// Some registers give one record several rows, such as a row for each building in a listing. This makes one
// record of them, both within a page and from one page of a search to the next. A record is found when one of
// its rows matches the whole search. A server judges rows in that way, so a total does not depend on where pages end.
import { LRUCache } from 'lru-cache';
import { columnKey } from '../../../core/columns/role-clues.ts';
import { joinedRecord } from '../../../core/joined-record.ts';
import type { HeritageRecord } from '../../../core/record.ts';

/** One feature, read as a record. */
export interface Part {
  /** The service's own id, which tells another part of a record from the same row sent twice. */
  readonly id: string | undefined;
  readonly record: HeritageRecord;
}

/** Whether the gateway's filter will keep a record. */
export type Keeps = (record: HeritageRecord) => boolean;

export const keepsAll: Keeps = () => true;

/** A part, without the bulk of its record. */
interface Label {
  readonly id: string | undefined;
  readonly title: string | undefined;
}

interface Sent extends Label {
  readonly wasKept: boolean;
}

const PART_NUMBER = /(seq|sequence|part)(no|num|number)?$/;
const UIDS_REMEMBERED = 200_000;
const SEARCH_LIFETIME_MS = 600_000;

/** Whether a column numbers the parts of each record: it is named so, and its numbers keep starting again. */
export function numbersParts(name: string, values: readonly unknown[]): boolean {
  const firsts = values.filter((value) => Number(value) === 1);
  return PART_NUMBER.test(columnKey(name)) && firsts.length > 1;
}

/**
 * Joins the parts of each record. Rows that share a uid but not a title are different things, and stay apart
 * for the gateway to report.
 */
export function joinParts(parts: readonly Part[], keeps = keepsAll): Part[] {
  const groups: [Part, ...Part[]][] = [];
  const byUid = new Map<string, [Part, ...Part[]]>();
  for (const part of parts) {
    const group = byUid.get(part.record.uid);
    if (group && isOtherPart(labelOf(part), labelOf(group[0]))) {
      group.push(part);
    } else {
      const started: [Part] = [part];
      groups.push(started);
      byUid.set(part.record.uid, started);
    }
  }
  return groups.map((group) => (group.length === 1 ? group[0] : joined(group, keeps)));
}

/** The records that each search has been sent, so that a part on a later page is not sent as another. */
export class SentRecords {
  readonly #byToken = new LRUCache<string, Map<string, Sent>>({
    maxSize: UIDS_REMEMBERED,
    sizeCalculation: ({ size }) => Math.min(size + 1, UIDS_REMEMBERED),
    ttl: SEARCH_LIFETIME_MS,
  });

  /**
   * Leaves out the further parts of records that the search has had, and remembers the rest. A record that the
   * gateway filtered out is sent again for the first part that it will keep.
   */
  withoutFurtherParts(token: string, parts: readonly Part[], keeps: Keeps): Part[] {
    const sent = this.#byToken.get(token) ?? new Map<string, Sent>();
    const unsent = parts.filter((part) => {
      const earlier = sent.get(part.record.uid);
      const isFurtherPart = earlier !== undefined && isOtherPart(labelOf(part), earlier);
      return !isFurtherPart || (!earlier.wasKept && keeps(part.record));
    });
    for (const part of unsent) sent.set(part.record.uid, { ...labelOf(part), wasKept: keeps(part.record) });
    // The cache measures a value only when it is new to it.
    this.#byToken.delete(token);
    this.#byToken.set(token, sent);
    return unsent;
  }
}

function labelOf({ id, record }: Part): Label {
  return { id, title: record.title };
}

function isOtherPart(one: Label, other: Label): boolean {
  return one.id !== other.id && one.title === other.title;
}

/** The part that the search found is the main one. */
function joined(parts: readonly [Part, ...Part[]], keeps: Keeps): Part {
  const main = parts.find(({ record }) => keeps(record));
  if (!main) return parts[0];
  const record = joinedRecord(
    main.record,
    parts.map((part) => part.record),
  );
  // Another part may bring the very thing that the search rules out.
  return keeps(record) ? { id: main.id, record } : main;
}
