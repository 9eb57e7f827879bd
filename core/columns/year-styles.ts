// A bare number does not say its era, nor whether its point marks thousands. Its column's name and other cells do.
import type { YearStyle } from './column-mapping.ts';
import { nameWords } from './column-names.ts';

const GROUPED = /^-?[1-9]\d{0,2}(\.\d{3})+$/;
/** As in "5", "5th", "mid-7" and "4-5". */
const BARE_CENTURIES =
  /^(?:(start|early|mid|late|end)[ -])?(2[01]|1\d|[1-9])(?:st|nd|rd|th)?(?: ?[-–/] ?(2[01]|1\d|[1-9])(?:st|nd|rd|th)?)?$/i;
const PARTS: Readonly<Record<string, string>> = { start: 'early', end: 'late' };
/** What stands beside a column of radiocarbon ages: the laboratory's number for each, or its error. */
const LABORATORY = /^lab(oratory)? ?(id|no|nr|num|number|code|ref|reference)?$|c ?14|14 ?c|radiocarbon/;
const ERROR = /^(date |age )?(error|err|sd|std|stdev|sigma|standard deviation)$/;

/** The era that a column's name gives. One that names both BC and AD has signed years, and so gives none. */
export function eraOf(name: string): YearStyle['era'] {
  const spaced = nameWords(name.replace(/\b([AB])\.([CDP])\b/gi, '$1$2')).join(' ');
  if (/\bcal(ibrated)? ?(\w+ )?bp\b/.test(spaced)) return 'cal BP';
  if (/\bbp\b|uncal/.test(spaced)) return 'BP';
  return /\b(cal)?bce?\b/.test(spaced) && !/\b(ad|ce)\b/.test(spaced) ? 'BC' : undefined;
}

/** Undefined for a column whose years are written plainly. */
export function yearStyleOf(name: string, values: readonly string[]): YearStyle | undefined {
  const era = eraOf(name);
  // "410.000" alone is a year with decimal places, as a dBASE file writes it.
  const isGrouped =
    values.some((value) => GROUPED.test(value) && !value.endsWith('.000')) &&
    values.every((value) => GROUPED.test(value) || !/\d\.\d/.test(value));
  if (nameWords(name).includes('century')) return { era, isGrouped, hasCenturies: true };
  return era || isGrouped ? { era, isGrouped } : undefined;
}

/** A cell as it would be written with nothing left to its column. */
export function spelledOut(text: string, style: YearStyle | undefined): string {
  if (!style) return text;
  const written = style.hasCenturies ? asCenturies(text) : text;
  const figures = style.isGrouped && GROUPED.test(written) ? written.replaceAll('.', '') : written;
  const takesEra = style.era !== undefined && !/^[-−]|^0$|BC|AD|BP|CE\b/i.test(figures) && /\d/.test(figures);
  return takesEra ? `${figures.replace(/\.0+$/, '')} ${style.era}` : figures;
}

function asCenturies(text: string): string {
  const [, part = '', first, last] = BARE_CENTURIES.exec(text) ?? [];
  if (first === undefined) return text;
  const centuries = last === undefined ? `${first}th` : `${first}th-${last}th`;
  return `${PARTS[part.toLowerCase()] ?? part} ${centuries} century`.trim();
}

/** Whether a column's numbers are uncalibrated ages, given the names of all the table's columns. */
export function holdsRadiocarbonAges(
  name: string,
  values: readonly string[],
  names: readonly string[],
): boolean {
  const era = eraOf(name);
  if (era) return era === 'BP';
  if (/cal|\bad\b|year/.test(nameWords(name).join(' ')) || !values.every((value) => /^[\d,.]+$/.test(value)))
    return false;
  return names.some((other) => {
    const spaced = nameWords(other).join(' ');
    return LABORATORY.test(spaced) || ERROR.test(spaced) || /^(±|\+\/?-)$/.test(other);
  });
}
