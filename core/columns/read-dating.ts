// Reads when a row is from: its periods, its first and last years, and any column that has both in one cell.
import { concatMap } from '../concat-map.ts';
import type { Periods } from '../time/periods.ts';
import { envelopeOf, overlapsSought, parseYear, spanOf, spanWithin, type YearSpan } from '../time/years.ts';
import { cellText, cellValues, NAME_SEPARATOR, TERM_SEPARATOR, UNKNOWN } from './cell-text.ts';
import { nameWords } from './column-names.ts';
import { isPeriod } from './parse-phase.ts';
import { isUncalibrated, parseYears } from './parse-years.ts';
import type { RoleCells } from './role-cells.ts';
import { spelledOut } from './year-styles.ts';

export interface Dating {
  readonly periods: readonly string[];
  readonly spans: readonly YearSpan[];
}

const LAST_YEAR = 2100;
/** What databases write, with either sign, for a year that is not known. As a last year it means "until now". */
const NO_YEAR = 9999;
/** Between the parts of "Roman; 3rd century" or "Iron Age (c. 300 BC)". A comma within a number is not one. */
const DATE_SEPARATOR = /[;|()]|,(?!\d{3})/;
/** As "1840, rebuilt after a fire" does. "1450 (OxA-123)" and "1450, ±30" open with a laboratory's age. */
const OPENS_WITH_YEAR = /^1\d{3}(?:[-–]\d{2,4})?\s*[;,(](?!.*(?:±|\+\/?-|BP|uncal|\p{L}-\d))/u;

/**
 * @param typePeriods The periods that the row's types bring, as in "CAIRN (BRONZE AGE)".
 * @param known The periods that will date the record later.
 */
export function readDating(cells: RoleCells, typePeriods: readonly string[], known: Periods): Dating {
  const labels = readPeriods(cells);
  const mixed = readMixed(cells);
  const periods = [...labels, ...mixed.periods, ...typePeriods];
  const spansOf = (names: readonly string[]): YearSpan[] => names.flatMap((name) => known.spansOf(name));
  const stated = [...readEnds(cells, () => envelopeOf(spansOf(periods))), ...mixed.spans];
  if (stated.length > 0) return { periods, spans: stated };

  // A column of periods may have years among them. Periods date only a record with no years, so theirs are added.
  const written = concatMap(labels, (label) => {
    const years = /\d/.test(label) && known.spansOf(label).length === 0 ? parseYears(label) : undefined;
    return years && (years.to ?? 0) <= LAST_YEAR && !/^\d\d?$/.test(label) ? [years] : undefined;
  });
  return { periods, spans: written.length > 0 ? [...written, ...spansOf(periods)] : [] };
}

/** A first and a last period are one range, which takes in those between. */
function readPeriods(cells: RoleCells): string[] {
  const { periods: columns = [] } = cells.mapping.roles;
  const labelsOf = (column: string): string[] => cellValues(cells.row[column], TERM_SEPARATOR);
  const first = columns.find((column) => /from|start/i.test(column));
  const last = first && columns.find((column) => /^(periods?)?(to|end)/.test(nameWords(column).join('')));
  if (!first || !last) return concatMap(columns, labelsOf);
  const [starts, ends] = [labelsOf(first), labelsOf(last)];
  if (starts.length !== ends.length) return columns.flatMap(labelsOf);
  const ranges = starts.flatMap((start, phase) => {
    const end = ends[phase] ?? start;
    return start !== end && isPeriod(start) && isPeriod(end) ? `${start} to ${end}` : [start, end];
  });
  return [...columns.filter((column) => column !== first && column !== last).flatMap(labelsOf), ...ranges];
}

/** The `years` column, whose cells may list years, centuries and periods. */
function readMixed(cells: RoleCells): Dating {
  const read = (cell: unknown, column: string): Dating | undefined => {
    const text = cellText(cell);
    if (text === undefined) return undefined;
    const style = cells.mapping.yearStyles?.[column];
    const whole = parseYears(spelledOut(text, style));
    if (whole) return { periods: [], spans: [whole] };
    const { unread, ...dating } = readParts(text, (part) => spelledOut(part, style));
    if (unread.length === 0 && !isEmpty(dating)) return dating;
    const isAge = isUncalibrated(spelledOut(text, style));
    cells.complain(column, text, isAge ? 'a calibrated date' : 'a year or a range of years');
    if (isEmpty(dating)) return undefined;
    cells.doubts.push('only part of the date could be read, and searches by date go by that part');
    return dating;
  };
  return cells.first('years', read) ?? { periods: [], spans: [] };
}

/** Undefined unless every part of the text is years or a period. */
export function parseDating(text: string): Dating | undefined {
  const { unread, ...dating } = readParts(text, (part) => part);
  return unread.length > 0 || isEmpty(dating) ? undefined : dating;
}

function isEmpty({ periods, spans }: Dating): boolean {
  return periods.length + spans.length === 0;
}

function readParts(text: string, spell: (part: string) => string): Dating & { unread: string[] } {
  const unread: string[] = [];
  const periods: string[] = [];
  const dated: { part: string; years: YearSpan }[] = [];
  for (const part of text.split(DATE_SEPARATOR).map((each) => each.trim())) {
    const years = parseYears(spell(part));
    if (years) dated.push({ part, years });
    else if (isPeriod(part)) periods.push(part);
    else if (part !== '') unread.push(part);
  }
  // Among words that are not understood, a bare number may be a page, a count or the year of a publication.
  const believed = dated.filter(
    ({ part }, index) =>
      unread.length === 0 || /\p{L}/u.test(part) || (index === 0 && OPENS_WITH_YEAR.test(text)),
  );
  return { periods, spans: believed.map(({ years }) => years), unread };
}

/** A site with several phases lists their first years in one cell, and their last years in another. */
function readEnds(cells: RoleCells, periodYears: () => YearSpan | undefined): YearSpan[] {
  const [starts, ends] = [yearsIn(cells, 'from'), yearsIn(cells, 'to')];
  if (starts.length + ends.length === 0) return [];
  return (starts.length > ends.length ? starts : ends).flatMap((_, phase) => {
    const [from, to] = [starts[phase], ends[phase]].map((year) =>
      Math.abs(year ?? 0) === NO_YEAR ? undefined : year,
    );
    if (from !== undefined && from > Math.min(to ?? Infinity, LAST_YEAR))
      return mendBackwards(cells, from, to, periodYears()) ?? [];
    if (from !== undefined && to !== undefined && from <= -to && to > LAST_YEAR) {
      cells.complainOf(['from', 'to'], 'a span that has ended (write 2700 BC or -2700)');
      return [];
    }
    const span = spanOf(from, to);
    const isWhole = from !== undefined && (to !== undefined || ends[phase] === NO_YEAR);
    return span && !isWhole ? closeLoneYear(cells, span, periodYears()) : (span ?? []);
  });
}

function yearsIn(cells: RoleCells, end: 'from' | 'to'): (number | undefined)[] {
  const read = (text: string, column: string): (number | undefined)[] | undefined => {
    const parts = text.split(NAME_SEPARATOR).map((part) => part.trim());
    const years = parts.map((part) => {
      const spelled = spelledOut(part, cells.mapping.yearStyles?.[column]);
      return parseYear(spelled) ?? parseYears(spelled)?.[end];
    });
    const isUnread = (part: string, phase: number): boolean =>
      years[phase] === undefined && part !== '' && !UNKNOWN.test(part);
    return parts.some(isUnread) || years.every((year) => year === undefined) ? undefined : years;
  };
  return cells.parsed(end, 'a year', read) ?? [];
}

/** A missing end is left for the row's period to supply. If that cannot, the row is of that one year. */
function closeLoneYear(cells: RoleCells, span: YearSpan, period: YearSpan | undefined): YearSpan {
  if (period && overlapsSought(span, { years: period, periodEnds: 'both' })) return span;
  const { from, to } = cells.mapping.roles;
  if (from && to)
    cells.doubts.push('only one of the first and last years is given, so it was taken for both');
  const year = span.from ?? span.to;
  return { from: year, to: year };
}

/** Years that run backwards or start in the future have lost their BC, or changed places, or are mistyped. */
function mendBackwards(
  cells: RoleCells,
  from: number,
  to: number | undefined,
  period: YearSpan | undefined,
): YearSpan | undefined {
  if (to !== undefined && to < 0 && from <= Math.min(-to, LAST_YEAR)) {
    const exchanged = { from: to, to: from };
    if (!period || spanWithin(exchanged, period)) {
      cells.doubts.push('the first year is later than the last, so they were exchanged');
      return exchanged;
    }
  }
  cells.complainOf(['from', 'to'], 'a span from earlier to later (write 800 BC or -800)');
  return undefined;
}
