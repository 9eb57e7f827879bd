import { centreOf, type Extent } from '../geo/box.ts';
import { distanceBetweenEdges, gridDistance } from '../geo/distance.ts';
import type { Location } from '../geo/location.ts';
import { extentIn, type Footprint } from '../geo/shape.ts';

/** Where a record puts its subject, in British National Grid metres. */
export interface Site {
  readonly x: number;
  readonly y: number;
  /** How far off, along either axis, another record's point for the same thing may fairly be. */
  readonly doubt: number;
}

/** A position that may be further out than this does not say which of a parish's monuments is meant. */
const MAX_DOUBT = 1000;
const METRES_PER_DEGREE = 111_000;

/** Undefined for a record with no position, one off the grid, or one too vague to link by. */
export function siteOf({ location, bounds }: Footprint): Site | undefined {
  const extent = bounds && extentIn({ bounds }, 'BRITISH_GRID');
  const [x, y] = location ? [location.easting, location.northing] : extent ? centreOf(extent) : [];
  if (x === undefined || y === undefined) return undefined;
  const rounding = location ? roundingOf(location, x, y) : 0;
  if (rounding > MAX_DOUBT) return undefined;
  // Any point in an area may stand for it.
  const spread = extent ? Math.max(extent.maxX - extent.minX, extent.maxY - extent.minY) / 2 : 0;
  return { x, y, doubt: Math.min(MAX_DOUBT, Math.max(rounding, spread)) };
}

/** The metres between two sites that their doubt does not explain. */
export function gapBetween(a: Site, b: Site): number {
  return distanceBetweenEdges(squareOf(a), squareOf(b), 'BRITISH_GRID');
}

/** All the positions that a site's doubt allows. */
export function squareOf({ x, y, doubt }: Site): Extent {
  return { minX: x - doubt, minY: y - doubt, maxX: x + doubt, maxY: y + doubt };
}

export function metresBetween(a: Site, b: Site): number {
  return gridDistance([a.x, a.y], [b.x, b.y]);
}

/**
 * A stated precision is a square around the point. Without one, round figures tell: 412200, 142200 is a
 * six-figure reference, and as it may have been cut short and not rounded, may be a whole 100 m out.
 */
function roundingOf({ precision, longitude, latitude }: Location, x: number, y: number): number {
  if (precision !== undefined && precision > 1) return precision / 2;
  const metres = [1000, 100, 10].find((unit) => x % unit === 0 && y % unit === 0);
  const degrees = [0.01, 0.001, 0.0001].find(
    (unit) => isMultiple(longitude, unit) && isMultiple(latitude, unit),
  );
  return metres ?? (degrees ? (degrees * METRES_PER_DEGREE) / 2 : 0);
}

/** To about 2 cm, which a position may have moved on its way through a protocol. */
function isMultiple(degrees: number, unit: number): boolean {
  return Math.abs(degrees - Math.round(degrees / unit) * unit) < 2e-7;
}
