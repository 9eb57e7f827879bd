import type { Geometry, Position } from 'geojson';
import { isNearBritain } from '../geo/location.ts';

const WKT =
  /^(?:SRID=\d+; ?)?(?:MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?(?:ZM?|M)? ?(\(.*\))$/is;
const DEGREES = /^\(?(-?\d\d?\.\d+)[,; ]+(-?\d\d?\.\d+)\)?$/;

const MEMBER_START = /(?=POINT|LINESTRING|POLYGON)/i;
const BETWEEN_POLYGONS = /(?<=\))\s*\)\s*,\s*\(\s*(?=\()/;

/**
 * Well-known text as GeoJSON. Also "51.179, -1.826", as web maps copy a place.
 * Undefined for anything else, or WKT that is cut short.
 */
export function parseWkt(text: string): Geometry | undefined {
  const [, kind, body] = WKT.exec(text) ?? [];
  if (!kind || !body) return pointInDegrees(text);
  if (body.split('(').length !== body.split(')').length) return undefined;
  const isCollection = kind.toUpperCase() === 'GEOMETRYCOLLECTION';
  const members = (isCollection ? body.split(MEMBER_START) : [kind + body]).filter((member) =>
    /\d/.test(member),
  );
  const geometries = members.map(parseMember);
  if (!geometries.every((geometry) => geometry !== undefined)) return undefined;
  return isCollection && geometries.length > 0 ? { type: 'GeometryCollection', geometries } : geometries[0];
}

/** Anything but a collection, from the name of its kind onwards. */
function parseMember(text: string): Geometry | undefined {
  const groups = text.split(BETWEEN_POLYGONS).map(pathsIn);
  const vertices = groups.flat(2);
  if (vertices.length === 0 || !vertices.flat().every(Number.isFinite)) return undefined;
  if (/^POLYGON/i.test(text)) return { type: 'MultiPolygon', coordinates: groups };
  if (/^LINESTRING/i.test(text)) return { type: 'MultiLineString', coordinates: groups.flat() };
  return { type: 'MultiPoint', coordinates: vertices };
}

function pathsIn(text: string): Position[][] {
  return [...text.matchAll(/\(([^()]+)\)/g)].map(([, list = '']) => list.split(',').map(positionOf));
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
