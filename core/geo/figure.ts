// Points, lines and polygons in one plane, indexed so that they can be asked about many times.
import { overlaps, type Extent } from './box.ts';
import { EdgeTree } from './edge-tree.ts';
import { extentOf, positionAt, positionsOf, type Parts } from './parts.ts';
import type { Position } from './position.ts';
import { along, nearestShare, segmentBetween, type Segment } from './segment.ts';

/** Distances are in the plane's own units. The index is built when it is first needed. */
export class Figure {
  readonly parts: Parts;
  readonly extent: Extent;
  #edges: EdgeTree | undefined;

  constructor(parts: Parts) {
    this.parts = parts;
    this.extent = extentOf(parts);
  }

  get isEmpty(): boolean {
    return this.extent.minX > this.extent.maxX;
  }

  get edges(): EdgeTree {
    this.#edges ??= new EdgeTree(this.parts);
    return this.#edges;
  }

  /** Whether a position is inside one of the polygons. For one exactly on an edge, the answer may be either. */
  contains([x, y]: Position): boolean {
    const point = { minX: x, minY: y, maxX: x, maxY: y };
    if (this.parts.polygons.length === 0 || !overlaps(this.extent, point)) return false;
    // A ray to the east crosses the rings of a polygon an odd number of times if it starts inside.
    const oddlyCrossed = new Set<number>();
    let crossings = 0;
    const isLone = this.parts.polygons.length === 1;
    this.edges.some({ minX: x, minY: y, maxX: Infinity, maxY: y }, ({ ax, ay, bx, by, polygon }) => {
      if (polygon < 0 || ay > y === by > y || ax + ((y - ay) * (bx - ax)) / (by - ay) <= x) return false;
      if (isLone) crossings++;
      else if (oddlyCrossed.has(polygon)) oddlyCrossed.delete(polygon);
      else oddlyCrossed.add(polygon);
      return false;
    });
    return crossings % 2 === 1 || oddlyCrossed.size > 0;
  }

  /** The position on an edge, or at a point, that is nearest to another. */
  nearestPosition(position: Position): Position | undefined {
    const edge = this.edges.nearest(segmentBetween(position))?.edge;
    return edge && along(edge, nearestShare(edge, ...position));
  }

  /** The least distance to another figure: 0 if they meet, or if one is inside the other. */
  distanceTo(other: Figure): number {
    if (this.#holdsPartOf(other) || other.#holdsPartOf(this)) return 0;
    let least = Infinity;
    other.someSegment((segment) => {
      least = this.edges.nearest(segment, least)?.distance ?? least;
      return least === 0;
    });
    return least;
  }

  /** Whether another figure comes within a distance. This is quicker than measuring how far it is. */
  reaches(other: Figure, distance: number): boolean {
    return (
      this.#holdsPartOf(other) ||
      other.someSegment((segment) => this.edges.reaches(segment, distance)) ||
      other.#holdsPartOf(this)
    );
  }

  /** Whether a test holds for any point or edge. It needs no index. */
  someSegment(test: (segment: Segment) => boolean): boolean {
    const { points, lines, polygons } = this.parts;
    if (positionsOf(points).some((point) => test(segmentBetween(point)))) return true;
    for (const path of [...lines, ...polygons.flat()]) {
      for (let end = 1; end < path.length / 2; end++) {
        if (test(segmentBetween(positionAt(path, end - 1), positionAt(path, end)))) return true;
      }
    }
    return false;
  }

  /** A part that crosses no edge is wholly inside or wholly outside, so one vertex of each part is enough to try. */
  #holdsPartOf({ parts: { points, lines, polygons } }: Figure): boolean {
    if (this.parts.polygons.length === 0) return false;
    const startsInside = (path: Float64Array): boolean => this.contains(positionAt(path, 0));
    return (
      positionsOf(points).some((point) => this.contains(point)) ||
      lines.some(startsInside) ||
      polygons.some((rings) => rings.some(startsInside))
    );
  }
}
