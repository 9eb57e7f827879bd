import type {
  BoxInput,
  Grade,
  ListingDateInput,
  PointInput,
  SearchInput,
  StartSearchVariables,
  TextMatch,
} from '../api/generated.ts';
import { ApiError } from '../api/request.ts';
import { GRADES } from '../wording.ts';
import { DEFAULT_RANGE, type Criteria } from './criteria.ts';
import { areaInput } from './study-area.ts';

const MATCHES: readonly TextMatch[] = ['ALL', 'ANY', 'EXACT'];

/**
 * The criteria as the API takes them. Whether a period, term or grid reference exists is the API's to say.
 * @throws ApiError for a value that cannot even be sent, since to leave it out would be to run another search.
 */
export function searchVariables(criteria: Criteria): StartSearchVariables {
  const { text, match, near, range = DEFAULT_RANGE, box, county, district, parish, place } = criteria;
  const { terms = [], grade, period, from, to, listed, who, ref, providers = [] } = criteria;
  if (ref && providers.length !== 1) {
    throw refusal('A reference number belongs to one provider. Choose just that one, under Advanced search.');
  }
  const query: SearchInput = {
    text,
    match: given(match, matchOf),
    where: unlessEmpty({
      near: given(near, (point) => ({ point: pointOf(point), metres: whole(range, 'range in metres') })),
      box: given(box, boxOf),
      area: given(criteria.area, (area) => areaInput(area, criteria)),
      county,
      district,
      parish,
      place,
    }),
    what: unlessEmpty({ terms: terms.length > 0 ? terms : undefined, grade: given(grade, gradeOf) }),
    when: unlessEmpty({
      period,
      from: given(from, (year) => whole(year, 'year')),
      to: given(to, (year) => whole(year, 'year')),
      listed: given(listed, listedOf),
    }),
    who,
    uid: ref,
  };
  return { query, providers: providers.length > 0 ? providers : undefined };
}

/** A grid reference, or an easting and a northing with a comma between. */
export function pointOf(text: string): PointInput {
  const [easting, northing, ...rest] = numbersIn(text);
  if (easting === undefined || northing === undefined || rest.length > 0) return { gridRef: text };
  return { britishGrid: { easting, northing } };
}

export function readBox(text: string): BoxInput | undefined {
  const [minX = 0, minY = 0, maxX = 0, maxY, ...rest] = numbersIn(text);
  return maxY === undefined || rest.length > 0 ? undefined : { minX, minY, maxX, maxY };
}

export function isGrade(text: string): text is Grade {
  return Object.hasOwn(GRADES, text);
}

function boxOf(text: string): BoxInput {
  const box = readBox(text);
  if (box) return box;
  throw refusal(`“${text}” is not a box. Give west, south, east and north in metres, with commas between.`);
}

function matchOf(text: string): TextMatch {
  const match = MATCHES.find((each) => each === text.toUpperCase());
  if (match) return match;
  throw refusal(`“${text}” is not a way to match words. Choose all, any or exact.`);
}

function gradeOf(text: string): Grade {
  if (isGrade(text)) return text;
  throw refusal(`“${text}” is not a grade. Choose from ${Object.keys(GRADES).join(', ')}.`);
}

function listedOf(text: string): ListingDateInput {
  const [, year, month] = /^(\d{4})(?:-(\d\d?))?$/.exec(text) ?? [];
  if (year) return { year: Number(year), month: given(month, Number) };
  throw refusal(`“${text}” is not a listing date. Give a year of four figures, with or without a month.`);
}

function whole(text: string, what: string): number {
  if (/^-?\d{1,9}$/.test(text)) return Number(text);
  throw refusal(`“${text}” is not a ${what}. Give a whole number.`);
}

function numbersIn(text: string): number[] {
  const parts = text.split(',');
  return parts.every((part) => /^\s*-?\d+(\.\d+)?\s*$/.test(part)) ? parts.map(Number) : [];
}

function given<Value>(text: string | undefined, read: (text: string) => Value): Value | undefined {
  return text ? read(text) : undefined;
}

function unlessEmpty<Group extends object>(group: Group): Group | undefined {
  return Object.values(group).some((value) => value !== undefined) ? group : undefined;
}

function refusal(message: string): ApiError {
  return new ApiError(message, 'BAD_ARGUMENT');
}
