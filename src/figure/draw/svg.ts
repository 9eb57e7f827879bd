// The paths and lettering that a figure is made of. Text is drawn from the outlines that ship with the product, so a
// figure is the same on a machine that has no fonts, and no provider's words ever reach the SVG as text.
import type { Extent } from '../../../core/geo/box.ts';
import type { Parts } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { glyphsOf, textWidth } from '../../../tiles/draw/lettering.ts';

export type Style = Readonly<Record<string, string | number | undefined>>;

/** Something drawn downwards from y = 0. */
export interface Block {
  readonly content: XmlContent;
  readonly height: number;
}

export interface TextStyle {
  /** In millimetres. */
  readonly size: number;
  readonly colour?: string;
  readonly align?: 'start' | 'middle' | 'end';
  readonly bold?: boolean;
  /** The width of a white edge, which keeps the text clear of the lines behind it. */
  readonly halo?: number;
}

export const BLACK = '#1b1f24';
export const GREY = '#555c66';
export const WARNING = '#a3140f';

const GLYPH_UNITS = 1000;
const BOLD_STROKE = 34;
const LINE_HEIGHT = 1.4;
/** Vertices closer than this, in millimetres, cannot be told apart in print. */
const FINEST = 0.04;

/** Every glyph that this thread has used, with its id. The typeface has only a few hundred. */
const glyphIds = new Map<ReturnType<typeof glyphsOf>[number], string>();

/** Call it after all the text has been drawn. */
export function glyphDefinitions(): XmlContent {
  const paths = [...glyphIds].map(([{ contours }, id]) =>
    xml('path', { id, d: contours.map((contour) => `M${contour.join(' ')}Z`).join('') }),
  );
  return xml('defs', {}, paths);
}

/** One line, with its baseline at `y`. */
export function text(words: string, [x, y]: Position, style: TextStyle): XmlContent {
  const { size, colour = BLACK, align = 'start', bold = false, halo } = style;
  const left = x - textWidth(words, size) * { start: 0, middle: 0.5, end: 1 }[align];
  const uses = [];
  let pen = 0;
  for (const glyph of glyphsOf(words)) {
    const id = glyphIds.get(glyph) ?? `g${glyphIds.size}`;
    glyphIds.set(glyph, id);
    uses.push(xml('use', { href: `#${id}`, x: pen }));
    pen += glyph.advance;
  }
  const transform = `translate(${left.toFixed(2)} ${y.toFixed(2)}) scale(${size / GLYPH_UNITS})`;
  const weight = bold ? { stroke: colour, 'stroke-width': BOLD_STROKE } : {};
  return [
    halo !== undefined &&
      xml(
        'g',
        { transform, fill: '#fff', stroke: '#fff', 'stroke-width': (2 * halo * GLYPH_UNITS) / size },
        uses,
      ),
    xml('g', { transform, fill: colour, ...weight }, uses),
  ];
}

/** Text broken into lines that start at `left`. */
export function paragraph(words: string, left: number, width: number, style: TextStyle): Block {
  const { size } = style;
  const lines = wrap(words, (line) => textWidth(line, size) <= width);
  return {
    content: lines.map((line, at) => text(line, [left, size * (1 + at * LINE_HEIGHT)], style)),
    height: lines.length * size * LINE_HEIGHT,
  };
}

/** Blocks one below another. */
export function stack(blocks: readonly Block[], gap: number): Block {
  const content = [];
  let top = 0;
  for (const block of blocks) {
    content.push(xml('g', { transform: `translate(0 ${top})` }, block.content));
    top += block.height + gap;
  }
  return { content, height: Math.max(0, top - gap) };
}

export function rectangle({ minX, minY, maxX, maxY }: Extent, style: Style): XmlContent {
  return xml('rect', { x: minX, y: minY, width: maxX - minX, height: maxY - minY, ...style });
}

export function line([x1, y1]: Position, [x2, y2]: Position, style: Style): XmlContent {
  return xml('line', { x1, y1, x2, y2, ...style });
}

/** Draws only what falls inside a box. */
export function clipped(id: string, box: Extent, ...content: XmlContent[]): XmlContent {
  return [xml('clipPath', { id }, rectangle(box, {})), xml('g', { 'clip-path': `url(#${id})` }, content)];
}

/** Lines and polygons that are already on paper. Only the polygons are filled. */
export function shape({ lines, polygons }: Parts, style: Style, lineStyle: Style = {}): XmlContent {
  return [
    polygons.map((rings) =>
      xml('path', {
        d: rings.map((ring) => `${pathData(ring)}Z`).join(''),
        'fill-rule': 'evenodd',
        ...style,
      }),
    ),
    lines.length > 0 &&
      xml('path', { d: lines.map(pathData).join(''), ...style, ...lineStyle, fill: 'none' }),
  ];
}

function pathData(path: Float64Array): string {
  const kept = [];
  let [lastX, lastY] = [Infinity, Infinity];
  for (let at = 0; at < path.length; at += 2) {
    const x = path[at] ?? 0;
    const y = path[at + 1] ?? 0;
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < FINEST) continue;
    kept.push(x.toFixed(2), y.toFixed(2));
    [lastX, lastY] = [x, y];
  }
  return `M${kept.join(' ')}`;
}

/** A word that is too long for a line, as a web address may be, is broken wherever it must. */
function wrap(words: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  const add = (piece: string, separator: string): void => {
    const longer = `${lines.at(-1) ?? ''}${separator}${piece}`;
    if (lines.length > 0 && fits(longer)) lines[lines.length - 1] = longer;
    else lines.push(piece);
  };
  for (const word of words.trim().split(/\s+/)) {
    const pieces = fits(word) ? [word] : Array.from(word);
    for (const [at, piece] of pieces.entries()) add(piece, at === 0 ? ' ' : '');
  }
  return lines;
}
