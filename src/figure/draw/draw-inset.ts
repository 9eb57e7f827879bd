// An enlargement, and the box on the main map that it enlarges.
import type { XmlContent } from '../../../core/xml/write-xml.ts';
import type { FigureJob } from '../figure-job.ts';
import type { Layout } from '../layout/choose-layout.ts';
import type { Ground } from '../layout/ground.ts';
import { drawLabels } from './draw-labels.ts';
import { drawMap } from './draw-map.ts';
import { BLACK, rectangle, text } from './svg.ts';

export function drawInset(
  job: FigureJob,
  ground: Ground,
  { inset, map }: Layout['insets'][number],
): XmlContent {
  const { frame, scale } = inset.sheet;
  const border = { fill: 'none', stroke: BLACK, 'stroke-width': 0.25, 'stroke-linejoin': 'miter' };
  const caption = `Inset ${inset.letter}, 1:${scale.toLocaleString('en-GB')}`;
  return [
    rectangle(inset.window, { ...border, 'stroke-width': 0.18 }),
    rectangle(frame, { fill: '#fff' }),
    drawMap(job, ground, map, `inset-${inset.letter}`),
    drawLabels(map.labels),
    text(caption, [frame.minX + 1.5, frame.minY + 3.8], { size: 2.6, bold: true, halo: 0.5 }),
    rectangle(frame, border),
  ];
}
