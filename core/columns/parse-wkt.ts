import type { Geometry, Position } from 'geojson';

const WKT =
  /^(?:SRID=\d+; ?)?(?:MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?(?:ZM?|M)? ?(\(.*\))$/is;

/**
 * Well-known text as GeoJSON, as far as placing a record needs: each ring of a polygon becomes a polygon,
 * and a collection becomes its vertices. Undefined when it is not WKT, or is cut short.
 */
export function parseWkt(text: string): Geometry | undefined {
  const [, kind, body] = WKT.exec(text) ?? [];
  if (!kind || !body || body.split('(').length !== body.split(')').length) return undefined;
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

function positionOf(pair: string): Position {
  const [x, y] = pair.trim().split(/\s+/);
  return [Number(x), Number(y)];
}
