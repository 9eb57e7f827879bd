// Reads the points, lines and polygons out of GeoJSON that has not been checked. It stops at the first fault, and
// as soon as there are too many vertices, so a large bad value costs no more than a good one.
import { quote } from '../input-error.ts';
import type { Parts, Path } from './parts.ts';

/** What is wrong with some GeoJSON. Its message is a clause that can follow a colon. */
export class GeometryFault extends Error {
  override readonly name: string = 'GeometryFault';
}

export class TooManyVertices extends GeometryFault {
  override readonly name = 'TooManyVertices';
}

const MOST_NESTING = 12;

/**
 * The parts of any geometry, feature or collection, with their rings just as they were given. Heights are dropped,
 * and features with no geometry are passed over.
 * @throws GeometryFault
 */
export function readGeoJson(json: unknown, maxVertices: number): Parts {
  const points: Path[] = [];
  const lines: Path[] = [];
  const polygons: Path[][] = [];
  let vertices = 0;

  function readPath(value: unknown, where: string): Path {
    const positions = listAt(value, where);
    vertices += positions.length;
    if (vertices > maxVertices) throw new TooManyVertices(`it has more than ${maxVertices} vertices`);
    const path = new Float64Array(positions.length * 2);
    positions.forEach((position, index) => {
      const x = ordinate(position, 0);
      const y = ordinate(position, 1);
      if (!Number.isFinite(x + y))
        throw new GeometryFault(`${where} holds ${shown(position)}, not two numbers`);
      path[index * 2] = x;
      path[index * 2 + 1] = y;
    });
    return path;
  }

  function readLine(value: unknown, where: string): void {
    const line = readPath(value, where);
    if (line.length === 2) throw new GeometryFault(`${where} is a line with only one position`);
    if (line.length > 0) lines.push(line);
  }

  function readPolygon(value: unknown, where: string): void {
    const rings = listAt(value, where).map((ring, index) => {
      const path = readPath(ring, `${where}[${index}]`);
      if (path.length < 6)
        throw new GeometryFault(`${where}[${index}] is a ring with fewer than three corners`);
      return path;
    });
    if (rings.length > 0) polygons.push(rings);
  }

  function readObject(value: unknown, where: string, depth: number): void {
    if (depth > MOST_NESTING) throw new GeometryFault('its collections are nested too deeply');
    const type = memberOf(value, 'type');
    const readEach = (key: string, read: (item: unknown, where: string) => void): void => {
      for (const [index, item] of listAt(memberOf(value, key), where + key).entries()) {
        read(item, `${where}${key}[${index}]`);
      }
    };
    const readMember = (item: unknown, at: string): void => readObject(item, `${at}.`, depth + 1);
    const [coordinates, at] = [memberOf(value, 'coordinates'), `${where}coordinates`];
    const geometry = memberOf(value, 'geometry');

    if (type === 'Point') points.push(readPath([coordinates], at));
    else if (type === 'MultiPoint') points.push(readPath(coordinates, at));
    else if (type === 'LineString') readLine(coordinates, at);
    else if (type === 'MultiLineString') readEach('coordinates', readLine);
    else if (type === 'Polygon') readPolygon(coordinates, at);
    else if (type === 'MultiPolygon') readEach('coordinates', readPolygon);
    else if (type === 'GeometryCollection') readEach('geometries', readMember);
    else if (type === 'FeatureCollection') readEach('features', readMember);
    else if (type !== 'Feature') throw new GeometryFault(`${shown(value)} is not of a type that GeoJSON has`);
    else if (geometry != null) readMember(geometry, `${where}geometry`);
  }

  readObject(json, '', 0);
  if (vertices === 0) throw new GeometryFault('it holds no positions');
  return { points: new Float64Array(points.flatMap((path) => [...path])), lines, polygons };
}

/** One member of a value that may not be an object at all. */
export function memberOf(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}

function listAt(value: unknown, where: string): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new GeometryFault(`${where} should be a list, and is ${shown(value)}`);
}

/** Some exports write their numbers as text. NaN for anything else. */
function ordinate(position: unknown, axis: 0 | 1): number {
  const value: unknown = Array.isArray(position) ? position[axis] : undefined;
  if (typeof value === 'string' && value.trim() !== '') return Number(value);
  return typeof value === 'number' ? value : NaN;
}

/** A value for a message. What is nested in it is left out, since that may be of any size. */
function shown(value: unknown): string {
  if (value === undefined) return 'missing';
  if (Array.isArray(value)) return `[${value.slice(0, 3).map(shownFlat).join(', ')}]`;
  const type = memberOf(value, 'type');
  return type === undefined ? shownFlat(value) : `the type ${shownFlat(type)}`;
}

function shownFlat(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}
