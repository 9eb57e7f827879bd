// Reads how long a busy provider wants to be left alone.

const LONGEST_PAUSE_MS = 3_600_000;
const STATED_PAUSE = /\b(?:retry|try again|wait)\D{0,12}?(\d+(?:\.\d+)?) ?(ms|milli|s|m)/i;
const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, milli: 1, s: 1000, m: 60_000 };

/** Retry-After is in seconds, or is a time by the provider's clock (RFC 9110, 10.2.3). */
export function pauseInHeaders(headers: Readonly<Record<string, unknown>>): number | undefined {
  const { 'retry-after': retryAfter, date } = headers;
  if (typeof retryAfter !== 'string') return undefined;
  const now = (typeof date === 'string' && Date.parse(date)) || Date.now();
  const isSeconds = /^\s*\d+(\.\d+)?\s*$/.test(retryAfter);
  return withinReason(isSeconds ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - now);
}

/** The time in an error's own words, such as "Retry after 60 sec." */
export function pauseInText(text: string): number | undefined {
  const [, figures, unit = ''] = STATED_PAUSE.exec(text) ?? [];
  return withinReason(Number(figures) * (UNIT_MS[unit.toLowerCase()] ?? NaN));
}

function withinReason(pauseMs: number): number | undefined {
  return Number.isNaN(pauseMs) ? undefined : Math.min(Math.max(0, pauseMs), LONGEST_PAUSE_MS);
}
