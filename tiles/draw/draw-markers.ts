// Draws the symbols that stand out among dots: one chosen record, and the points of a search's area.
import type { View } from '../geometry/view.ts';
import { tallyDots } from '../index/tally.ts';
import type { PointIndex } from '../index/point-index.ts';
import { hexColour, outlineFor, WHITE } from './colour.ts';
import { discs } from './discs.ts';
import { blankRaster, paste, type Raster } from './picture.ts';

/** In CSS pixels. */
export const TARGET_RADIUS = 10.5;

/** A symbol in the place of each of an index's dots; undefined when none is in view. */
export function drawMarkers(index: PointIndex, symbol: Raster, view: View): Raster | undefined {
  const reach = symbol.width >> 1;
  const { cells } = tallyDots(index, view, reach);
  if (cells.length === 0) return undefined;
  const raster = blankRaster(view);
  const columns = view.width + 2 * reach;
  for (const cell of cells) {
    paste(
      raster,
      symbol,
      (cell % columns) - symbol.width + 1,
      Math.floor(cell / columns) - symbol.height + 1,
    );
  }
  return raster;
}

/** One record, marked so that it stands out among dots of its own colour. */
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

/** A point of a search's area. It is a ring, so that it is not taken for a record. */
export function siteMarker(colour: string, scale: number): Raster {
  return discs(
    [
      [6.5, WHITE],
      [5.5, hexColour(colour)],
      [3, WHITE],
    ],
    scale,
  );
}
