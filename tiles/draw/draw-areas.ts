import type { Path } from '../geometry/rings.ts';
import type { View } from '../geometry/view.ts';
import { areasInView } from '../index/areas-in-view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { faded, hexColour, mixed, outlineFor, over } from './colour.ts';
import { PathFiller } from './path-filler.ts';
import { blankMask, paletteOf, type Mask, type Plate } from './picture.ts';
import { sharpened, stroke } from './stroke.ts';

/** Tint deepens where areas overlap, but only so far: the map must show through a hundred surveys. */
const TINT_STEP = 0.06;
const DEEPEST = 5;
const TINT_STEPS = { extent: 1, square: 3 } as const;
const LINE_WIDTH = 1;

/** Extents, and the squares that imprecise points stand for; undefined when none is in view. */
export function drawAreas(index: PointIndex, colour: string, view: View): Plate | undefined {
  let canvas: { filler: PathFiller; lines: Mask } | undefined;
  let last: Path = [];
  let repeats = 0;
  areasInView(index, view, (outline, kind) => {
    // Finds from one grid square follow one another in the index.
    repeats =
      outline.length === last.length && outline.every((value, at) => value === last[at]) ? repeats + 1 : 0;
    last = outline;
    if (repeats >= DEEPEST) return;
    canvas ??= { filler: new PathFiller(view), lines: blankMask(view) };
    const path = sharpened(outline);
    canvas.filler.add(path, TINT_STEPS[kind]);
    if (repeats === 0) stroke(canvas.lines, path, LINE_WIDTH * view.scale);
  });
  if (!canvas) return undefined;

  // Each pixel's high four bits are its depth of tint, and its low four are the ink of the outline.
  const depths = canvas.filler.finish();
  const indices = canvas.lines.cover;
  for (let at = 0; at < indices.length; at++) {
    indices[at] = (Math.min(DEEPEST, depths[at] ?? 0) << 4) | ((indices[at] ?? 0) >> 4);
  }
  const fill = hexColour(colour);
  const line = mixed(fill, outlineFor(fill), 0.4);
  const palette = paletteOf((DEEPEST + 1) << 4, (shade) =>
    over(faded(line, (0.9 * (shade & 15)) / 15), faded(fill, (shade >> 4) * TINT_STEP)),
  );
  return { width: view.width, height: view.height, indices, palette };
}
