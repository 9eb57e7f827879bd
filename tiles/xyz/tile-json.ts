import type { Extent } from '../../core/geo/box.ts';
import { PROJECTIONS } from '../geometry/projection.ts';
import type { TileFormatName } from '../map-urls.ts';
import { boundsIn } from '../scene-bounds.ts';
import { TILE_SIZE, type TileGrid } from './tile-grids.ts';

export interface TileSet {
  readonly name: string;
  readonly description?: string;
  readonly attribution?: string;
  readonly template: string;
  readonly grid: TileGrid;
  readonly format: TileFormatName;
  readonly degrees: Extent;
}

const VECTOR_LAYERS = [
  {
    id: 'results',
    description: 'One point for each provider in each pixel',
    fields: {
      provider: 'String',
      colour: 'String',
      count: 'Number',
      precision: 'Number',
      outlined: 'Number',
    },
  },
  {
    id: 'extents',
    description: 'The bounds of records that have them and no outline',
    fields: { provider: 'String', colour: 'String' },
  },
  {
    id: 'outlines',
    description: 'The true shapes of records that are larger than a dot',
    fields: { provider: 'String', colour: 'String' },
  },
  {
    id: 'area',
    description: 'The search’s own area and its buffer, when the layer area is asked for',
    fields: { part: 'String', colour: 'String' },
  },
];

/** TileJSON 3.0.0. It knows only Web Mercator, so the grid is also given in the terms that OpenLayers takes. */
export function tileJson({ template, grid, format, degrees, ...about }: TileSet): object {
  const list = ({ minX, minY, maxX, maxY }: Extent): number[] => [minX, minY, maxX, maxY];
  return {
    tilejson: '3.0.0',
    ...about,
    scheme: 'xyz',
    tiles: [template],
    minzoom: 0,
    maxzoom: grid.maxZoom,
    bounds: list(boundsIn(degrees, 'WGS84')),
    vector_layers: format === 'MVT' ? VECTOR_LAYERS : undefined,
    // MapLibre refuses a vector source with any size but its own.
    tileSize: format === 'PNG' ? TILE_SIZE : undefined,
    crs: PROJECTIONS[grid.name].code,
    extent: list(grid.extent),
    origin: [grid.extent.minX, grid.extent.maxY],
    resolutions: Array.from({ length: grid.maxZoom + 1 }, (_, zoom) => grid.resolution / 2 ** zoom),
  };
}
