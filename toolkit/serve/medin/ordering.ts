import { centreOf, type Box } from '../../../core/geo/box.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { textsOf } from '../../../core/query/matcher.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { fold, words } from '../../../core/text/words.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import type { Result } from '../../../providers/protocols/medin/messages/write-replies.ts';
import { sortRecords } from '../sort-records.ts';
import type { ORDERS } from './served-lists.ts';

export interface Order {
  readonly field: (typeof ORDERS)[number];
  readonly descending: boolean;
}

/** What the orders are measured against. */
export interface Sought {
  readonly words: ReadonlySet<string>;
  readonly box: Box;
}

export const GLOBE: Box = { minX: -180, minY: -90, maxX: 180, maxY: 90, crs: 'WGS84' };

/** Where a near miss may lie: the box with a tenth of its size added on every side. */
export function nearMissBox({ minX, minY, maxX, maxY, crs }: Box): Box {
  const [x, y] = [(maxX - minX) / 10, (maxY - minY) / 10];
  return { minX: minX - x, minY: minY - y, maxX: maxX + x, maxY: maxY + y, crs };
}

export function ordered(
  records: readonly HeritageRecord[],
  orders: readonly Order[],
  sought: Sought,
): Result[] {
  const keys = orders.map(({ field, descending }) => ({
    descending,
    read: (record: HeritageRecord) => metric(field, record, sought),
  }));
  return sortRecords(records, keys).map(({ record, values }) => ({
    record,
    orderedBy: orders.map(({ field }, index) => ({ name: field, value: values[index] })),
  }));
}

function metric(field: Order['field'], record: HeritageRecord, sought: Sought): string | number | undefined {
  switch (field) {
    case 'TextRelevance':
      return relevance(record, sought.words);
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

/** The share of a record's words that were sought. */
function relevance(record: HeritageRecord, sought: ReadonlySet<string>): number {
  const all = words(textsOf(record, 'any').join(' '));
  return all.filter((word) => sought.has(word)).length / Math.max(1, all.length);
}

/** In whole metres, treating the ground as flat. */
function distance(record: HeritageRecord, box: Box, between: 'centres' | 'edges'): number | undefined {
  const extent = extentIn(record, box.crs);
  if (!extent) return undefined;
  const [[x, y], [boxX, boxY]] = [centreOf(extent), centreOf(box)];
  const [dx, dy] =
    between === 'centres'
      ? [x - boxX, y - boxY]
      : [
          Math.max(0, extent.minX - box.maxX, box.minX - extent.maxX),
          Math.max(0, extent.minY - box.maxY, box.minY - extent.maxY),
        ];
  if (box.crs !== 'WGS84') return Math.round(Math.hypot(dx, dy));
  return Math.round(Math.hypot(dx * Math.cos(((y + boxY) * Math.PI) / 360), dy) * 111_200);
}
