// The areas that can be searched, and whether a record touches one or lies within it. A shape is judged in the plane
// of its own box. A look at the record's box settles most cases, and its true shape is unpacked only for the rest.
import type { MultiPolygon } from 'geojson';
import { boxIn, encloses, isPoint, overlaps, padded, type Box, type Extent } from './box.ts';
import { metreIn } from './crs.ts';
import { Figure } from './figure.ts';
import { boxParts, extentIn, figureIn, reachesAbroad, type Footprint } from './footprint.ts';
import { partsIn, type Geometry } from './geometry.ts';
import { extentOf, NO_PARTS, pathOf, polygonParts } from './parts.ts';
import type { Position } from './position.ts';
import { Region, type Placing } from './region.ts';

export { extentIn, type Footprint } from './footprint.ts';

/**
 * An area to search. A circle is in British Grid metres, and a polygon in WGS84. It is plain JSON, and is stored
 * in sessions, so no form of it may change.
 */
export type Shape =
  | { readonly type: 'circle'; readonly centre: Position; readonly metres: number }
  | { readonly type: 'box'; readonly box: Box }
  | { readonly type: 'polygon'; readonly polygon: MultiPolygon; readonly box: Box }
  | AreaShape;

/** Any points, lines and polygons, and all that lies within a distance of them. */
export interface AreaShape {
  readonly type: 'area';
  readonly geometry: Geometry;
  /** Always 0 for a geometry in degrees. */
  readonly bufferMetres: number;
  /** Around the geometry and its buffer, in the geometry's system. */
  readonly box: Box;
}

/** On either grid, this lies well inside what is near Britain. So a box within it has had nothing cut off. */
const WELL_ON_GRID: Extent = { minX: -150_000, minY: -300_000, maxX: 750_000, maxY: 1_500_000 };

const regions = new WeakMap<Shape, Region>();
/** Areas that differ only in their buffers share one index. */
const figures = new WeakMap<Geometry, Figure>();

export function polygonShape(polygon: MultiPolygon): Shape | undefined {
  const box: Box = { ...extentOf(polygonParts(polygon.coordinates)), crs: 'WGS84' };
  return box.minX <= box.maxX ? { type: 'polygon', polygon, box } : undefined;
}

export function areaShape(geometry: Geometry, bufferMetres = 0): AreaShape {
  const box = padded({ ...figureOf(geometry).extent, crs: geometry.crs }, bufferMetres);
  return { type: 'area', geometry, bufferMetres, box };
}

/** A box that holds the whole shape, with a metre to spare if it had to be converted. */
export function enclosingBox(shape: Shape, crs: Box['crs']): Box | undefined {
  const own = ownBox(shape);
  const box = boxIn(own, crs);
  return box && own.crs !== crs ? padded(box, crs === 'WGS84' ? 2e-5 : 1) : box;
}

/** Whether a record's footprint touches the shape. False when it has no footprint. */
export function touches(footprint: Footprint, shape: Shape): boolean {
  const crs = planeOf(shape);
  const placing = placeBox(extentIn(footprint, crs), shape);
  if (placing !== 'unsure') return placing === 'inside';
  if (footprint.boxes) return footprint.boxes.some((bounds) => touches({ bounds }, shape));
  return regionOf(shape).touches(figureIn(footprint, crs));
}

/** Whether a record's footprint, or any one of a dataset's boxes, lies wholly inside the shape. */
export function liesWithin(footprint: Footprint, shape: Shape): boolean {
  const crs = planeOf(shape);
  const placing = placeBox(extentIn(footprint, crs), shape);
  if (placing !== 'unsure') return placing === 'inside';
  if (footprint.boxes) return footprint.boxes.some((bounds) => liesWithin({ bounds }, shape));
  if (crs !== 'WGS84' && reachesAbroad(footprint)) return false;
  // Providers compare a box with a box exactly, so the slack that is allowed to an outline does not apply.
  if (shape.type === 'box' && footprint.bounds?.crs === crs) return encloses(shape.box, footprint.bounds);
  return regionOf(shape).covers(figureIn(footprint, crs));
}

/**
 * What can be told of a record from its extent alone, which must be in `planeOf(shape)`. One that is `inside`
 * both touches the shape and lies within it, and one that is `outside` does neither. A point is never `unsure`.
 */
export function placeBox(extent: Box | undefined, shape: Shape): Placing {
  if (!extent || !overlaps(ownBox(shape), extent)) return 'outside';
  const placing = placeNearbyBox(extent, shape);
  const isWhole = extent.crs === 'WGS84' || isPoint(extent) || encloses(WELL_ON_GRID, extent);
  return placing === 'inside' && !isWhole ? 'unsure' : placing;
}

/** The system in which a shape's edges are straight, and in which records are compared with it. */
export function planeOf(shape: Shape): Box['crs'] {
  return shape.type === 'circle' ? 'BRITISH_GRID' : shape.box.crs;
}

/** The shape prepared for questions, in its own plane. It is indexed once, and kept for as long as the shape is. */
export function regionOf(shape: Shape): Region {
  const region = regions.get(shape) ?? prepare(shape);
  regions.set(shape, region);
  return region;
}

function prepare(shape: Shape): Region {
  const metre = metreIn(planeOf(shape));
  switch (shape.type) {
    case 'circle':
      return new Region(new Figure({ ...NO_PARTS, points: pathOf([shape.centre]) }), shape.metres, metre);
    case 'box':
      return new Region(new Figure(boxParts(shape.box)), 0, metre);
    case 'polygon':
      return new Region(new Figure(polygonParts(shape.polygon.coordinates)), 0, metre);
    case 'area':
      return new Region(figureOf(shape.geometry), shape.bufferMetres, metre);
  }
}

function figureOf(geometry: Geometry): Figure {
  const figure = figures.get(geometry) ?? new Figure(partsIn(geometry, geometry.crs));
  figures.set(geometry, figure);
  return figure;
}

/** Boxes and circles need no index, which matters when a million rows are tried. */
function placeNearbyBox(extent: Extent, shape: Shape): Placing {
  if (shape.type === 'box') return encloses(shape.box, extent) ? 'inside' : 'unsure';
  if (shape.type !== 'circle') return regionOf(shape).place(extent);
  const [x, y] = shape.centre;
  const { minX, minY, maxX, maxY } = extent;
  const isInRange = (dx: number, dy: number): boolean => dx * dx + dy * dy <= shape.metres ** 2;
  if (isInRange(Math.max(x - minX, maxX - x), Math.max(y - minY, maxY - y))) return 'inside';
  return isInRange(Math.max(minX - x, 0, x - maxX), Math.max(minY - y, 0, y - maxY)) ? 'unsure' : 'outside';
}

function ownBox(shape: Shape): Box {
  if (shape.type !== 'circle') return shape.box;
  const [[x, y], { metres }] = [shape.centre, shape];
  return { minX: x - metres, minY: y - metres, maxX: x + metres, maxY: y + metres, crs: 'BRITISH_GRID' };
}
