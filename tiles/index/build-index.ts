// Builds a PointIndex from a layer's packed pages. The index never changes, so it is built in one go from
// sorted points, as a packed R-tree is.
import type { Extent } from '../../core/geo/box.ts';
import { PROJECTIONS, type ProjectionName } from '../geometry/projection.ts';
import { packRings, sharedMemory } from '../geometry/rings.ts';
import { PackedPoints } from '../pack-points.ts';
import { throwIfStopped, type Stoppable } from '../stop-flag.ts';
import { buildOutlines, prepareOutline, type PreparedOutline } from './build-outlines.ts';
import { extentRings } from './extent-rings.ts';
import { hilbertOrder } from './hilbert-order.ts';
import { BRANCHING, LEAF_SIZE, type Level, type PointIndex } from './point-index.ts';
import { projectOutline } from './project-outline.ts';

export interface IndexJob extends Stoppable {
  readonly pages: readonly Uint8Array[];
  readonly projection: ProjectionName;
}

export function buildIndex(job: IndexJob): PointIndex {
  // Project every point, extent and outline.
  const { positions, records, precisions, sizes, outlines, rings, ringRecords, pageStarts, degrees } =
    readPages(job);
  // Sort the points along a Hilbert curve, and copy them in that order into memory that workers share.
  const { order, peaks } = hilbertOrder(positions);
  const sorted = {
    positions: new Int32Array(sharedMemory(8 * order.length)),
    records: new Uint32Array(sharedMemory(4 * order.length)),
    precisions: new Uint16Array(sharedMemory(2 * order.length)),
    sizes: new Uint8Array(sharedMemory(outlines.length > 0 ? order.length : 0)),
  };
  for (let to = 0; to < order.length; to++) {
    const from = order[to] ?? 0;
    sorted.positions[2 * to] = positions[2 * from] ?? 0;
    sorted.positions[2 * to + 1] = positions[2 * from + 1] ?? 0;
    sorted.records[to] = records[from] ?? 0;
    sorted.precisions[to] = precisions[from] ?? 0;
    if (outlines.length > 0) sorted.sizes[to] = sizes[from] ?? 0;
  }
  const extentRecords = new Uint32Array(sharedMemory(4 * ringRecords.length));
  extentRecords.set(ringRecords);
  return {
    ...sorted,
    projection: job.projection,
    pageStarts,
    // Summarise runs of neighbouring points, so that a query can skip a run or count it whole.
    levels: pyramidOver(sorted),
    outlines: buildOutlines(outlines),
    extents: packRings(rings),
    extentRecords,
    peaks,
    degrees,
  };
}

interface Unsorted extends Pick<
  PointIndex,
  'positions' | 'records' | 'precisions' | 'sizes' | 'pageStarts' | 'degrees'
> {
  readonly outlines: readonly PreparedOutline[];
  readonly rings: readonly number[][];
  readonly ringRecords: readonly number[];
}

function readPages(job: IndexJob): Unsorted {
  const projection = PROJECTIONS[job.projection];
  const pages = job.pages.map((page) => new PackedPoints(page));
  const most = pages.reduce((sum, page) => sum + page.count, 0);
  const positions = new Int32Array(2 * most);
  const records = new Uint32Array(most);
  const precisions = new Uint16Array(most);
  const sizes = new Uint8Array(most);
  const outlines: PreparedOutline[] = [];
  const rings: number[][] = [];
  const ringRecords: number[] = [];
  const pageStarts: number[] = [];
  const degrees = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  let count = 0;
  let pageStart = 0;

  for (const page of pages) {
    throwIfStopped(job.stop);
    const extents = page.extents();
    const outlined = outlinesOf(page, pageStart, job);
    for (const outline of outlined.values()) outlines.push(outline);
    for (let point = 0; point < page.count; point++) {
      stretch(degrees, page.longitude(point), page.latitude(point));
      const [x, y] = projection.place(page, point);
      if (Number.isNaN(x)) continue;
      positions[2 * count] = Math.round(x * projection.steps);
      positions[2 * count + 1] = Math.round(y * projection.steps);
      // Bounds say where a record is better than its point's precision does.
      precisions[count] = extents.has(point) ? 0 : page.packedPrecision(point);
      sizes[count] = outlined.get(point)?.size ?? 0;
      records[count] = pageStart + page.index(point);
      count++;
    }
    for (const [point, bounds] of extents) {
      for (const ring of outlined.has(point) ? [] : extentRings(bounds, page, point, projection)) {
        rings.push(ring.flat().map((value) => value * projection.steps));
        ringRecords.push(pageStart + page.index(point));
      }
      for (const ring of extentRings(bounds, page, point, PROJECTIONS.WGS84, 1)) {
        for (const [x, y] of ring) stretch(degrees, x, y);
      }
    }
    pageStarts.push(pageStart);
    if (page.count > 0) pageStart += page.index(page.count - 1) + 1;
  }
  return {
    positions: positions.subarray(0, 2 * count),
    records,
    precisions,
    sizes,
    outlines,
    rings,
    ringRecords,
    pageStarts,
    degrees: most > 0 ? degrees : undefined,
  };
}

/** The outlines of a page's records, by the number of each one's point. */
function outlinesOf(
  page: PackedPoints,
  pageStart: number,
  { projection, stop }: IndexJob,
): Map<number, PreparedOutline> {
  const outlines = new Map<number, PreparedOutline>();
  for (const [point, readGeometry] of page.outlines()) {
    throwIfStopped(stop);
    const parts = projectOutline(readGeometry(), page, point, projection);
    const outline = prepareOutline(pageStart + page.index(point), parts, PROJECTIONS[projection].steps);
    if (outline) outlines.set(point, outline);
  }
  return outlines;
}

function stretch(box: Record<keyof Extent, number>, x: number, y: number): void {
  box.minX = Math.min(box.minX, x);
  box.minY = Math.min(box.minY, y);
  box.maxX = Math.max(box.maxX, x);
  box.maxY = Math.max(box.maxY, y);
}

type SortedPoints = Pick<PointIndex, 'positions' | 'precisions' | 'sizes'>;

/** Levels of ever larger nodes, from the leaves up to a root that spans every point. */
function pyramidOver(points: SortedPoints): Level[] {
  const count = points.precisions.length;
  const levels: Level[] = [];
  for (let span = LEAF_SIZE; count > 0; span *= BRANCHING) {
    levels.push(levelOver(points, span));
    if (span >= count) break;
  }
  return levels;
}

function levelOver({ positions, precisions, sizes }: SortedPoints, span: number): Level {
  const nodes = Math.ceil(precisions.length / span);
  const boxes = new Int32Array(sharedMemory(16 * nodes));
  const sums = new Float64Array(sharedMemory(16 * nodes));
  const coarsest = new Uint16Array(sharedMemory(2 * nodes));
  const largest = new Uint8Array(sharedMemory(nodes));
  for (let node = 0; node < nodes; node++) {
    const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
    let sumX = 0;
    let sumY = 0;
    let precision = 0;
    for (let point = node * span, end = Math.min(precisions.length, point + span); point < end; point++) {
      const x = positions[2 * point] ?? 0;
      const y = positions[2 * point + 1] ?? 0;
      stretch(box, x, y);
      sumX += x;
      sumY += y;
      precision = Math.max(precision, precisions[point] ?? 0);
    }
    boxes.set([box.minX, box.minY, box.maxX, box.maxY], 4 * node);
    sums.set([sumX, sumY], 2 * node);
    coarsest[node] = precision;
    largest[node] = sizes.subarray(node * span, (node + 1) * span).reduce((a, b) => Math.max(a, b), 0);
  }
  return { span, boxes, sums, coarsest, largest };
}
