import { PROJECTIONS, type ProjectionName } from '../geometry/projection.ts';
import { packRings, pathOf, ringsInView, type Rings } from '../geometry/rings.ts';
import { pixelLattice, type View } from '../geometry/view.ts';
import { faded, hexColour, over } from './colour.ts';
import { drawGridSquares } from './draw-grid-squares.ts';
import { PathFiller } from './path-filler.ts';
import { blankMask, paletteOf, type Plate } from './picture.ts';
import { readAsset } from './read-asset.ts';
import { stroke } from './stroke.ts';

export const COASTLINE_CREDIT = 'Coastline © OpenStreetMap contributors (ODbL)';

export const SEA = hexColour('#d5e5ee');
export const LAND = hexColour('#f8f6f0');
export const COAST = hexColour('#93afc0');
export const GRID = hexColour('#4f6f86');

/** In CSS pixels. */
const COAST_WIDTH = 0.8;
const SMALLEST_ISLAND = 1.5;

/** A pixel is one bit for land, three for the coast's ink and four for the grid's. */
const palette = paletteOf(256, (shade) =>
  over(faded(GRID, (shade & 15) / 15), over(faded(COAST, ((shade >> 4) & 7) / 7), shade >> 7 ? LAND : SEA)),
);

export function drawBasemap(view: View): Plate {
  const coastline = coastlineIn(view.projection);
  const lattice = pixelLattice(view);
  const filler = new PathFiller(view);
  const coast = blankMask(view);
  for (const ring of ringsInView(coastline, lattice, 2 * view.scale, SMALLEST_ISLAND * view.scale)) {
    const path = pathOf(coastline, ring, lattice);
    filler.add(path);
    stroke(coast, path, Math.max(1, COAST_WIDTH * view.scale));
  }
  const land = filler.finish();
  const indices = drawGridSquares(view).cover;
  for (let at = 0; at < indices.length; at++) {
    const landBit = (land[at] ?? 0) & 1;
    const coastInk = (coast.cover[at] ?? 0) >> 5;
    const gridInk = (indices[at] ?? 0) >> 4;
    indices[at] = (landBit << 7) | (coastInk << 4) | gridInk;
  }
  return { width: view.width, height: view.height, indices, palette };
}

/** The coastline is stored in whole numbers of this many to a degree. */
const UNITS_PER_DEGREE = 1e4;

const coastlines: Partial<Record<ProjectionName, Rings>> = {};

function coastlineIn(name: ProjectionName): Rings {
  coastlines[name] ??= packRings(readAsset('coastline').rings.map((ring) => projectRing(ring, name)));
  return coastlines[name];
}

/** What lies beyond the projection's domain is pressed against its edge, which keeps land inside its coast. */
function projectRing(ring: readonly number[], name: ProjectionName): number[] {
  const projection = PROJECTIONS[name];
  const { domain, steps } = projection;
  const projected = [];
  let entersDomain = false;
  for (let at = 0, east = 0, north = 0; at < ring.length; at += 2) {
    east += ring[at] ?? 0;
    north += ring[at + 1] ?? 0;
    const longitude = Math.max(domain.minX, Math.min(domain.maxX, east / UNITS_PER_DEGREE));
    const latitude = Math.max(domain.minY, Math.min(domain.maxY, north / UNITS_PER_DEGREE));
    entersDomain ||= longitude === east / UNITS_PER_DEGREE && latitude === north / UNITS_PER_DEGREE;
    const [x, y] = projection.from([longitude, latitude], 'WGS84');
    projected.push(x * steps, y * steps);
  }
  return entersDomain ? projected : [];
}
