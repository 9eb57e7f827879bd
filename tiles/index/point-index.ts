// The shape of the index that every map is drawn from, and how to walk it. build-index.ts makes one, and
// tally.ts, points-in.ts, dots-in.ts and areas-in-view.ts query it.
import type { Extent } from '../../core/geo/box.ts';
import type { ProjectionName } from '../geometry/projection.ts';
import type { Rings } from '../geometry/rings.ts';
import type { RecordPlace } from '../scene.ts';
import { arraysOf, type Outlines } from './outlines.ts';

/** How many points a leaf holds, and how many children any other node has. */
export const LEAF_SIZE = 32;
export const BRANCHING = 4;

/**
 * One layer's points in one projection, in about 15 bytes each, in memory that workers share. They lie along
 * a Hilbert curve, so that any run of them is compact, under a pyramid that sums up ever longer runs.
 */
export interface PointIndex {
  readonly projection: ProjectionName;
  /** x, y, x, y... in the projection's steps. */
  readonly positions: Int32Array;
  /** Each point's record, numbered through all pages. */
  readonly records: Uint32Array;
  /** Each point's precision, as `unpackPrecision` reads it. */
  readonly precisions: Uint16Array;
  /** The size class of each point's outline, or 0 if it has none. Empty when no point has one. */
  readonly sizes: Uint8Array;
  /** The number of each page's first record. */
  readonly pageStarts: readonly number[];
  /** From the leaves up to the root. Empty when there are no points. */
  readonly levels: readonly Level[];
  readonly outlines: Outlines;
  /** The bounds of records that have no outline. */
  readonly extents: Rings;
  /** The record of each of `extents`. */
  readonly extentRecords: Uint32Array;
  /** Where `peaksOf` keeps its answer for all threads. Only a heat map needs it, so it starts empty. */
  readonly peaks: Uint32Array;
  /** Around every point and extent in degrees, even those that the projection cannot show. `indexInOrder` leaves it out. */
  readonly degrees?: Extent;
}

export interface Level {
  /** How many points lie under each node. */
  readonly span: number;
  /** minX, minY, maxX and maxY of each node. */
  readonly boxes: Int32Array;
  /** The sum of x, and of y, under each node. */
  readonly sums: Float64Array;
  /** The coarsest of `precisions` under each node. */
  readonly coarsest: Uint16Array;
  /** The greatest of `sizes` under each node. */
  readonly largest: Uint8Array;
}

/**
 * Goes down the pyramid in the order of the points. `enter` says whether to go into a node, and `scan` is
 * given the points of each leaf that is entered.
 */
export function descend(
  { levels, records }: PointIndex,
  enter: (level: Level, node: number) => boolean,
  scan: (first: number, end: number) => void,
): void {
  const visit = (height: number, node: number): void => {
    const level = levels[height];
    if (!level || node >= level.coarsest.length || !enter(level, node)) return;
    if (height === 0) scan(node * LEAF_SIZE, Math.min(records.length, (node + 1) * LEAF_SIZE));
    else for (let child = 0; child < BRANCHING; child++) visit(height - 1, node * BRANCHING + child);
  };
  visit(levels.length - 1, 0);
}

export function placeOf({ pageStarts }: PointIndex, record: number): RecordPlace {
  const page = pageStarts.findLastIndex((start) => start <= record);
  return { page, index: record - (pageStarts[page] ?? 0) };
}

/** Roughly the heap that a typed array takes, besides its contents. */
const ARRAY_OVERHEAD_BYTES = 200;

export function bytesOf(index: PointIndex): number {
  const { positions, records, precisions, sizes, levels, outlines, extents, extentRecords } = index;
  const arrays = [
    ...[
      positions,
      records,
      precisions,
      sizes,
      extents.vertices,
      extents.starts,
      extents.boxes,
      extentRecords,
    ],
    ...levels.flatMap(({ boxes, sums, coarsest, largest }) => [boxes, sums, coarsest, largest]),
    ...arraysOf(outlines),
  ];
  // Each array is an object too, which matters to a cache of many small indexes.
  return arrays.reduce((sum, { byteLength }) => sum + byteLength + ARRAY_OVERHEAD_BYTES, 0);
}
