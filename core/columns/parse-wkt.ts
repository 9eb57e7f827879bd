import type { Geometry, Position } from 'geojson';
import { isNearBritain } from '../geo/location.ts';

const WKT =
  /^(?:SRID=\d+; ?)?(?:MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?(?:ZM?|M)? ?(\(.*\))$/is;
const DEGREES = /^\(?(-?\d\d?\.\d+)[,; ]+(-?\d\d?\.\d+)\)?$/;

/**
 * Well-known text as GeoJSON, as far as placing a record needs: each ring of a polygon becomes a polygon,
 * and a collection becomes its vertices. Also "51.179, -1.826", as web maps copy a place.
 * Undefined for anything else, or WKT that is cut short.
 */
export function parseWkt(text: string): Geometry | undefined {
  const [, kind, body] = WKT.exec(text) ?? [];
  if (!kind || !body) return pointInDegrees(text);
  if (body.split('(').length !== body.split(')').length) return undefined;
  const parts = [...body.matchAll(/\(([^()]+)\)/g)].map(([, list = '']) => list.split(',').map(positionOf));
  const vertices = parts.flat();
  if (vertices.length === 0 || !vertices.flat().every(Number.isFinite)) return undefined;
  switch (kind.toUpperCase()) {
    case 'LINESTRING':
      return { type: 'MultiLineString', coordinates: parts };
    case 'POLYGON':
      return { type: 'MultiPolygon', coordinates: parts.map((ring) => [ring]) };
    default:
      return { type: 'MultiPoint', coordinates: vertices };
  }
}

/** In Britain a latitude cannot pass for a longitude, so either may come first. */
function pointInDegrees(text: string): Geometry | undefined {
  const [a = NaN, b = NaN] = DEGREES.exec(text)?.slice(1).map(Number) ?? [];
  const [x, y] = a < b ? [a, b] : [b, a];
  return isNearBritain([x, y]) ? { type: 'MultiPoint', coordinates: [[x, y]] } : undefined;
}

function positionOf(pair: string): Position {
  const [x, y] = pair.trim().split(/\s+/);
  return [Number(x), Number(y)];
}
