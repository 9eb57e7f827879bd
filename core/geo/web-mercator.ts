// Web Mercator (EPSG:3857), which treats WGS84's degrees as if they were on a sphere.
import type { Position } from './position.ts';

/** The sphere's radius in metres. */
export const MERCATOR_RADIUS = 6_378_137;
/** Half the width of the square that holds the world, and the latitude at which that square ends. */
export const MERCATOR_EDGE = Math.PI * MERCATOR_RADIUS;
export const MERCATOR_LATITUDE = 85.0511287798066;

const RADIANS = Math.PI / 180;

export function toMercator([longitude, latitude]: Position): Position {
  return [MERCATOR_RADIUS * longitude * RADIANS, MERCATOR_RADIUS * Math.asinh(Math.tan(latitude * RADIANS))];
}

export function fromMercator([x, y]: Position): Position {
  return [x / MERCATOR_RADIUS / RADIANS, Math.atan(Math.sinh(y / MERCATOR_RADIUS)) / RADIANS];
}
