import type { Extent } from '../../core/geo/box.ts';
import { MERCATOR_EDGE } from '../../core/geo/web-mercator.ts';
import type { TileGridName } from '../map-urls.ts';

export const TILE_SIZE = 256;

export interface TileGrid {
  readonly name: TileGridName;
  /** Tiles are counted from its north-west corner. */
  readonly extent: Extent;
  /** Units to a pixel at zoom 0. Each zoom halves it. */
  readonly resolution: number;
  readonly maxZoom: number;
}

export const TILE_GRIDS: readonly TileGrid[] = [
  // The matrix of Ordnance Survey's Maps API, carried on beyond its last level of 13.
  {
    name: 'BRITISH_GRID',
    extent: { minX: -238_375, minY: 0, maxX: 900_000, maxY: 1_376_256 },
    resolution: 896,
    maxZoom: 15,
  },
  {
    name: 'WEB_MERCATOR',
    extent: { minX: -MERCATOR_EDGE, minY: -MERCATOR_EDGE, maxX: MERCATOR_EDGE, maxY: MERCATOR_EDGE },
    resolution: (2 * MERCATOR_EDGE) / TILE_SIZE,
    maxZoom: 22,
  },
];

/** Undefined for a tile that the grid does not have. */
export function tileBox(
  { extent, resolution, maxZoom }: TileGrid,
  z: number,
  x: number,
  y: number,
): Extent | undefined {
  const side = (resolution * TILE_SIZE) / 2 ** z;
  const minX = extent.minX + x * side;
  const maxY = extent.maxY - y * side;
  if (z > maxZoom || x >= (extent.maxX - extent.minX) / side || y >= (extent.maxY - extent.minY) / side)
    return undefined;
  return { minX, minY: extent.maxY - (y + 1) * side, maxX: extent.minX + (x + 1) * side, maxY };
}
