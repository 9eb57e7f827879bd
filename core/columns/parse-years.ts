import { parseYear, spanOf, type YearSpan } from '../time/years.ts';

const CENTURY =
  /^(?:(early|mid|late)[ -])?(?:C(\d\d?)(?:th)?|(\d\d?)(?:st|nd|rd|th)[ -]?(?:century|cent\.?|C))(?: AD| (BCE?))?$/i;
const THIRDS: Readonly<Record<string, readonly [number, number]>> = {
  early: [1, 33],
  mid: [34, 66],
  late: [67, 100],
};

/** Reads "1850", "1850s", "late C18", "1200?-1350", "12th-13th century", "800 BC to AD 43" or "2500–2000 BC". */
export function parseYears(written: string): YearSpan | undefined {
  const text = written.replaceAll('?', '').trim();
  const only = parseTerm(text);
  if (only) return only;
  const [, first = '', last = ''] = /^(.*?(?<!mid)(?<=\w)\.?) ?(?:[-–—/]| to ) ?(.+)$/i.exec(text) ?? [];
  // The first end may leave "century" and "BC" to the last.
  const era = /BC/i.test(last) && !/BC|^-/i.test(first) ? ' BC' : '';
  const from = parseTerm(first.replace(/\d(st|nd|rd|th)$/i, '$& century') + era)?.from;
  const to = parseTerm(last)?.to;
  if (from === undefined || to === undefined) return undefined;
  // "1914-18" leaves out the figures that repeat.
  const scale = 10 ** last.length;
  if (!/^\d+$/.test(last) || from < scale) return spanOf(from, to);
  const completed = from - (from % scale) + to;
  return completed < from ? undefined : { from, to: completed };
}

/** A year, a decade or a century. */
function parseTerm(text: string): YearSpan | undefined {
  const year = parseYear(text);
  if (year !== undefined) return { from: year, to: year };
  if (/^\d{3}0['’]?s$/.test(text)) {
    const from = parseInt(text);
    return { from, to: from + (from % 100 === 0 ? 99 : 9) };
  }
  const [, third = '', short, ordinal = short, bc] = CENTURY.exec(text) ?? [];
  if (!Number(ordinal)) return undefined;
  const [start, end] = THIRDS[third.toLowerCase()] ?? [1, 100];
  const base = bc ? -Number(ordinal) * 100 - 1 : Number(ordinal) * 100 - 100;
  return { from: base + start, to: base + end };
}
