import { LRUCache } from 'lru-cache';
import { hexColour, outlineFor, WHITE } from './colour.ts';
import { discs } from './discs.ts';
import type { Raster } from './picture.ts';

/** In CSS pixels. */
const RING_WIDTH = 4;
const EDGE_WIDTH = 0.75;

const plainRings = new LRUCache<string, Raster>({
  maxSize: 4 * 2 ** 20,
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
  const turnAfter = (count: number): number =>
    arcs.slice(0, count).reduce((sum, { share }) => sum + share, 0);
  // Each colour is laid from where it starts round to the top, and the next covers what is not its own.
  const later = arcs.slice(1).map(({ colour }, before) => ({
    plain: plainRing(colour, radius, scale).rgba,
    from: turnAfter(before + 1) / turnAfter(arcs.length),
  }));
  const reach = width >> 1;
  const hole = (radius - RING_WIDTH - EDGE_WIDTH) * scale - 1;
  for (let at = 0; later.length > 0 && at < width * height; at++) {
    const x = (at % width) - reach;
    const y = Math.floor(at / width) - reach;
    const distance = Math.sqrt(x * x + y * y);
    if (distance < hole) continue;
    const turn = Math.atan2(-x - 1e-9, y) / (2 * Math.PI) + 0.5;
    for (const { plain, from } of later) {
      const cover = Math.min(1, 0.5 + (turn - from) * 2 * Math.PI * distance);
      for (let part = 4 * at; cover > 0 && part < 4 * at + 3; part++) {
        rgba[part] = (rgba[part] ?? 0) * (1 - cover) + (plain[part] ?? 0) * cover + 0.5;
      }
    }
  }
  return { width, height, rgba };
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
