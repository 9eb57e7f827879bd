import { convert, isInDegrees, type Crs } from './crs.ts';
import { parseGridRef, type GridSquare } from './grid-ref.ts';
import type { Position } from './position.ts';
import { MERCATOR_EDGE } from './web-mercator.ts';

/** One point. Grid metres are kept to 1 cm and degrees to nine places, so that conversions round-trip. */
export interface Location {
  readonly longitude: number;
  readonly latitude: number;
  /** British National Grid. Absent for a place too far from Britain for the grid to mean anything. */
  readonly easting?: number;
  readonly northing?: number;
  /** The side in metres of the square, centred here, that the point stands for. */
  readonly precision?: number;
}

/** Undefined for what cannot be a position: not a number, out of range, or 0,0, which means "none". */
export function locate(position: Position, crs: Crs, precision?: number): Location | undefined {
  const [x, y] = position;
  if ((x === 0 && y === 0) || !isPlausible(position, crs)) return undefined;
  const degrees = convert(position, crs, 'WGS84');
  const [longitude, latitude] = [round(degrees[0], 1e9), round(degrees[1], 1e9)];
  if (crs !== 'BRITISH_GRID' && !isNearBritain(degrees)) return { longitude, latitude, precision };
  const [easting, northing] =
    crs === 'BRITISH_GRID' ? position : convert([longitude, latitude], 'WGS84', 'BRITISH_GRID');
  return { longitude, latitude, easting: round(easting, 100), northing: round(northing, 100), precision };
}

/** The centre of a grid square, or its corner when it is only 1 m across. */
export function locateSquare({ grid, easting, northing, size }: GridSquare): Location | undefined {
  const half = size > 1 ? size / 2 : 0;
  return locate([easting + half, northing + half], grid, size);
}

export function locateGridRef(text: string): Location | undefined {
  const square = parseGridRef(text);
  return square && locateSquare(square);
}

/** A location in one system. Undefined in a national system for a place far from Britain and Ireland. */
export function positionIn(location: Location, crs: Crs): Position | undefined {
  const { longitude, latitude, easting, northing } = location;
  if (crs === 'WGS84') return [longitude, latitude];
  if (easting === undefined || northing === undefined) return undefined;
  if (crs === 'BRITISH_GRID') return [easting, northing];
  const [x, y] = convert([longitude, latitude], 'WGS84', crs);
  return crs === 'IRISH_GRID' ? [round(x, 100), round(y, 100)] : [x, y];
}

/** Whether co-ordinates are in the range that their system is used for, seas included. */
export function isPlausible([x, y]: Position, crs: Crs): boolean {
  if (isInDegrees(crs)) return Math.abs(x) <= 180 && Math.abs(y) <= 90;
  if (crs === 'WEB_MERCATOR') return Math.abs(x) <= MERCATOR_EDGE && Math.abs(y) <= MERCATOR_EDGE;
  return x >= -1_000_000 && x <= 1_500_000 && y >= -1_000_000 && y <= 2_200_000;
}

/** The same, for everything in a box. */
export function allPlausible(box: Record<'minX' | 'minY' | 'maxX' | 'maxY', number>, crs: Crs): boolean {
  return isPlausible([box.minX, box.minY], crs) && isPlausible([box.maxX, box.maxY], crs);
}

/** The islands and their continental shelf, in degrees. */
export const NEAR_BRITAIN = { minX: -16, minY: 46, maxX: 6, maxY: 65 } as const;

export function isNearBritain([longitude, latitude]: Position): boolean {
  const { minX, minY, maxX, maxY } = NEAR_BRITAIN;
  return longitude >= minX && longitude <= maxX && latitude >= minY && latitude <= maxY;
}

function round(value: number, scale: number): number {
  return Math.round(value * scale) / scale;
}
