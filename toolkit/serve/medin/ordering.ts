import { centreOf, type Box } from '../../../core/geo/box.ts';
import { distanceBetween, distanceBetweenEdges } from '../../../core/geo/distance.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import type { Query } from '../../../core/query/query.ts';
import { rankingTerms, scorer, termStrengths } from '../../../core/ranking/relevance.ts';
import { columnOf, sortRows, type SortColumn, type SortValue } from '../../../core/ranking/sort-rows.ts';
import type { HeritageRecord } from '../../../core/record.ts';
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

/** The records in order, each with the values that it was sorted by. */
export async function ordered(
  records: readonly HeritageRecord[],
  orders: readonly Order[],
  sought: Sought,
): Promise<Result[]> {
  const columns: (Order & SortColumn)[] = [];
  for (const { field, descending } of orders) {
    const values =
      field === 'TextRelevance'
        ? await relevanceOf(records, sought.query)
        : await columnOf(records, (record) => metric(field, record, sought));
    columns.push({ field, descending, values });
  }
  return [...(await sortRows(records.length, columns))].flatMap((row) => {
    const record = records[row];
    const orderedBy = columns.map(({ field, values }) => ({ name: field, value: values[row] }));
    return record ? { record, orderedBy } : [];
  });
}

async function relevanceOf(records: readonly HeritageRecord[], query: Query): Promise<number[]> {
  const terms = rankingTerms(query);
  const strengths = await columnOf(records, (record) => termStrengths(record, terms));
  return strengths.map(scorer(strengths));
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
