// Finds positions by their value, whatever labels and marks they are written with: numbers that, read as a grid
// reference or as degrees, fall near the record. They are compared with the centre of its blurred square and never
// with its true position, or which of them were withheld would tell where in the square it is.
import { positionIn, type Location } from '../../core/geo/location.ts';
import type { Position } from '../../core/geo/position.ts';
import { stretchOf, type Stretch } from './plain-text.ts';
import { UNIT, YEAR } from './position-spellings.ts';

export const METRES_PER_DEGREE = 111_320;

/** Where a number must point if it is to count as a record's position. */
export interface Neighbourhood {
  readonly centre: Location;
  /** The centre on the British Grid, and on the Irish. */
  readonly onGrids: readonly Position[];
  /** How many metres from the centre it reaches. */
  readonly reach: number;
}

/** A run of digits, with what stands between it and the run before. */
interface Group extends Stretch {
  readonly digits: string;
  readonly gap: string;
  readonly isMeasurement: boolean;
}

/** Allows for a position that was rounded, or taken at another part of the site. */
const SLACK_METRES = 2000;
/** The side of a lettered grid square, and the figures that give a metre within it. */
const SQUARE_METRES = 100_000;
const SQUARE_FIGURES = 5;
/** With fewer, too many ordinary numbers would be taken for half of a reference. */
const FEWEST_FIGURES = 3;
const MOST_FIGURES = 7;
/** The characters of label or prose that may stand between the two halves of a position. */
const WIDEST_GAP = 40;
/** Degrees, minutes, seconds and a fraction. */
const GROUPS_IN_AN_ANGLE = 4;

const MEASUREMENT = new RegExp(`^${UNIT}`, 'i');
const LONGEST_UNIT = ' kilometres '.length;
const WHOLE_YEAR = new RegExp(`^${YEAR}$`);
const WITHIN_NUMBER = /^[ .,'_-]$/;
const WITHIN_ANGLE = /^[^a-z]{0,3}(?:(?:[dgmo]|deg(?:ree)?s?|min(?:ute)?s?|point|[NSEW])[^a-z]{0,3})?$/i;

export function neighbourhoodOf(centre: Location): Neighbourhood {
  const onGrids = [positionIn(centre, 'BRITISH_GRID'), positionIn(centre, 'IRISH_GRID')].filter(
    (position): position is Position => position?.every((ordinate) => ordinate >= 0) ?? false,
  );
  // The Irish Grid is not used this far east, and would only make more numbers look like positions.
  const isInIreland = centre.longitude < -5;
  return {
    centre,
    onGrids: isInIreland ? onGrids : onGrids.slice(0, 1),
    reach: (centre.precision ?? 0) + SLACK_METRES,
  };
}

/** Where a plain text has numbers that point into a neighbourhood. With none, any long number might. */
export function nearbyNumbers(text: string, near: Neighbourhood | undefined): Stretch[] {
  if (!near) return [...text.matchAll(/(?:\d{5,}|\d{2,3},\d{3})(?:\.\d+)?/g)].map(stretchOf);
  const groups = groupsOf(text);
  return [...gridPositions(groups, near), ...angles(groups, near)];
}

/** Whether some figures could be an easting or a northing: 12245, 1224 or 4122 for 412245. */
export function isOrdinate(figures: string, ordinate: number, reach: number): boolean {
  if (figures.length < FEWEST_FIGURES || figures.length > MOST_FIGURES) return false;
  const fullLength = String(Math.floor(ordinate)).length;
  const inFull = [fullLength, SQUARE_FIGURES + 1].map((length) => Number(figures.padEnd(length, '0')));
  if (inFull.some((metres) => Math.abs(metres - ordinate) <= reach)) return true;
  if (figures.length > SQUARE_FIGURES) return false;
  const apart = Math.abs(Number(figures.padEnd(SQUARE_FIGURES, '0')) - (ordinate % SQUARE_METRES));
  return Math.min(apart, SQUARE_METRES - apart) <= reach;
}

function groupsOf(text: string): Group[] {
  const stretches = [...text.matchAll(/\d+/g)].map(stretchOf);
  return stretches.map(({ start, end }, index) => ({
    start,
    end,
    digits: text.slice(start, end),
    gap: text.slice(stretches[index - 1]?.end ?? 0, start),
    isMeasurement: end - start < SQUARE_FIGURES && MEASUREMENT.test(text.slice(end, end + LONGEST_UNIT)),
  }));
}

function gridPositions(groups: readonly Group[], { onGrids, reach }: Neighbourhood): Stretch[] {
  const ordinates = onGrids.flat();
  const isPair = (first: string, second: string): boolean =>
    onGrids.some(
      ([x, y]) =>
        (isOrdinate(first, x, reach) && isOrdinate(second, y, reach)) ||
        (isOrdinate(first, y, reach) && isOrdinate(second, x, reach)),
    );
  const isWholeOrdinate = (digits: string): boolean =>
    digits.length >= SQUARE_FIGURES &&
    ordinates.some((ordinate) => Math.abs(Number(digits) - ordinate) <= reach);
  const isUnbrokenPair = (digits: string): boolean => {
    const half = Math.floor(digits.length / 2);
    return digits.length % 2 === 0 && isPair(digits.slice(0, half), digits.slice(half));
  };

  const mayBeHalf = ({ digits, isMeasurement }: Group): boolean =>
    !isMeasurement && ordinates.some((ordinate) => isOrdinate(digits, ordinate, reach));

  const numbers = groups.map((_, index) => numbersFrom(groups, index));
  const halves = numbers.map((readings) => readings.filter(mayBeHalf));
  const found = new Set<Stretch>([
    ...groups.filter(({ digits }) => isUnbrokenPair(digits)),
    ...numbers.flat().filter(({ digits }) => isWholeOrdinate(digits)),
  ]);
  for (const first of halves.flat()) {
    for (const second of halves[first.next] ?? []) {
      if (second.gap.length <= WIDEST_GAP && isPair(first.digits, second.digits))
        found.add(first).add(second);
    }
  }
  return [...found];
}

/**
 * Each way of reading one number from a group onwards, since "412 245" may be one number or two. A number takes in
 * any fraction that follows it, and `next` is the index of the group after that.
 */
function numbersFrom(groups: readonly Group[], index: number): (Group & { readonly next: number })[] {
  const first = groups[index];
  if (!first) return [];
  const numbers = [];
  let digits = '';
  for (const [offset, group] of groups.slice(index, index + MOST_FIGURES).entries()) {
    digits += group.digits;
    if (digits.length > MOST_FIGURES || (offset > 0 && !WITHIN_NUMBER.test(group.gap))) break;
    const next = index + offset + 1;
    const { end, isMeasurement } = group;
    const number = { start: first.start, end, gap: first.gap, digits, isMeasurement, next };
    const fraction = groups[next];
    numbers.push(number);
    if (fraction?.gap === '.') numbers.push({ ...number, end: fraction.end, next: next + 1 });
  }
  return numbers;
}

/** A latitude or longitude counts if the other stands close by, or if it is too fine to be a coincidence. */
function angles(groups: readonly Group[], { centre, reach }: Neighbourhood): Stretch[] {
  const tolerance = reach / METRES_PER_DEGREE;
  const shrinkage = Math.cos((centre.latitude * Math.PI) / 180);
  const written = groups.map((_, index) => angleFrom(groups, index));
  const isLatitude = written.map((angle) => readsAs(angle, centre.latitude, tolerance));
  const isLongitude = written.map((angle) => readsAs(angle, centre.longitude, tolerance / shrinkage));
  const isBeside = (others: readonly boolean[], index: number): boolean =>
    others.slice(Math.max(0, index - GROUPS_IN_AN_ANGLE), index).includes(true) ||
    others.slice(index + 1, index + 1 + GROUPS_IN_AN_ANGLE).includes(true);
  return written.flatMap((angle, index) => {
    const [first, last] = [angle[0], angle.at(-1)];
    if (!first || !last || !(isLatitude[index] || isLongitude[index])) return [];
    const counts = isFine(angle) || isBeside(isLatitude[index] ? isLongitude : isLatitude, index);
    return counts ? { start: first.start, end: last.end } : [];
  });
}

/** The groups that would make up an angle that began at one of them. */
function angleFrom(groups: readonly Group[], index: number): Group[] {
  const candidates = groups.slice(index, index + GROUPS_IN_AN_ANGLE);
  const stop = candidates.findIndex(({ digits, gap, isMeasurement }, place) => {
    const isYear = place > 0 && WHOLE_YEAR.test(digits) && !/^[.,]$/.test(gap);
    // In "51d 10m" the m is for minutes.
    const isDistance = isMeasurement && !/^ ?(?:d|°)/i.test(gap);
    return isYear || isDistance || (place > 0 && !WITHIN_ANGLE.test(gap));
  });
  return stop < 0 ? candidates : candidates.slice(0, stop);
}

/** The degrees may stand apart or run on, and what follows them may be minutes or a fraction: 51 10, 5110, 51,179. */
function readsAs([first, second]: readonly Group[], sought: number, tolerance: number): boolean {
  if (!first) return false;
  return [1, 2, 3].some((width) => {
    const degrees = Number(first.digits.slice(0, width));
    const rest = first.digits.slice(width) || second?.digits;
    if (rest === undefined || (first.digits.length > width && rest.length < 2)) return false;
    const minutes = Number(rest.slice(0, 2));
    const fractions = minutes < 60 ? [Number(`0.${rest}`), (minutes + 0.5) / 60] : [Number(`0.${rest}`)];
    return fractions.some((fraction) => Math.abs(degrees + fraction - Math.abs(sought)) <= tolerance);
  });
}

/** "51 10 44" and "5110.732" are fine. "51, 53, 55" is a list, and one long number may be anything. */
function isFine(angle: readonly Group[]): boolean {
  const listedAt = angle.findIndex(({ gap }, place) => place > 0 && gap === ', ');
  const parts = listedAt < 0 ? angle : angle.slice(0, listedAt);
  const figures = parts.map(({ digits }) => digits).join('').length;
  return parts.length >= 3 ? figures >= 5 : parts[1]?.gap === '.' && figures >= 6;
}
