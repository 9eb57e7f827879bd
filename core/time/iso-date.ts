/** A day as YYYY-MM-DD, so that dates compare as strings. */
export type IsoDate = string;

/** Undefined for a day that the calendar lacks. */
export function isoDate(year: number, month: number, day: number): IsoDate | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const real = year >= 1 && year <= 9999 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return real ? date.toISOString().slice(0, 10) : undefined;
}

const DAY_MS = 86_400_000;

/** The day so many days later. Undefined beyond the calendar's ends. */
export function shifted(date: IsoDate, days: number): IsoDate | undefined {
  return parseIsoDate(new Date(Date.parse(date) + days * DAY_MS).toISOString());
}

/** The day of an ISO 8601 date or time stamp. */
export function parseIsoDate(text: string): IsoDate | undefined {
  const match = /^(\d{4})-(\d\d)-(\d\d)(?:$|[TZ +-])/.exec(text.trim());
  return match ? isoDate(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}
