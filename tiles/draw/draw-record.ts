import { pixelLattice, type View } from '../geometry/view.ts';
import { tally } from '../index/tally.ts';
import { hexColour, outlineFor, WHITE } from './colour.ts';
import { discs } from './discs.ts';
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
    const column = cell % lattice.columns;
    const row = Math.floor(cell / lattice.columns);
    paste(raster, symbol, column - symbol.width + 1, row - symbol.height + 1);
  }
  return raster;
}

export function target(colour: string, scale: number): Raster {
  const fill = hexColour(colour);
  return discs(
    [
      [TARGET_RADIUS, WHITE],
      [9.25, outlineFor(fill)],
      [7.25, WHITE],
      [5, outlineFor(fill)],
      [4, fill],
    ],
    scale,
  );
}
