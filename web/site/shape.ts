// Points, lines and polygons, as the page holds a site or a record's outline, and their way to and from GeoJSON.
import Polygon from 'ol/geom/Polygon.js';
import { containsExtent } from 'ol/extent.js';

export type Position = [x: number, y: number];
export type Path = Position[];

export interface Shape {
  readonly points: Path;
  readonly lines: Path[];
  /** Each is a list of rings in any order. A place is inside if it is ringed an odd number of times. */
  readonly polygons: Path[][];
}

/** The reference systems that a site may be in, by the names that an address gives them. */
export const SYSTEMS = {
  british: 'British Grid',
  irish: 'Irish Grid',
  itm: 'Irish Transverse Mercator',
  wgs84: 'Degrees (WGS84)',
} as const;

export type System = keyof typeof SYSTEMS;

/** No system that is used on the Earth has larger numbers. */
const LARGEST_ORDINATE = 1e8;
const LARGEST_DEGREES = 180;

export function isSystem(text: string): text is System {
  return Object.hasOwn(SYSTEMS, text);
}

export function emptyShape(): Shape {
  return { points: [], lines: [], polygons: [] };
}

export function verticesOf({ points, lines, polygons }: Shape): Path {
  return [points, ...lines, ...polygons.flat()].flat();
}

/** A shapefile lists all of a feature's rings together. Each one that is not a hole is a polygon. */
export function polygonCount({ polygons }: Shape): number {
  const shells = polygons.flatMap((paths) => {
    const rings = paths.map((path) => new Polygon([path]));
    return rings.filter((ring) => rings.filter((other) => surrounds(other, ring)).length % 2 === 0);
  });
  return shells.length;
}

function surrounds(outer: Polygon, inner: Polygon): boolean {
  if (outer === inner || !containsExtent(outer.getExtent(), inner.getExtent())) return false;
  // A hole may touch its shell at a vertex, so the middle of an edge is tried.
  const [ax = 0, ay = 0, bx = 0, by = 0] = inner.getFlatCoordinates();
  return outer.containsXY((ax + bx) / 2, (ay + by) / 2);
}

export function looksLikeDegrees(shape: Shape): boolean {
  return verticesOf(shape).every((position) => position.every((value) => Math.abs(value) <= LARGEST_DEGREES));
}

export function mapPositions({ points, lines, polygons }: Shape, move: (from: Position) => Position): Shape {
  const moved = (path: Path): Path => path.map(move);
  return {
    points: moved(points),
    lines: lines.map(moved),
    polygons: polygons.map((rings) => rings.map(moved)),
  };
}

export function toGeoJson({ points, lines, polygons }: Shape): object {
  const geometries = [
    { type: 'MultiPoint', coordinates: points },
    { type: 'MultiLineString', coordinates: lines },
    { type: 'MultiPolygon', coordinates: polygons },
  ];
  return {
    type: 'GeometryCollection',
    geometries: geometries.filter(({ coordinates }) => coordinates.length > 0),
  };
}

/**
 * The shape of any GeoJSON geometry, feature or collection. Whether its polygons are sound is the API's to say.
 * @throws Error whose message is a clause that can follow a colon.
 */
export function fromGeoJson(json: unknown): Shape {
  const shape = emptyShape();
  const addPoint = (value: unknown): void => void shape.points.push(positionOf(value));
  const addLine = (value: unknown): void => void shape.lines.push(pathOf(value));
  const addPolygon = (value: unknown): void => void shape.polygons.push(listOf(value).map(pathOf));

  function add(value: unknown): void {
    const type = memberOf(value, 'type');
    const coordinates = memberOf(value, 'coordinates');
    const geometry = memberOf(value, 'geometry');
    if (type === 'Point') addPoint(coordinates);
    else if (type === 'MultiPoint') listOf(coordinates).forEach(addPoint);
    else if (type === 'LineString') addLine(coordinates);
    else if (type === 'MultiLineString') listOf(coordinates).forEach(addLine);
    else if (type === 'Polygon') addPolygon(coordinates);
    else if (type === 'MultiPolygon') listOf(coordinates).forEach(addPolygon);
    else if (type === 'GeometryCollection') listOf(memberOf(value, 'geometries')).forEach(add);
    else if (type === 'FeatureCollection') listOf(memberOf(value, 'features')).forEach(add);
    else if (type !== 'Feature') throw new Error(`it has ${quoted(type)} where a GeoJSON type should be`);
    else if (geometry != null) add(geometry);
  }

  add(json);
  return shape;
}

/** One member of a value that may not be an object at all. */
export function memberOf(value: unknown, key: string): unknown {
  return value instanceof Object ? Reflect.get(value, key) : undefined;
}

function pathOf(value: unknown): Path {
  return listOf(value).map(positionOf);
}

/** A height is dropped. Some programs write their numbers as text. */
function positionOf(value: unknown): Position {
  const ordinates = (Array.isArray(value) ? listOf(value) : []).map((each) =>
    typeof each === 'string' && each.trim() !== '' ? Number(each) : each,
  );
  const [x, y] = ordinates;
  if (isOrdinate(x) && isOrdinate(y)) return [x, y];
  throw new Error(`it has ${quoted(value)} where a pair of co-ordinates should be`);
}

function isOrdinate(value: unknown): value is number {
  return typeof value === 'number' && Math.abs(value) <= LARGEST_ORDINATE;
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Error(`it has ${quoted(value)} where a list should be`);
}

function quoted(value: unknown): string {
  return value === undefined ? 'nothing' : JSON.stringify(value).replace(/^(.{40}).+/s, '$1…');
}
