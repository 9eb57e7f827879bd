import type { Matches } from '../../../catalogue/matches.ts';
import { quote } from '../../../core/input-error.ts';
import { columnOf, sortRows, type SortValue } from '../../../core/ranking/sort-rows.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { fold } from '../../../core/text/words.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import { elementsOf, type XmlElement } from '../../../core/xml/element.ts';
import { writeMidasLists } from '../../../providers/formats/midas/write-midas.ts';
import { stepsOf } from '../../../providers/protocols/heep/dialect.ts';
import { writeData } from '../../../providers/protocols/heep/messages/replies.ts';
import type { HeepResultSet } from '../../../providers/protocols/heep/messages/requests.ts';
import { badRequest } from '../bad-request.ts';
import { objectAt } from './query-of.ts';
import { MAX_LIMIT } from './service-of.ts';

const MAX_OBJECTS = 100;

const SORT_VALUES = {
  uid: ({ uid }: HeritageRecord) => uid,
  title: ({ title }: HeritageRecord) => title && fold(title),
  type: ({ types: [type] }: HeritageRecord) => type && fold(type),
  years: ({ spans }: HeritageRecord) => envelopeOf(spans)?.from,
  grade: ({ grade }: HeritageRecord) => grade,
  listed: ({ listed }: HeritageRecord) => listed,
};

interface SortKey {
  readonly read: (record: HeritageRecord) => SortValue;
  readonly descending: boolean;
}

/** The page of matches that a resultset asks for, as MIDAS cut down to its objects. */
export async function writeResultSet(
  matches: Matches,
  asked: Partial<HeepResultSet> = {},
): Promise<XmlElement> {
  const { objects = [], sort = [], start = 1, limit = MAX_LIMIT } = asked;
  if (!Number.isInteger(start) || !Number.isInteger(limit) || start < 1 || limit < 0) {
    throw badRequest('The start and the limit must be whole numbers, and the start counts from 1.');
  }
  if (objects.length > MAX_OBJECTS || sort.length > Object.keys(SORT_VALUES).length) {
    throw badRequest('The resultset names too many objects.');
  }
  const paths = objects.map(pathWithinRecord);
  const keys = sort.map(({ object, descending }) => ({
    descending,
    read: SORT_VALUES[objectAt(object, SORT_VALUES)],
  }));
  const count = Math.min(limit, MAX_LIMIT);
  const records =
    keys.length === 0
      ? matches.page(start - 1, count)
      : (await sorted(matches, keys)).slice(start - 1, start - 1 + count);

  const lists = writeMidasLists(records);
  if (paths.length === 0) return writeData(lists);
  return writeData(
    lists.map((list) => ({ ...list, children: elementsOf(list).map((record) => cutTo(paths, record)) })),
  );
}

async function sorted(matches: Matches, keys: readonly SortKey[]): Promise<HeritageRecord[]> {
  const records = matches.page(0, matches.available);
  const columns = [];
  for (const { read, descending } of keys)
    columns.push({ values: await columnOf(records, read), descending });
  return [...(await sortRows(records.length, columns))].flatMap((row) => records[row] ?? []);
}

function pathWithinRecord(object: string): string[] {
  const [list = 'monuments', , ...steps] = stepsOf(object);
  if (/^(monuments|objects)$/.test(list)) return steps;
  throw badRequest(`The object ${quote(object)} is not in a record. Start it with /monuments/monument.`);
}

function cutTo(paths: readonly string[][], element: XmlElement): XmlElement {
  if (paths.some((steps) => steps.length === 0)) return element;
  const children = elementsOf(element).flatMap((child) => {
    const onward = paths.filter(([step]) => step === child.name).map((steps) => steps.slice(1));
    return onward.length > 0 ? [cutTo(onward, child)] : [];
  });
  return { ...element, children };
}
