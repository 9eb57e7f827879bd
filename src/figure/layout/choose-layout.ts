// Finds the plainest layout on which every number has a place: A4, then A3, then A3 with insets and shared labels.
import type { Ground } from './ground.ts';
import { groupMarks, type Group } from './group-marks.ts';
import { chooseInsets, pointerTo, type Inset } from './insets.ts';
import { marksOf, type Mark } from './marks.ts';
import { placeLabels, type Labelling } from './place-labels.ts';
import { A3, A4, raisedToTop, sheetFor, type Sheet, type Surroundings } from './sheet.ts';

/** The main map or an inset, with its labels. */
export interface LabelledMap extends Labelling {
  readonly sheet: Sheet;
  readonly marks: readonly Mark[];
}

export interface Layout {
  readonly main: LabelledMap;
  readonly insets: readonly { readonly inset: Inset; readonly map: LabelledMap }[];
  /** The numbers of the records that are drawn, but have a label on none of the maps. */
  readonly unplaced: readonly number[];
}

/** Symbols within so many millimetres share a label. The wider reaches are tried only if the first fails. */
const SHARING = [0.7, 1.6, 3] as const;
/** A map is hard to read, even though each label has a place, with more long leaders or a longer list than this. */
const MOST_LONG_LEADERS = 25;
const MOST_IN_A_LABEL = 8;
const MOST_ON_A4 = 400;

export function chooseLayout(ground: Ground, surroundings: Surroundings): Layout {
  const numbered = ground.records.filter(({ record }) => record.number !== undefined);
  if (numbered.length <= MOST_ON_A4) {
    const small = sheetFor(ground, A4, surroundings);
    const onSmall = labelled(ground, small, marksOf(ground, small), [], SHARING.slice(0, 1));
    if (isClear(onSmall)) return { main: onSmall, insets: [], unplaced: [] };
  }

  const large = sheetFor(ground, A3, surroundings);
  const marks = marksOf(ground, large);
  const onLarge = labelled(ground, large, marks, [], SHARING.slice(0, 1));
  if (isClear(onLarge)) return { main: onLarge, insets: [], unplaced: [] };

  // A round study area in the middle of the sheet leaves no room for insets, but one at the top may.
  const centred = chooseInsets(marks, ground, large);
  const raised = raisedToTop(large, ground.extent);
  const raisedMarks = marksOf(ground, raised);
  const below = centred.length > 0 ? [] : chooseInsets(raisedMarks, ground, raised);
  return below.length > 0
    ? withInsets(ground, raised, raisedMarks, below)
    : withInsets(ground, large, marks, centred);
}

function withInsets(ground: Ground, large: Sheet, marks: readonly Mark[], chosen: readonly Inset[]): Layout {
  const reserved = [...large.reserved, ...chosen.map(({ sheet }) => sheet.frame)];
  const main = labelled(ground, { ...large, reserved }, marks, chosen, SHARING);
  const insets = chosen.map((inset) => ({
    inset,
    map: labelled(ground, inset.sheet, marksOf(ground, inset.sheet), [], SHARING),
  }));
  const enlarged = new Set(insets.flatMap(({ map }) => map.labels.flatMap(({ group }) => group.numbers)));
  const leftToInsets = chosen.flatMap((inset) => pointerTo(inset).numbers);
  const unplaced = [...new Set([...main.unplaced, ...leftToInsets])].filter(
    (number) => !enlarged.has(number),
  );
  return { main, insets, unplaced };
}

function labelled(
  ground: Ground,
  sheet: Sheet,
  marks: readonly Mark[],
  insets: readonly Inset[],
  reaches: readonly number[],
): LabelledMap {
  const enlarged = new Set(insets.flatMap((inset) => inset.marks));
  const own = marks.filter((mark) => !enlarged.has(mark));
  const groupsAt = (reach: number): Group[] => [...insets.map(pointerTo), ...groupMarks(own, reach)];
  let best: Labelling | undefined;
  for (const reach of reaches) {
    const labelling = placeLabels(groupsAt(reach), marks, ground, sheet);
    if (labelling.unplaced.length < (best?.unplaced.length ?? Infinity)) best = labelling;
    if (labelling.unplaced.length === 0) break;
  }
  if (!best) throw new RangeError('There must be a reach to try.');
  return { ...best, sheet, marks };
}

function isClear({ labels, unplaced, longLeaders }: Labelling): boolean {
  const hasLongList = labels.some(({ group }) => group.numbers.length > MOST_IN_A_LABEL);
  return unplaced.length === 0 && longLeaders <= MOST_LONG_LEADERS && !hasLongList;
}
