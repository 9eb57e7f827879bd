// Draws records' lines and polygons. A pixel is filled or not by its centre, and the anti-aliased line along the
// edge covers the steps that this leaves.
import type { View } from '../geometry/view.ts';
import { OutlinesInView, type Sketch } from '../index/outlines-in-view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { throwIfStopped, type StopFlag } from '../stop-flag.ts';
import { dot, FULL, shade } from './dot.ts';
import { PathFiller } from './path-filler.ts';
import { blankMask, type Mask, type Plate } from './picture.ts';
import { stroke, strokeFinely } from './stroke.ts';

/** In CSS pixels. A line has no fill to help it, so it is wider than a polygon's edge. */
export const WIDTHS = { edge: 1.25, line: 2.25 } as const;

/** In pixels: the widest edge that may be drawn without round joins. */
const FINE_WIDTH = 1.5;

/** The fifteenths of fill under no polygon, one, two, and more. The map must show through however many there are. */
const TINTS = [0, 4, 6, 7];
const DEEPEST = TINTS.length - 1;
/** How much of a line is the dark ink of a dot's edge. The rest is the provider's own colour. */
const LINE_DARKNESS = 0.6;

/** The shade for each depth of polygons (the high four bits) and cover of line (the low four). */
const SHADES = Uint8Array.from({ length: TINTS.length << 4 }, (_, at) => {
  const line = at & FULL;
  const tint = Math.round(((TINTS[at >> 4] ?? 0) * (FULL - line)) / FULL);
  const dark = Math.round(line * LINE_DARKNESS);
  return shade(line - dark + tint, dark);
});

const ONE_IN_EACH_BYTE = 0x01010101;

/** Tiles are all filled in the same memory: fresh memory costs more than the filling does. */
const reusedDepths = new Int32Array(512 * 512);

/** Undefined when none is in view. It has the palette of the provider's dots, so one plate can hold both. */
export function drawOutlines(
  index: PointIndex,
  colour: string,
  view: View,
  stop?: StopFlag,
): Plate | undefined {
  let canvas: { filler: PathFiller; lines: Mask } | undefined;
  for (const sketch of sketchesIn(index, view, WIDTHS.line, stop)) {
    canvas ??= { filler: new PathFiller(view, reusedDepths), lines: blankMask(view) };
    fillSketch(canvas.filler, sketch);
    strokeSketch(canvas.lines, sketch, WIDTHS.edge * view.scale, WIDTHS.line * view.scale);
  }
  if (!canvas) return undefined;

  const indices = shaded(canvas.lines, canvas.filler.changes);
  return {
    width: view.width,
    height: view.height,
    indices,
    palette: dot(colour, view.scale).palette,
    isFlat: true,
  };
}

/**
 * Turns the lines' cover into shades, in place, adding up the filler's changes on the way. Most pixels are far from
 * any edge, so they are looked at four at a time.
 */
function shaded({ cover }: Mask, changes: Int32Array): Uint8Array {
  const fours = new Int32Array(cover.buffer, 0, cover.length >> 2);
  let winding = 0;
  let firstShade = 0;
  let fourPlainShades = 0;
  for (let start = 0; start < cover.length; start += 4) {
    const end = Math.min(start + 4, cover.length);
    if (end === start + 4 && fours[start >> 2] === 0 && areFourUnchanged(changes, start)) {
      fours[start >> 2] = fourPlainShades;
      continue;
    }
    for (let at = start; at < end; at++) {
      winding = (winding + (changes[at] ?? 0)) | 0;
      firstShade = Math.min(Math.abs(winding), DEEPEST) << 4;
      cover[at] = SHADES[firstShade | ((cover[at] ?? 0) >> 4)] ?? 0;
    }
    fourPlainShades = Math.imul(SHADES[firstShade] ?? 0, ONE_IN_EACH_BYTE);
  }
  return cover;
}

function areFourUnchanged(changes: Int32Array, at: number): boolean {
  return (
    ((changes[at] ?? 0) | (changes[at + 1] ?? 0) | (changes[at + 2] ?? 0) | (changes[at + 3] ?? 0)) === 0
  );
}

/** The sketch of each outline that could touch a view, when drawn with lines of up to some CSS pixels wide. */
export function* sketchesIn(
  index: PointIndex,
  view: View,
  lineWidth: number,
  stop?: StopFlag,
): Generator<Sketch> {
  const shown = new OutlinesInView(index.outlines, view, (lineWidth * view.scale) / 2 + 1);
  for (const outline of shown.numbers) {
    throwIfStopped(stop);
    const sketch = shown.sketch(outline);
    if (sketch) yield sketch;
  }
}

export function fillSketch(filler: PathFiller, { polygons }: Sketch): void {
  for (const rings of polygons) for (const ring of rings) filler.add(ring);
}

/** Widths are in pixels. */
export function strokeSketch(
  mask: Mask,
  { polygons, lines }: Sketch,
  edgeWidth: number,
  lineWidth: number,
): void {
  for (const rings of polygons) {
    for (const ring of rings) {
      if (edgeWidth <= FINE_WIDTH) strokeFinely(mask, ring, edgeWidth);
      else stroke(mask, ring, edgeWidth, 'open');
    }
  }
  for (const line of lines) stroke(mask, line, lineWidth, 'open');
}
