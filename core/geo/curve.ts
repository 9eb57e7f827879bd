// The Hilbert curve visits every cell of a square and never jumps, so points that are close along it are close on
// the ground. Catalogues and map indexes both keep their points in its order.
import { NEAR_BRITAIN } from './location.ts';

/** The curve fills a square of 2 to this power cells a side. */
export const CURVE_DEPTH = 16;
const CELLS = 2 ** CURVE_DEPTH;

/** Which of the two 32-bit halves of a 64-bit number is which depends on the machine's byte order. */
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const LOW_HALF = IS_LITTLE_ENDIAN ? 0 : 1;
const HIGH_HALF = 1 - LOW_HALF;

/** How far along the curve a cell lies. Each round picks a quadrant, which gives two more bits of the answer. */
export function distanceAlong(column: number, row: number): number {
  let distance = 0;
  for (let bit = CURVE_DEPTH - 1, x = column, y = row; bit >= 0; bit--) {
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

/**
 * The distance along one fixed curve over Britain and Ireland, whose cells are about 30 m across. A position
 * beyond them takes the nearest cell.
 */
export function curveKey(longitude: number, latitude: number): number {
  const { minX, minY, maxX, maxY } = NEAR_BRITAIN;
  return distanceAlong(cellAt((longitude - minX) / (maxX - minX)), cellAt((latitude - minY) / (maxY - minY)));
}

function cellAt(share: number): number {
  return Math.min(CELLS - 1, Math.max(0, Math.floor(share * CELLS)));
}

/** The positions of some keys, from the least key to the greatest. Equal keys keep their order. */
export function orderByKeys(keys: Uint32Array): Uint32Array {
  // A key is the high half of a 64-bit number and its position the low, so that the native sort can be used.
  const pairs = new BigUint64Array(keys.length);
  const halves = new Uint32Array(pairs.buffer);
  for (let at = 0; at < keys.length; at++) {
    halves[2 * at + HIGH_HALF] = keys[at] ?? 0;
    halves[2 * at + LOW_HALF] = at;
  }
  pairs.sort();
  const order = new Uint32Array(keys.length);
  for (let at = 0; at < keys.length; at++) order[at] = halves[2 * at + LOW_HALF] ?? 0;
  return order;
}
