import { LRUCache } from 'lru-cache';
import { hexColour, outlineFor, WHITE } from './colour.ts';
import { discs } from './discs.ts';
import type { Raster } from './picture.ts';

/** In CSS pixels. */
const RING_WIDTH = 4;
const EDGE_WIDTH = 0.75;

const CACHE_BYTES = 4 * 2 ** 20;
const BYTES_PER_PIXEL = 4;
/** Red, green and blue. Rings of one size all have the same alpha, so it is never blended. */
const COLOUR_BYTES = 3;
/** Moves the pixels straight above the centre a little to the right, so that they start the turn and do not end it. */
const NUDGE = 1e-9;

/** Rings of a single colour. */
const plainRings = new LRUCache<string, Raster>({
  maxSize: CACHE_BYTES,
  sizeCalculation: ({ rgba }) => rgba.length,
});

/** A new picture of a ring around a white disc, divided clockwise from the top among some colours. */
export function ring(
  arcs: readonly { colour: string; share: number }[],
  radius: number,
  scale: number,
): Raster {
  const { width, height, rgba: first } = plainRing(arcs[0]?.colour ?? '#ffffff', radius, scale);
  const rgba = first.slice();
  if (arcs.length <= 1) return { width, height, rgba };

  // Each colour is laid from where it starts round to the top, and the next covers what is not its own.
  const shareOfFirst = (count: number): number =>
    arcs.slice(0, count).reduce((sum, { share }) => sum + share, 0);
  const later = arcs.slice(1).map(({ colour }, before) => ({
    plain: plainRing(colour, radius, scale).rgba,
    startTurn: shareOfFirst(before + 1) / shareOfFirst(arcs.length),
  }));
  const centre = width >> 1;
  // The disc is white in every ring, apart from its outermost pixel, which is blended with the ring's colour.
  const whiteRadius = (radius - RING_WIDTH - EDGE_WIDTH) * scale - 1;
  for (let at = 0; at < width * height; at++) {
    const x = (at % width) - centre;
    const y = Math.floor(at / width) - centre;
    const distance = Math.sqrt(x * x + y * y);
    if (distance < whiteRadius) continue;
    const turn = turnOf(x, y);
    for (const { plain, startTurn } of later) {
      // A pixel whose centre is on the arc's start is half covered.
      const pixelsPastStart = (turn - startTurn) * 2 * Math.PI * distance;
      const cover = Math.min(1, 0.5 + pixelsPastStart);
      if (cover > 0) blendPixel(rgba, plain, at, cover);
    }
  }
  return { width, height, rgba };
}

/** How far clockwise from the top a pixel lies, from 0 to 1, given its offset from the centre. */
function turnOf(x: number, y: number): number {
  return Math.atan2(-x - NUDGE, y) / (2 * Math.PI) + 0.5;
}

/** Moves one pixel's colour `share` of the way towards that of the same pixel in another picture. */
function blendPixel(rgba: Raster['rgba'], other: Raster['rgba'], pixel: number, share: number): void {
  const start = pixel * BYTES_PER_PIXEL;
  for (let at = start; at < start + COLOUR_BYTES; at++) {
    rgba[at] = Math.round((rgba[at] ?? 0) * (1 - share) + (other[at] ?? 0) * share);
  }
}

function plainRing(colour: string, radius: number, scale: number): Raster {
  const key = `${colour} ${radius} ${scale}`;
  const fill = hexColour(colour);
  const plain =
    plainRings.get(key) ??
    discs(
      [
        [radius, outlineFor(fill)],
        [radius - EDGE_WIDTH, fill],
        [radius - EDGE_WIDTH - RING_WIDTH, WHITE],
      ],
      scale,
    );
  plainRings.set(key, plain);
  return plain;
}
