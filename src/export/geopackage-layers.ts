// The layers of a GeoPackage, and the binary form of their geometries (OGC 12-128r18, clause 2.1.3).
import type { Geometry, GeometryCollection, Position } from 'geojson';

export interface Layer {
  readonly name: string;
  readonly type: 'POINT' | 'MULTIPOINT' | 'MULTILINESTRING' | 'MULTIPOLYGON';
}

export type SimpleGeometry = Exclude<Geometry, GeometryCollection>;

/** The one layer of an export without outlines. */
export const RECORDS: Layer = { name: 'records', type: 'POINT' };

/** A GIS styles and edits a layer as one kind of geometry, so an export with outlines has a layer for each kind. */
export const POINTS: Layer = { name: 'points', type: 'POINT' };
const MULTIPOINTS: Layer = { name: 'multipoints', type: 'MULTIPOINT' };
const LINES: Layer = { name: 'lines', type: 'MULTILINESTRING' };
const POLYGONS: Layer = { name: 'polygons', type: 'MULTIPOLYGON' };

/** The features that a geometry becomes, each of its layer's own type. One of mixed kinds is in several layers. */
export function featuresOf(geometry: Geometry): { layer: Layer; geometry: SimpleGeometry }[] {
  switch (geometry.type) {
    case 'Point':
      return [{ layer: POINTS, geometry }];
    case 'MultiPoint':
      return [{ layer: MULTIPOINTS, geometry }];
    case 'LineString':
      return featuresOf({ type: 'MultiLineString', coordinates: [geometry.coordinates] });
    case 'MultiLineString':
      return [{ layer: LINES, geometry }];
    case 'Polygon':
      return featuresOf({ type: 'MultiPolygon', coordinates: [geometry.coordinates] });
    case 'MultiPolygon':
      return [{ layer: POLYGONS, geometry }];
    case 'GeometryCollection':
      return geometry.geometries.flatMap(featuresOf);
  }
}

const LITTLE_ENDIAN = 1;
export const BRITISH_GRID_EPSG = 27700;
const WKB_TYPES = { Point: 1, LineString: 2, Polygon: 3, MultiPoint: 4, MultiLineString: 5, MultiPolygon: 6 };

/** "GP", version 0, flags that give the byte order and no envelope, and the coordinate system. */
const HEADER = Buffer.concat([Buffer.of(0x47, 0x50, 0, LITTLE_ENDIAN), whole(BRITISH_GRID_EPSG)]);

export function geometryBlob(geometry: SimpleGeometry): Buffer {
  return Buffer.concat([HEADER, ...wellKnownBinary(geometry)]);
}

function wellKnownBinary(geometry: SimpleGeometry): Buffer[] {
  return [Buffer.of(LITTLE_ENDIAN), whole(WKB_TYPES[geometry.type]), ...contentOf(geometry)];
}

function contentOf({ type, coordinates }: SimpleGeometry): Buffer[] {
  const path = (positions: Position[]): Buffer[] => [whole(positions.length), doubles(positions)];
  switch (type) {
    case 'Point':
      return [doubles([coordinates])];
    case 'LineString':
      return path(coordinates);
    case 'Polygon':
      return list(coordinates, path);
    case 'MultiPoint':
      return list(coordinates, (part) => wellKnownBinary({ type: 'Point', coordinates: part }));
    case 'MultiLineString':
      return list(coordinates, (part) => wellKnownBinary({ type: 'LineString', coordinates: part }));
    case 'MultiPolygon':
      return list(coordinates, (part) => wellKnownBinary({ type: 'Polygon', coordinates: part }));
  }
}

function list<Item>(items: readonly Item[], write: (item: Item) => Buffer[]): Buffer[] {
  return [whole(items.length), ...items.flatMap(write)];
}

function whole(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function doubles(positions: readonly Position[]): Buffer {
  const bytes = Buffer.allocUnsafe(16 * positions.length);
  for (const [index, [x = NaN, y = NaN]] of positions.entries()) {
    bytes.writeDoubleLE(x, 16 * index);
    bytes.writeDoubleLE(y, 16 * index + 8);
  }
  return bytes;
}

/** Every vertex of a geometry. */
export function verticesOf({ type, coordinates }: SimpleGeometry): Position[] {
  if (type === 'Point') return [coordinates];
  if (type === 'MultiPoint' || type === 'LineString') return coordinates;
  return type === 'MultiPolygon' ? coordinates.flat(2) : coordinates.flat();
}
