import { mapMatches, placesOf, type Matches } from '../../../catalogue/matches.ts';
import { centreOf, type Box } from '../../../core/geo/box.ts';
import { distanceBetween, distanceBetweenEdges } from '../../../core/geo/distance.ts';
import { extentsIn } from '../../../core/geo/footprint.ts';
import { fieldValues } from '../../../core/original.ts';
import type { Query } from '../../../core/query/query.ts';
import { rankingTerms, scorer, termStrengths } from '../../../core/ranking/relevance.ts';
import { sortRows, type SortValue } from '../../../core/ranking/sort-rows.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { inSlices, mapInSlices } from '../../../core/steps.ts';
import { fold } from '../../../core/text/words.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import type { Retrieval } from '../../../providers/protocols/medin/messages/requests.ts';
import type { Result } from '../../../providers/protocols/medin/messages/write-replies.ts';
import type { Popularity } from './popularity.ts';
import { chosen, MEDIN_TARGETS, ORDERS } from './served-lists.ts';

export interface Order {
  readonly field: (typeof ORDERS)[number];
  readonly descending: boolean;
}

/** What the orders are measured against. */
export interface Sought {
  readonly query: Query;
  readonly box: Box;
  readonly popularity: Popularity;
}

/** What a record is sorted by, and what a client is shown for that, where it is not the same. */
interface Measure {
  readonly key: SortValue;
  readonly shown?: string;
}

/** The orders that a request names. One that is named again could decide no tie, and is left out. */
export function ordersOf(orderBy: Retrieval['orderBy']): Order[] {
  const orders = new Map<Order['field'], Order>();
  for (const { field: written, direction = 'descending' } of orderBy) {
    const target = /^MEDINTermTarget\.(.+)$/i.exec(written)?.[1];
    const field = chosen('OrderByField', MEDIN_TARGETS[Number(target) - 1] ?? target ?? written, ORDERS);
    const descending = chosen('OrderByDirection', direction, ['ascending', 'descending']) === 'descending';
    if (!orders.has(field)) orders.set(field, { field, descending });
  }
  return [...orders.values()];
}

export const GLOBE: Box = { minX: -180, minY: -90, maxX: 180, maxY: 90, crs: 'WGS84' };

/** Where a near miss may lie: the box with a tenth of its size added on every side. */
export function nearMissBox({ minX, minY, maxX, maxY, crs }: Box): Box {
  const [x, y] = [(maxX - minX) / 10, (maxY - minY) / 10];
  return { minX: minX - x, minY: minY - y, maxX: maxX + x, maxY: maxY + y, crs };
}

export interface Ordering {
  /** The places of the matches, in order. */
  readonly places: Uint32Array;
  /** The values that a record, which is the match at a place, was sorted by. */
  valuesAt(record: HeritageRecord, place: number): Result['orderedBy'];
}

/** Sorts the matches, holding only the values that they are sorted by, and never all the records. */
export async function ordered(
  matches: Matches,
  orders: readonly Order[],
  sought: Sought,
  signal: AbortSignal,
): Promise<Ordering> {
  const eachRecord = <T>(read: (record: HeritageRecord) => T): Promise<T[]> =>
    inSlices(mapMatches(matches, placesOf(matches, 0, Infinity), read), signal);
  const relevance = async (): Promise<SortValue[]> => {
    const terms = rankingTerms(sought.query);
    const strengths = await eachRecord((record) => termStrengths(record, terms));
    return mapInSlices(strengths, scorer(strengths), signal);
  };
  const columns: (Order & { values: SortValue[] })[] = [];
  for (const { field, descending } of orders) {
    const values =
      field === 'TextRelevance' ? relevance() : eachRecord((record) => measure(field, record, sought).key);
    columns.push({ field, descending, values: await values });
  }
  return {
    places: await sortRows(matches.available, columns),
    valuesAt: (record, place) =>
      columns.map(({ field, values }) => {
        const shown = field === 'TextRelevance' ? undefined : measure(field, record, sought).shown;
        return { name: field, value: shown ?? values[place] };
      }),
  };
}

function measure(
  field: Exclude<Order['field'], 'TextRelevance'>,
  record: HeritageRecord,
  sought: Sought,
): Measure {
  switch (field) {
    case 'DatasetOrder':
      return byText(record.title);
    case 'DatasetStartDate':
      return byDay(record, 'from');
    case 'DatasetEndDate':
      return byDay(record, 'to');
    case 'DatasetUpdateOrder':
      return { key: record.dates?.metadataUpdate };
    case 'DiscoveryIngestDate':
      return { key: record.dates?.ingest };
    case 'DatasetResultsetPopularity':
      return { key: sought.popularity.timesOf(record.uid) };
    case 'Proximity':
    case 'ProximityNearMiss':
      return { key: distance(record, sought.box, field === 'Proximity' ? 'centres' : 'edges') };
    case 'Author':
      return byText(record.people.join('; '));
    case 'Parameter':
      return byText(record.types.join('; '));
    case 'ResourceType':
      return byText(record.entity ?? 'Monument');
    default:
      return byText(fieldValues(record, field).join('; '));
  }
}

function byText(text = ''): Measure {
  return { key: fold(text) || undefined, shown: text };
}

/** The key is the day written as one number, such as 19860901. A phase runs from the first of January to the end of a year. */
function byDay({ spans, dates }: HeritageRecord, end: 'from' | 'to'): Measure {
  const stated = dates?.coverage?.[end];
  if (stated) return { key: Number(stated.replaceAll('-', '')), shown: stated };
  const year = envelopeOf(spans)?.[end];
  if (year === undefined) return { key: undefined };
  return { key: year * 10_000 + (end === 'from' ? 101 : 1231), shown: String(year) };
}

/** In whole metres, to the nearest of a dataset's boxes. */
function distance(record: HeritageRecord, box: Box, between: 'centres' | 'edges'): number | undefined {
  const distances = extentsIn(record, box.crs).map((extent) =>
    between === 'centres'
      ? distanceBetween(centreOf(extent), centreOf(box), box.crs)
      : distanceBetweenEdges(extent, box, box.crs),
  );
  return distances.length > 0 ? Math.round(Math.min(...distances)) : undefined;
}
