// Sorts points along a Hilbert curve, which keeps the nodes of a PointIndex small.
import { CURVE_DEPTH, distanceAlong, orderByKeys } from '../../core/geo/curve.ts';
import { sharedMemory } from '../geometry/rings.ts';
import type { PointIndex } from './point-index.ts';

/** The most points in any one square of a side. */
export interface Peak {
  readonly side: number;
  readonly points: number;
}

/** An index's `peaks` has a count for each depth of the curve, and then the side of the whole square. */
const SIDE_AT = CURVE_DEPTH + 1;

/** The order of some points (x, y, x, y...) along a Hilbert curve. */
export function hilbertOrder(positions: Int32Array): Uint32Array {
  return orderByKeys(keysOf(positions).keys);
}

export function unknownPeaks(): Uint32Array {
  return new Uint32Array(sharedMemory(4 * (SIDE_AT + 1)));
}

/** How crowded an index's points are, in squares that halve in size. It sets a heat map's scale. */
export function peaksOf({ positions, peaks }: Pick<PointIndex, 'positions' | 'peaks'>): Peak[] {
  // The side is written last, so a thread that finds it finds the counts too. Two that do not write the same numbers.
  if (Atomics.load(peaks, SIDE_AT) === 0) {
    const { keys, side } = keysOf(positions);
    const distances = orderByKeys(keys).map((point) => keys[point] ?? 0);
    peaks[0] = keys.length;
    for (let depth = 1; depth <= CURVE_DEPTH; depth++)
      peaks[depth] = longestRun(distances, 2 * (CURVE_DEPTH - depth));
    Atomics.store(peaks, SIDE_AT, side);
  }
  const side = peaks[SIDE_AT] ?? 1;
  return Array.from(peaks.subarray(0, SIDE_AT), (points, depth) => ({ side: side / 2 ** depth, points }));
}

/** Each point's distance along a curve that fills the square around them all, and that square's side. */
function keysOf(positions: Int32Array): { keys: Uint32Array; side: number } {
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
  return { keys, side };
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
