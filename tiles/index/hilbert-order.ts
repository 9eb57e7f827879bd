// Sorts points along a Hilbert curve, which keeps the nodes of a PointIndex small.
import { CURVE_DEPTH, distanceAlong, orderByKeys } from '../../core/geo/curve.ts';
import type { PointIndex } from './point-index.ts';

/** The order of some points (x, y, x, y...) along a Hilbert curve, and how crowded they are at each scale. */
export function hilbertOrder(positions: Int32Array): { order: Uint32Array; peaks: PointIndex['peaks'] } {
  const count = positions.length / 2;

  // Find the square that holds every point.
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (let at = 0; at < positions.length; at += 2) {
    const x = positions[at] ?? 0;
    const y = positions[at + 1] ?? 0;
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
  }
  const side = Math.max(maxX - minX, maxY - minY, 0) + 1;
  const perStep = 2 ** CURVE_DEPTH / side;

  const keys = new Uint32Array(count);
  for (let point = 0; point < count; point++) {
    const column = ((positions[2 * point] ?? 0) - minX) * perStep;
    const row = ((positions[2 * point + 1] ?? 0) - minY) * perStep;
    keys[point] = distanceAlong(column | 0, row | 0);
  }
  const order = orderByKeys(keys);
  const distances = new Uint32Array(count);
  for (let at = 0; at < count; at++) distances[at] = keys[order[at] ?? 0] ?? 0;

  // For squares that halve in size, find the most points that any one of them holds.
  const peaks = Array.from({ length: CURVE_DEPTH + 1 }, (_, depth) => ({
    side: side / 2 ** depth,
    points: depth === 0 ? count : longestRun(distances, 2 * (CURVE_DEPTH - depth)),
  }));
  return { order, peaks };
}

/** The most points in any one square. They share the leading bits of their distances, and so form a run. */
function longestRun(distances: Uint32Array, ignoredBits: number): number {
  const squareAt = (at: number): number => (distances[at] ?? 0) >>> ignoredBits;
  const strideFor = (run: number): number => Math.max(1, run >> 1);
  let longest = Math.min(1, distances.length);
  for (let at = 0; at + strideFor(longest) < distances.length;) {
    // A run that is longer than the longest so far spans a whole stride of half that, so other strides are passed over.
    const square = squareAt(at);
    let end = at + strideFor(longest);
    if (squareAt(end) === square) {
      let start = at;
      while (start > 0 && squareAt(start - 1) === square) start--;
      while (end < distances.length && squareAt(end) === square) end++;
      longest = Math.max(longest, end - start);
    }
    at = end;
  }
  return longest;
}
