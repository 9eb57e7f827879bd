import { InputError, quote } from '../../core/input-error.ts';
import type { Criterion, DateCriterion } from '../../core/query/query.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import type { Periods } from '../../core/time/periods.ts';
import { periodEndsOf, type YearSpan } from '../../core/time/years.ts';
import { shifted } from '../../core/time/iso-date.ts';
import type { GqlListingDateInput, GqlWhenInput } from './generated.ts';

export function parseWhen(when: GqlWhenInput, periods: Periods): Criterion[] {
  const dates = (when.dates ?? []).map(({ target, operator, date }): DateCriterion => ({
    kind: 'date',
    target: target ?? 'COVERAGE',
    operator,
    date,
  }));
  const listed = when.listed ? [parseListed(when.listed)] : [];
  return [...parseYears(when, periods), ...listed, ...dates.map((each) => withRangeEnd(each, dates))];
}

/** A start and an end of coverage make a range, which the gap between two of a record's spans must not meet. */
function withRangeEnd(start: DateCriterion, all: readonly DateCriterion[]): DateCriterion {
  if (start.target !== 'COVERAGE' || !start.operator.endsWith('AFTER')) return start;
  const first = start.operator === 'AFTER' ? shifted(start.date, 1) : start.date;
  const [until] = all
    .filter(({ target, operator }) => target === 'COVERAGE' && operator.endsWith('BEFORE'))
    .map(({ operator, date }) => (operator === 'BEFORE' ? shifted(date, -1) : date))
    .filter((last) => first !== undefined && last !== undefined && first <= last)
    .sort();
  return until === undefined ? start : { ...start, until };
}

function parseYears(when: GqlWhenInput, periods: Periods): Criterion[] {
  const period = when.period?.trim() ? datedPeriod(when.period, periods) : undefined;
  const from = when.from ?? period?.years.from;
  const to = when.to ?? period?.years.to;
  if (from === undefined && to === undefined) return [];
  if (from === 0 || to === 0)
    throw new InputError('BAD_YEARS', 'There is no year 0. Write -1 for 1 BC, or 1 for AD 1.');
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(
      'BAD_YEARS',
      `The years ${from} to ${to} are reversed. Put the earlier in "from"; years BC are negative.`,
    );
  }
  const criterion = { kind: 'years', years: { from, to }, relation: when.relation ?? 'OVERLAPS' } as const;
  if (!period) return [criterion];
  const periodEnds = periodEndsOf(when.from == null, when.to == null);
  // The name goes only with the whole period, as a provider that searches by it would ignore a typed year.
  return [periodEnds === 'both' ? { ...criterion, period: period.name } : { ...criterion, periodEnds }];
}

function datedPeriod(name: string, periods: Periods): { name: string; years: YearSpan } {
  const period = periods.find(name);
  if (period?.years) return { name: period.name, years: period.years };
  if (period)
    throw new InputError(
      'UNKNOWN_PERIOD',
      `The period ${quote(name)} has no years to search by. Search for it as text.`,
    );
  const [years, ...others] = periods.spansOf(name);
  if (years && others.length === 0) return { name: name.trim(), years };
  const hint =
    didYouMean(
      name,
      periods.all.map((each) => each.name),
    ) || ' The `periods` query lists them.';
  throw new InputError('UNKNOWN_PERIOD', `There is no period ${quote(name)}.${hint}`);
}

function parseListed({ year, month }: GqlListingDateInput): Criterion {
  if (year < 1000 || year > 9999)
    throw new InputError('BAD_DATE', `${year} is not a listing year. Give all four figures.`);
  if (month != null && (month < 1 || month > 12))
    throw new InputError('BAD_DATE', `${month} is not a month. Give 1 to 12.`);
  return { kind: 'listed', year, month: month ?? undefined };
}
