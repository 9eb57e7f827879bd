import { CLEAR, faded, over, type Colour } from './colour.ts';
import { blankRaster, type Raster } from './picture.ts';

/** Discs laid on one another about the middle pixel of a square, largest first. Radii are in CSS pixels. */
export function discs(pile: readonly (readonly [radius: number, colour: Colour])[], scale: number): Raster {
  const reach = Math.ceil((pile[0]?.[0] ?? 0) * scale - 0.5);
  const side = 2 * reach + 1;
  const symbol = blankRaster({ width: side, height: side });
  for (let at = 0; at < side * side; at++) {
    const distance = Math.hypot((at % side) - reach, Math.floor(at / side) - reach);
    const pixel = pile.reduce(
      (below, [radius, colour]) => over(faded(colour, discCover(radius * scale, distance)), below),
      CLEAR,
    );
    symbol.rgba.set(pixel, 4 * at);
  }
  return symbol;
}

/** How much of a pixel a disc covers, from 0 to 1, by the distance between their centres. */
export function discCover(radius: number, distance: number): number {
  return Math.max(0, Math.min(1, radius + 0.5 - distance));
}
