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

/**
 * Periods are written so that one ends in the year that the next begins, so two spans that share only
 * an end year do not overlap. A single year belongs to both periods.
 */
export function spansOverlap(a: YearSpan, b: YearSpan): boolean {
  const start = Math.max(a.from ?? -Infinity, b.from ?? -Infinity);
  const end = Math.min(a.to ?? Infinity, b.to ?? Infinity);
  return start < end || (start === end && (a.from === a.to || b.from === b.to));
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
