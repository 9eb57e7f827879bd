import { pixelLattice, type View } from '../geometry/view.ts';
import { tally } from '../index/tally.ts';
import { CLEAR, faded, hexColour, outlineFor, over, WHITE } from './colour.ts';
import { discCover } from './dot.ts';
import type { ColouredIndex } from './drawing.ts';
import { blankRaster, paste, type Raster } from './picture.ts';

/** In CSS pixels. */
export const TARGET_RADIUS = 10.5;

/** One record, marked so that it stands out among dots of its own colour. */
export function drawRecord({ index, colour }: ColouredIndex, view: View): Raster {
  const symbol = target(colour, view.scale);
  const lattice = pixelLattice(view, symbol.width >> 1);
  const raster = blankRaster(view);
  for (const cell of tally([index], lattice).cells) {
    const [column, row] = [cell % lattice.columns, Math.floor(cell / lattice.columns)];
    paste(raster, symbol, column - symbol.width + 1, row - symbol.height + 1);
  }
  return raster;
}

export function target(colour: string, scale: number): Raster {
  const fill = hexColour(colour);
  const discs = [
    [TARGET_RADIUS, WHITE],
    [9.25, outlineFor(fill)],
    [7.25, WHITE],
    [5, outlineFor(fill)],
    [4, fill],
  ] as const;
  const reach = Math.ceil(TARGET_RADIUS * scale - 0.5);
  const side = 2 * reach + 1;
  const symbol = blankRaster({ width: side, height: side });
  for (let at = 0; at < side * side; at++) {
    const distance = Math.hypot((at % side) - reach, Math.floor(at / side) - reach);
    const pixel = discs.reduce(
      (below, [radius, ink]) => over(faded(ink, discCover(radius * scale, distance)), below),
      CLEAR,
    );
    symbol.rgba.set(pixel, 4 * at);
  }
  return symbol;
}
