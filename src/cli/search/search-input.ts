import { parseDecimal, parseDistance } from '../../../core/columns/parse-number.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { GRADES, parseGrade } from '../../../core/record.ts';
import { parseYear } from '../../../core/time/years.ts';
import type { GqlBoxInput, GqlNearInput, GqlPointInput } from '../../graphql/generated.ts';
import { FACET_FIELDS, gradeValue } from '../../../core/table/facet-values.ts';
import type { FilterInput } from '../../merge/filter.ts';
import type { AreaFile } from './read-area.ts';

/** What to search for, as typed. */
export interface CriteriaFlags {
  readonly match: string;
  readonly title?: string;
  readonly near?: string;
  readonly within?: string;
  readonly box?: string;
  readonly area?: string;
  readonly buffer?: string;
  readonly county?: string;
  readonly district?: string;
  readonly parish?: string;
  readonly place?: string;
  readonly type?: readonly string[];
  readonly grade?: string;
  readonly period?: string;
  readonly from?: string;
  readonly to?: string;
  readonly who?: string;
  readonly uid?: string;
  readonly query?: string;
}

const METRES_PER_MILE = 1609.344;

/** A `SearchInput`. Only its form is checked here: whether a place or period exists is for the gateway to say. */
export function searchInput(words: readonly string[], flags: CriteriaFlags, file?: AreaFile): object {
  const { title, county, district, parish, place, period, who, uid } = flags;
  const read = <T>(text: string | undefined, parse: (text: string) => T): T | undefined =>
    text === undefined ? undefined : parse(text);
  const criteria = {
    text: words.join(' ') || undefined,
    title,
    where: ifAny({
      near: nearOf(flags),
      box: read(flags.box, boxOf),
      area: areaOf(flags, file),
      county,
      district,
      parish,
      place,
    }),
    what: ifAny({ terms: flags.type, grade: read(flags.grade, gradeOf) }),
    when: ifAny({ period, from: read(flags.from, yearOf), to: read(flags.to, yearOf) }),
    who,
    uid,
    allOf: read(flags.query, (json) => [jsonOf(json)]),
  };
  if (ifAny(criteria)) return { ...criteria, match: flags.match.toUpperCase() };
  throw mistake('There is nothing to search for. Give some words, or an option such as --near or --period.');
}

/** Reads each FIELD=VALUE. */
export function filterInput(texts: readonly string[]): FilterInput[] {
  return texts.map((text) => {
    const [, name = '', value = ''] = /^(\w+)=(.+)$/s.exec(text) ?? [];
    const field = FACET_FIELDS.find((each) => each === name.toUpperCase());
    if (field) return { field, values: [value] };
    const fields = FACET_FIELDS.join(', ').toLowerCase();
    throw mistake(`${quote(text)} is not a filter. Write FIELD=VALUE, with one of ${fields}.`);
  });
}

function nearOf({ near, within }: CriteriaFlags): GqlNearInput | undefined {
  if (near !== undefined) return { point: pointOf(near), metres: metresOf(within ?? '1km') };
  if (within !== undefined) throw mistake(`--within ${within} needs a centre. Add --near.`);
  return undefined;
}

function areaOf({ buffer }: CriteriaFlags, file: AreaFile | undefined): object | undefined {
  if (file) {
    const isNone = buffer === undefined || /^0 ?[a-z]*$/i.test(buffer);
    return { geometry: file.geometry, crs: file.crs, bufferMetres: isNone ? 0 : metresOf(buffer) };
  }
  if (buffer !== undefined)
    throw mistake(`--buffer ${buffer} needs a site. Add --area, or use --near and --within.`);
  return undefined;
}

function pointOf(text: string): GqlPointInput {
  const [first, second] = numbersIn(text, 2) ?? [];
  if (first === undefined || second === undefined) return { gridRef: text };
  return areDegrees([first, second])
    ? { wgs84: { latitude: first, longitude: second } }
    : { britishGrid: { easting: first, northing: second } };
}

function metresOf(text: string): number {
  const miles = /^(.+?) ?mi(?:les?)?$/i.exec(text)?.[1];
  const metres = Math.round(
    (miles ? (parseDecimal(miles) ?? 0) * METRES_PER_MILE : parseDistance(text)) ?? 0,
  );
  if (metres >= 1) return metres;
  throw mistake(`${quote(text)} is not a distance. Write it as 500m, 2km or 3mi.`);
}

function boxOf(text: string): GqlBoxInput {
  const edges = numbersIn(text, 4);
  if (!edges)
    throw mistake(`${quote(text)} is not a box. Write it as WEST,SOUTH,EAST,NORTH, in metres or degrees.`);
  const [minX = 0, minY = 0, maxX = 0, maxY = 0] = edges;
  return { minX, minY, maxX, maxY, crs: areDegrees(edges) ? 'WGS84' : 'BRITISH_GRID' };
}

function gradeOf(text: string): string {
  const grade = parseGrade(text);
  if (grade) return gradeValue(grade);
  throw mistake(`There is no grade ${quote(text)}. Choose from ${GRADES.join(', ')}.`);
}

function yearOf(text: string): number {
  const year = parseYear(text);
  if (year !== undefined) return year;
  throw mistake(`${quote(text)} is not a year. Write it as 1066, -800 or 800BC; there is no year 0.`);
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw mistake(
      `${quote(text)} is not JSON. Give --query a SearchInput, such as '{"not": {"text": "site"}}'.`,
    );
  }
}

function numbersIn(text: string, count: number): number[] | undefined {
  const numbers = text
    .trim()
    .split(/[\s,]+/)
    .map(parseDecimal);
  return numbers.length === count && numbers.every((each) => each !== undefined) ? numbers : undefined;
}

/** As metres, numbers so small would be in the sea off the Scilly Isles. */
function areDegrees(numbers: readonly number[]): boolean {
  return numbers.every((each) => Math.abs(each) <= 180);
}

function ifAny<T extends object>(group: T): T | undefined {
  return Object.values(group).some((value) => value !== undefined) ? group : undefined;
}

function mistake(message: string): InputError {
  return new InputError('BAD_ARGUMENT', message);
}
