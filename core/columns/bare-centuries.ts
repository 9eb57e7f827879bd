// A "5" among a table's dates may be AD 5 or the fifth century. This weighs it against the table's other dates.
import { cellText } from './cell-text.ts';
import type { Row } from './column-mapping.ts';
import { parseYears } from './parse-years.ts';

/** With `doubtful`, small numbers stand apart from the other years, but nothing shows them to be centuries. */
export interface CenturyFinding {
  readonly verdict: 'centuries' | 'doubtful';
  readonly example: number;
}

const CENTURY = 100;
const LAST_CENTURY = 21;
/** How many years a century may lie outside those that the table writes out. */
const REACH = 200;
/** What databases write for a year that is not known. */
const NO_YEAR = 9999;

/** 1 is left out, as it often starts a span of years. */
const couldBeCentury = (text: string): boolean =>
  /^\d\d?$/.test(text) && Number(text) > 1 && Number(text) <= LAST_CENTURY;

/**
 * Undefined when there are no small numbers, or the other years run down to meet them.
 * @param columns Those of the first and last years, in that order.
 */
export function findBareCenturies(
  columns: readonly string[],
  sample: readonly Row[],
): CenturyFinding | undefined {
  const rows = sample.map((row) => columns.map((column) => cellText(row[column]) ?? ''));
  const texts = [...new Set(rows.flat())];
  const small = texts.filter(couldBeCentury).map(Number);
  const [example] = small;
  if (example === undefined) return undefined;
  const years = texts
    .filter((text) => !couldBeCentury(text) && text !== '1')
    .flatMap((text) => parseYears(text)?.from ?? [])
    .filter((year) => Math.abs(year) !== NO_YEAR);
  const [earliest, latest] = [Math.min(...years), Math.max(...years)];
  if (earliest < CENTURY) return undefined;

  const liesAmongYears = (century: number): boolean =>
    century * CENTURY >= earliest - REACH && firstYearOf(century) <= latest + REACH;
  const wouldRunBackwards = ([first = '', last = '']: readonly string[]): boolean =>
    couldBeCentury(first) && Number(last) >= CENTURY && firstYearOf(Number(first)) > Number(last);
  if (rows.some(wouldRunBackwards)) return undefined;
  const areCenturies = small.length > 1 && small.every(liesAmongYears);
  return { verdict: areCenturies ? 'centuries' : 'doubtful', example };
}

function firstYearOf(century: number): number {
  return (century - 1) * CENTURY + 1;
}
