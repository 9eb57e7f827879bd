// The `area` layer, which shows where a search looked. Its shapes are turned into outlines here, and from then
// on they are packed, indexed and cached as records' outlines are.
import { digest } from '../core/digest.ts';
import { bufferOutline } from '../core/geo/buffer-outline.ts';
import { metreIn } from '../core/geo/crs.ts';
import { boxParts, type Footprint } from '../core/geo/footprint.ts';
import { packGeometry, partsIn } from '../core/geo/geometry.ts';
import {
  extentOf,
  mapPaths,
  pathOf,
  polygonParts,
  positionsOf,
  type Parts,
  type Path,
} from '../core/geo/parts.ts';
import type { Position } from '../core/geo/position.ts';
import { along, lengthOf, segmentBetween, type Segment } from '../core/geo/segment.ts';
import { planeOf, type Shape } from '../core/geo/shape.ts';

/** The shapes themselves, or the ground within their buffers. */
export type AreaPart = 'site' | 'buffer';

/** One part of the `area` layer. It is plain data, so that it can go to a worker. */
export interface AreaLayer {
  readonly id: AreaPart;
  readonly title: string;
  readonly key: string;
  readonly shapes: readonly Shape[];
  /** It is never drawn by a provider. */
  readonly picture?: undefined;
}

/** Planning drawings show a site with a red line. */
export const AREA_COLOURS: Readonly<Record<AreaPart, string>> = { site: '#c8102e', buffer: '#33415c' };

/** With this many sides, a polygon strays from its circle by 5 mm for each kilometre of radius. */
const CIRCLE_SIDES = 1024;
/** A straight edge of this length bends by a few centimetres in another projection. */
const STRAIGHT_METRES = 1000;
/** The most vertices that following long edges may add to one shape. */
const MOST_ADDED_VERTICES = 20_000;

const keys = new WeakMap<Shape, string>();

/** The parts that there are to draw, lowest first. */
export function areaLayers(shapes: readonly Shape[]): AreaLayer[] {
  const layerOf = (id: AreaPart, title: string, own: readonly Shape[]): AreaLayer[] =>
    own.length > 0 ? [{ id, title, key: digest(own.map(keyOf).join()), shapes: own }] : [];
  const buffered = shapes.filter((shape) => bufferOf(shape) > 0);
  const widths = [...new Set(buffered.map((shape) => distanceText(bufferOf(shape))))];
  return [
    ...layerOf('buffer', `Within ${widths.join(' or ')}`, buffered),
    ...layerOf('site', 'Search area', shapes),
  ];
}

/** The outline of each of a layer's shapes. A buffer can take seconds, so job-cost.ts sends it to a worker. */
export function traceArea({ id, shapes }: AreaLayer): Footprint[] {
  return shapes.flatMap((shape) => {
    const parts = id === 'site' ? siteParts(shape) : bufferParts(shape);
    if (!parts) return [];
    const crs = planeOf(shape);
    const geometry = packGeometry(withShortEdges(parts, metreIn(crs)), crs);
    return { geometry, bounds: { ...extentOf(parts), crs } };
  });
}

function keyOf(shape: Shape): string {
  const key = keys.get(shape) ?? digest(JSON.stringify(shape));
  keys.set(shape, key);
  return key;
}

function bufferOf(shape: Shape): number {
  return shape.type === 'area' ? shape.bufferMetres : 0;
}

export function distanceText(metres: number): string {
  const written = (value: number): string => String(Number(value.toFixed(3)));
  return metres < 1000 ? `${written(metres)} m` : `${written(metres / 1000)} km`;
}

function siteParts(shape: Shape): Parts {
  switch (shape.type) {
    case 'circle':
      return polygonParts([[circle(shape.centre, shape.metres)]]);
    case 'box':
      return boxParts(shape.box);
    case 'polygon':
      return polygonParts(shape.polygon.coordinates);
    case 'area':
      return partsIn(shape.geometry, shape.geometry.crs);
  }
}

function bufferParts(shape: Shape): Parts | undefined {
  const outline = shape.type === 'area' ? bufferOutline(shape) : undefined;
  return outline && partsIn(outline, outline.crs);
}

function circle([x, y]: Position, radius: number): Position[] {
  return Array.from({ length: CIRCLE_SIDES + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * (corner % CIRCLE_SIDES)) / CIRCLE_SIDES;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/**
 * A shape's edges are straight only in its own plane. Long ones are divided, so that in every projection the
 * line runs between the records that the search found and those that it did not.
 */
function withShortEdges(parts: Parts, metre: number): Parts {
  const edges = [...parts.lines, ...parts.polygons.flat()].flatMap(edgesOf);
  const length = edges.reduce((sum, edge) => sum + lengthOf(edge), 0);
  const longest = Math.max(STRAIGHT_METRES * metre, length / MOST_ADDED_VERTICES);
  const divided = (path: Path): Path => {
    const starts = edgesOf(path).flatMap((edge) => {
      const steps = Math.ceil(lengthOf(edge) / longest) || 1;
      return Array.from({ length: steps }, (_, step) => along(edge, step / steps));
    });
    return pathOf([...starts, ...positionsOf(path.subarray(-2))]);
  };
  return { ...mapPaths(parts, divided), points: parts.points };
}

function edgesOf(path: Path): Segment[] {
  const positions = positionsOf(path);
  return positions.slice(1).map((end, before) => segmentBetween(positions[before] ?? end, end));
}
