// Makes one footprint from the shapes that a record gives, whether as WKT or as GML.
import type { Geometry as GeoJson } from 'geojson';
import { geometryFootprint, type DrawnFootprint } from '../../core/columns/geometry-footprint.ts';
import type { Crs } from '../../core/geo/crs.ts';

/** One of a record's shapes, as far as it could be read. */
export interface DrawnShape {
  readonly json?: GeoJson;
  /** Without it, the size of the numbers tells degrees from British Grid metres. */
  readonly crs?: Crs;
  /** Why it is not whole. `json` then holds whichever of its positions were found. */
  readonly fault?: string;
}

const USUAL_SYSTEMS = { grid: 'BRITISH_GRID', datum: 'WGS84' } as const;

/**
 * The shapes as the parts of one outline. A lone point only marks where a record is, so it is no part of that. A record
 * may give the same ground in several systems, so only those in the first one's system are used.
 */
export function drawnFootprint(shapes: readonly DrawnShape[]): DrawnFootprint {
  const outlines = shapes.filter((shape) => !isLonePoint(shape));
  const first = outlines.find(({ json }) => json);
  const parts = first ? outlines.filter(({ crs }) => crs === first.crs) : outlines;
  const geometries = parts.flatMap(({ json }) => json ?? []);
  const whole = geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0];
  const footprint = geometryFootprint(whole, USUAL_SYSTEMS, first?.crs);
  const fault = parts.find((shape) => shape.fault)?.fault;
  if (fault) return { location: footprint?.location, bounds: footprint?.bounds, fault };
  if (footprint) return footprint;
  const point = shapes.find(isLonePoint);
  return geometryFootprint(point?.json, USUAL_SYSTEMS, point?.crs) ?? {};
}

function isLonePoint({ json, fault }: DrawnShape): boolean {
  return !fault && (json?.type === 'Point' || (json?.type === 'MultiPoint' && json.coordinates.length === 1));
}

/** For a shape in a reference system that cannot be converted. */
export const UNKNOWN_SYSTEM: DrawnShape = { fault: 'it is not in WGS84 or a British or Irish grid' };
