import { mapMatches, placesOf, type Matches } from '../../../catalogue/matches.ts';
import { centreOf, type Box } from '../../../core/geo/box.ts';
import { distanceBetween, distanceBetweenEdges } from '../../../core/geo/distance.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import type { Query } from '../../../core/query/query.ts';
import { rankingTerms, scorer, termStrengths } from '../../../core/ranking/relevance.ts';
import { sortRows, type SortValue } from '../../../core/ranking/sort-rows.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { inSlices, mapInSlices } from '../../../core/steps.ts';
import { fold } from '../../../core/text/words.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import type { Result } from '../../../providers/protocols/medin/messages/write-replies.ts';
import type { ORDERS } from './served-lists.ts';

export interface Order {
  readonly field: (typeof ORDERS)[number];
  readonly descending: boolean;
}

/** What the orders are measured against. */
export interface Sought {
  readonly query: Query;
  readonly box: Box;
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
  /** The values that the match at a place was sorted by. */
  valuesAt(place: number): Result['orderedBy'];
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
  const valuesBy = new Map<Order['field'], SortValue[]>();
  for (const field of new Set(orders.map((order) => order.field))) {
    const values =
      field === 'TextRelevance' ? relevance() : eachRecord((record) => metric(field, record, sought));
    valuesBy.set(field, await values);
  }
  const columns = orders.map((order) => ({ ...order, values: valuesBy.get(order.field) ?? [] }));
  return {
    places: await sortRows(matches.available, columns),
    valuesAt: (place) => columns.map(({ field, values }) => ({ name: field, value: values[place] })),
  };
}

function metric(
  field: Exclude<Order['field'], 'TextRelevance'>,
  record: HeritageRecord,
  sought: Sought,
): SortValue {
  switch (field) {
    case 'DatasetOrder':
      return record.title && fold(record.title);
    case 'DatasetStartDate':
      return envelopeOf(record.spans)?.from;
    case 'DatasetEndDate':
      return envelopeOf(record.spans)?.to;
    case 'DatasetUpdateOrder':
      return record.dates?.metadataUpdate;
    case 'DiscoveryIngestDate':
      return record.dates?.ingest;
    case 'Proximity':
    case 'ProximityNearMiss':
      return distance(record, sought.box, field === 'Proximity' ? 'centres' : 'edges');
  }
}

/** In whole metres. */
function distance(record: HeritageRecord, box: Box, between: 'centres' | 'edges'): number | undefined {
  const extent = extentIn(record, box.crs);
  if (!extent) return undefined;
  return Math.round(
    between === 'centres'
      ? distanceBetween(centreOf(extent), centreOf(box), box.crs)
      : distanceBetweenEdges(extent, box, box.crs),
  );
}
