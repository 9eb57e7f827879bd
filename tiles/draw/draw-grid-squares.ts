import { boxAround, intersection, outlineOf, padded, type Extent } from '../../core/geo/box.ts';
import { convert } from '../../core/geo/crs.ts';
import { formatGridRef, type Grid } from '../../core/geo/grid-ref.ts';
import type { Position } from '../../core/geo/position.ts';
import { PROJECTIONS } from '../geometry/projection.ts';
import { snap } from '../geometry/rings.ts';
import { across, down, groundResolution, onLadder, pixelLattice, type View } from '../geometry/view.ts';
import { textMask } from './lettering.ts';
import { blankMask, type Mask } from './picture.ts';
import { sharpened, stroke } from './stroke.ts';

const LETTERED = 100_000;
const GRIDS: Readonly<Record<Grid, Extent>> = {
  BRITISH_GRID: { minX: 0, minY: 0, maxX: 700_000, maxY: 1_300_000 },
  IRISH_GRID: { minX: 0, minY: 0, maxX: 400_000, maxY: 500_000 },
};

/** The least size on the screen, in CSS pixels, at which squares are ruled or named. */
const LEAST = { lettered: 16, letteredName: 34, finer: 44, finerName: 70 };
/** From 0 to 1. */
const STRENGTH = { lettered: 0.28, finer: 0.14, name: 0.66 };

/** The national grid's lettered squares and, closer in, its 10 km or 1 km squares, as a mask of their ink. */
export function drawGridSquares(view: View): Mask {
  const ink = blankMask(view);
  const metres = onLadder(groundResolution(view));
  if (LETTERED / metres < LEAST.lettered) return ink;
  const grid = view.projection === 'IRISH_GRID' ? 'IRISH_GRID' : 'BRITISH_GRID';
  const seen = partInView(grid, view, 120 * metres);
  if (!seen) return ink;

  const projection = PROJECTIONS[view.projection];
  const lattice = pixelLattice(view);
  const toPixels = (position: Position): Position => {
    const [x, y] = projection.from(position, grid);
    return [snap(across(lattice, x * projection.steps)), snap(down(lattice, y * projection.steps))];
  };
  const finest = (pixels: number): number =>
    [1000, 10_000].find((size) => size / metres >= pixels) ?? LETTERED;

  const ruled = finest(LEAST.finer);
  // Lines curve in other projections, so are drawn in pieces, whose ends are the same for every tile.
  const piece = view.projection === grid ? LETTERED : Math.min(ruled, 25_000);
  for (const size of new Set([ruled, LETTERED])) {
    const lines = blankMask(view);
    const rule = (line: Position[]): void =>
      stroke(lines, sharpened(line.flatMap(toPixels)), view.scale, 'open');
    const eastings = marks(seen.minX, seen.maxX, piece);
    const northings = marks(seen.minY, seen.maxY, piece);
    for (const x of marks(seen.minX, seen.maxX, size)) rule(northings.map((y) => [x, y]));
    for (const y of marks(seen.minY, seen.maxY, size)) rule(eastings.map((x) => [x, y]));
    darken(ink, lines, [0, 0], size === LETTERED ? STRENGTH.lettered : STRENGTH.finer);
  }

  const named = finest(LEAST.finerName);
  if (named / metres < LEAST.letteredName) return ink;
  const typeSize = named === LETTERED ? Math.min(18, Math.round(8 + LETTERED / metres / 28)) : 10;
  for (const x of marks(seen.minX, seen.maxX, named).slice(0, -1)) {
    for (const y of marks(seen.minY, seen.maxY, named).slice(0, -1)) {
      // A square is named by its south-west corner, so that is where its name goes.
      const name = textMask(
        formatGridRef([x, y], grid, named)?.replaceAll(' ', '') ?? '',
        typeSize * view.scale,
      );
      const [left, bottom] = toPixels([x, y]);
      const corner: Position = [Math.floor(left + 3 * view.scale), Math.floor(bottom) - name.height];
      darken(ink, name, corner, STRENGTH.name);
    }
  }
  return ink;
}

/** The part of a grid that a view shows, with some metres to spare. */
function partInView(grid: Grid, view: View, spare: number): Extent | undefined {
  if (view.projection === grid) return intersection(padded(view.box, spare), GRIDS[grid]);
  const projection = PROJECTIONS[view.projection];
  const whole = boxAround(
    outlineOf(padded(GRIDS[grid], spare), 4).map((corner) => projection.from(corner, grid)),
    grid,
  );
  const shared = whole && intersection(view.box, whole);
  const corners =
    shared && outlineOf(shared, 4).map((corner) => convert(projection.toWgs84(corner), 'WGS84', grid));
  const box = corners && boxAround(corners, grid);
  return box && intersection(padded(box, spare), GRIDS[grid]);
}

/** The multiples of `step` from the last at or below `from` to the first at or above `to`. */
function marks(from: number, to: number, step: number): number[] {
  const first = Math.floor(from / step);
  return Array.from({ length: Math.ceil(to / step) - first + 1 }, (_, at) => (first + at) * step);
}

function darken(ink: Mask, mask: Mask, [left, top]: Position, strength: number): void {
  for (let y = Math.max(0, top); y < Math.min(ink.height, top + mask.height); y++) {
    for (let x = Math.max(0, left); x < Math.min(ink.width, left + mask.width); x++) {
      const value = (mask.cover[(y - top) * mask.width + x - left] ?? 0) * strength;
      if (value > (ink.cover[y * ink.width + x] ?? 0)) ink.cover[y * ink.width + x] = value;
    }
  }
}
