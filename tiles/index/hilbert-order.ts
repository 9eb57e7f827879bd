// Sorts points along a Hilbert curve, which visits every cell of a square and never jumps. Points that are
// close in this order are close on the ground, which keeps the nodes of a PointIndex small.
import type { PointIndex } from './point-index.ts';

/** The curve fills a square of 2 to this power cells a side. */
const DEPTH = 16;

/** Which of the two 32-bit halves of a 64-bit number is which depends on the machine's byte order. */
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const LOW_HALF = IS_LITTLE_ENDIAN ? 0 : 1;
const HIGH_HALF = 1 - LOW_HALF;

/** The order of some points (x, y, x, y...) along a Hilbert curve, and how crowded they are at each scale. */
export function hilbertOrder(positions: Int32Array): { order: Uint32Array; peaks: PointIndex['peaks'] } {
  const count = positions.length / 2;

  // Find the square that holds every point.
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (let at = 0; at < positions.length; at += 2) {
    minX = Math.min(minX, positions[at] ?? 0);
    maxX = Math.max(maxX, positions[at] ?? 0);
    minY = Math.min(minY, positions[at + 1] ?? 0);
    maxY = Math.max(maxY, positions[at + 1] ?? 0);
  }
  const side = Math.max(maxX - minX, maxY - minY, 0) + 1;
  const perStep = 2 ** DEPTH / side;

  // A point's distance along the curve is the high half of a 64-bit key and its number the low, so that
  // the native sort can be used.
  const keys = new BigUint64Array(count);
  const halves = new Uint32Array(keys.buffer);
  for (let point = 0; point < count; point++) {
    const column = ((positions[2 * point] ?? 0) - minX) * perStep;
    const row = ((positions[2 * point + 1] ?? 0) - minY) * perStep;
    halves[2 * point + HIGH_HALF] = distanceAlong(column | 0, row | 0);
    halves[2 * point + LOW_HALF] = point;
  }
  keys.sort();

  // Split the sorted keys back into their halves.
  const order = new Uint32Array(count);
  const distances = new Uint32Array(count);
  for (let at = 0; at < count; at++) {
    order[at] = halves[2 * at + LOW_HALF] ?? 0;
    distances[at] = halves[2 * at + HIGH_HALF] ?? 0;
  }
  // For squares that halve in size, find the most points that any one of them holds.
  const peaks = Array.from({ length: DEPTH + 1 }, (_, depth) => ({
    side: side / 2 ** depth,
    points: depth === 0 ? count : longestRun(distances, 2 * (DEPTH - depth)),
  }));
  return { order, peaks };
}

/**
 * How far along the curve a cell lies. Each round picks a quadrant, which gives two more bits of the answer.
 */
function distanceAlong(column: number, row: number): number {
  let distance = 0;
  for (let bit = DEPTH - 1, x = column, y = row; bit >= 0; bit--) {
    const east = (x >> bit) & 1;
    const north = (y >> bit) & 1;
    distance = (distance << 2) | ((3 * east) ^ north);
    // In the southern quadrants the curve is mirrored on a diagonal. Masks do it without a branch.
    const south = north - 1;
    const swap = ((x ^ y) & south) ^ (-east & south);
    x ^= swap;
    y ^= swap;
  }
  return distance >>> 0;
}

/** The most points in any one square. They share the leading bits of their distances, and so form a run. */
function longestRun(distances: Uint32Array, ignoredBits: number): number {
  let longest = 0;
  for (let at = 0, run = 0, square = -1; at < distances.length; at++) {
    const next = (distances[at] ?? 0) >>> ignoredBits;
    run = next === square ? run + 1 : 1;
    square = next;
    if (run > longest) longest = run;
  }
  return longest;
}
