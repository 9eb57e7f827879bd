// Gives one label to marks that lie too close together to be pointed at one by one.
import Flatbush from 'flatbush';
import type { Position } from '../../../core/geo/position.ts';
import { SYMBOL_RADIUS, type Mark } from './marks.ts';

export interface Group {
  readonly numbers: readonly number[];
  /** Its label, such as "3–5," and "12". */
  readonly lines: readonly string[];
  readonly anchor: Position;
  /** How far from the anchor its leader starts. It is 0 for an outline, which has no symbol to keep clear of. */
  readonly radius: number;
  /** Whether its marks are spread enough to need a ring that shows which they are. */
  readonly isRinged: boolean;
  readonly room: number;
}

/** Symbols no further apart than this, in millimetres, look like one. */
const ONE_SPOT = 0.7;
const LEAST_LINE_CHARACTERS = 9;

/** Each group is its lowest-numbered mark and the symbols within `reach` millimetres of that. */
export function groupMarks(marks: readonly Mark[], reach: number): Group[] {
  const numbered = marks
    .filter(({ record }) => record.number !== undefined)
    .sort((a, b) => (a.record.number ?? 0) - (b.record.number ?? 0));
  if (numbered.length === 0) return [];
  const index = new Flatbush(numbered.length);
  for (const { anchor } of numbered) index.add(...anchor);
  index.finish();

  const taken = new Set<Mark>();
  const groups: Group[] = [];
  for (const first of numbered) {
    if (taken.has(first)) continue;
    const near = first.outline ? [] : index.neighbors(...first.anchor, Infinity, reach);
    const others = near
      .flatMap((at) => numbered[at] ?? [])
      .filter((mark) => !mark.outline && !taken.has(mark));
    const members = [...new Set([first, ...others])];
    for (const member of members) taken.add(member);
    groups.push(groupOf(first, members));
  }
  return groups;
}

/** 1, 2, 3, 5 and 6 are "1–3", "5" and "6". */
export function numberRanges(numbers: readonly number[]): string[] {
  const runs: number[][] = [];
  for (const number of [...numbers].sort((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.at(-1) === number - 1) run.push(number);
    else runs.push([number]);
  }
  return runs.flatMap((run) => (run.length > 2 ? [[run[0], run.at(-1)].join('–')] : run.map(String)));
}

function groupOf(first: Mark, members: readonly Mark[]): Group {
  const numbers = members.flatMap(({ record }) => record.number ?? []);
  const mean = (axis: 0 | 1): number =>
    members.reduce((sum, { anchor }) => sum + anchor[axis], 0) / members.length;
  const anchor: Position = [mean(0), mean(1)];
  const spread = Math.max(...members.map(({ anchor: [x, y] }) => Math.hypot(x - anchor[0], y - anchor[1])));
  const radius = first.outline ? 0 : SYMBOL_RADIUS + spread;
  return { numbers, lines: linesOf(numbers), anchor, radius, isRinged: spread > ONE_SPOT, room: first.room };
}

/** A long list is broken into a block that is about twice as wide as it is high. */
function linesOf(numbers: readonly number[]): string[] {
  const ranges = numberRanges(numbers);
  const width = Math.max(LEAST_LINE_CHARACTERS, 2.2 * Math.sqrt(ranges.join(', ').length));
  const lines: string[][] = [];
  for (const range of ranges) {
    const line = lines.at(-1);
    if (line && [...line, range].join(', ').length <= width) line.push(range);
    else lines.push([range]);
  }
  return lines.map((line, at) => line.join(', ') + (at < lines.length - 1 ? ',' : ''));
}
