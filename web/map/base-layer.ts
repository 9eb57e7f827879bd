import TileLayer from 'ol/layer/Tile.js';
import TileWMS from 'ol/source/TileWMS.js';
import XYZ from 'ol/source/XYZ.js';
import TileGrid from 'ol/tilegrid/TileGrid.js';
import { settings } from '../settings.ts';
import { GRID, RESOLUTIONS } from './grid.ts';

const { baseMap } = settings;

export const BASE_CREDIT = baseMap?.attribution ?? 'Coastline © OpenStreetMap contributors (ODbL)';

/** The tile matrix of Ordnance Survey's Maps API. */
const OS_EXTENT = [-238_375, 0, 900_000, 1_376_256];
const OS_RESOLUTION = 896;

/** The operator's base map, or else the gateway's own. */
export function baseLayer(): TileLayer {
  if (baseMap && 'xyz' in baseMap) {
    const resolutions = Array.from({ length: baseMap.maxZoom + 1 }, (_, zoom) => OS_RESOLUTION / 2 ** zoom);
    const tileGrid = new TileGrid({ extent: OS_EXTENT, resolutions });
    return new TileLayer({ source: new XYZ({ url: baseMap.xyz, projection: GRID, tileGrid }) });
  }
  const source = new TileWMS({
    url: baseMap?.wms ?? 'wms',
    params: { LAYERS: baseMap?.layers ?? 'basemap' },
    projection: GRID,
    tileGrid: new TileGrid({ extent: GRID.getExtent(), resolutions: RESOLUTIONS, tileSize: 512 }),
    // Only of its own server does the page know how to ask for a dense screen's pixels.
    serverType: baseMap ? undefined : 'qgis',
  });
  return new TileLayer({ source });
}
