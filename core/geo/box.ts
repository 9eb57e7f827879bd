import { convert, isKept, metreIn, type Crs, type KeptCrs } from './crs.ts';
import { NEAR_BRITAIN } from './location.ts';
import type { Position } from './position.ts';

export interface Extent {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

export interface Box extends Extent {
  readonly crs: KeptCrs;
}

const CENTRAL_EASTING = { BRITISH_GRID: 400_000, IRISH_GRID: 200_000 };

export function boxAround(positions: Iterable<Position>, crs: Box['crs']): Box | undefined {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of positions) {
    minX = Math.min(minX, x);
    minY = Math.min(minY, y);
    maxX = Math.max(maxX, x);
    maxY = Math.max(maxY, y);
  }
  return minX <= maxX ? { minX, minY, maxX, maxY, crs } : undefined;
}

/** The box around positions in any system. It is in WGS84 unless boxes are kept in theirs. */
export function keptBoxAround(positions: readonly Position[], crs: Crs): Box | undefined {
  if (isKept(crs)) return boxAround(positions, crs);
  return boxAround(
    positions.map((position) => convert(position, crs, 'WGS84')),
    'WGS84',
  );
}

/** The smallest box that holds all of some boxes. One that lies wholly off a national grid is left out. */
export function unionOf(boxes: readonly (Box | undefined)[], crs: Box['crs']): Box | undefined {
  const corners: Position[] = [];
  for (const given of boxes) {
    const box = given && boxIn(given, crs);
    if (box) corners.push([box.minX, box.minY], [box.maxX, box.maxY]);
  }
  return boxAround(corners, crs);
}

/**
 * The box in another system that encloses this one. Going to a national grid, only the part near Britain
 * is kept; undefined when there is none.
 */
export function boxIn(box: Box, crs: Box['crs']): Box | undefined {
  if (box.crs === crs) return box;
  const source = box.crs === 'WGS84' ? intersection(box, NEAR_BRITAIN) : box;
  if (!source) return undefined;
  const steps = stepsAlong(box);
  // An edge bulges most at the grid's central meridian, which the steps may straddle.
  const meridian = box.crs === 'WGS84' ? (crs === 'IRISH_GRID' ? -8 : -2) : CENTRAL_EASTING[box.crs];
  const bulges = [source.minY, source.maxY].map((y): Position => [meridian, y]);
  const crosses = source.minX < meridian && meridian < source.maxX;
  return boxAround(
    [...outlineOf(source, steps), ...(crosses ? bulges : [])].map((position) =>
      convert(position, box.crs, crs),
    ),
    crs,
  );
}

/** Edges curve under projection, so a long one is followed in steps; a building's corners are enough. */
export function stepsAlong(box: Box): number {
  const metres = Math.max(box.maxX - box.minX, box.maxY - box.minY) / metreIn(box.crs);
  return Math.min(64, Math.max(1, Math.ceil(metres / 2000)));
}

/** Positions around a box, anticlockwise from its south-west corner, `steps` to a side. */
export function outlineOf({ minX, minY, maxX, maxY }: Extent, steps: number): Position[] {
  const side = (from: Position, to: Position): Position[] =>
    Array.from({ length: steps }, (_, step) => [
      from[0] + ((to[0] - from[0]) * step) / steps,
      from[1] + ((to[1] - from[1]) * step) / steps,
    ]);
  return [
    ...side([minX, minY], [maxX, minY]),
    ...side([maxX, minY], [maxX, maxY]),
    ...side([maxX, maxY], [minX, maxY]),
    ...side([minX, maxY], [minX, minY]),
  ];
}

export function centreOf({ minX, minY, maxX, maxY }: Extent): Position {
  return [(minX + maxX) / 2, (minY + maxY) / 2];
}

/** A box cut in two across its longer side. */
export function halvesOf(box: Extent): Extent[] {
  const [x, y] = [(box.minX + box.maxX) / 2, (box.minY + box.maxY) / 2];
  const isWide = box.maxX - box.minX > box.maxY - box.minY;
  const [first, second] = isWide ? [{ maxX: x }, { minX: x }] : [{ maxY: y }, { minY: y }];
  return [
    { ...box, ...first },
    { ...box, ...second },
  ];
}

export function isPoint({ minX, minY, maxX, maxY }: Extent): boolean {
  return minX === maxX && minY === maxY;
}

export function padded<T extends Extent>(box: T, margin: number): T {
  const { minX, minY, maxX, maxY } = box;
  return { ...box, minX: minX - margin, minY: minY - margin, maxX: maxX + margin, maxY: maxY + margin };
}

/** Edges count: boxes that only touch do overlap. Both must be in one system. */
export function overlaps(a: Extent, b: Extent): boolean {
  return a.minX <= b.maxX && a.maxX >= b.minX && a.minY <= b.maxY && a.maxY >= b.minY;
}

export function encloses(outer: Extent, inner: Extent): boolean {
  return (
    inner.minX >= outer.minX &&
    inner.maxX <= outer.maxX &&
    inner.minY >= outer.minY &&
    inner.maxY <= outer.maxY
  );
}

export function intersection(a: Extent, b: Extent): Extent | undefined {
  if (!overlaps(a, b)) return undefined;
  return {
    minX: Math.max(a.minX, b.minX),
    minY: Math.max(a.minY, b.minY),
    maxX: Math.min(a.maxX, b.maxX),
    maxY: Math.min(a.maxY, b.maxY),
  };
}
