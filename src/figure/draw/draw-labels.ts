// Draws the numbers where layout/place-labels.ts put them.
import { centreOf } from '../../../core/geo/box.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { LABEL_LINE_HEIGHT, LIST_PADDING, type Label } from '../layout/place-labels.ts';
import { BLACK, line, rectangle, text } from './svg.ts';

const LEADER = { stroke: '#3a4048', 'stroke-width': 0.11 };
const HALO = 0.25;

export function drawLabels(labels: readonly Label[]): XmlContent {
  return [labels.map(drawPointer), labels.map(drawNumbers)];
}

function drawPointer({ group: { anchor, radius, isRinged }, leader }: Label): XmlContent {
  const [cx, cy] = anchor;
  return [
    isRinged && xml('circle', { cx, cy, r: radius, fill: 'none', ...LEADER }),
    leader && line(...leader, LEADER),
    // A leader to an outline ends in a dot, which tells it from one that only passes over.
    leader && radius === 0 && xml('circle', { cx, cy, r: 0.25, fill: BLACK }),
  ];
}

function drawNumbers({ group: { lines }, box, size }: Label): XmlContent {
  const [x] = centreOf(box);
  const isList = lines.length > 1;
  const foot = box.maxY - (isList ? LIST_PADDING : 0);
  const numbers = lines.map((words, at) => {
    const baseline = foot - (lines.length - 1 - at) * size * LABEL_LINE_HEIGHT;
    return text(words, [x, baseline], { size, align: 'middle', halo: isList ? undefined : HALO });
  });
  return [isList && rectangle(box, { ...LEADER, fill: '#fff', rx: 0.4 }), numbers];
}
