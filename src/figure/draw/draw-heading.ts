// What stands above the map: its title, what it shows, and a warning if that is not the whole answer.
import type { FigureJob } from '../figure-job.ts';
import { MARGIN } from '../layout/sheet.ts';
import { GREY, paragraph, stack, WARNING, type Block } from './svg.ts';

const TOP: Block = { content: [], height: 9 };
const INCOMPLETE = 'Incomplete: there may be records that this figure does not show. See the notes below.';

export function drawHeading({ title, subtitle, notices }: FigureJob, sheetWidth: number): Block {
  const width = sheetWidth - 2 * MARGIN;
  const warnings = notices.length > 0 ? [INCOMPLETE] : [];
  const blocks = [
    TOP,
    paragraph(title, MARGIN, width, { size: 4.8, bold: true }),
    paragraph(subtitle, MARGIN, width, { size: 2.8, colour: GREY }),
    ...warnings.map((words) => paragraph(words, MARGIN, width, { size: 2.8, colour: WARNING, bold: true })),
  ];
  return stack(blocks, 0.5);
}
