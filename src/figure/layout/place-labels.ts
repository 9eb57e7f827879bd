// Finds a place for each number. A label never covers a symbol, another label or a leader, and a leader never runs
// through a label. A label stands beside its symbol only if no other is as near; otherwise a leader joins them.
// The most crowded go first, since they have the fewest ways out.
import Flatbush from 'flatbush';
import { encloses, padded, type Extent } from '../../../core/geo/box.ts';
import type { Position } from '../../../core/geo/position.ts';
import { textWidth } from '../../../tiles/draw/lettering.ts';
import type { Ground } from './ground.ts';
import type { Group } from './group-marks.ts';
import { SYMBOL_RADIUS, type Mark } from './marks.ts';
import { around, INK, Occupancy } from './occupancy.ts';
import { A4, onPaper, type Sheet } from './sheet.ts';

export interface Label {
  readonly group: Group;
  readonly box: Extent;
  readonly size: number;
  readonly leader: readonly [from: Position, to: Position] | undefined;
}

export interface Labelling {
  readonly labels: readonly Label[];
  /** The numbers for which there was no place. */
  readonly unplaced: readonly number[];
  readonly longLeaders: number;
}

/** Type sizes in millimetres, by the most records to a square centimetre of A4 that each is used for. */
const TYPE_SIZES = [
  { most: 0.2, size: 2.5 },
  { most: 0.6, size: 2.15 },
];
/** About 5.5 points. A figure goes to A3 only when it is crowded, so this is the size there too. */
const SMALLEST_TYPE = 1.9;
/** As shares of the type size. Digits have no descenders, so a line of them is shorter than the type. */
export const LABEL_LINE_HEIGHT = 1.05;
const DIGIT_HEIGHT = 0.76;
/** A label of several lines is boxed, so that it reads as one. This is the room inside the box, in millimetres. */
export const LIST_PADDING = 0.5;

/** From a symbol's edge to its label, in millimetres. Only the first goes without a leader. */
const BESIDE = 0.5;
const GAPS = [BESIDE, 1.5, 2.2, 3, 4, 5, 6.5, 8, 10, 12, 14.5, 17, 20, 24, 28, 33, 40];
const LEAST_GAP_TO_OUTLINE = 3;
const LONG_LEADER = 8;
const STEP_ASIDE = 5;
const SIDES = [
  [0, 0],
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
] as const;
const DIRECTIONS = 32;
/** Two numbers any closer side by side than this would read as one. */
const WORD_SPACE = 0.9;
const LINE_SPACE = 0.4;
/** A label without a leader must be this far from every symbol but its own. */
const UNMISTAKABLE = 1.1;
/** What each blemish costs, as so many millimetres of extra leader. */
const COSTS = {
  onLine: 2,
  nearRival: 1.5,
  perMmOverLine: 0.7,
  leader: 1,
  direction: 0.4,
  perMmOverSymbol: 12,
  perMmOverLeader: 12,
};
/** Marks within this many millimetres make a spot crowded. */
const NEIGHBOURHOOD = 7;
const CELLS_PER_MM = 5;
const ROUNDS = 4;
/** With less than this share of the labels placed, the trouble is lack of room, which another order will not mend. */
const WORTH_ANOTHER_ROUND = 0.97;
/** No sheet has room for more, and trying takes time. */
const MOST_LABELS = 2500;

interface Surroundings {
  readonly taken: Occupancy;
  readonly frame: Extent;
  readonly size: number;
  /** Whether a symbol or anchor that is not one of a group's own lies in a box. */
  readonly hasRival: (group: Group, box: Extent) => boolean;
}

export function placeLabels(
  groups: readonly Group[],
  marks: readonly Mark[],
  ground: Ground,
  sheet: Sheet,
): Labelling {
  if (groups.length === 0) return { labels: [], unplaced: [], longLeaders: 0 };
  const { minX, minY, maxX, maxY } = sheet.frame;
  const density = marks.length / (((maxX - minX) * (maxY - minY)) / 100);
  const size = TYPE_SIZES.find(({ most }) => density <= most && sheet.paper === A4)?.size ?? SMALLEST_TYPE;
  const spots = marks.flatMap(({ record, anchor, symbols }) =>
    [anchor, ...symbols].map((at) => ({ at, number: record.number ?? 0 })),
  );
  const index = new Flatbush(spots.length);
  for (const { at } of spots) index.add(...at);
  index.finish();
  const within = (box: Extent): number[] => index.search(box.minX, box.minY, box.maxX, box.maxY);
  const hasRival = (group: Group, box: Extent): boolean =>
    within(box).some((spot) => !group.numbers.includes(spots[spot]?.number ?? 0));

  let queue = groups
    .slice(0, MOST_LABELS)
    .map((group) => ({ group, crowding: within(around(group.anchor, NEIGHBOURHOOD)).length }))
    .sort((a, b) => b.crowding - a.crowding)
    .map(({ group }) => group);
  let best: Label[] = [];
  for (let round = 0; round < ROUNDS && best.length < queue.length; round++) {
    const surroundings = { taken: inked(groups, marks, ground, sheet), frame: sheet.frame, size, hasRival };
    const labels = placeInTurn(queue, surroundings);
    if (labels.length > best.length) best = labels;
    if (labels.length < queue.length * WORTH_ANOTHER_ROUND) break;
    // Those that were shut in go first in the next round.
    const placed = new Set(labels.map(({ group }) => group));
    queue = [...queue.filter((group) => !placed.has(group)), ...placed];
  }

  const placed = new Set(best.map(({ group }) => group));
  return {
    labels: best,
    unplaced: groups.filter((group) => !placed.has(group)).flatMap(({ numbers }) => numbers),
    longLeaders: best.filter(({ leader }) => leader && distance(...leader) > LONG_LEADER).length,
  };
}

/** The sheet before any label is on it. */
function inked(groups: readonly Group[], marks: readonly Mark[], ground: Ground, sheet: Sheet): Occupancy {
  const taken = new Occupancy(sheet.width, sheet.frame.maxY, CELLS_PER_MM);
  for (const box of sheet.reserved) taken.fill(box, INK.label);
  for (const parts of ground.areas.flatMap((area) => area.parts))
    taken.strokeAll(onPaper(parts, sheet), INK.line);
  for (const { outline, symbols } of marks) {
    if (outline) taken.strokeAll(outline, INK.line);
    for (const symbol of symbols) taken.fill(around(symbol, SYMBOL_RADIUS * 0.85), INK.symbol);
  }
  for (const { anchor, radius, isRinged } of groups) {
    if (isRinged) taken.fill(around(anchor, radius * Math.SQRT1_2), INK.symbol);
  }
  return taken;
}

function placeInTurn(groups: readonly Group[], surroundings: Surroundings): Label[] {
  const { taken } = surroundings;
  const labels: Label[] = [];
  for (const group of groups) {
    const label = bestPlace(group, surroundings);
    if (!label) continue;
    labels.push(label);
    taken.fill(label.box, INK.label);
    if (label.leader) taken.stroke(...label.leader, INK.leader);
  }
  return labels;
}

function bestPlace(group: Group, surroundings: Surroundings): Label | undefined {
  const { size, hasRival } = surroundings;
  const { anchor, lines, radius, room } = group;
  const padding = lines.length > 1 ? LIST_PADDING : 0;
  const halfWidth = Math.max(...lines.map((line) => textWidth(line, size))) / 2 + padding;
  const halfHeight = (size * (DIGIT_HEIGHT + (lines.length - 1) * LABEL_LINE_HEIGHT)) / 2 + padding;
  const boxAt = ([x, y]: Position): Extent => ({
    minX: x - halfWidth,
    minY: y - halfHeight,
    maxX: x + halfWidth,
    maxY: y + halfHeight,
  });
  const isPlain = (box: Extent): boolean => !hasRival(group, padded(box, SYMBOL_RADIUS + UNMISTAKABLE));

  // In a roomy outline the number needs no leader, and can step aside from whatever is at the anchor.
  const spare = room - Math.hypot(halfWidth, halfHeight);
  const step = Math.min(spare, STEP_ASIDE);
  const inside = (spare > 0 ? SIDES : [])
    .map(([east, south]) => boxAt([anchor[0] + east * step, anchor[1] + south * step]))
    .map((box) => ({ group, size, box, leader: undefined }))
    .find((label) => isPlain(label.box) && costOf(label, surroundings) === 0);
  if (inside) return inside;

  let best: { label: Label; cost: number } | undefined;
  for (const gap of GAPS) {
    if (best && best.cost <= gap) break;
    // An outline has no symbol for its number to stand beside.
    if (radius === 0 && gap < LEAST_GAP_TO_OUTLINE) continue;
    for (let turn = 0; turn < DIRECTIONS; turn++) {
      const angle = (2 * Math.PI * turn) / DIRECTIONS;
      const east = Math.cos(angle);
      const south = Math.sin(angle);
      const outAt = (reach: number): Position => [anchor[0] + east * reach, anchor[1] + south * reach];
      const [x, y] = outAt(radius + gap);
      // The box touches the end of the leader with the corner or the side that faces the symbol.
      const lean = (share: number): number => Math.max(-1, Math.min(1, 2 * share));
      const box = boxAt([x + lean(east) * halfWidth, y + lean(south) * halfHeight]);
      if (gap === BESIDE && !isPlain(box)) continue;
      const leader = gap === BESIDE ? undefined : ([outAt(radius), outAt(radius + gap - 0.25)] as const);
      const label = { group, size, box, leader };
      // Readers look first above and to the right.
      const awkwardness = 1 - (east - south) * Math.SQRT1_2;
      const plainCost = gap + COSTS.direction * awkwardness + costOf(label, surroundings);
      if (plainCost >= (best?.cost ?? Infinity)) continue;
      const cost = plainCost + (isPlain(box) ? 0 : COSTS.nearRival);
      if (cost < (best?.cost ?? Infinity)) best = { label, cost };
    }
  }
  return best?.label;
}

/** Infinity for a place that cannot be used. */
function costOf({ group, box, leader }: Label, { taken, frame }: Surroundings): number {
  const spaced = { ...padded(box, LINE_SPACE), minX: box.minX - WORD_SPACE, maxX: box.maxX + WORD_SPACE };
  const isBlocked =
    !encloses(frame, spaced) ||
    taken.holds(box, INK.symbol) ||
    taken.holds(spaced, INK.label) ||
    taken.holds(padded(box, LINE_SPACE), INK.leader);
  if (isBlocked) return Infinity;
  const cost = taken.holds(box, INK.line) ? COSTS.onLine * group.lines.length ** 2 : 0;
  if (!leader) return cost;
  if (taken.lengthOver(...leader, INK.label) > 0) return Infinity;
  const overSymbols = COSTS.perMmOverSymbol * taken.lengthOver(...leader, INK.symbol);
  const overLeaders = COSTS.perMmOverLeader * taken.lengthOver(...leader, INK.leader);
  const overLines = COSTS.perMmOverLine * taken.lengthOver(...leader, INK.line);
  return cost + COSTS.leader + overSymbols + overLeaders + overLines;
}

function distance(from: Position, to: Position): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}
