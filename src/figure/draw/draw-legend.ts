// The key to a figure. It lists only what the map shows.
import { NO_PARTS, pathOf, polygonParts, type Parts } from '../../../core/geo/parts.ts';
import type { XmlContent } from '../../../core/xml/write-xml.ts';
import type { FigureJob } from '../figure-job.ts';
import type { Ground, GroundArea } from '../layout/ground.ts';
import { isRough, type Mark } from '../layout/marks.ts';
import { GREY, paragraph, shape, stack, type Block } from './svg.ts';
import { AREA_STYLES, drawOutline, drawSitePoint, drawSymbol, type Look } from './symbols.ts';

const SWATCH_WIDTH = 12;
const SIZE = 2.5;
/** The height of the middle of a row's first line. */
const MIDDLE = 1.6;

/** Without `marks`, it has every row that it might need, which tells how much room to leave for it. */
export function drawLegend(job: FigureJob, ground: Ground, width: number, marks?: readonly Mark[]): Block {
  const row = (swatch: XmlContent, words: string): Block => {
    const { content, height } = paragraph(words, SWATCH_WIDTH, width - SWATCH_WIDTH, { size: SIZE });
    return { content: [swatch, content], height };
  };
  const areas = [...ground.areas].reverse().map((area) => row(areaSwatch(area), area.title));
  const providers = job.providers.flatMap(({ title, colour, count }, provider) => {
    const own = marks?.filter(({ record }) => record.provider === provider) ?? [];
    const swatch = marksSwatch(own, { provider, colour, isApproximate: false });
    return count > 0 ? row(swatch, `${title} (${count.toLocaleString('en-GB')})`) : [];
  });
  const rough = marks?.filter(({ isApproximate }) => isApproximate) ?? [];
  const hasRough = marks ? rough.length > 0 : job.records.some(isRough);
  const roughSwatch = marksSwatch(rough, { provider: 0, colour: GREY, isApproximate: true });
  return stack(
    [...areas, ...providers, ...(hasRough ? [row(roughSwatch, 'Approximate position or extent')] : [])],
    1.2,
  );
}

function areaSwatch({ kind, parts }: GroundArea): XmlContent {
  const style = AREA_STYLES[kind];
  if (kind !== 'buffer' && parts.some(({ polygons }) => polygons.length > 0))
    return shape(patch(0, 9), style);
  if (parts.every(({ points }) => points.length > 0)) return drawSitePoint([4.5, MIDDLE]);
  return shape(stroke(0, 9), style);
}

function marksSwatch(marks: readonly Mark[], look: Look): XmlContent {
  const hasPolygons = marks.some(({ outline }) => outline?.polygons.length);
  const hasOutlines = marks.some(({ outline }) => outline);
  const hasSymbols = !hasOutlines || marks.some(({ symbols }) => symbols.length > 0);
  const left = hasSymbols ? 3.5 : 0;
  return [
    hasSymbols && drawSymbol([hasOutlines ? 1 : 4.5, MIDDLE], look),
    hasOutlines && drawOutline(hasPolygons ? patch(left, 9) : stroke(left, 9), look),
  ];
}

function patch(left: number, right: number): Parts {
  const [top, bottom] = [MIDDLE - 1.4, MIDDLE + 1.4];
  return polygonParts([
    [
      [
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
      ],
    ],
  ]);
}

function stroke(left: number, right: number): Parts {
  return {
    ...NO_PARTS,
    lines: [
      pathOf([
        [left, MIDDLE],
        [right, MIDDLE],
      ]),
    ],
  };
}
