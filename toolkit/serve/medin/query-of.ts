import type { Box } from '../../../core/geo/box.ts';
import { crsNamed, isKept } from '../../../core/geo/crs.ts';
import { isPlausible } from '../../../core/geo/location.ts';
import { quote } from '../../../core/input-error.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { EVERYTHING, type Query, type TextMatch } from '../../../core/query/query.ts';
import { parseGrade } from '../../../core/record.ts';
import type { Dialect } from '../../../providers/protocols/medin/dialect.ts';
import { TEXT_TARGETS, type Lists } from '../../../providers/protocols/medin/lists.ts';
import type {
  SearchCriteria,
  SpatialSearch,
  TermSearch,
} from '../../../providers/protocols/medin/messages/requests.ts';
import { badRequest } from '../bad-request.ts';
import { originalFormatQuery } from './formats.ts';
import { ABSTRACT, chosen, keyOf } from './served-lists.ts';
import { timeQuery } from './time-query.ts';

const MAX_WORDS = 2000;
/** Each change between AND and OR nests the query one deeper. */
const MAX_CHANGES = 16;
const NOTHING = anyOf([]);

/** What a doSearch means, but for its scopes. @throws InputError for one that breaks the specification. */
export function queryOf(criteria: SearchCriteria, dialect: Dialect, lists: Lists): Query {
  const { terms, spatial, temporal, originalFormat } = criteria;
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
  return allOf([
    dialect === 'draft' ? byTarget(terms, lists) : leftToRight(terms, lists),
    spatial ? areaQuery(spatial, lists) : EVERYTHING,
    temporal ? timeQuery(temporal, lists) : EVERYTHING,
    originalFormat === undefined ? EVERYTHING : originalFormatQuery(originalFormat),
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
  const criterion = { kind: 'text', field: field ?? 'any', match, text } as const;
  if (field === 'any') return anyOf([criterion, { ...criterion, source: 'original' }]);
  if (field) return criterion;
  if (target === ABSTRACT) return { ...criterion, source: 'account' };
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
