// Rules and names the squares of the national grid, for the base map.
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

/** The sides of squares in metres: those that letters name, and the finer ones, smallest first. */
const LETTERED = 100_000;
const FINER = [1000, 10_000];
const GRIDS: Readonly<Record<Grid, Extent>> = {
  BRITISH_GRID: { minX: 0, minY: 0, maxX: 700_000, maxY: 1_300_000 },
  IRISH_GRID: { minX: 0, minY: 0, maxX: 400_000, maxY: 500_000 },
};

/** The least size on the screen, in CSS pixels, at which squares are ruled or named. */
const LEAST_PIXELS = { lettered: 16, letteredName: 34, finer: 44, finerName: 70 };
/** How dark each kind of ink is, from 0 to 1. */
const STRENGTH = { lettered: 0.28, finer: 0.14, name: 0.66 };

/** Squares this many CSS pixels outside the view are drawn too, because their names may reach into it. */
const MARGIN_PIXELS = 120;
/** In another projection a grid line is a curve, which is drawn as straight pieces of at most this many metres. */
const LONGEST_PIECE = 25_000;
/** How many pieces stand for each side of a box when it is carried into another projection. */
const PIECES_PER_SIDE = 4;

/** In CSS pixels. A lettered square's name grows by one for every `sidePerPixel` of the square's side. */
const LETTERED_TYPE = { smallest: 8, largest: 18, sidePerPixel: 28 };
const FINER_TYPE_SIZE = 10;
const NAME_INDENT = 3;

/** A national grid as one view shows it. */
interface GridInView {
  readonly view: View;
  readonly grid: Grid;
  /** The part of the grid that is drawn, in its own metres. */
  readonly seen: Extent;
  readonly metresPerPixel: number;
  readonly toPixels: (position: Position) => Position;
}

/** The national grid's lettered squares and, closer in, its 10 km or 1 km squares, as a mask of their ink. */
export function drawGridSquares(view: View): Mask {
  const ink = blankMask(view);
  const shown = gridIn(view);
  if (shown) {
    ruleSquares(ink, shown);
    nameSquares(ink, shown);
  }
  return ink;
}

/** Undefined if the view is off the grid, or so far out that even the lettered squares are too small. */
function gridIn(view: View): GridInView | undefined {
  const metresPerPixel = onLadder(groundResolution(view));
  if (LETTERED / metresPerPixel < LEAST_PIXELS.lettered) return undefined;
  const grid = view.projection === 'IRISH_GRID' ? 'IRISH_GRID' : 'BRITISH_GRID';
  const seen = partInView(grid, view, MARGIN_PIXELS * metresPerPixel);
  if (!seen) return undefined;

  const projection = PROJECTIONS[view.projection];
  const lattice = pixelLattice(view);
  const toPixels = (position: Position): Position => {
    const [x, y] = projection.from(position, grid);
    return [snap(across(lattice, x * projection.steps)), snap(down(lattice, y * projection.steps))];
  };
  return { view, grid, seen, metresPerPixel, toPixels };
}

function ruleSquares(ink: Mask, { view, grid, seen, metresPerPixel, toPixels }: GridInView): void {
  const finest = finestSquare(LEAST_PIXELS.finer, metresPerPixel);
  // The pieces of a line end at round numbers of metres, so that neighbouring tiles draw the same line.
  const piece = view.projection === grid ? LETTERED : Math.min(finest, LONGEST_PIECE);
  const eastings = marks(seen.minX, seen.maxX, piece);
  const northings = marks(seen.minY, seen.maxY, piece);
  for (const side of new Set([finest, LETTERED])) {
    const lines = blankMask(view);
    const rule = (line: Position[]): void =>
      stroke(lines, sharpened(line.flatMap(toPixels)), view.scale, 'open');
    for (const x of marks(seen.minX, seen.maxX, side)) rule(northings.map((y) => [x, y]));
    for (const y of marks(seen.minY, seen.maxY, side)) rule(eastings.map((x) => [x, y]));
    darken(ink, lines, [0, 0], side === LETTERED ? STRENGTH.lettered : STRENGTH.finer);
  }
}

function nameSquares(ink: Mask, { view, grid, seen, metresPerPixel, toPixels }: GridInView): void {
  const side = finestSquare(LEAST_PIXELS.finerName, metresPerPixel);
  const sidePixels = side / metresPerPixel;
  if (sidePixels < LEAST_PIXELS.letteredName) return;
  const typeSize = side === LETTERED ? letteredTypeSize(sidePixels) : FINER_TYPE_SIZE;
  // A square is named by its south-west corner, so that is where its name goes. The last mark starts no square.
  for (const x of marks(seen.minX, seen.maxX, side).slice(0, -1)) {
    for (const y of marks(seen.minY, seen.maxY, side).slice(0, -1)) {
      const reference = formatGridRef([x, y], grid, side)?.replaceAll(' ', '') ?? '';
      const name = textMask(reference, typeSize * view.scale);
      const [left, bottom] = toPixels([x, y]);
      const corner: Position = [
        Math.floor(left + NAME_INDENT * view.scale),
        Math.floor(bottom) - name.height,
      ];
      darken(ink, name, corner, STRENGTH.name);
    }
  }
}

/** The side in metres of the smallest square that is at least so many pixels across, or else of a lettered one. */
function finestSquare(leastPixels: number, metresPerPixel: number): number {
  return FINER.find((side) => side / metresPerPixel >= leastPixels) ?? LETTERED;
}

function letteredTypeSize(sidePixels: number): number {
  const { smallest, largest, sidePerPixel } = LETTERED_TYPE;
  return Math.min(largest, Math.round(smallest + sidePixels / sidePerPixel));
}

/** The part of a grid that a view shows, with some metres to spare. */
function partInView(grid: Grid, view: View, spare: number): Extent | undefined {
  if (view.projection === grid) return intersection(padded(view.box, spare), GRIDS[grid]);
  // Cut the view down to the grid first, because a position far from a grid cannot be converted to it.
  const projection = PROJECTIONS[view.projection];
  const whole = boxAround(
    outlineOf(padded(GRIDS[grid], spare), PIECES_PER_SIDE).map((corner) => projection.from(corner, grid)),
    grid,
  );
  const shared = whole && intersection(view.box, whole);
  const corners =
    shared &&
    outlineOf(shared, PIECES_PER_SIDE).map((corner) => convert(projection.toWgs84(corner), 'WGS84', grid));
  const box = corners && boxAround(corners, grid);
  return box && intersection(padded(box, spare), GRIDS[grid]);
}

/** The multiples of `step` from the last at or below `from` to the first at or above `to`. */
function marks(from: number, to: number, step: number): number[] {
  const first = Math.floor(from / step);
  return Array.from({ length: Math.ceil(to / step) - first + 1 }, (_, at) => (first + at) * step);
}

/** Lays a mask on the ink with its top left corner at a pixel. Where the two overlap, the darker is kept. */
function darken(ink: Mask, mask: Mask, [left, top]: Position, strength: number): void {
  for (let y = Math.max(0, top); y < Math.min(ink.height, top + mask.height); y++) {
    for (let x = Math.max(0, left); x < Math.min(ink.width, left + mask.width); x++) {
      const value = (mask.cover[(y - top) * mask.width + x - left] ?? 0) * strength;
      if (value > (ink.cover[y * ink.width + x] ?? 0)) ink.cover[y * ink.width + x] = value;
    }
  }
}
