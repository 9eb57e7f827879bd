// Draws text from glyph outlines. Each line is filled at several times its size and then averaged down, which
// smooths its edges.
import { LRUCache } from 'lru-cache';
import { PathFiller } from './path-filler.ts';
import { blankMask, type Mask } from './picture.ts';
import { readAsset } from './read-asset.ts';

type Glyphs = ReturnType<typeof readAsset<'lettering'>>['glyphs'];

/** Each pixel is sampled this many times each way. */
const SAMPLES = 5;
/** As shares of the type size. */
const CAPITAL_HEIGHT = 0.727;
const LINE_HEIGHT = 1.4;

let loaded: Glyphs | undefined;
const lines = new LRUCache<string, Mask>({
  maxSize: 2 ** 20,
  sizeCalculation: ({ cover }) => cover.length + 200,
});

/** The outlines ship with the product, so text is the same on a machine that has no fonts. */
export function glyphsOf(text: string): Glyphs[string][] {
  loaded ??= readAsset('lettering').glyphs;
  const glyphs = loaded;
  return Array.from(text.normalize().replace(/\s/g, ' ')).flatMap(
    (character) => glyphs[character] ?? glyphs['?'] ?? [],
  );
}

/** In pixels, for type of a size in pixels. */
export function textWidth(text: string, size: number): number {
  return (glyphsOf(text).reduce((sum, { advance }) => sum + advance, 0) * size) / 1000;
}

/** One line of text, with its capitals centred on the mask's middle pixel. */
export function textMask(text: string, size: number): Mask {
  const key = `${size} ${text}`;
  const mask = lines.get(key) ?? drawLine(text, size);
  lines.set(key, mask);
  return mask;
}

function drawLine(text: string, size: number): Mask {
  const odd = (length: number): number => 2 * Math.ceil(length / 2) + 1;
  const length = textWidth(text, size);
  const mask = blankMask({ width: odd(length), height: odd(size * LINE_HEIGHT) });
  const filler = new PathFiller({ width: mask.width * SAMPLES, height: mask.height * SAMPLES });
  // A baseline on a pixel's edge keeps the feet of letters sharp.
  const baseline = Math.round((mask.height + size * CAPITAL_HEIGHT) / 2);
  let pen = (mask.width - length) / 2;
  for (const { advance, contours } of glyphsOf(text)) {
    for (const contour of contours) {
      filler.add(
        contour.map((value, at) => ((at % 2 === 0 ? pen : baseline) + (value * size) / 1000) * SAMPLES),
      );
    }
    pen += (advance * size) / 1000;
  }

  const depths = filler.finish();
  for (let y = 0; y < mask.height * SAMPLES; y++) {
    for (let x = 0; x < mask.width * SAMPLES; x++) {
      const at = Math.floor(y / SAMPLES) * mask.width + Math.floor(x / SAMPLES);
      const sample = y * mask.width * SAMPLES + x;
      if (depths[sample]) mask.cover[at] = (mask.cover[at] ?? 0) + 1;
    }
  }
  return { ...mask, cover: mask.cover.map((hits) => Math.round((hits * 255) / SAMPLES ** 2)) };
}
