import { pixelLattice, type Lattice, type View } from '../geometry/view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { tallyDots, type Tally } from '../index/tally.ts';
import { dot, OPAQUE, shadesUnder } from './dot.ts';
import type { Plate } from './picture.ts';

/** Up to this many cells are quicker to sort than to find again by reading the whole lattice. */
const FEW_CELLS = 1024;
/** Tiles often start on a whole or a half pixel, so rounding must not change near either. */
const ROUNDING = 0.3;

/** The opaque bit of each of four pixels. */
const ALL_OPAQUE = (OPAQUE * 0x01010101) | 0;

/**
 * A dot on every pixel that holds a point; undefined when there is none. Dots are laid from the top of the
 * pile downwards, so that what would be hidden need not be drawn. `below` is a plate with the same palette,
 * which is laid under them.
 */
export function drawDots(index: PointIndex, colour: string, view: View, below?: Plate): Plate | undefined {
  const sprite = dot(colour, view.scale);
  const reach = sprite.width >> 1;
  const columns = view.width + 2 * reach;
  const pile = pileUp(tallyDots(index, view, reach), pixelLattice(view, reach));
  if (pile.length === 0) return below;

  const { width, height } = view;
  const { indices: shades, width: side } = sprite;
  const under = shadesUnder();
  // The same pixels are also read four at a time, to see quickly whether a row of a dot is already hidden.
  const fours = new Int32Array(Math.ceil((width * height) / 4));
  const indices = new Uint8Array(fours.buffer, 0, width * height);

  for (let next = 0; next < pile.length; next++) {
    // A cell of the lattice is the bottom right corner of its dot's sprite in the picture.
    const cell = pile[next] ?? 0;
    const row = (cell / columns) | 0;
    const top = row - side + 1;
    const left = cell - row * columns - side + 1;
    const west = Math.max(0, left);
    const east = Math.min(width, left + side) - 1;
    for (let y = Math.max(0, top), end = Math.min(height, top + side); y < end; y++) {
      const first = y * width + west;
      const last = y * width + east;
      let covered = ALL_OPAQUE;
      for (let four = first >> 2; four <= last >> 2; four++) covered &= fours[four] ?? 0;
      if (covered === ALL_OPAQUE) continue;
      for (let at = first, from = (y - top) * side + west - left; at <= last; at++, from++) {
        indices[at] = under[((indices[at] ?? 0) << 8) | (shades[from] ?? 0)] ?? 0;
      }
    }
  }
  if (below) layUnder(indices, below.indices);
  return { width, height, indices, palette: sprite.palette, isFlat: below?.isFlat };
}

function layUnder(indices: Uint8Array, below: Uint8Array): void {
  const under = shadesUnder();
  for (let at = 0; at < indices.length; at++)
    indices[at] = under[((indices[at] ?? 0) << 8) | (below[at] ?? 0)] ?? 0;
}

/**
 * The occupied cells, topmost first. The order is a scramble of their places on the whole map. It looks like a
 * natural pile, and is the same in every tile and for the same points in any order.
 */
function pileUp(tally: Tally, { left, top, perX, perY, columns }: Lattice): Uint32Array {
  const cells = inRowOrder(tally);
  const firstColumn = Math.floor(left * perX + ROUNDING);
  const firstRow = Math.floor(-top * perY + ROUNDING);
  // This is a counting sort. First count the cells at each depth, to find where each depth starts.
  const depths = new Uint8Array(cells.length);
  const starts = new Uint32Array(257);
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at] ?? 0;
    const row = (cell / columns) | 0;
    const depth = depthOf(firstColumn + cell - row * columns, firstRow + row);
    depths[at] = depth;
    starts[depth + 1] = (starts[depth + 1] ?? 0) + 1;
  }
  for (let depth = 1; depth < 256; depth++) starts[depth] = (starts[depth] ?? 0) + (starts[depth - 1] ?? 0);

  // Then put each cell in the next free place of its depth.
  const pile = new Uint32Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    const depth = depths[at] ?? 0;
    const place = starts[depth] ?? 0;
    pile[place] = cells[at] ?? 0;
    starts[depth] = place + 1;
  }
  return pile;
}

/** Sorts a tally's cells in place. */
function inRowOrder({ cells, counts }: Tally): Uint32Array {
  if (cells.length <= FEW_CELLS) return cells.sort();
  let found = 0;
  for (let cell = 0; cell < counts.length; cell++) {
    if (counts[cell] === 0) continue;
    cells[found] = cell;
    found++;
  }
  return cells;
}

/** A hash of a pixel's place, from 0 to 255. */
function depthOf(column: number, row: number): number {
  const mixed = Math.imul(column, 0x9e3779b1) ^ Math.imul(row, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 24;
}
