// What stands below the map, from left to right: the legend; the scale, notes and credits; and a small map that
// shows where the figure is.
import { centreOf, type Extent } from '../../../core/geo/box.ts';
import { NO_PARTS, extentOf, pathOf } from '../../../core/geo/parts.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { COASTLINE_CREDIT } from '../../../tiles/draw/draw-basemap.ts';
import { AREA_COLOURS, distanceText } from '../../../tiles/study-area.ts';
import type { FigureJob } from '../figure-job.ts';
import type { Layout } from '../layout/choose-layout.ts';
import type { Grid, Ground } from '../layout/ground.ts';
import { MARGIN, onPaper, roundLength, viewOf, type Sheet } from '../layout/sheet.ts';
import { drawCoast } from './draw-coast.ts';
import { drawLegend } from './draw-legend.ts';
import { BLACK, clipped, GREY, paragraph, rectangle, stack, text, WARNING, type Block } from './svg.ts';

export interface PanelRequest {
  readonly job: FigureJob;
  readonly ground: Ground;
  /** The sheet's. */
  readonly width: number;
  /** Absent while the panel is only being measured, before the map has been laid out. */
  readonly drawn?: Layout & { readonly shortfalls: readonly string[] };
}

/** In millimetres. */
const LOCATOR: Extent = { minX: 0, minY: 0, maxX: 30, maxY: 44 };
const GUTTER = 6;
const TOP = 2;
const BOTTOM = 10;
const NOTE_SIZE = 2.1;
const SCALE_BAR_HEIGHT = 7;
const LEAST_SCALE_BAR = 26;
/** The room that is left for notes that can be written only once the map is laid out. */
const LATE_NOTES = 8;
/** The legend's share of the width beside the small map. */
const LEGEND_SHARE = 0.44;
/** A provider may say anything at any length, and the table has it all. */
const MOST_NOTE_CHARACTERS = 500;

const GRIDS: Readonly<Record<Grid, { name: string; land: Extent }>> = {
  BRITISH_GRID: {
    name: 'British National Grid',
    land: { minX: 130_000, minY: 70_000, maxX: 590_000, maxY: 1_130_000 },
  },
  IRISH_GRID: { name: 'Irish Grid', land: { minX: 40_000, minY: 30_000, maxX: 350_000, maxY: 450_000 } },
};

export function drawPanel(request: PanelRequest): Block {
  const { job, ground, width, drawn } = request;
  const locatorLeft = width - MARGIN - LOCATOR.maxX;
  const room = locatorLeft - MARGIN - 2 * GUTTER;
  const legendWidth = room * LEGEND_SHARE;
  const legend = drawLegend(job, ground, legendWidth, drawn?.main.marks);
  const notes = drawNotes(request, room - legendWidth);
  const at = (left: number, content: XmlContent): XmlContent =>
    xml('g', { transform: `translate(${left} ${TOP})` }, content);
  return {
    content: [
      at(MARGIN, legend.content),
      at(MARGIN + legendWidth + GUTTER, notes.content),
      drawn && at(locatorLeft, drawLocator(drawn.main.sheet)),
    ],
    height: TOP + Math.max(legend.height, notes.height + (drawn ? 0 : LATE_NOTES), LOCATOR.maxY) + BOTTOM,
  };
}

function drawNotes({ job, ground, drawn }: PanelRequest, width: number): Block {
  const note = (words: string, colour: string): Block => {
    const isLong = words.length > MOST_NOTE_CHARACTERS;
    const shown = isLong ? `${words.slice(0, MOST_NOTE_CHARACTERS)}…` : words;
    return paragraph(shown, 0, width, { size: NOTE_SIZE, colour });
  };
  const scale =
    drawn && `1:${drawn.main.sheet.scale.toLocaleString('en-GB')} at ${drawn.main.sheet.paper.name}`;
  const empty = job.providers.filter(({ foundNothing }) => foundNothing).map(({ title }) => title);
  const hasRings = [drawn?.main, ...(drawn?.insets ?? []).map(({ map }) => map)].some((map) =>
    map?.labels.some(({ group }) => group.isRinged),
  );
  const facts = [
    `Scale ${scale ?? ''}. ${GRIDS[ground.grid].name}; the arrow shows grid north.`,
    `Drawn on ${job.date}.`,
    ...(hasRings ? ['The records in a ring share one label.'] : []),
    ...(empty.length > 0 ? [`No records in: ${empty.join('; ')}.`] : []),
  ];
  const blocks = [
    { content: drawn && drawScaleBar(drawn.main.sheet), height: SCALE_BAR_HEIGHT },
    ...facts.map((words) => note(words, BLACK)),
    ...[...job.notices, ...(drawn?.shortfalls ?? [])].map((words) => note(words, WARNING)),
    ...creditsOf(job).map((words) => note(words, GREY)),
  ];
  return stack(blocks, 0.6);
}

/** Providers that ask for the same credit share it. */
function creditsOf({ providers }: FigureJob): string[] {
  const credits = new Set(providers.flatMap((provider) => provider.credits));
  return [...credits, COASTLINE_CREDIT];
}

function drawScaleBar({ scale }: Sheet): XmlContent {
  const metres = roundLength((LEAST_SCALE_BAR * scale) / 1000);
  const length = (metres * 1000) / scale;
  const pieces = String(metres).startsWith('2') ? 4 : 5;
  const style = { size: NOTE_SIZE };
  return [
    Array.from({ length: pieces }, (_, piece) =>
      rectangle(
        { minX: (length * piece) / pieces, minY: 3.4, maxX: (length * (piece + 1)) / pieces, maxY: 4.8 },
        { fill: piece % 2 === 0 ? BLACK : '#fff', stroke: BLACK, 'stroke-width': 0.15 },
      ),
    ),
    text('0', [0, 2.4], { ...style, align: 'middle' }),
    text(distanceText(metres), [length, 2.4], { ...style, align: 'middle' }),
  ];
}

function drawLocator({ grid, view }: Sheet): XmlContent {
  const small = { grid, frame: LOCATOR, ...viewOf(GRIDS[grid].land, LOCATOR) };
  const corners = pathOf([
    [view.minX, view.minY],
    [view.maxX, view.maxY],
  ]);
  const shown = extentOf(onPaper({ ...NO_PARTS, points: corners }, small));
  const [cx, cy] = centreOf(shown);
  const isTiny = shown.maxX - shown.minX < 2;
  return [
    clipped(
      'locator',
      LOCATOR,
      drawCoast(small),
      isTiny
        ? xml('circle', { cx, cy, r: 0.8, fill: AREA_COLOURS.site })
        : rectangle(shown, { fill: 'none', stroke: AREA_COLOURS.site, 'stroke-width': 0.3 }),
    ),
    rectangle(LOCATOR, { fill: 'none', stroke: GREY, 'stroke-width': 0.15 }),
  ];
}
