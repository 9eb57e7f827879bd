// The arithmetic of straight segments in a plane. Distances are squared, which spares a root in the inner loops.
import type { Extent } from './box.ts';
import type { Position } from './position.ts';

/** A straight line from a to b. A point is a segment whose two ends are the same. */
export interface Segment {
  readonly ax: number;
  readonly ay: number;
  readonly bx: number;
  readonly by: number;
}

export function segmentBetween(a: Position, b: Position = a): Segment {
  return { ax: a[0], ay: a[1], bx: b[0], by: b[1] };
}

export function lengthOf({ ax, ay, bx, by }: Segment): number {
  return Math.hypot(bx - ax, by - ay);
}

export function boxOf({ ax, ay, bx, by }: Segment): Extent {
  return { minX: Math.min(ax, bx), minY: Math.min(ay, by), maxX: Math.max(ax, bx), maxY: Math.max(ay, by) };
}

/** The position a share of the way along a segment: 0 is a, and 1 is b. */
export function along({ ax, ay, bx, by }: Segment, share: number): Position {
  return [ax + (bx - ax) * share, ay + (by - ay) * share];
}

/** How far along a segment it comes nearest to a position, from 0 to 1. */
export function nearestShare({ ax, ay, bx, by }: Segment, x: number, y: number): number {
  const squaredLength = (bx - ax) * (bx - ax) + (by - ay) * (by - ay);
  if (squaredLength === 0) return 0;
  return Math.min(1, Math.max(0, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / squaredLength));
}

export function squaredDistanceTo(segment: Segment, x: number, y: number): number {
  const share = nearestShare(segment, x, y);
  const dx = segment.ax + (segment.bx - segment.ax) * share - x;
  const dy = segment.ay + (segment.by - segment.ay) * share - y;
  return dx * dx + dy * dy;
}

export function squaredDistanceBetween(one: Segment, other: Segment): number {
  if (one.ax === one.bx && one.ay === one.by) return squaredDistanceTo(other, one.ax, one.ay);
  return crossingShare(one, other) === undefined ? squaredDistanceOfEnds(one, other) : 0;
}

/** The least distance from an end of either segment to the other segment. */
export function squaredDistanceOfEnds(one: Segment, other: Segment): number {
  return Math.min(
    squaredDistanceTo(other, one.ax, one.ay),
    squaredDistanceTo(other, one.bx, one.by),
    squaredDistanceTo(one, other.ax, other.ay),
    squaredDistanceTo(one, other.bx, other.by),
  );
}

/** How far along one segment another passes right across it. Undefined if they miss, or only touch. */
export function crossingShare(one: Segment, other: Segment): number | undefined {
  const start = sideOf(other, one.ax, one.ay);
  const end = sideOf(other, one.bx, one.by);
  const crosses = start * end < 0 && sideOf(one, other.ax, other.ay) * sideOf(one, other.bx, other.by) < 0;
  return crosses ? start / (start - end) : undefined;
}

/** Positive for a position to the left of a segment, and negative for one to its right. */
function sideOf({ ax, ay, bx, by }: Segment, x: number, y: number): number {
  return (bx - ax) * (y - ay) - (by - ay) * (x - ax);
}
