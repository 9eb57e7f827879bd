import type { Periods } from '../../../core/time/periods.ts';
import { overlapsSought, type SoughtYears, type YearSpan } from '../../../core/time/years.ts';
import { isStated, type TargetIndexes } from './access-points.ts';
import { and, or, term, type Clause } from './clause.ts';
import { anyLabel } from './keywords.ts';

interface Label {
  readonly text: string;
  readonly years: YearSpan;
}

/** Every record that may be of these years, from the indexes that the operator says records are dated in. */
export function yearsClause(sought: SoughtYears, targetIndexes: TargetIndexes): Clause | undefined {
  const { from, to } = sought.years;
  if (from === undefined && to === undefined) return undefined;
  const ways = [];
  if (isStated(targetIndexes, 'startYear')) {
    const since = from === undefined ? [] : [term('endYear', 'at least', from)];
    ways.push(and([...since, ...(to === undefined ? [] : [term('startYear', 'at most', to)])]));
  }
  if (isStated(targetIndexes, 'period')) ways.push(...byName(sought, labelsOf(targetIndexes.periods)));
  return ways.length > 0 ? or(ways) : undefined;
}

/** The nearest thing for a catalogue whose way of dating is unknown: the period's name, or its neighbours'. */
export function periodNameClause(sought: SoughtYears, { periods }: TargetIndexes): Clause | undefined {
  const { period } = sought;
  const overlapping = periods.all.filter((each) => each.years && overlapsSought(each.years, sought));
  return anyLabel('period', period === undefined ? overlapping.map(({ name }) => name) : [period]);
}

/** A record names a period that overlaps the years, or a range across them, as "Iron Age to Medieval" is. */
function byName(sought: SoughtYears, labels: readonly Label[]): Clause[] {
  const naming = (wanted: (span: YearSpan) => boolean): Clause | undefined =>
    anyLabel(
      'period',
      labels.filter((label) => wanted(label.years)).map(({ text }) => text),
    );
  const { from = -Infinity, to = Infinity } = sought.years;
  const earlier = naming((span) => (span.to ?? Infinity) <= from);
  const later = naming((span) => (span.from ?? -Infinity) >= to);
  const ways = [naming((span) => overlapsSought(span, sought))];
  return [...ways, earlier && later && and([earlier, later])].filter((way) => way !== undefined);
}

/** Every label that `Periods.spansOf` can date. "12th" stands for "12th century". */
function labelsOf(periods: Periods): Label[] {
  const named = periods.all.flatMap(({ name, aliases = [], years }) =>
    years ? [name, ...aliases].map((text) => ({ text, years })) : [],
  );
  const centuries = Array.from({ length: 21 }, (_, index) => index + 1).flatMap((century) => {
    const suffix = ['th', 'st', 'nd', 'rd'][century % 20] ?? 'th';
    const years = { from: century * 100 - 99, to: century * 100 };
    return [`${century}${suffix}`, `C${century}`].map((text) => ({ text, years }));
  });
  return [...named, ...centuries];
}
