// The map's border, its grid with the ticks and numbers, and the north arrow.
import { centreOf } from '../../../core/geo/box.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { northArrowBox, roundLength, type Sheet } from '../layout/sheet.ts';
import { BLACK, GREY, line, rectangle, text } from './svg.ts';

/** In millimetres. */
const LEAST_GRID_SPACING = 28;
const TICK = 1.3;
const NUMBERS = { size: 2.1, colour: GREY, align: 'middle' } as const;
const RULE = { stroke: BLACK, 'stroke-width': 0.2 };

interface GridLine {
  readonly metres: number;
  /** Its x or y on paper. */
  readonly at: number;
}

export function drawGridLines(sheet: Sheet): XmlContent {
  const { minX, minY, maxX, maxY } = sheet.frame;
  const { eastings, northings } = gridOf(sheet);
  const style = { stroke: '#c4d0da', 'stroke-width': 0.1 };
  return [
    eastings.map(({ at }) => line([at, minY], [at, maxY], style)),
    northings.map(({ at }) => line([minX, at], [maxX, at], style)),
  ];
}

export function drawFrame(sheet: Sheet): XmlContent {
  const { minX, minY, maxX, maxY } = sheet.frame;
  const { eastings, northings } = gridOf(sheet);
  const sideways = (words: string, x: number, y: number): XmlContent =>
    xml('g', { transform: `translate(${x} ${y}) rotate(-90)` }, text(words, [0, 0], NUMBERS));
  return [
    rectangle(sheet.frame, { ...RULE, fill: 'none', 'stroke-width': 0.3, 'stroke-linejoin': 'miter' }),
    eastings.map(({ metres, at }) => [
      line([at, minY], [at, minY - TICK], RULE),
      line([at, maxY], [at, maxY + TICK], RULE),
      text(String(metres), [at, minY - 2.1], NUMBERS),
      text(String(metres), [at, maxY + 3.7], NUMBERS),
    ]),
    northings.map(({ metres, at }) => [
      line([minX, at], [minX - TICK, at], RULE),
      line([maxX, at], [maxX + TICK, at], RULE),
      sideways(String(metres), minX - 2.1, at),
      sideways(String(metres), maxX + 3.7, at),
    ]),
    drawNorthArrow(sheet),
  ];
}

function gridOf({ frame, view, scale }: Sheet): Record<'eastings' | 'northings', GridLine[]> {
  const spacing = roundLength((LEAST_GRID_SPACING * scale) / 1000);
  const linesBetween = (least: number, most: number, edge: number, sense: 1 | -1): GridLine[] => {
    const lines = [];
    for (let metres = Math.ceil(least / spacing) * spacing; metres <= most; metres += spacing)
      lines.push({ metres, at: edge + (sense * (metres - least) * 1000) / scale });
    return lines;
  };
  return {
    eastings: linesBetween(view.minX, view.maxX, frame.minX, 1),
    northings: linesBetween(view.minY, view.maxY, frame.maxY, -1),
  };
}

function drawNorthArrow(sheet: Sheet): XmlContent {
  const box = northArrowBox(sheet.frame);
  const [x] = centreOf(box);
  const tip = box.minY + 5;
  return [
    text('N', [x, tip - 1], { size: 3.2, align: 'middle', bold: true, halo: 0.4 }),
    xml('path', { d: `M${x} ${tip}l-2.6 10l2.6 -2.4Z`, fill: BLACK, ...RULE }),
    xml('path', { d: `M${x} ${tip}l2.6 10l-2.6 -2.4Z`, fill: '#fff', ...RULE }),
  ];
}
