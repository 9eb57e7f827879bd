// An index of the edges of some points, lines and polygons, so that a question about one place looks at few of them.
// Flatbush finds boxes, but cannot find the edge that is nearest to a segment, which most questions here need.
import type { Extent } from './box.ts';
import { extentOf, vertexCount, type Parts, type Path } from './parts.ts';
import { boxOf, squaredDistanceBetween, type Segment } from './segment.ts';

export interface Edge extends Segment {
  /** The number of the polygon that it bounds, or -1 for a point or a piece of a line. */
  readonly polygon: number;
}

type EdgeCursor = { -readonly [Key in keyof Edge]: Edge[Key] };

/** An edge is stored as ax, ay, bx, by and its polygon; a box as minX, minY, maxX, maxY. */
const EDGE_SIZE = 5;
const BOX_SIZE = 4;
const LEAF_EDGES = 8;
const ROOT = 1;
/** A sort key is one number of 53 bits: a place on a curve of two 14-bit axes, and then an edge's own number. */
const AXIS_BITS = 14;
const EDGE_NUMBERS = 2 ** 25;

/**
 * A binary tree of boxes. Edges are sorted along a space-filling curve, the root holds them all, and the children
 * of node n, which are 2n and 2n + 1, each hold half of its run.
 */
export class EdgeTree {
  readonly #edges: Float64Array;
  readonly #count: number;
  readonly #boxes: Float64Array;

  constructor(parts: Parts) {
    this.#edges = inCurveOrder(packEdges(parts), extentOf(parts));
    this.#count = this.#edges.length / EDGE_SIZE;
    const depth = Math.ceil(Math.log2(Math.max(1, this.#count / LEAF_EDGES)));
    this.#boxes = new Float64Array(BOX_SIZE * 2 ** (depth + 1));
    this.#measure(ROOT, 0, this.#count);
  }

  /**
   * Whether a test holds for any edge whose own box overlaps an area.
   * The test is given the same object each time, so it must copy an edge that it wants to keep.
   */
  some(area: Extent, test: (edge: Edge) => boolean): boolean {
    const { minX, minY, maxX, maxY } = area;
    const edge = newCursor();
    const visit = (node: number, from: number, to: number): boolean => {
      if (this.#squaredGap(node, area) > 0) return false;
      if (to - from > LEAF_EDGES) {
        const middle = (from + to) >> 1;
        return visit(2 * node, from, middle) || visit(2 * node + 1, middle, to);
      }
      for (let index = from; index < to; index++) {
        this.#load(index, edge);
        if (Math.max(edge.ay, edge.by) < minY || Math.min(edge.ay, edge.by) > maxY) continue;
        if (Math.max(edge.ax, edge.bx) >= minX && Math.min(edge.ax, edge.bx) <= maxX && test(edge))
          return true;
      }
      return false;
    };
    return visit(ROOT, 0, this.#count);
  }

  /** Whether any edge comes within a distance of a segment. */
  reaches(segment: Segment, distance: number): boolean {
    return this.nearest(segment, distance, distance) !== undefined;
  }

  /**
   * The edge that is nearest to a segment, or undefined if none is within `limit`.
   * The search ends as soon as it finds one that is within `enough`.
   */
  nearest(segment: Segment, limit = Infinity, enough = 0): { edge: Edge; distance: number } | undefined {
    const area = boxOf(segment);
    const edge = newCursor();
    const best = { index: -1, squared: limit * limit };
    const visit = (node: number, from: number, to: number, squaredGap: number): void => {
      if (squaredGap > best.squared || (best.index >= 0 && best.squared <= enough * enough)) return;
      if (to - from <= LEAF_EDGES) {
        for (let index = from; index < to; index++) {
          this.#load(index, edge);
          const squared = squaredDistanceBetween(segment, edge);
          if (squared > best.squared) continue;
          best.index = index;
          best.squared = squared;
        }
        return;
      }
      // The nearer half goes first, because what is found there may rule out the other.
      const middle = (from + to) >> 1;
      const first = this.#squaredGap(2 * node, area);
      const second = this.#squaredGap(2 * node + 1, area);
      if (first <= second) visit(2 * node, from, middle, first);
      visit(2 * node + 1, middle, to, second);
      if (first > second) visit(2 * node, from, middle, first);
    };
    visit(ROOT, 0, this.#count, this.#squaredGap(ROOT, area));
    if (best.index < 0) return undefined;
    this.#load(best.index, edge);
    return { edge, distance: Math.sqrt(best.squared) };
  }

  /** Works out the box of a node and of every node below it. */
  #measure(node: number, from: number, to: number): Extent {
    const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
    const include = ({ minX, minY, maxX, maxY }: Extent): void => {
      box.minX = Math.min(box.minX, minX);
      box.minY = Math.min(box.minY, minY);
      box.maxX = Math.max(box.maxX, maxX);
      box.maxY = Math.max(box.maxY, maxY);
    };
    if (to - from > LEAF_EDGES) {
      const middle = (from + to) >> 1;
      include(this.#measure(2 * node, from, middle));
      include(this.#measure(2 * node + 1, middle, to));
    } else {
      const edge = newCursor();
      for (let index = from; index < to; index++) {
        this.#load(index, edge);
        include(boxOf(edge));
      }
    }
    this.#boxes.set([box.minX, box.minY, box.maxX, box.maxY], node * BOX_SIZE);
    return box;
  }

  /** The square of the distance from a node's box to an area, which is 0 if they overlap. */
  #squaredGap(node: number, area: Extent): number {
    const boxes = this.#boxes;
    const at = node * BOX_SIZE;
    const dx = Math.max((boxes[at] ?? 0) - area.maxX, 0, area.minX - (boxes[at + 2] ?? 0));
    const dy = Math.max((boxes[at + 1] ?? 0) - area.maxY, 0, area.minY - (boxes[at + 3] ?? 0));
    return dx * dx + dy * dy;
  }

  #load(index: number, edge: EdgeCursor): void {
    const edges = this.#edges;
    const at = index * EDGE_SIZE;
    edge.ax = edges[at] ?? 0;
    edge.ay = edges[at + 1] ?? 0;
    edge.bx = edges[at + 2] ?? 0;
    edge.by = edges[at + 3] ?? 0;
    edge.polygon = edges[at + 4] ?? 0;
  }
}

function newCursor(): EdgeCursor {
  return { ax: NaN, ay: NaN, bx: NaN, by: NaN, polygon: -1 };
}

function packEdges(parts: Parts): Float64Array {
  const packed = new Float64Array(vertexCount(parts) * EDGE_SIZE);
  let length = 0;
  /** `stride` is how far on in the path an edge's second end is. It is 0 for separate points. */
  const add = (path: Path, stride: number, polygon: number): void => {
    for (let at = 0; at + stride < path.length; at += 2) {
      packed[length] = path[at] ?? 0;
      packed[length + 1] = path[at + 1] ?? 0;
      packed[length + 2] = path[at + stride] ?? 0;
      packed[length + 3] = path[at + stride + 1] ?? 0;
      packed[length + 4] = polygon;
      length += EDGE_SIZE;
    }
  };
  add(parts.points, 0, -1);
  for (const line of parts.lines) add(line, 2, -1);
  for (const [polygon, rings] of parts.polygons.entries()) for (const ring of rings) add(ring, 2, polygon);
  return packed.subarray(0, length);
}

/** Sorts edges by where their middles lie on a Z-order curve, so that those near in the plane are near in the list. */
function inCurveOrder(edges: Float64Array, { minX, minY, maxX, maxY }: Extent): Float64Array {
  const count = edges.length / EDGE_SIZE;
  if (count <= LEAF_EDGES) return edges;
  const scale = (2 ** AXIS_BITS - 1) / (Math.max(maxX - minX, maxY - minY) || 1);
  const keys = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    const at = index * EDGE_SIZE;
    const column = (((edges[at] ?? 0) + (edges[at + 2] ?? 0)) / 2 - minX) * scale;
    const row = (((edges[at + 1] ?? 0) + (edges[at + 3] ?? 0)) / 2 - minY) * scale;
    keys[index] = (spreadBits(column) * 2 + spreadBits(row)) * EDGE_NUMBERS + index;
  }
  keys.sort();
  const sorted = new Float64Array(edges.length);
  for (let index = 0; index < count; index++) {
    const from = ((keys[index] ?? 0) % EDGE_NUMBERS) * EDGE_SIZE;
    for (let field = 0; field < EDGE_SIZE; field++)
      sorted[index * EDGE_SIZE + field] = edges[from + field] ?? 0;
  }
  return sorted;
}

/** Puts a 0 before each bit of a 16-bit number, so that two such numbers can be interleaved. */
function spreadBits(value: number): number {
  const bytes = (value | (value << 8)) & 0x00ff00ff;
  const nibbles = (bytes | (bytes << 4)) & 0x0f0f0f0f;
  const pairs = (nibbles | (nibbles << 2)) & 0x33333333;
  return (pairs | (pairs << 1)) & 0x55555555;
}
