import type { Asker } from '../core/fair-queue.ts';
import { boxAround, intersection, outlineOf, type Extent } from '../core/geo/box.ts';
import { enclosingBox, type Shape } from '../core/geo/shape.ts';
import { PROJECTIONS, type ProjectionName } from './geometry/projection.ts';
import { degreesAround } from './index/index-in-order.ts';
import { unpackPrecision } from './pack-points.ts';
import type { MapService } from './map-service.ts';
import type { Scene, SceneLayer } from './scene.ts';
import { fromSource } from './service-exception.ts';
import type { AreaLayer } from './study-area.ts';

/** Britain and Ireland, in degrees. */
export const ISLANDS: Extent = { minX: -11, minY: 49.5, maxX: 2.5, maxY: 61.2 };

/** The margin as a share of the longer side of the box. */
const MARGIN_SHARE = 0.04;
/** In Britain it takes about this many degrees of longitude to cover as much ground as one of latitude. */
const LONGITUDE_STRETCH = 1.7;

/** About a kilometre, in degrees of latitude. */
const LEAST_MARGIN = 0.01;

/**
 * A box in degrees around some layers. Clients draw nothing outside it, so it has room for symbols and
 * squares, and takes in all the islands when we cannot yet know where the points are.
 */
export async function sceneBounds(
  service: MapService,
  scene: Scene,
  layers: readonly (SceneLayer | AreaLayer)[],
  asker: Asker,
): Promise<Extent> {
  const ofPoints = layers.filter((layer) => 'pages' in layer);
  const boxes = (
    await Promise.all(ofPoints.map((layer) => layerBounds(service, scene, layer, asker)))
  ).flat();
  for (const layer of layers) if ('shapes' in layer) boxes.push(areaBounds(layer.shapes));
  if (scene.arriving || layers.some(({ picture }) => picture)) boxes.push(ISLANDS);
  return around(boxes);
}

/** The box around one layer's points, or no box if it has none. */
async function layerBounds(
  service: MapService,
  scene: Scene,
  layer: SceneLayer,
  asker: Asker,
): Promise<Extent[]> {
  const index = await service.index(layer, 'BRITISH_GRID', scene, asker);
  const ordered = index.degrees ? undefined : await fromSource(async () => layer.ordered?.(asker.signal));
  const degrees = ordered ? await degreesAround(ordered) : index.degrees;
  const square = unpackPrecision(index.levels.at(-1)?.coarsest[0] ?? 0) / PROJECTIONS.WGS84.metresPerUnit;
  return degrees ? [withMargin(degrees, square / 2)] : [];
}

/** A box in degrees around a search's area and its buffer. */
export function areaBounds(shapes: readonly Shape[]): Extent {
  return around(
    shapes.flatMap((shape) => enclosingBox(shape, 'WGS84') ?? []).map((box) => withMargin(box, 0)),
  );
}

function withMargin({ minX, minY, maxX, maxY }: Extent, least: number): Extent {
  const margin = Math.max(LEAST_MARGIN, least, MARGIN_SHARE * Math.max(maxX - minX, maxY - minY));
  const sideways = LONGITUDE_STRETCH * margin;
  return { minX: minX - sideways, minY: minY - margin, maxX: maxX + sideways, maxY: maxY + margin };
}

/** One box in degrees around several; the islands when there are none. */
export function around(boxes: readonly Extent[]): Extent {
  const all = boxAround(
    boxes.flatMap((box) => outlineOf(box, 1)),
    'WGS84',
  );
  return (all && intersection(all, PROJECTIONS.WGS84.domain)) ?? ISLANDS;
}

/** A box in degrees, as a box in a projection, rounded outwards. */
export function boundsIn(degrees: Extent, name: ProjectionName): Extent {
  const projection = PROJECTIONS[name];
  const outline = outlineOf(intersection(degrees, projection.domain) ?? ISLANDS, 16);
  const { minX, minY, maxX, maxY } =
    boxAround(
      outline.map((corner) => projection.from(corner, 'WGS84')),
      'WGS84',
    ) ?? degrees;
  const unit = name === 'WGS84' ? 1e5 : 1;
  const down = (value: number): number => Math.floor(value * unit) / unit;
  const up = (value: number): number => Math.ceil(value * unit) / unit;
  return { minX: down(minX), minY: down(minY), maxX: up(maxX), maxY: up(maxY) };
}
