// Enlarges a map's most crowded spots in its empty corners. A long route is drawn at so small a scale that each town
// on it is a blot, but it leaves most of the sheet blank.
import { centreOf, overlaps, padded, type Extent } from '../../../core/geo/box.ts';
import { Figure } from '../../../core/geo/figure.ts';
import { extentOf, NO_PARTS, pathOf } from '../../../core/geo/parts.ts';
import type { Ground } from './ground.ts';
import type { Group } from './group-marks.ts';
import { holds, type Mark } from './marks.ts';
import { around, INK, Occupancy } from './occupancy.ts';
import { onPaper, viewOf, type Sheet } from './sheet.ts';

export interface Inset {
  readonly letter: string;
  /** The inset as a map in its own right, on the same paper. */
  readonly sheet: Sheet;
  /** The ground that it shows, as a box on the main map. */
  readonly window: Extent;
  /** The marks on the main map whose numbers are left to it. */
  readonly marks: readonly Mark[];
}

const LETTERS = 'ABCDEFGH';
/** In millimetres: half of an inset's side, and how far from a crowded mark it reaches on the main map. */
const HALF_SIDE = 31;
const REACH = 5;
/** The ground that is shown around a crowd, in millimetres on the main map, leaves room for its labels. */
const SPARE = 1;
const LEAST_MARKS = 12;
/** What is kept free around an inset: for the main map's labels, and between one inset and the next. */
const LABEL_ROOM = 9;
const GUTTER = 3;
const SEARCH_STEP = 2;
const CAPTION = { width: 30, height: 5 };

export function chooseInsets(marks: readonly Mark[], ground: Ground, main: Sheet): Inset[] {
  let places = emptyPlaces(marks, ground, main);
  let left = marks.filter(({ outline, record }) => !outline && record.number !== undefined);
  const frames: Extent[] = [];
  const crowds: { spread: Extent; window: Extent; marks: Mark[] }[] = [];
  while (crowds.length < LETTERS.length) {
    const crowd = largestCrowd(left);
    if (crowd.length < LEAST_MARKS) break;
    const spread = extentOf({ ...NO_PARTS, points: pathOf(crowd.map(({ anchor }) => anchor)) });
    const [x, y] = centreOf(spread);
    const away = (place: Extent): number => Math.hypot(centreOf(place)[0] - x, centreOf(place)[1] - y);
    const [frame] = [...places].sort((a, b) => away(a) - away(b));
    if (!frame) break;
    const reduction = enlargement(spread, frame, main).scale / main.scale;
    const window = around([x, y], HALF_SIDE * reduction);
    // A record at the very edge of an inset keeps its number on the main map too.
    const inside = padded(window, -GUTTER * reduction);
    const isEnlarged = (mark: Mark): boolean => crowd.includes(mark) || holds(inside, mark.anchor);
    frames.push(frame);
    crowds.push({ spread, window, marks: left.filter(isEnlarged) });
    left = left.filter((mark) => !isEnlarged(mark));
    places = places.filter((place) => !overlaps(place, padded(frame, GUTTER)));
  }

  // The insets are dealt out again, so that they follow each other in the order of the places that they show.
  const first = (box: Extent): number => (main.width > main.height ? box.minX : box.minY);
  crowds.sort((a, b) => first(a.window) - first(b.window));
  frames.sort((a, b) => first(a) - first(b));
  return crowds.flatMap(({ spread, ...crowd }, at) => {
    const frame = frames[at];
    return frame ? { ...crowd, letter: LETTERS.charAt(at), sheet: enlargement(spread, frame, main) } : [];
  });
}

/** On the main map, an inset's letter stands in for the numbers of its records. */
export function pointerTo({ letter, window, marks }: Inset): Group {
  const numbers = marks.flatMap(({ record }) => record.number ?? []);
  const radius = (window.maxX - window.minX) / 2;
  return { numbers, lines: [`Inset ${letter}`], anchor: centreOf(window), radius, isRinged: false, room: 0 };
}

/** Crowds are counted in squares, which is quick for any number of marks. */
function largestCrowd(marks: readonly Mark[]): Mark[] {
  const squares = new Map<string, Mark[]>();
  for (const mark of marks) {
    const key = mark.anchor.map((value) => Math.floor(value / REACH)).join();
    const square = squares.get(key) ?? [];
    square.push(mark);
    squares.set(key, square);
  }
  const [fullest] = [...squares.values()].sort((a, b) => b.length - a.length);
  if (!fullest) return [];
  const middle = centreOf(extentOf({ ...NO_PARTS, points: pathOf(fullest.map(({ anchor }) => anchor)) }));
  return marks.filter(({ anchor }) => holds(around(middle, REACH), anchor));
}

function enlargement(spread: Extent, frame: Extent, main: Sheet): Sheet {
  const box = padded(spread, SPARE);
  const metres = main.scale / 1000;
  const extent = {
    minX: main.view.minX + (box.minX - main.frame.minX) * metres,
    maxX: main.view.minX + (box.maxX - main.frame.minX) * metres,
    minY: main.view.minY + (main.frame.maxY - box.maxY) * metres,
    maxY: main.view.minY + (main.frame.maxY - box.minY) * metres,
  };
  const caption = { ...frame, maxX: frame.minX + CAPTION.width, maxY: frame.minY + CAPTION.height };
  return { ...main, frame, reserved: [caption], ...viewOf(extent, frame) };
}

/** Where an inset would hide no record, and no part of the area that was searched. */
function emptyPlaces(marks: readonly Mark[], ground: Ground, main: Sheet): Extent[] {
  const taken = new Occupancy(main.width, main.frame.maxY, 1 / SEARCH_STEP);
  const areas = ground.areas.flatMap(({ parts }) => parts.map((each) => onPaper(each, main)));
  for (const parts of areas) taken.strokeAll(parts, INK.line);
  for (const { outline, symbols } of marks) {
    if (outline) taken.fill(extentOf(outline), INK.line);
    for (const symbol of symbols) taken.fill(around(symbol, 0), INK.line);
  }
  const figures = areas.map((parts) => new Figure(parts));
  const centres = padded(main.frame, -HALF_SIDE - GUTTER);
  const places = [];
  for (let y = centres.minY; y <= centres.maxY; y += SEARCH_STEP) {
    for (let x = centres.minX; x <= centres.maxX; x += SEARCH_STEP) {
      const place = around([x, y], HALF_SIDE);
      const isBlocked =
        main.reserved.some((box) => overlaps(box, place)) ||
        taken.holds(padded(place, LABEL_ROOM), INK.line) ||
        figures.some((figure) => figure.contains([x, y]));
      if (!isBlocked) places.push(place);
    }
  }
  return places;
}
