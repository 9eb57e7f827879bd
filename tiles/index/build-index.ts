// Builds a PointIndex from a layer's packed pages. The index never changes, so it is built in one go from
// sorted points, as a packed R-tree is.
import type { Extent } from '../../core/geo/box.ts';
import { PROJECTIONS, type ProjectionName } from '../geometry/projection.ts';
import { packRings, sharedMemory } from '../geometry/rings.ts';
import { PackedPoints } from '../pack-points.ts';
import { throwIfStopped, type Stoppable } from '../stop-flag.ts';
import { buildOutlines, prepareOutline, type PreparedOutline } from './build-outlines.ts';
import { extentRings } from './extent-rings.ts';
import { hilbertOrder, unknownPeaks } from './hilbert-order.ts';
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
  const order = hilbertOrder(positions);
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
    peaks: unknownPeaks(),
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
      const position = projection.place(page, point);
      if (Number.isNaN(position[0])) continue;
      positions[2 * count] = Math.round(position[0] * projection.steps);
      positions[2 * count + 1] = Math.round(position[1] * projection.steps);
      // Bounds say where a record is better than its point's precision does.
      precisions[count] = extents.size > 0 && extents.has(point) ? 0 : page.packedPrecision(point);
      if (outlined.size > 0) sizes[count] = outlined.get(point)?.size ?? 0;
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

export function stretch(box: Record<keyof Extent, number>, x: number, y: number): void {
  if (x < box.minX) box.minX = x;
  if (y < box.minY) box.minY = y;
  if (x > box.maxX) box.maxX = x;
  if (y > box.maxY) box.maxY = y;
}

type SortedPoints = Pick<PointIndex, 'positions' | 'precisions' | 'sizes'>;

/** Levels of ever larger nodes, from the leaves up to a root that spans every point. */
export function pyramidOver(points: SortedPoints): Level[] {
  if (points.precisions.length === 0) return [];
  let level = leavesOver(points);
  const levels = [level];
  while (level.coarsest.length > 1) {
    level = levelAbove(level);
    levels.push(level);
  }
  return levels;
}

function emptyLevel(span: number, nodes: number): Level {
  return {
    span,
    boxes: new Int32Array(sharedMemory(16 * nodes)),
    sums: new Float64Array(sharedMemory(16 * nodes)),
    coarsest: new Uint16Array(sharedMemory(2 * nodes)),
    largest: new Uint8Array(sharedMemory(nodes)),
  };
}

function leavesOver({ positions, precisions, sizes }: SortedPoints): Level {
  const level = emptyLevel(LEAF_SIZE, Math.ceil(precisions.length / LEAF_SIZE));
  for (let node = 0; node < level.coarsest.length; node++) {
    const first = node * LEAF_SIZE;
    const end = Math.min(precisions.length, first + LEAF_SIZE);
    sumUpLeaf(level, node, positions, first, end);
    level.coarsest[node] = greatestIn(precisions, first, end);
    if (sizes.length > 0) level.largest[node] = greatestIn(sizes, first, end);
  }
  return level;
}

/** Sets a leaf's box and sums from a run of points. */
function sumUpLeaf(
  { boxes, sums }: Level,
  node: number,
  positions: Int32Array,
  first: number,
  end: number,
): void {
  let minX = positions[2 * first] ?? 0;
  let minY = positions[2 * first + 1] ?? 0;
  let maxX = minX;
  let maxY = minY;
  let sumX = 0;
  let sumY = 0;
  for (let point = first; point < end; point++) {
    const x = positions[2 * point] ?? 0;
    const y = positions[2 * point + 1] ?? 0;
    minX = Math.min(minX, x);
    minY = Math.min(minY, y);
    maxX = Math.max(maxX, x);
    maxY = Math.max(maxY, y);
    sumX += x;
    sumY += y;
  }
  boxes[4 * node] = minX;
  boxes[4 * node + 1] = minY;
  boxes[4 * node + 2] = maxX;
  boxes[4 * node + 3] = maxY;
  sums[2 * node] = sumX;
  sums[2 * node + 1] = sumY;
}

function greatestIn(numbers: Uint8Array | Uint16Array, first: number, end: number): number {
  let greatest = 0;
  for (let at = first; at < end; at++) greatest = Math.max(greatest, numbers[at] ?? 0);
  return greatest;
}

/** Each node sums up its children, so the points are not read again. */
function levelAbove(below: Level): Level {
  const children = below.coarsest.length;
  const level = emptyLevel(below.span * BRANCHING, Math.ceil(children / BRANCHING));
  const { boxes, sums, coarsest, largest } = level;
  for (let child = 0; child < children; child++) {
    const node = Math.floor(child / BRANCHING);
    for (let side = 0; side < 4; side++) {
      const edge = below.boxes[4 * child + side] ?? 0;
      const soFar = child % BRANCHING === 0 ? edge : (boxes[4 * node + side] ?? 0);
      boxes[4 * node + side] = side < 2 ? Math.min(soFar, edge) : Math.max(soFar, edge);
    }
    sums[2 * node] = (sums[2 * node] ?? 0) + (below.sums[2 * child] ?? 0);
    sums[2 * node + 1] = (sums[2 * node + 1] ?? 0) + (below.sums[2 * child + 1] ?? 0);
    coarsest[node] = Math.max(coarsest[node] ?? 0, below.coarsest[child] ?? 0);
    largest[node] = Math.max(largest[node] ?? 0, below.largest[child] ?? 0);
  }
  return level;
}
