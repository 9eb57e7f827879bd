import type { View } from '../geometry/view.ts';
import { hexColour } from './colour.ts';
import { textMask, textWidth } from './lettering.ts';
import { blankRaster, paint, type Raster } from './picture.ts';

/** In CSS pixels. */
const TYPE_SIZE = 12;
const PADDING = 6;
/** As a share of the type size. */
const LINE_SPACING = 1.35;

/** An error's text, wrapped to fit from the top left corner. */
export function drawMessage(text: string, view: View): Raster {
  const size = TYPE_SIZE * view.scale;
  const padding = Math.min(Math.round(PADDING * view.scale), view.height >> 3);
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1) ?? ''} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= view.width - 2 * padding)
      lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const raster = blankRaster(view);
  for (const [number, line] of lines.entries()) {
    const top = padding + Math.round(number * size * LINE_SPACING);
    if (top < view.height) paint(raster, textMask(line, size), padding, top, hexColour('#a4161a'));
  }
  return raster;
}
