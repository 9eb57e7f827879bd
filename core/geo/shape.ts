import type { MultiPolygon } from 'geojson';
import { boxAround, boxIn, encloses, outlineOf, overlaps, padded, type Box, type Extent } from './box.ts';
import { isNearBritain, positionIn, type Location } from './location.ts';
import type { Position } from './position.ts';
import { turf } from './turf.ts';

/** An area to search. A circle is in British Grid metres, a polygon in WGS84. */
export type Shape =
  | { readonly type: 'circle'; readonly centre: Position; readonly metres: number }
  | { readonly type: 'box'; readonly box: Box }
  | { readonly type: 'polygon'; readonly polygon: MultiPolygon; readonly box: Box };

/** Where a record is: its bounds when it has them, and otherwise its point. */
export interface Footprint {
  readonly location?: Location;
  readonly bounds?: Box;
}

export function polygonShape(polygon: MultiPolygon): Shape | undefined {
  const vertices = polygon.coordinates.flat(2).map(([x = 0, y = 0]): Position => [x, y]);
  const box = boxAround(vertices, 'WGS84');
  return box && { type: 'polygon', polygon, box };
}

/** A box that holds the whole shape, with a metre to spare if it had to be converted. */
export function enclosingBox(shape: Shape, crs: Box['crs']): Box | undefined {
  const own = ownBox(shape);
  const box = boxIn(own, crs);
  return box && own.crs !== crs ? padded(box, crs === 'WGS84' ? 2e-5 : 1) : box;
}

/** Whether a record's footprint touches the shape. False when it has no footprint. */
export function touches(footprint: Footprint, shape: Shape): boolean {
  const own = ownBox(shape);
  const extent = extentIn(footprint, own.crs);
  if (!extent || !overlaps(own, extent)) return false;
  // Bounds from another system lie askew in `extent`, whose corners they do not reach.
  const { bounds } = footprint;
  const reach = bounds && bounds.crs !== own.crs && reachOf(shape, bounds.crs);
  if (reach && !overlaps(reach, bounds)) return false;
  if (shape.type === 'box') return true;
  if (shape.type === 'circle') {
    const [x, y] = shape.centre;
    const dx = Math.max(extent.minX - x, 0, x - extent.maxX);
    const dy = Math.max(extent.minY - y, 0, y - extent.maxY);
    return dx * dx + dy * dy <= shape.metres ** 2;
  }
  return isPoint(extent)
    ? turf().booleanPointInPolygon([extent.minX, extent.minY], shape.polygon)
    : turf().booleanIntersects(rectangle(extent), shape.polygon);
}

/** Whether a record's footprint lies wholly inside the shape. */
export function liesWithin(footprint: Footprint, shape: Shape): boolean {
  const own = ownBox(shape);
  const extent = extentIn(footprint, own.crs);
  if (!extent || !encloses(own, extent)) return false;
  // Converting to a grid keeps only the part near Britain, which says nothing of the rest.
  const { bounds } = footprint;
  if (bounds?.crs === 'WGS84' && own.crs !== 'WGS84' && !outlineOf(bounds, 1).every(isNearBritain))
    return false;
  if (shape.type === 'box') return true;
  const corners = outlineOf(extent, 1);
  if (shape.type === 'circle') {
    const [x, y] = shape.centre;
    return corners.every((corner) => (corner[0] - x) ** 2 + (corner[1] - y) ** 2 <= shape.metres ** 2);
  }
  const { booleanPointInPolygon, difference, feature, featureCollection } = turf();
  if (!corners.every((corner) => booleanPointInPolygon([...corner], shape.polygon))) return false;
  return (
    isPoint(extent) || !difference(featureCollection([feature(rectangle(extent)), feature(shape.polygon)]))
  );
}

/** A footprint as a box in one system; a point gives a box with no size. */
export function extentIn({ location, bounds }: Footprint, crs: Box['crs']): Box | undefined {
  if (bounds) return boxIn(bounds, crs);
  const position = location && positionIn(location, crs);
  return position && { minX: position[0], minY: position[1], maxX: position[0], maxY: position[1], crs };
}

const reaches = new WeakMap<Shape, Partial<Record<Box['crs'], Box>>>();

function reachOf(shape: Shape, crs: Box['crs']): Box | undefined {
  const known = reaches.get(shape) ?? {};
  reaches.set(shape, known);
  return (known[crs] ??= enclosingBox(shape, crs));
}

function ownBox(shape: Shape): Box {
  if (shape.type !== 'circle') return shape.box;
  const [x, y] = shape.centre;
  return padded({ minX: x, minY: y, maxX: x, maxY: y, crs: 'BRITISH_GRID' }, shape.metres);
}

export function isPoint({ minX, minY, maxX, maxY }: Extent): boolean {
  return minX === maxX && minY === maxY;
}

function rectangle(extent: Extent): MultiPolygon {
  const ring = [...outlineOf(extent, 1), [extent.minX, extent.minY]].map((position) => [...position]);
  return { type: 'MultiPolygon', coordinates: [[ring]] };
}
