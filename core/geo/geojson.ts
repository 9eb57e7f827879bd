// Makes a record's geometry from GeoJSON, and GeoJSON from a geometry.
import type { Geometry as GeoJson } from 'geojson';
import { encloses } from './box.ts';
import { convertVertices } from './convert-parts.ts';
import { isInDegrees, isKept, type Crs } from './crs.ts';
import { packGeometry, partsIn, unitsIn, type Geometry } from './geometry.ts';
import { allPlausible, NEAR_BRITAIN } from './location.ts';
import { extentOf, mapPaths, positionsOf, vertexCount, type Parts } from './parts.ts';
import { GeometryFault, readGeoJson } from './read-geojson.ts';
import { repaired } from './repair.ts';

/** The most vertices that one record's geometry may have. */
const RECORD_VERTICES = 100_000;

/** With neither member, it was a lone point, which a record's `location` already gives. */
export interface GeometryReading {
  readonly geometry?: Geometry;
  /** Why it cannot be used, such as "a polygon crosses itself at 412245.0, 142195.0". Use its box, and say so. */
  readonly fault?: string;
}

/** Reads any GeoJSON geometry, feature or collection. Open rings are closed, and either winding is accepted. */
export function geometryFrom(json: unknown, crs: Crs): GeometryReading {
  try {
    const parts = readGeoJson(json, RECORD_VERTICES);
    if (!allPlausible(extentOf(parts), crs)) return { fault: `its co-ordinates are out of range for ${crs}` };
    if (vertexCount(parts) === 1) return {};
    const kept = isKept(crs) ? crs : 'WGS84';
    return { geometry: packGeometry(convertVertices(repaired(parts, crs), crs, kept), kept) };
  } catch (error) {
    if (error instanceof GeometryFault) return { fault: error.message };
    throw error;
  }
}

/**
 * A geometry as GeoJSON of the simplest type that holds it, rounded to about a centimetre.
 * Undefined on a national grid if any of it is too far from Britain.
 */
export function toGeoJson(geometry: Geometry, crs: Crs): GeoJson | undefined {
  const goesOntoGrid = isInDegrees(geometry.crs) && !isInDegrees(crs);
  if (goesOntoGrid && !encloses(NEAR_BRITAIN, extentOf(partsIn(geometry, geometry.crs)))) return undefined;
  const units = unitsIn(crs);
  const rounded = mapPaths(partsIn(geometry, crs), (path) =>
    path.map((value) => Math.round(value * units) / units),
  );
  const geometries = geometriesOf(rounded);
  return geometries.length === 1 ? geometries[0] : { type: 'GeometryCollection', geometries };
}

/** One GeoJSON geometry for each kind of part that there is. */
export function geometriesOf(parts: Parts): GeoJson[] {
  const points = positionsOf(parts.points);
  const lines = parts.lines.map(positionsOf);
  const polygons = parts.polygons.map((rings) => rings.map(positionsOf));
  const found: GeoJson[] = [];
  if (points.length > 1) found.push({ type: 'MultiPoint', coordinates: points });
  else if (points[0]) found.push({ type: 'Point', coordinates: points[0] });
  if (lines.length > 1) found.push({ type: 'MultiLineString', coordinates: lines });
  else if (lines[0]) found.push({ type: 'LineString', coordinates: lines[0] });
  if (polygons.length > 1) found.push({ type: 'MultiPolygon', coordinates: polygons });
  else if (polygons[0]) found.push({ type: 'Polygon', coordinates: polygons[0] });
  return found;
}
