// How sites and records look, on the map and in its legend. Providers differ in shape as well as in colour, so that
// a figure can still be read when it is printed in grey.
import type { Parts } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { AREA_COLOURS } from '../../../tiles/study-area.ts';
import type { GroundArea } from '../layout/ground.ts';
import { SYMBOL_RADIUS } from '../layout/marks.ts';
import { BLACK, GREY, shape, type Style } from './svg.ts';

/** Whose a symbol or an outline is, and how far to trust it. */
export interface Look {
  readonly provider: number;
  readonly colour: string;
  readonly isApproximate: boolean;
}

const EDGE: Style = {
  fill: 'none',
  stroke: AREA_COLOURS.buffer,
  'stroke-width': 0.35,
  'stroke-dasharray': '2.4 1.2',
};

export const AREA_STYLES: Readonly<Record<GroundArea['kind'], Style>> = {
  site: { fill: AREA_COLOURS.site, 'fill-opacity': 0.08, stroke: AREA_COLOURS.site, 'stroke-width': 0.6 },
  buffer: EDGE,
  limit: { ...EDGE, 'stroke-dasharray': '3.5 0.9 0.6 0.9' },
  excluded: { fill: GREY, 'fill-opacity': 0.15, stroke: GREY, 'stroke-width': 0.2 },
};

/** A circle, a triangle, a square, a diamond, an upturned triangle and a pentagon, all of about the same weight. */
const SHAPES = [
  { corners: 24, turn: 0, reach: 0.95 },
  { corners: 3, turn: 0, reach: 1.25 },
  { corners: 4, turn: 0.5, reach: 1.15 },
  { corners: 4, turn: 0, reach: 1.2 },
  { corners: 3, turn: 0.5, reach: 1.25 },
  { corners: 5, turn: 0, reach: 1.1 },
] as const;

export function drawSymbol([x, y]: Position, { provider, colour, isApproximate }: Look): XmlContent {
  const { corners, turn, reach } = SHAPES[provider % SHAPES.length] ?? SHAPES[0];
  const points = Array.from({ length: corners }, (_, corner) => {
    const angle = (2 * Math.PI * (corner + turn)) / corners;
    const radius = SYMBOL_RADIUS * reach;
    return `${(x + radius * Math.sin(angle)).toFixed(2)},${(y - radius * Math.cos(angle)).toFixed(2)}`;
  });
  const style = isApproximate
    ? { fill: '#fff', stroke: darker(colour), 'stroke-width': 0.3 }
    : { fill: colour, stroke: BLACK, 'stroke-width': 0.12 };
  return xml('polygon', { points: points.join(' '), ...style });
}

export function drawOutline(parts: Parts, { colour, isApproximate }: Look): XmlContent {
  const edge = { stroke: darker(colour), 'stroke-width': 0.25 };
  const style = isApproximate
    ? { ...edge, fill: 'none', 'stroke-dasharray': '0.7 0.6' }
    : { ...edge, fill: colour, 'fill-opacity': 0.22 };
  return shape(parts, style, { 'stroke-width': 0.5 });
}

/** A site that is a point has no line to draw, and so is marked with a cross. */
export function drawSitePoint([x, y]: Position): XmlContent {
  return xml('path', { d: `M${x - 1.8} ${y}h3.6M${x} ${y - 1.8}v3.6`, ...AREA_STYLES.site });
}

/** A pale colour, such as yellow, would not show as a thin line. */
function darker(colour: string): string {
  const channels = [1, 3, 5].map((at) => Math.round(0.75 * parseInt(colour.slice(at, at + 2), 16)));
  return `rgb(${channels.join()})`;
}
