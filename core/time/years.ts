/** Years are negative for BC, with no year zero. A missing end is open. */
export interface YearSpan {
  readonly from?: number;
  readonly to?: number;
}

/** Reads "43", "-0932", "AD 43", "800 BC", "c. 1850" or "10,000 BCE". */
export function parseYear(text: string): number | undefined {
  const plain = text.toUpperCase().replace(/[\s.]|,(?=\d{3}(?!\d))/g, '');
  // Neither a fraction nor two numbers. A space may group thousands, as in "10 000 BC".
  if (/\d\.\d*[1-9]|\d\s+(?!\d00(?!\d))\d/.test(text)) return undefined;
  // "C17" is a century.
  if (/^C\d\d?$/i.test(text.trim())) return undefined;
  const match = /^(?:CIRCA|CA?)?(AD|BC)?([-−+]?)(\d{1,7})(AD|CE|BCE?)?$/.exec(
    /^-?\d+\.0+$/.test(text.trim()) ? String(Number(text)) : plain,
  );
  const year = Number(match?.[3]);
  if (!match || year === 0) return undefined;
  const era = match[1] ?? match[4] ?? '';
  return era.startsWith('BC') || match[2] === '-' || match[2] === '−' ? -year : year;
}

function formatYear(year: number): string {
  return year < 0 ? `${-year} BC` : `AD ${year}`;
}

export function formatSpan({ from, to }: YearSpan): string {
  if (from === undefined) return to === undefined ? 'any date' : `up to ${formatYear(to)}`;
  if (to === undefined) return `${formatYear(from)} onwards`;
  return from === to ? formatYear(from) : `${formatYear(from)} to ${formatYear(to)}`;
}

/** A record's span from the years that it states. Ends given the wrong way round are swapped. */
export function spanOf(from: number | undefined, to: number | undefined): YearSpan | undefined {
  if (from === undefined && to === undefined) return undefined;
  return from !== undefined && to !== undefined && from > to ? { from: to, to: from } : { from, to };
}

/** The years that a search asks for, and which of their ends are a period's rather than typed by the user. */
export interface SoughtYears {
  readonly years: YearSpan;
  /** The name of the period whose years these are, at both ends. */
  readonly period?: string;
  /** Where there is no such name, the ends that are a period's all the same. */
  readonly periodEnds?: 'from' | 'to' | 'both';
}

export function isPeriodEnd({ years, period, periodEnds }: SoughtYears, end: 'from' | 'to'): boolean {
  return years[end] !== undefined && (period !== undefined || periodEnds === 'both' || periodEnds === end);
}

export function hasPeriodEnd(sought: SoughtYears): boolean {
  return isPeriodEnd(sought, 'from') || isPeriodEnd(sought, 'to');
}

/** The `periodEnds` that says which of the two ends are a period's. */
export function periodEndsOf(from: boolean, to: boolean): SoughtYears['periodEnds'] {
  if (from) return to ? 'both' : 'from';
  return to ? 'to' : undefined;
}

/**
 * The one definition of a search by years. A typed year is inclusive. A period's own end is not, because one
 * period ends in the year that the next begins: a span that shares only that year is left out, so Roman finds no
 * Iron Age. A span of a single year is found by any search that holds it, and a period of a single year finds
 * any span that holds it.
 */
export function overlapsSought(span: YearSpan, sought: SoughtYears): boolean {
  const { years } = sought;
  if (!spansMeet([span], [years])) return false;
  const isOneYear = ({ from, to }: YearSpan): boolean => from !== undefined && from === to;
  const [startIsPeriods, endIsPeriods] = [isPeriodEnd(sought, 'from'), isPeriodEnd(sought, 'to')];
  if (isOneYear(span) || (isOneYear(years) && startIsPeriods && endIsPeriods)) return true;
  const endsAsItBegins = startIsPeriods && span.to === years.from;
  const beginsAsItEnds = endIsPeriods && span.from === years.to;
  return !endsAsItBegins && !beginsAsItEnds;
}

/** Whether any of some spans overlaps or touches any of the others. */
export function spansMeet(some: readonly YearSpan[], others: readonly YearSpan[]): boolean {
  const startsBy = (a: YearSpan, b: YearSpan): boolean => (a.from ?? -Infinity) <= (b.to ?? Infinity);
  return some.some((a) => others.some((b) => startsBy(a, b) && startsBy(b, a)));
}

export function spanWithin(inner: YearSpan, outer: YearSpan): boolean {
  return (
    (inner.from ?? -Infinity) >= (outer.from ?? -Infinity) && (inner.to ?? Infinity) <= (outer.to ?? Infinity)
  );
}

/** One span from the earliest start to the latest end. */
export function envelopeOf(spans: readonly YearSpan[]): YearSpan | undefined {
  if (spans.length === 0) return undefined;
  const from = spans.reduce((least, span) => Math.min(least, span.from ?? -Infinity), Infinity);
  const to = spans.reduce((most, span) => Math.max(most, span.to ?? Infinity), -Infinity);
  return { from: from === -Infinity ? undefined : from, to: to === Infinity ? undefined : to };
}
