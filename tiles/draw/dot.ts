import { LRUCache } from 'lru-cache';
import { faded, hexColour, mixed, outlineFor } from './colour.ts';
import { discCover } from './discs.ts';
import { paletteOf, type Plate } from './picture.ts';

/** In CSS pixels, outline included. */
export const DOT_RADIUS = 4.5;
const OUTLINE_WIDTH = 1;

// A pixel of a plate of dots holds two inks in fifteenths: how much of it is fill, and how much outline.
// There are only 136 such pairs, so however many dots overlap, the result still fits a palette.
export const FULL = 15;

/** Set in each shade that lets nothing through. */
export const OPAQUE = 0x80;

/** The palette index of some fill and outline. */
export function shade(fill: number, outline: number): number {
  const ink = fill + outline;
  return (ink === FULL ? OPAQUE : (ink * (ink + 1)) / 2) + outline;
}

/** The inks of each shade. A few numbers below `OPAQUE` are not used. */
const INKS = Array.from({ length: OPAQUE + FULL + 1 }, () => ({ fill: 0, outline: 0 }));
for (let fill = 0; fill <= FULL; fill++) {
  for (let outline = 0; fill + outline <= FULL; outline++) INKS[shade(fill, outline)] = { fill, outline };
}

let underTable: Uint8Array | undefined;

/** The shade seen where `below` lies under `above`, at `above * 256 + below`. */
export function shadesUnder(): Uint8Array {
  if (underTable) return underTable;
  underTable = new Uint8Array(INKS.length * 256);
  for (const [row, above] of INKS.entries()) {
    const open = (FULL - above.fill - above.outline) / FULL;
    for (const [column, below] of INKS.entries()) {
      const ink = Math.round((below.fill + below.outline) * open);
      const outline = Math.min(ink, Math.round(below.outline * open));
      underTable[row * 256 + column] = shade(above.fill + ink - outline, above.outline + outline);
    }
  }
  return underTable;
}

const dots = new LRUCache<string, Plate>({ max: 200 });

/** An outlined dot, centred on the middle pixel of a square. */
export function dot(colour: string, scale: number): Plate {
  const key = `${colour} ${scale}`;
  const sprite = dots.get(key) ?? drawDot(colour, scale);
  dots.set(key, sprite);
  return sprite;
}

function drawDot(colour: string, scale: number): Plate {
  const radius = DOT_RADIUS * scale;
  const reach = Math.ceil(radius - 0.5);
  const side = 2 * reach + 1;
  const indices = Uint8Array.from({ length: side * side }, (_, at) => {
    const distance = Math.hypot((at % side) - reach, Math.floor(at / side) - reach);
    const cover = (edge: number): number => Math.round(FULL * discCover(edge, distance));
    const fill = cover(radius - OUTLINE_WIDTH * scale);
    return shade(fill, cover(radius) - fill);
  });
  const fillColour = hexColour(colour);
  const palette = paletteOf(INKS.length, (index) => {
    const { fill = 0, outline = 0 } = INKS[index] ?? {};
    const ink = fill + outline;
    return ink === 0
      ? [0, 0, 0, 0]
      : faded(mixed(fillColour, outlineFor(fillColour), outline / ink), ink / FULL);
  });
  return { width: side, height: side, indices, palette };
}
