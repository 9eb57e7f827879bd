// Reads a date or a range of dates as archaeologists write it.
import { parseYear, spanOf, type YearSpan } from '../time/years.ts';

/** Radiocarbon's "present". */
const PRESENT = 1950;
/** Anything longer is prose. */
const LONGEST_DATE = 100;
const LIMIT_REACH = 100;
const BARE_YEAR = /^-?[1-9]\d{0,6}$/;
const HEDGES =
  /[?~]|^(?:[<>]=|[≤≥]|by |from )|\b(?:prob(?:abl[ey])?|poss(?:ibl[ey])?|perhaps|likely|about|around|approx(?:imately)?|circa|ca|the|of)\b\.?|\bc\.? ?(?=\d{3}|\d+(?:st|nd|rd|th)|AD|early|mid|late)|\(\d\d(?:\.\d)?%[^)]*\)/gi;
const CALIBRATED = /\bcal(?:ibrated)?\.? ?(?=BC|AD|BP|CE)|(?<=\d)cal\.? ?/gi;
/** A laboratory's measurement, which may be centuries away from the calendar year of the same number. */
const UNCALIBRATED = /uncal|±|\+\/?-|(?<!cal\.? ?)BP\b/i;
const ORDINALS = [
  'first',
  'second',
  'third',
  'fourth',
  'fifth',
  'sixth',
  'seventh',
  'eighth',
  'ninth',
  'tenth',
];
const ORDINAL_WORD = new RegExp(`\\b(?:${ORDINALS.join('|')})\\b`, 'gi');

const PART = '(early|mid|middle|later?|(?:[1-4]\\w\\w|last) (?:half|quarter))';
const CENTURY = new RegExp(
  `^(?:${PART}[ -]?)?(?:C(\\d\\d?)(?:st|nd|rd|th)?|(\\d\\d?)(?:st|nd|rd|th)[ -]?(?:century|C|(millennium)))(?: AD| CE| (BCE?))?$`,
  'i',
);
const LONE_PART = /^(early|mid|middle|later?)$/i;
const THIRDS: Readonly<Record<string, readonly [number, number]>> = {
  ear: [1, 33],
  mid: [34, 66],
  lat: [67, 100],
};

/**
 * Reads "1850", "1850s", "late C18", "1200?-1350", "12th-13th centuries", "prob. 1st cent. BC", "800 BC to AD 43",
 * "2460–1970 cal BC" or "4500-4300 cal BP". Undefined for an uncalibrated age.
 */
export function parseYears(written: string): YearSpan | undefined {
  if (BARE_YEAR.test(written)) return { from: Number(written), to: Number(written) };
  if (written.length > LONGEST_DATE || UNCALIBRATED.test(written)) return undefined;
  const text = plainly(written);
  if (/BP$/i.test(text)) return beforePresent(text);
  return parseTerm(text) ?? parseRange(text) ?? parseLimit(text);
}

/** "Pre-11th century" and "after 1850" give one end. No span is left open, so the other is put a century from it. */
function parseLimit(text: string): YearSpan | undefined {
  const [, before, term = ''] = /^(?:(pre|before)|post|after)[ -]?(.+)$/i.exec(text) ?? [];
  const { from, to } = parseTerm(term) ?? {};
  if (from === undefined || to === undefined) return undefined;
  return before ? { from: from - LIMIT_REACH || -1, to: from } : { from: to, to: to + LIMIT_REACH || 1 };
}

export function isUncalibrated(written: string): boolean {
  return /\d/.test(written) && UNCALIBRATED.test(written);
}

/** Without hedges, and with one spelling of each era, ordinal and unit. */
function plainly(written: string): string {
  return written
    .replace(/\b([AB])\. ?([CD])\b\.?(?:E\b\.?)?/gi, '$1$2')
    .replace(CALIBRATED, '')
    .replace(ORDINAL_WORD, (word) => `${ORDINALS.indexOf(word.toLowerCase()) + 1}th`)
    .replace(HEDGES, '')
    .replace(/(?<![a-z])(?:centuries|cents?\b\.?)|(?<=\d(?:st|nd|rd|th) ?)c\./gi, 'century')
    .replace(/\(\s*\)|\.$/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

function beforePresent(text: string): YearSpan | undefined {
  const [, first, last = first] =
    /^(\d+)(?: ?(?:[-–—]|to) ?(\d+))? ?BP$/i.exec(text.replaceAll(',', '')) ?? [];
  // There is no year 0, so 1950 BP is 1 BC.
  const yearOf = (age: number): number => PRESENT - age - (age >= PRESENT ? 1 : 0);
  return first === undefined ? undefined : spanOf(yearOf(Number(first)), yearOf(Number(last)));
}

function parseRange(text: string): YearSpan | undefined {
  const isEraFirst = /^BC ?\d/i.test(text) && !/AD/i.test(text);
  const range = isEraFirst ? `${text.slice(2).trim()} BC` : text;
  const [, first = '', last = ''] =
    /^(.*?(?:(?<!mid|early|late)|(?=.(?:to |or )?(?:mid|late)))(?<=\w)\.?) ?(?:[-–—/&]| to | or | and ) ?(.+)$/i.exec(
      range,
    ) ?? [];
  const from = parseTerm(completed(first, last))?.from;
  const to = parseTerm(last)?.to;
  if (from === undefined || to === undefined) return undefined;
  // "1914-18" leaves out the figures that repeat.
  const scale = 10 ** last.length;
  if (!/^\d+$/.test(last) || from < scale) return spanOf(from, to);
  const end = from - (from % scale) + to;
  return end < from ? undefined : { from, to: end };
}

/** The first end of a range may leave its century, its unit and its era to the last. */
function completed(first: string, last: string): string {
  if (LONE_PART.test(first)) return last.replace(/^(mid|middle|later?)\b/i, first);
  const unit = /millennium/i.test(last) ? 'millennium' : 'century';
  const era = /BC/i.test(last) && !/BC|^-/i.test(first) ? ' BC' : '';
  return first.replace(/\d(st|nd|rd|th)$/i, `$& ${unit}`) + era;
}

/** A year, a decade, or all or part of a century or a millennium. */
function parseTerm(text: string): YearSpan | undefined {
  const year = parseYear(text);
  if (year !== undefined) return { from: year, to: year };
  const [, decade] = /^(?:(?:early|mid|late)[ -])?(\d{3}0)['’]?s$/i.exec(text) ?? [];
  if (decade !== undefined) {
    const from = Number(decade);
    return { from, to: from + (from % 100 === 0 ? 99 : 9) };
  }
  const [, part = '', short, ordinal = short, millennium, bc] = CENTURY.exec(text) ?? [];
  if (!Number(ordinal)) return undefined;
  const centuries = millennium ? 10 : 1;
  const length = centuries * 100;
  const [start, end] = hundredthsOf(part.toLowerCase());
  const base = bc ? -Number(ordinal) * length - 1 : (Number(ordinal) - 1) * length;
  return { from: base + (start - 1) * centuries + 1, to: base + end * centuries };
}

/** The first and last years of a century that "early" or "2nd half" stands for. */
function hundredthsOf(part: string): readonly [number, number] {
  if (!part.includes(' ')) return THIRDS[part.slice(0, 3)] ?? [1, 100];
  const size = part.endsWith('half') ? 50 : 25;
  const end = part.startsWith('last') ? 100 : Math.min(100, parseInt(part) * size);
  return [end - size + 1, end];
}
