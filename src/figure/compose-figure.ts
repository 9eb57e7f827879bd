// Makes a figure as SVG. layout/ decides where everything goes, and draw/ draws it there.
import { counted } from '../../core/text/counted.ts';
import { xml, writeXml } from '../../core/xml/write-xml.ts';
import { drawFrame } from './draw/draw-frame.ts';
import { drawHeading } from './draw/draw-heading.ts';
import { drawInset } from './draw/draw-inset.ts';
import { drawLabels } from './draw/draw-labels.ts';
import { drawMap } from './draw/draw-map.ts';
import { drawPanel } from './draw/draw-panel.ts';
import { glyphDefinitions } from './draw/svg.ts';
import { DOTS_PER_INCH, type ComposedFigure, type FigureJob } from './figure-job.ts';
import { chooseLayout, type Layout } from './layout/choose-layout.ts';
import { groundOf } from './layout/ground.ts';
import { numberRanges } from './layout/group-marks.ts';

const MOST_LISTED_CHARACTERS = 240;
const MM_PER_INCH = 25.4;

export function composeFigure(job: FigureJob): ComposedFigure {
  const ground = groundOf(job);
  const layout = chooseLayout(ground, (width) => ({
    heading: drawHeading(job, width).height,
    panel: drawPanel({ job, ground, width }).height,
  }));
  const { sheet, labels } = layout.main;
  const shortfalls = shortfallsOf(job, layout);
  const panel = drawPanel({ job, ground, width: sheet.width, drawn: { ...layout, shortfalls } });
  // The sheet grows if its notes turn out longer than the room that was left for them.
  const height = Math.max(sheet.height, sheet.panelTop + panel.height);
  const pixels = (millimetres: number): number => Math.round((millimetres * DOTS_PER_INCH) / MM_PER_INCH);

  const content = [
    xml('rect', { width: sheet.width + 1, height: height + 1, fill: '#fff' }),
    drawHeading(job, sheet.width).content,
    drawMap(job, ground, layout.main, 'map'),
    layout.insets.map((inset) => drawInset(job, ground, inset)),
    drawLabels(labels),
    drawFrame(sheet),
    xml('g', { transform: `translate(0 ${sheet.panelTop})` }, panel.content),
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: pixels(sheet.width),
    height: pixels(height),
    viewBox: `0 0 ${sheet.width} ${height}`,
    preserveAspectRatio: 'none',
    'stroke-linejoin': 'round',
  };
  return { svg: writeXml(xml('svg', attributes, glyphDefinitions(), content)), shortfalls };
}

function shortfallsOf(job: FigureJob, { main, unplaced }: Layout): string[] {
  const drawn = new Set(main.marks.map(({ record }) => record));
  const missing = job.records.filter((record) => !drawn.has(record));
  const missingNumbers = missing.flatMap(({ number }) => number ?? []);
  return [
    ...shortfall('Not drawn, for want of a position on this map', missing.length, missingNumbers),
    ...shortfall('Too crowded to number at this scale', unplaced.length, unplaced),
  ];
}

function shortfall(reason: string, count: number, numbers: readonly number[]): string[] {
  if (count === 0) return [];
  const list = numberRanges(numbers).join(', ');
  const cut = list.lastIndexOf(', ', MOST_LISTED_CHARACTERS);
  const listed = list.length > MOST_LISTED_CHARACTERS ? `${list.slice(0, cut)} and more` : list;
  return [`${reason}: ${counted(count, 'record')}${listed && ` (${listed})`}.`];
}
