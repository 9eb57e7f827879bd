// What a DateRange means. A dataset states its coverage to the day, and a monument has phases of whole years.
import { quote } from '../../../core/input-error.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import type { DateCriterion, Query } from '../../../core/query/query.ts';
import type { DayRun } from '../../../core/record.ts';
import { parseIsoDate, shifted } from '../../../core/time/iso-date.ts';
import {
  DATE_OPERATORS,
  DATE_TARGETS,
  TEMPORAL_COVERAGE,
  type Lists,
} from '../../../providers/protocols/medin/lists.ts';
import type { TemporalSearch } from '../../../providers/protocols/medin/messages/requests.ts';
import { badRequest } from '../bad-request.ts';
import { chosen, keyOf } from './served-lists.ts';

type Condition = Pick<DateCriterion, 'operator' | 'date'>;

/** These sort before and after every real day. */
const [BEFORE_ALL_DAYS, AFTER_ALL_DAYS] = ['0000-12-31', '9999-99'];

export function timeQuery({ dates, target: asked = TEMPORAL_COVERAGE }: TemporalSearch, lists: Lists): Query {
  const target = keyOf(DATE_TARGETS, chosen('DateRangeTarget', asked, lists.get('DateRangeTargetList')));
  const meets = (days: DayRun): Query => (target ? anyDayIn(target, days) : coverageMeets(days));
  const queryFor = (condition: Condition): Query =>
    condition.operator === 'DOES_NOT_EQUAL'
      ? allOf([meets({}), not(meets(daysOf(condition)))])
      : meets(daysOf(condition));

  const conditions = conditionsOf(dates, lists);
  const start = conditions.find(({ operator }) => operator.endsWith('AFTER'));
  const end = conditions.find(({ operator }) => operator.endsWith('BEFORE'));
  if (!start || !end) return allOf(conditions.map(queryFor));
  const isOutside = conditions[0] === end && end.date <= start.date;
  if (isOutside) return anyOf(conditions.map(queryFor));
  // A range is asked for as one, or each of its ends could be met by a different span.
  const { from = BEFORE_ALL_DAYS } = daysOf(start);
  const { to = AFTER_ALL_DAYS } = daysOf(end);
  return from <= to ? meets({ from, to }) : allOf(conditions.map(queryFor));
}

function conditionsOf(dates: TemporalSearch['dates'], lists: Lists): Condition[] {
  if (dates.length < 1 || dates.length > 2) throw badRequest('A DateRange holds one Date or two.');
  return dates.map(({ value, operator: written }, index) => {
    const date = parseIsoDate(value);
    if (!date) throw badRequest(`${quote(value)} is not a date. Write it as YYYY-MM-DD.`);
    const usual = dates.length === 1 ? 'Equals' : index === 0 ? 'OnOrAfter' : 'OnOrBefore';
    const name = chosen('TemporalOperator', written ?? usual, lists.get('TemporalOperatorList'));
    return { date, operator: keyOf(DATE_OPERATORS, name) ?? 'EQUALS' };
  });
}

/** The days that a condition names. */
function daysOf({ operator, date }: Condition): DayRun {
  switch (operator) {
    case 'EQUALS':
    case 'DOES_NOT_EQUAL':
      return { from: date, to: date };
    case 'ON_OR_BEFORE':
      return { to: date };
    case 'BEFORE':
      return { to: shifted(date, -1) ?? BEFORE_ALL_DAYS };
    case 'ON_OR_AFTER':
      return { from: date };
    case 'AFTER':
      return { from: shifted(date, 1) ?? AFTER_ALL_DAYS };
  }
}

function anyDayIn(
  target: DateCriterion['target'],
  { from = BEFORE_ALL_DAYS, to = AFTER_ALL_DAYS }: DayRun,
): Query {
  return { kind: 'date', target, operator: 'ON_OR_AFTER', date: from, until: to };
}

/**
 * A record that states days is judged by them, as its years would say that January 1986 meets that June. Its years
 * still count where the range holds the whole of one, since it may have phases that its days do not cover.
 */
function coverageMeets(days: DayRun): Query {
  const { from, to } = days;
  const first = from === undefined ? undefined : Number(from.slice(0, 4));
  const last = to === undefined ? undefined : Number(to.slice(0, 4));
  const firstWhole = first === undefined || from?.endsWith('01-01') ? first : first + 1;
  const lastWhole = last === undefined || to?.endsWith('12-31') ? last : last - 1;
  return anyOf([
    anyDayIn('COVERAGE', days),
    anyPhaseIn(firstWhole, lastWhole),
    allOf([not(anyDayIn('COVERAGE', {})), anyPhaseIn(first, last)]),
  ]);
}

function anyPhaseIn(from: number | undefined, to: number | undefined): Query {
  const isEmpty = from !== undefined && to !== undefined && from > to;
  return isEmpty ? anyOf([]) : { kind: 'years', relation: 'OVERLAPS', years: { from, to } };
}
