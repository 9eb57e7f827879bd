// Draws the outlines that must stand out from the results: one chosen record, a search's area, and its buffer.
import type { View } from '../geometry/view.ts';
import type { StopFlag } from '../stop-flag.ts';
import { faded, hexColour, mixed, outlineFor, over, WHITE, type Colour } from './colour.ts';
import { fillSketch, sketchesIn, strokeSketch } from './draw-outlines.ts';
import type { ColouredIndex } from './drawing.ts';
import { PathFiller } from './path-filler.ts';
import { blankMask, paletteOf, type Plate } from './picture.ts';

/** A line's width in CSS pixels, how far its colour is darkened, and the opacity of the fill. */
const LOOKS = {
  record: { width: 2.5, darkness: 0.6, tint: 0.3 },
  site: { width: 2.25, darkness: 0, tint: 0.06 },
  buffer: { width: 1.5, darkness: 0, tint: 0.05 },
} as const;

export type Highlight = keyof typeof LOOKS;

/** A white casing shows on each side of the line, so that it can be seen on a dark or busy map. */
const CASING = { width: 1, opacity: 0.8 };

export function highlightColours(look: Highlight, colour: string): { fill: Colour; line: Colour } {
  const { darkness, tint } = LOOKS[look];
  const own = hexColour(colour);
  return { fill: faded(own, tint), line: mixed(own, outlineFor(own), darkness) };
}

/** Undefined when no line or polygon is in view. */
export function drawHighlight(
  { index, colour }: ColouredIndex,
  look: Highlight,
  view: View,
  stop?: StopFlag,
): Plate | undefined {
  const { width } = LOOKS[look];
  const cased = width + 2 * CASING.width;
  const sketches = [...sketchesIn(index, view, cased, stop)];
  if (sketches.length === 0) return undefined;
  const filler = new PathFiller(view);
  const lines = blankMask(view);
  const casings = blankMask(view);
  for (const sketch of sketches) {
    fillSketch(filler, sketch);
    strokeSketch(lines, sketch, width * view.scale, width * view.scale);
    strokeSketch(casings, sketch, cased * view.scale, cased * view.scale);
  }

  // A pixel is one bit for the fill, three for the casing's ink and four for the line's.
  const depths = filler.finish();
  const indices = lines.cover;
  for (let at = 0; at < indices.length; at++) {
    const fillBit = Math.min(1, depths[at] ?? 0);
    indices[at] = (fillBit << 7) | (((casings.cover[at] ?? 0) >> 5) << 4) | ((indices[at] ?? 0) >> 4);
  }
  return { width: view.width, height: view.height, indices, palette: paletteFor(look, colour) };
}

/** There are only a few looks and colours. */
const palettes = new Map<string, Uint8Array>();

function paletteFor(look: Highlight, colour: string): Uint8Array {
  const { fill, line } = highlightColours(look, colour);
  const shadeOf = (index: number): Colour => {
    const casing = faded(WHITE, (CASING.opacity * ((index >> 4) & 7)) / 7);
    return over(faded(line, (index & 15) / 15), over(casing, faded(fill, index >> 7)));
  };
  const palette = palettes.get(look + colour) ?? paletteOf(256, shadeOf);
  palettes.set(look + colour, palette);
  return palette;
}
