import { pixelLattice, type View } from '../geometry/view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { tally, type Tally } from '../index/tally.ts';
import { dot, OPAQUE, shadesUnder } from './dot.ts';
import type { Plate } from './picture.ts';

/** Opaque pixels are counted in blocks of 2 to this power a side. */
const BLOCK_BITS = 2;
const BLOCK_PIXELS = 4 ** BLOCK_BITS;

/**
 * A dot on every pixel that holds a point; undefined when there is none. Dots are laid from the top of the
 * pile downwards, so that one which would be hidden need not be drawn.
 */
export function drawDots(index: PointIndex, colour: string, view: View): Plate | undefined {
  const sprite = dot(colour, view.scale);
  const reach = sprite.width >> 1;
  const lattice = pixelLattice(view, reach);
  const pile = pileUp(tally([index], lattice));
  if (pile.length === 0) return undefined;

  const { width, height } = view;
  const { indices: shades, width: side } = sprite;
  const under = shadesUnder();
  const indices = new Uint8Array(width * height);
  const blockColumns = (width >> BLOCK_BITS) + 1;
  const opaque = new Uint8Array(blockColumns * ((height >> BLOCK_BITS) + 1));

  const isHidden = (west: number, north: number, east: number, south: number): boolean => {
    for (let row = north >> BLOCK_BITS; row <= south >> BLOCK_BITS; row++) {
      for (let column = west >> BLOCK_BITS; column <= east >> BLOCK_BITS; column++) {
        if (opaque[row * blockColumns + column] !== BLOCK_PIXELS) return false;
      }
    }
    return true;
  };

  for (let next = 0; next < pile.length; next++) {
    // A cell of the lattice is the bottom right corner of its dot's sprite in the picture.
    const cell = pile[next] ?? 0;
    const row = (cell / lattice.columns) | 0;
    const top = row - side + 1;
    const left = cell - row * lattice.columns - side + 1;
    const west = Math.max(0, left);
    const north = Math.max(0, top);
    const east = Math.min(width, left + side) - 1;
    const south = Math.min(height, top + side) - 1;
    if (isHidden(west, north, east, south)) continue;

    for (let y = north; y <= south; y++) {
      const from = (y - top) * side - left;
      for (let x = west, at = y * width + west; x <= east; x++, at++) {
        const above = indices[at] ?? 0;
        if (above >= OPAQUE) continue;
        const seen = under[(above << 8) | (shades[from + x] ?? 0)] ?? 0;
        indices[at] = seen;
        if (seen < OPAQUE) continue;
        const block = (y >> BLOCK_BITS) * blockColumns + (x >> BLOCK_BITS);
        opaque[block] = (opaque[block] ?? 0) + 1;
      }
    }
  }
  return { width, height, indices, palette: sprite.palette };
}

/**
 * The occupied cells, topmost first. The order is a scramble of the points' own numbers: it looks like a
 * natural pile, and is the same in every tile.
 */
function pileUp({ cells, firsts }: Tally): Uint32Array {
  const starts = new Uint32Array(257);
  for (let at = 0; at < firsts.length; at++) {
    const after = depthOf(firsts[at] ?? 0) + 1;
    starts[after] = (starts[after] ?? 0) + 1;
  }
  for (let depth = 1; depth < 256; depth++) starts[depth] = (starts[depth] ?? 0) + (starts[depth - 1] ?? 0);

  const pile = new Uint32Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    const depth = depthOf(firsts[at] ?? 0);
    const place = starts[depth] ?? 0;
    pile[place] = cells[at] ?? 0;
    starts[depth] = place + 1;
  }
  return pile;
}

function depthOf(point: number): number {
  return Math.imul(point, 0x9e3779b1) >>> 24;
}
