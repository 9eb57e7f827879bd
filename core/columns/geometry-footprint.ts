import { boxIn, centreOf, keptBoxAround, type Box } from '../geo/box.ts';
import type { Crs } from '../geo/crs.ts';
import { geometryFrom } from '../geo/geojson.ts';
import { isPlausible, locate } from '../geo/location.ts';
import type { Position } from '../geo/position.ts';
import type { Footprint } from '../geo/shape.ts';
import type { ColumnMapping } from './column-mapping.ts';
import { parseDecimal } from './parse-number.ts';

export interface DrawnFootprint extends Footprint {
  /** Why its outline could not be kept, so that it has only bounds. */
  readonly fault?: string;
}

/**
 * Where a GeoJSON geometry puts a record: a point and, for anything larger, its bounds and outline.
 * Undefined when it
 * is empty, malformed or off the map. The size of the numbers tells degrees from metres.
 */
export function geometryFootprint(
  geometry: unknown,
  { grid, datum }: Pick<ColumnMapping, 'grid' | 'datum'>,
  crs?: Crs,
): DrawnFootprint | undefined {
  const vertices: Position[] = [];
  collectVertices(geometry, vertices, Infinity);
  const [first] = vertices;
  if (!first) return undefined;
  // Exports often keep a label that their co-ordinates have lost.
  const inDegrees = isPlausible(first, datum);
  const suits = inDegrees === (crs === 'WGS84' || crs === 'OSGB36');
  const system = crs && suits ? crs : inDegrees ? datum : grid;
  if (!vertices.every((vertex) => isPlausible(vertex, system))) return undefined;

  const bounds = vertices.length > 1 ? boundsOf(vertices, system) : undefined;
  if (!bounds || (bounds.minX === bounds.maxX && bounds.minY === bounds.maxY)) {
    const location = locate(first, system);
    return location && { location };
  }
  // The middle of a winding line's box may be far from the line.
  const onLine = isLine(geometry) ? vertices[vertices.length >> 1] : undefined;
  const location =
    onLine && vertices.length > 2 ? locate(onLine, system) : locate(centreOf(bounds), bounds.crs);
  return { location, bounds, ...geometryFrom(geometry, system) };
}

/** Some vertex of a GeoJSON geometry, as it is written. */
export function firstVertex(geometry: unknown): Position | undefined {
  const vertices: Position[] = [];
  collectVertices(geometry, vertices, 1);
  return vertices[0];
}

function boundsOf(vertices: readonly Position[], crs: Crs): Box | undefined {
  const box = keptBoxAround(vertices, crs);
  return box?.crs === 'IRISH_GRID' ? boxIn(box, 'WGS84') : box;
}

function collectVertices(node: unknown, vertices: Position[], most: number, depth = 0): void {
  if (typeof node !== 'object' || node === null || depth > 12 || vertices.length >= most) return;
  if (!Array.isArray(node)) {
    if ('coordinates' in node) collectVertices(node.coordinates, vertices, most, depth + 1);
    if ('geometries' in node) collectVertices(node.geometries, vertices, most, depth + 1);
    return;
  }
  const items: unknown[] = node;
  const [x, y] = [ordinate(items[0]), ordinate(items[1])];
  if (x !== undefined && y !== undefined) vertices.push([x, y]);
  else for (const item of items) collectVertices(item, vertices, most, depth + 1);
}

function ordinate(item: unknown): number | undefined {
  if (typeof item === 'string') return parseDecimal(item);
  return typeof item === 'number' ? item : undefined;
}

function isLine(geometry: unknown): boolean {
  const type = typeof geometry === 'object' && geometry !== null && 'type' in geometry && geometry.type;
  return type === 'LineString' || type === 'MultiLineString';
}
