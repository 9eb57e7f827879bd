import type { Box } from '../../../core/geo/box.ts';
import { crsNamed, isKept } from '../../../core/geo/crs.ts';
import { isPlausible } from '../../../core/geo/location.ts';
import { quote } from '../../../core/input-error.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { EVERYTHING, type DateCriterion, type Query, type TextMatch } from '../../../core/query/query.ts';
import { parseGrade } from '../../../core/record.ts';
import { parseIsoDate, type IsoDate } from '../../../core/time/iso-date.ts';
import type { Dialect } from '../../../providers/protocols/medin/dialect.ts';
import {
  DATE_OPERATORS,
  DATE_TARGETS,
  TEMPORAL_COVERAGE,
  TEXT_TARGETS,
  type Lists,
} from '../../../providers/protocols/medin/lists.ts';
import type {
  SearchCriteria,
  SpatialSearch,
  TemporalSearch,
  TermSearch,
} from '../../../providers/protocols/medin/messages/requests.ts';
import { badRequest } from '../bad-request.ts';
import { chosen } from './served-lists.ts';

const MAX_WORDS = 2000;
/** Each change between AND and OR nests the query one deeper. */
const MAX_CHANGES = 16;
const NOTHING = anyOf([]);

type Operator = DateCriterion['operator'];

/** What a doSearch means. @throws InputError for one that breaks the specification. */
export function queryOf(criteria: SearchCriteria, dialect: Dialect, lists: Lists): Query {
  const { terms, spatial, temporal, scopes, originalFormat = 'ISO19115' } = criteria;
  if (terms.length === 0 && !spatial && !temporal) {
    throw badRequest(
      'Give a TermSearch, a SpatialSearch or a TemporalSearch. An empty Term lists everything.',
    );
  }
  const size = terms.reduce(
    (sum, { term, targets }) => sum + term.split(' ').length * (targets.length || 1),
    0,
  );
  if (size > MAX_WORDS) throw badRequest(`A search may have at most ${MAX_WORDS} words.`);
  for (const scope of scopes) chosen('Scope', scope, lists.get('ScopeList'));
  const format = chosen('OriginalFormat', originalFormat, lists.get('OriginalFormatList'));
  return allOf([
    dialect === 'draft' ? byTarget(terms, lists) : leftToRight(terms, lists),
    spatial ? areaQuery(spatial, lists) : EVERYTHING,
    temporal ? timeQuery(temporal, lists) : EVERYTHING,
    /^(ISO|MEDIN)/.test(format) ? EVERYTHING : NOTHING,
  ]);
}

export function boxOf({ box, system = 'EPSG:4326' }: SpatialSearch): Box {
  const crs = crsNamed(system);
  if (!crs || !isKept(crs)) {
    throw badRequest(`${quote(system)} is not in the SpatialReferenceSystemList.`);
  }
  const { minX, minY, maxX, maxY } = box;
  const isReal = crs !== 'WGS84' || (isPlausible([minX, minY], crs) && isPlausible([maxX, maxY], crs));
  if (isReal && minX <= maxX && minY <= maxY && Number.isFinite(maxX - minX + maxY - minY)) {
    return { ...box, crs };
  }
  throw badRequest(
    `Give a bounding box of four limits in ${system}, with north above south and east above west.`,
  );
}

function byTarget(terms: readonly TermSearch[], lists: Lists): Query {
  const groups = new Map<string, Query[]>();
  for (const term of terms) {
    const key = targetsOf(term, lists).join();
    groups.set(key, [...(groups.get(key) ?? []), termQuery(term, lists)]);
  }
  return allOf([...groups.values()].map(anyOf));
}

function leftToRight(terms: readonly TermSearch[], lists: Lists): Query {
  const runs: { join: typeof allOf; parts: Query[] }[] = [];
  for (const [index, term] of terms.entries()) {
    const operator = chosen('operator', term.operator || 'AND', ['AND', 'OR', 'AND_NOT', 'OR_NOT', 'NOT']);
    const query = operator.endsWith('NOT') ? not(termQuery(term, lists)) : termQuery(term, lists);
    const join = index > 0 && operator.startsWith('OR') ? anyOf : allOf;
    const run = runs.at(-1);
    if (run?.join === join) run.parts.push(query);
    else runs.push({ join, parts: [query] });
  }
  if (runs.length > MAX_CHANGES) throw badRequest(`Change between AND and OR at most ${MAX_CHANGES} times.`);
  return runs.reduce((before, { join, parts }) => join([before, ...parts]), EVERYTHING);
}

function targetsOf({ targets }: TermSearch, lists: Lists): string[] {
  if (targets.length === 0) return [TEXT_TARGETS.any];
  return targets.map((target) => chosen('TermTarget', target, lists.get('TermTargetList')));
}

function termQuery(search: TermSearch, lists: Lists): Query {
  const targets = targetsOf(search, lists);
  if (search.term === '') return EVERYTHING;
  // MEDIN's own portal marked a phrase with two pairs of quotes.
  const phrase = /^""(.+)""$/.exec(search.term)?.[1];
  const alternatives = phrase ? [phrase] : search.term.replace(/ ?\+ ?/g, '+').split(' ');
  return anyOf(
    targets.flatMap((target) => alternatives.map((text) => wordsIn(target, text, phrase ? 'EXACT' : 'ALL'))),
  );
}

function wordsIn(target: string, text: string, match: TextMatch): Query {
  const field = keyOf(TEXT_TARGETS, target);
  if (field) return { kind: 'text', field, match, text };
  if (target === 'ResourceType') return { kind: 'entities', entities: [text] };
  if (target === 'Grade') {
    const grade = parseGrade(text);
    return grade ? { kind: 'grade', grade } : NOTHING;
  }
  if (target !== 'ListingDate') return { kind: 'field', name: target, value: text };
  const [, year, month] = /^(\d{1,4})(?:-(\d\d?))?$/.exec(text) ?? [];
  if (!year)
    throw badRequest(`${quote(text)} is not a ListingDate. Give a year or a month, such as 1974-10.`);
  return { kind: 'listed', year: Number(year), month: month ? Number(month) : undefined };
}

function areaQuery(spatial: SpatialSearch, lists: Lists): Query {
  const operator = chosen(
    'SpatialOperator',
    spatial.operator ?? 'Overlaps',
    lists.get('SpatialOperatorList'),
  );
  const relation = operator === 'Within' ? 'WITHIN' : 'OVERLAPS';
  const query: Query = { kind: 'area', shape: { type: 'box', box: boxOf(spatial) }, relation };
  return operator === 'DoesNotOverlap' ? not(query) : query;
}

function timeQuery({ dates, target: asked = TEMPORAL_COVERAGE }: TemporalSearch, lists: Lists): Query {
  const target = keyOf(DATE_TARGETS, chosen('DateRangeTarget', asked, lists.get('DateRangeTargetList')));
  if (dates.length < 1 || dates.length > 2) throw badRequest('A DateRange holds one Date or two.');
  const conditions = dates.map(({ value, operator: written }, index) => {
    const date = parseIsoDate(value);
    if (!date) throw badRequest(`${quote(value)} is not a date. Write it as YYYY-MM-DD.`);
    const usual = dates.length === 1 ? 'Equals' : index === 0 ? 'OnOrAfter' : 'OnOrBefore';
    const name = chosen('TemporalOperator', written ?? usual, lists.get('TemporalOperatorList'));
    return { date, operator: keyOf(DATE_OPERATORS, name) ?? 'EQUALS' };
  });
  const [first, second] = conditions;
  const isOutside =
    first?.operator.endsWith('BEFORE') && second?.operator.endsWith('AFTER') && first.date <= second.date;
  return (isOutside ? anyOf : allOf)(
    conditions.map(({ date, operator }) =>
      target ? { kind: 'date', target, operator, date } : coverageQuery(operator, date),
    ),
  );
}

/** A monument's coverage is the whole years of its phases, and a dataset's the days that it states. */
function coverageQuery(operator: Operator, date: IsoDate): Query {
  const year = Number(date.slice(0, 4));
  const phase = (from?: number, to?: number): Query => ({
    kind: 'years',
    relation: 'OVERLAPS',
    years: { from, to },
  });
  const phases = {
    EQUALS: phase(year, year),
    DOES_NOT_EQUAL: allOf([phase(), not(phase(year, year))]),
    ON_OR_BEFORE: phase(undefined, year),
    BEFORE: phase(undefined, date.endsWith('01-01') ? year - 1 : year),
    ON_OR_AFTER: phase(year),
    AFTER: phase(date.endsWith('12-31') ? year + 1 : year),
  };
  return anyOf([{ kind: 'date', target: 'COVERAGE', operator, date }, phases[operator]]);
}

function keyOf<Key extends string>(names: Readonly<Record<Key, string>>, name: string): Key | undefined {
  for (const key in names) if (names[key] === name) return key;
  return undefined;
}
