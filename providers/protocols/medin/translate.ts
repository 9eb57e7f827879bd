import { ORIGINAL_FORMAT, SCOPE } from '../../../core/original.ts';
import { conjunctsOf, criteriaOf, type DateCriterion, type Query } from '../../../core/query/query.ts';
import { isoDate } from '../../../core/time/iso-date.ts';
import type { YearSpan } from '../../../core/time/years.ts';
import { DATE_OPERATORS, DATE_TARGETS, memberOf, systemIn, TEMPORAL_COVERAGE, type Lists } from './lists.ts';
import type { SearchCriteria, SpatialSearch, TemporalSearch } from './messages/requests.ts';
import type { Service } from './messages/read-service.ts';
import { ANY_TERM, termSearches } from './term-searches.ts';

/** A scope and an original format are `field` criteria, but not term targets. */
type Part = 'terms' | 'spatial' | 'temporal' | typeof SCOPE | typeof ORIGINAL_FORMAT;

/** A tree of offered criteria as one doSearch. Undefined when one request cannot say it. */
export function searchCriteria(query: Query, service: Service): SearchCriteria | undefined {
  const { dialect, lists, exact } = service;
  // The parts of a request are joined by AND, so no OR may reach from one into another.
  const conjuncts = conjunctsOf(query);
  if (conjuncts.some((conjunct) => partOf(conjunct) === undefined)) return undefined;
  const those = (part: Part): Query[] => conjuncts.filter((conjunct) => partOf(conjunct) === part);

  const terms = termSearches(dialect, those('terms'));
  const [areas, times] = [those('spatial'), those('temporal')];
  const [spatial, temporal] = [spatialSearch(areas, lists), temporalSearch(times, service)];
  const [scopes, formats] = [choicesOf(those(SCOPE)), choicesOf(those(ORIGINAL_FORMAT))];
  if (!terms || !scopes || !formats || formats.length > 1) return undefined;
  if ((areas.length > 0 && !spatial) || (times.length > 0 && !temporal)) return undefined;

  // The production service listed every record for an empty term, but the draft does not promise that.
  // Neither is known to accept an empty term as the first of several.
  const isEmpty = terms.length === 0 && !spatial && !temporal;
  if (!exact && (isEmpty ? dialect === 'draft' : terms[0]?.term === '')) return undefined;
  return { terms: isEmpty ? [ANY_TERM] : terms, spatial, temporal, scopes, originalFormat: formats[0] };
}

function partOf(query: Query): Part | undefined {
  const parts = criteriaOf(query).map((criterion): Part => {
    if (criterion.kind === 'area') return 'spatial';
    if (criterion.kind === 'date' || criterion.kind === 'years') return 'temporal';
    const name = criterion.kind === 'field' ? criterion.name : '';
    return name === SCOPE || name === ORIGINAL_FORMAT ? name : 'terms';
  });
  return parts.every((part) => part === parts[0]) ? parts[0] : undefined;
}

/** The values of at most one condition, which is one value or a choice of several. */
function choicesOf([condition, another]: readonly Query[]): string[] | undefined {
  if (!condition) return [];
  const choices = condition.kind === 'or' ? condition.parts : [condition];
  if (another || !choices.every((choice) => choice.kind === 'field')) return undefined;
  return choices.map(({ value }) => value);
}

function spatialSearch([condition, another]: readonly Query[], lists: Lists): SpatialSearch | undefined {
  const area = condition?.kind === 'not' ? condition.part : condition;
  if (another || area?.kind !== 'area' || area.shape.type !== 'box') return undefined;
  const negated = area !== condition;
  if (negated && area.relation !== 'OVERLAPS') return undefined;
  const operator = memberOf(lists.get('SpatialOperatorList'), negated ? 'DoesNotOverlap' : area.relation);
  const { box } = area.shape;
  return operator === undefined ? undefined : { box, operator, system: systemIn(lists, box.crs) };
}

/** One date, a range with its start first, or everything outside a range with its start first. */
function temporalSearch(
  conditions: readonly Query[],
  { dialect, lists }: Service,
): TemporalSearch | undefined {
  const [only, another] = conditions;
  const targets = lists.get('DateRangeTargetList');
  const coverage = memberOf(targets, TEMPORAL_COVERAGE);
  if (only?.kind === 'years' && !another) {
    const range = dateRange(yearBounds(only.years), coverage, lists);
    // The specification promises an overlap only for two dates without operators.
    const isPlain = dialect === 'draft' && range?.dates.length === 2;
    return isPlain ? { ...range, dates: range.dates.map(({ value }) => ({ value })) } : range;
  }

  const outside = only?.kind === 'or' && !another;
  const dates = outside ? only.parts : conditions;
  if (!dates.every((date) => date.kind === 'date') || dates.length > 2) return undefined;
  const [opens, closes] = outside ? [/BEFORE/, /AFTER/] : [/AFTER/, /BEFORE/];
  const ordered = dates.toSorted((a, b) => Number(opens.test(b.operator)) - Number(opens.test(a.operator)));
  const [start, end] = ordered;
  if (!start) return undefined;
  if (end) {
    const isRange = opens.test(start.operator) && closes.test(end.operator) && start.date <= end.date;
    if (!isRange || start.target !== end.target) return undefined;
  }
  const target = memberOf(targets, DATE_TARGETS[start.target]);
  return dateRange(ordered, start.target === 'COVERAGE' ? (target ?? coverage) : target, lists);
}

type Bound = Pick<DateCriterion, 'operator' | 'date'>;

/** No service is known to take dates BC, so such an end is left open or moved to AD 1. */
function yearBounds({ from, to }: YearSpan): Bound[] {
  const start = from === undefined ? undefined : isoDate(from, 1, 1);
  const end = to === undefined ? undefined : isoDate(Math.max(to, 1), 12, 31);
  return [
    ...(start ? [{ operator: 'ON_OR_AFTER', date: start } as const] : []),
    ...(end ? [{ operator: 'ON_OR_BEFORE', date: end } as const] : []),
  ];
}

function dateRange(
  bounds: readonly Bound[],
  target: string | undefined,
  lists: Lists,
): TemporalSearch | undefined {
  const dates = bounds.map(({ date, operator }) => ({
    value: date,
    operator: memberOf(lists.get('TemporalOperatorList'), DATE_OPERATORS[operator]),
  }));
  return target && dates.length > 0 && dates.every(({ operator }) => operator)
    ? { dates, target }
    : undefined;
}
