import { mapMatches, placesOf, type Matches } from '../../../catalogue/matches.ts';
import { quote } from '../../../core/input-error.ts';
import { sortRows, type SortValue } from '../../../core/ranking/sort-rows.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { inSlices } from '../../../core/steps.ts';
import { fold } from '../../../core/text/words.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import { elementsOf, type XmlElement } from '../../../core/xml/element.ts';
import { prewritten } from '../../../core/xml/write-xml.ts';
import { joinMidasLists, writeMidas } from '../../../providers/formats/midas/write-midas.ts';
import { stepsOf } from '../../../providers/protocols/heep/dialect.ts';
import { writeData } from '../../../providers/protocols/heep/messages/replies.ts';
import type { HeepResultSet } from '../../../providers/protocols/heep/messages/requests.ts';
import { badRequest } from '../bad-request.ts';
import { inTurn } from '../large-pages.ts';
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
  signal: AbortSignal,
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
  const page = placesOf(matches, start - 1, Math.min(limit, MAX_LIMIT));
  const write = (record: HeritageRecord): XmlElement => {
    const list = writeMidas(record);
    const items = elementsOf(list).map((item) => prewritten(paths.length === 0 ? item : cutTo(paths, item)));
    return { ...list, children: items };
  };
  return inTurn(keys.length === 0 ? page.length : matches.available, signal, async () => {
    const order = keys.length === 0 ? undefined : await sorted(matches, keys, signal);
    const places = page.map((place) => order?.[place] ?? place);
    return writeData(joinMidasLists(await inSlices(mapMatches(matches, places, write), signal)));
  });
}

/** The places of the matches, in order. Only the keys are held, and never all the records. */
async function sorted(matches: Matches, keys: readonly SortKey[], signal: AbortSignal): Promise<Uint32Array> {
  const columns = keys.map((key) => ({ ...key, values: new Array<SortValue>() }));
  const note = (record: HeritageRecord): void => {
    for (const { values, read } of columns) values.push(read(record));
  };
  await inSlices(mapMatches(matches, placesOf(matches, 0, Infinity), note), signal);
  return sortRows(matches.available, columns);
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
