// The Hilbert curve visits every cell of a square and never jumps, so points that are close along it are close on
// the ground. Catalogues and map indexes both keep their points in its order.
import { NEAR_BRITAIN } from './location.ts';

/** The curve fills a square of 2 to this power cells a side. */
export const CURVE_DEPTH = 16;
const CELLS = 2 ** CURVE_DEPTH;

/** Within a quadrant the curve may be mirrored on either diagonal, or on both. These two bits say how. */
const SWAPPED = 1;
const INVERTED = 2;
/** By the mirroring so far and four bits each of a column and a row: eight bits of distance, then the new mirroring. */
const FOUR_ROUNDS = Uint16Array.from({ length: 4 * 16 * 16 }, (_, at) =>
  fourRounds(at >> 8, (at >> 4) & 15, at & 15),
);

/** Keys are sorted by so many of their bits at a time. */
const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;

/** How far along the curve a cell lies. */
export function distanceAlong(column: number, row: number): number {
  let distance = 0;
  let mirroring = 0;
  for (let shift = CURVE_DEPTH - 4; shift >= 0; shift -= 4) {
    const step = FOUR_ROUNDS[(mirroring << 8) | (((column >> shift) & 15) << 4) | ((row >> shift) & 15)] ?? 0;
    distance = (distance << 8) | (step >> 2);
    mirroring = step & 3;
  }
  return distance >>> 0;
}

/** Each round picks a quadrant, which gives two more bits of the distance. The southern quadrants are mirrored. */
function fourRounds(mirroredAtFirst: number, column: number, row: number): number {
  let distance = 0;
  let mirroring = mirroredAtFirst;
  for (let bit = 3; bit >= 0; bit--) {
    const [x, y] = mirroring & SWAPPED ? [row, column] : [column, row];
    const flip = mirroring & INVERTED ? 1 : 0;
    const east = ((x >> bit) & 1) ^ flip;
    const north = ((y >> bit) & 1) ^ flip;
    distance = (distance << 2) | ((3 * east) ^ north);
    if (!north) mirroring ^= east ? SWAPPED | INVERTED : SWAPPED;
  }
  return (distance << 2) | mirroring;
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
  // This is a radix sort: the keys are put in order of their lowest digit, then of the next, and so on.
  let order = new Uint32Array(keys.length);
  let spare = new Uint32Array(keys.length);
  for (let at = 0; at < keys.length; at++) order[at] = at;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    sortByDigit(keys, shift, order, spare);
    [order, spare] = [spare, order];
  }
  return order;
}

function sortByDigit(keys: Uint32Array, shift: number, order: Uint32Array, sorted: Uint32Array): void {
  // Count the keys with each digit, to find where each digit's keys start.
  const starts = new Uint32Array(DIGITS + 1);
  for (let at = 0; at < keys.length; at++) {
    const after = (((keys[at] ?? 0) >>> shift) & (DIGITS - 1)) + 1;
    starts[after] = (starts[after] ?? 0) + 1;
  }
  for (let digit = 1; digit < DIGITS; digit++)
    starts[digit] = (starts[digit] ?? 0) + (starts[digit - 1] ?? 0);

  for (let at = 0; at < order.length; at++) {
    const position = order[at] ?? 0;
    const digit = ((keys[position] ?? 0) >>> shift) & (DIGITS - 1);
    const place = starts[digit] ?? 0;
    sorted[place] = position;
    starts[digit] = place + 1;
  }
}
