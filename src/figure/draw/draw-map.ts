// What lies inside a figure's frame, lowest first: coast, grid, outlines, the study area and symbols.
import { extentOf, positionsOf } from '../../../core/geo/parts.ts';
import type { XmlContent } from '../../../core/xml/write-xml.ts';
import type { FigureJob } from '../figure-job.ts';
import type { LabelledMap } from '../layout/choose-layout.ts';
import type { Ground } from '../layout/ground.ts';
import type { Mark } from '../layout/marks.ts';
import { onPaper } from '../layout/sheet.ts';
import { drawCoast } from './draw-coast.ts';
import { drawGridLines } from './draw-frame.ts';
import { BLACK, clipped, shape } from './svg.ts';
import { AREA_STYLES, drawOutline, drawSitePoint, drawSymbol, type Look } from './symbols.ts';

/** The coastline may be 100 m out. At a larger scale than this, it would put harbours and cliff forts in the sea. */
const LEAST_SCALE_WITH_COAST = 75_000;

export function drawMap(
  job: FigureJob,
  ground: Ground,
  { sheet, marks }: LabelledMap,
  id: string,
): XmlContent {
  const lookOf = ({ record: { provider }, isApproximate }: Mark): Look => ({
    provider,
    colour: job.providers[provider]?.colour ?? BLACK,
    isApproximate,
  });
  const largestFirst = marks
    .flatMap((mark) => {
      if (!mark.outline) return [];
      const { minX, minY, maxX, maxY } = extentOf(mark.outline);
      return { mark, outline: mark.outline, size: (maxX - minX) * (maxY - minY) };
    })
    .sort((a, b) => b.size - a.size);
  // A provider with few records is drawn last, so that they are not buried under another's many.
  const countOf = ({ record }: Mark): number => job.providers[record.provider]?.count ?? 0;
  const commonestFirst = [...marks].sort((a, b) => countOf(b) - countOf(a));
  const areas = ground.areas.flatMap(({ kind, parts }) =>
    parts.map((each) => ({ kind, parts: onPaper(each, sheet) })),
  );
  return clipped(
    id,
    sheet.frame,
    sheet.scale >= LEAST_SCALE_WITH_COAST && drawCoast(sheet),
    drawGridLines(sheet),
    largestFirst.map(({ mark, outline }) => drawOutline(outline, lookOf(mark))),
    areas.map(({ kind, parts }) => shape(parts, AREA_STYLES[kind])),
    commonestFirst.map((mark) => mark.symbols.map((at) => drawSymbol(at, lookOf(mark)))),
    areas.map(({ parts }) => positionsOf(parts.points).map(drawSitePoint)),
  );
}
