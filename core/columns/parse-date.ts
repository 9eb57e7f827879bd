import { isoDate, type IsoDate } from '../time/iso-date.ts';

/** Whether 01/02/2024 is in February or in January. */
export type DateOrder = 'day-first' | 'month-first';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const YEAR_FIRST = /^(\d{4})([-/.]?)(\d\d?)\2(\d\d?)(?:$|[TZ ,+-])/;
const YEAR_LAST = /^(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d)(?:$|[T ,])/;
const DAY_THEN_NAME =
  /^(?:[a-z]+,? )?(\d\d?)(?:st|nd|rd|th)?(?: of)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)\b/i;
const NAME_THEN_DAY = /^(?:[a-z]+,? )?([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})\b/i;
const DAY = 86_400_000;
/** Spreadsheets count days from here. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

/** Reads a day however it is spelled, or as a spreadsheet's serial number, or in ArcGIS's epoch milliseconds. */
export function parseDate(text: string, order: DateOrder): IsoDate | undefined {
  if (/^-?\d{9,13}$/.test(text) || text === '86400000' || text === '-86400000') return dayAt(Number(text));
  if (/^\d{5}([.,]\d+)?$/.test(text)) return dayAt(SERIAL_EPOCH + parseInt(text) * DAY);

  const iso = YEAR_FIRST.exec(text);
  if (iso && (iso[2] || /^\d{8}/.test(text))) return isoDate(Number(iso[1]), Number(iso[3]), Number(iso[4]));
  const figures = YEAR_LAST.exec(text);
  if (figures) {
    const [day, month] = order === 'day-first' ? [figures[1], figures[2]] : [figures[2], figures[1]];
    return isoDate(fullYear(figures[3]), Number(month), Number(day));
  }
  const british = DAY_THEN_NAME.exec(text);
  if (british) return isoDate(fullYear(british[3]), monthNamed(british[2]), Number(british[1]));
  const american = NAME_THEN_DAY.exec(text);
  return american ? isoDate(Number(american[3]), monthNamed(american[1]), Number(american[2])) : undefined;
}

/** The orders in which a date written with its year last is a real day. Undefined for any other spelling. */
export function possibleOrders(text: string): DateOrder[] | undefined {
  if (!YEAR_LAST.test(text)) return undefined;
  return (['day-first', 'month-first'] as const).filter((order) => parseDate(text, order));
}

function dayAt(milliseconds: number): IsoDate {
  return new Date(milliseconds).toISOString().slice(0, 10);
}

function monthNamed(name = ''): number {
  return MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;
}

/** The dates on a record are never in the future, which settles the century of a two-figure year. */
function fullYear(figures = ''): number {
  const year = Number(figures);
  if (figures.length > 2) return year;
  return 2000 + year <= new Date().getUTCFullYear() ? 2000 + year : 1900 + year;
}
