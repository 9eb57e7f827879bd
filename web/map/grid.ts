import type { Coordinate } from 'ol/coordinate.js';
import type { Extent } from 'ol/extent.js';
import { addProjection } from 'ol/proj.js';
import Projection from 'ol/proj/Projection.js';
import type { Box } from '../api/generated.ts';

/** The British National Grid. The page reprojects nothing, so OpenLayers needs only its name and units. */
export const GRID = new Projection({
  code: 'EPSG:27700',
  units: 'm',
  extent: [-1_500_000, -1_000_000, 2_200_000, 2_300_000],
  getPointResolution: (resolution) => resolution,
});
addProjection(GRID);

/** With the margin that a fit leaves, this reaches from Scilly to Shetland. */
export const BRITAIN: Extent = [0, 60_000, 670_000, 1_160_000];

/** Metres to a pixel: the levels of Ordnance Survey's maps, with one between each two so that results fit closely. */
export const RESOLUTIONS = Array.from({ length: 31 }, (_, level) => 7168 / 2 ** (level / 2));

const LETTERS = 'ABCDEFGHJKLMNOPQRSTUVWXYZ';

/** The 10 m square that holds a point, such as "SU 1224 4219". Undefined beyond the lettered squares. */
export function gridRefAt([easting = -1, northing = -1]: Coordinate): string | undefined {
  if (easting < 0 || easting >= 700_000 || northing < 0 || northing >= 1_300_000) return undefined;
  // Each letter picks from five rows of five, read from the north-west. The false origin is in square S.
  const column = Math.floor(easting / 100_000) + 10;
  const row = 19 - Math.floor(northing / 100_000);
  const letters =
    LETTERS.charAt(Math.floor(row / 5) * 5 + Math.floor(column / 5)) +
    LETTERS.charAt((row % 5) * 5 + (column % 5));
  const figures = (metres: number): string => String(Math.floor((metres % 100_000) / 10)).padStart(4, '0');
  return `${letters} ${figures(easting)} ${figures(northing)}`;
}

/** The API gives a box in degrees only when it reaches too far for the grid. */
export function extentOf(box: Box | null | undefined): Extent | undefined {
  return box?.crs === 'BRITISH_GRID' ? [box.minX, box.minY, box.maxX, box.maxY] : undefined;
}
