import type { Box, Extent } from '../../../core/geo/box.ts';
import { extentsIn } from '../../../core/geo/footprint.ts';
import type { AreaCriterion, Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import { FAR, type Selection } from './selection.ts';

type Range = readonly [least: number, most: number];

/** A record may have several values in an index, or a whole range of them. It matches if any one does. */
interface NumericIndex {
  /** The records with a value in a range: exactly those if `isExact`, and otherwise at least those. */
  query(range: Range, crs: Box['crs']): Query;
  readonly isExact: boolean;
  ranges(record: HeritageRecord, crs: Box['crs']): Range[];
}

const EVERYWHERE: Extent = { minX: -FAR, minY: -FAR, maxX: FAR, maxY: FAR };

/** The records that have a position in a system. */
export function selectPlaced(crs: Box['crs']): Selection {
  return {
    query: { kind: 'area', relation: 'OVERLAPS', shape: { type: 'box', box: { ...EVERYWHERE, crs } } },
  };
}

function axis(min: 'minX' | 'minY', max: 'maxX' | 'maxY'): NumericIndex {
  return {
    query: ([least, most], crs) => ({
      kind: 'area',
      relation: 'OVERLAPS',
      shape: { type: 'box', box: { ...EVERYWHERE, [min]: least, [max]: most, crs } },
    }),
    isExact: true,
    ranges: (record, crs) => extentsIn(record, crs).map((box) => [box[min], box[max]]),
  };
}

function spanEnd(end: 'from' | 'to', open: number): NumericIndex {
  return {
    query: ([from, to]) => ({ kind: 'years', relation: 'OVERLAPS', years: { from, to } }),
    isExact: false,
    ranges: ({ spans }) => spans.map((span) => [span[end] ?? open, span[end] ?? open]),
  };
}

/** By use attribute. */
export const NUMERIC_INDEXES = new Map<number | string, NumericIndex>([
  [5001, axis('minX', 'maxX')],
  [5002, axis('minY', 'maxY')],
  [5007, spanEnd('from', -FAR)],
  [5008, spanEnd('to', FAR)],
]);

/** Relations 1 to 5 are less than, at most, equal, at least and greater than. */
export function selectNumber(
  index: NumericIndex,
  text: string,
  crs: Box['crs'],
  relation: number | string = 3,
): Selection {
  if (typeof relation !== 'number' || relation < 1 || relation > 5) {
    throw new Diagnostic(BIB1.unsupportedRelation, relation);
  }
  const value = parseNumber(text);
  const [least, most] = [relation >= 3 ? value : -FAR, relation <= 3 ? value : FAR];
  const query = index.query([least, most], crs);
  const isStrict = relation === 1 || relation === 5;
  if (index.isExact && !isStrict) return { query };
  const holds = ([low, high]: Range): boolean => {
    if (isStrict) return relation === 1 ? low < value : high > value;
    return low <= most && high >= least;
  };
  return { query, keep: (record) => index.ranges(record, crs).some(holds) };
}

const BOX_RELATIONS = new Map<number | string, AreaCriterion['relation']>([
  [7, 'OVERLAPS'],
  [8, 'WITHIN'],
]);

/** The GEO profile's bounding box: north, west, south and east, in degrees. */
export function selectBox(text: string, geoRelation: number | string = 7): Selection {
  const relation = BOX_RELATIONS.get(geoRelation);
  if (!relation) throw new Diagnostic(BIB1.unsupportedRelation, geoRelation);
  const [maxY = NaN, minX = NaN, minY = NaN, maxX = NaN, ...more] = text.split(/[\s,]+/).map(parseNumber);
  if (!(minX <= maxX && minY <= maxY) || more.length > 0) {
    throw new Diagnostic(BIB1.malformedTerm, 'Give north, west, south and east, in degrees.');
  }
  return {
    query: { kind: 'area', relation, shape: { type: 'box', box: { minX, minY, maxX, maxY, crs: 'WGS84' } } },
  };
}

function parseNumber(text: string): number {
  if (!/^[-+]?\d+(\.\d+)?(e-?\d+)?$/.test(text)) throw new Diagnostic(BIB1.malformedTerm, text.slice(0, 100));
  return Math.min(FAR - 1, Math.max(1 - FAR, Number(text)));
}
