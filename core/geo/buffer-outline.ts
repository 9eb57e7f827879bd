// The outline of a study area's buffer, for drawing. Searches do not use it: they measure distances.
import type { GeometryCollection } from 'geojson';
import { centreOf } from './box.ts';
import { geometriesOf } from './geojson.ts';
import { packGeometry, type Geometry } from './geometry.ts';
import { mapPaths, vertexCount, type Parts } from './parts.ts';
import { readGeoJson } from './read-geojson.ts';
import { regionOf, type AreaShape } from './shape.ts';
import { turf } from './turf.ts';

/**
 * Turf buffers on a sphere. So the grid is shrunk a hundredfold and laid where the equator meets the prime
 * meridian, where so small a patch is as good as flat.
 */
const DEGREES_PER_METRE = 1e-7;
/** Detail smaller than this share of the buffer does not show in its outline, and is slow to work through. */
const DETAIL = 1 / 500;
/** Buffering takes far more than twice as long for twice the vertices, so more detail goes until few are left. */
const MOST_VERTICES = 1000;
const MOST_COARSENINGS = 10;
const STEPS_PER_QUARTER_CIRCLE = 24;

/**
 * Polygons that hold the area and its buffer, good to about 0.3% of the buffer's width, or less for
 * an area so intricate that it has to be coarsened. Undefined if it has no buffer.
 * Thousands of separate parts can take many seconds, so call this once for a search, and in a worker.
 */
export function bufferOutline(shape: AreaShape): Geometry | undefined {
  if (shape.bufferMetres === 0) return undefined;
  const centre = centreOf(shape.box);
  const moved = (parts: Parts, move: (value: number, origin: number) => number): Parts =>
    mapPaths(parts, (path) => path.map((value, at) => move(value, centre[at % 2] ?? 0)));
  const shrunk = moved(
    regionOf(shape).figure.parts,
    (metres, origin) => (metres - origin) * DEGREES_PER_METRE,
  );
  const radius = shape.bufferMetres * DEGREES_PER_METRE;

  const simpler = simplified(shrunk, radius * DETAIL);
  const options = { units: 'degrees', steps: STEPS_PER_QUARTER_CIRCLE } as const;
  const buffers = turf('buffer')(simpler, radius, options);
  const whole = buffers && buffers.features.length > 1 ? turf('union')(buffers) : buffers;

  const outline = moved(
    readGeoJson(whole, Infinity),
    (degrees, origin) => degrees / DEGREES_PER_METRE + origin,
  );
  return packGeometry(outline, shape.geometry.crs);
}

function simplified(parts: Parts, tolerance: number, coarsenings = 0): GeometryCollection {
  const all: GeometryCollection = { type: 'GeometryCollection', geometries: geometriesOf(parts) };
  const simpler = turf('simplify')(all, { tolerance, mutate: true });
  const isFewEnough = vertexCount(readGeoJson(simpler, Infinity)) <= MOST_VERTICES;
  return isFewEnough || coarsenings === MOST_COARSENINGS
    ? simpler
    : simplified(parts, tolerance * 2, coarsenings + 1);
}
