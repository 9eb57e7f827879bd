// Finds the rows that `matcher(query)` accepts, from columns alone. Each function here is given the rows that are
// still in question, and gives back those of them that match. It never changes the set that it is given.
import { liesWithin, touches } from '../core/geo/shape.ts';
import { matcher } from '../core/query/matcher.ts';
import {
  criteriaOf,
  type AdminCriterion,
  type AreaCriterion,
  type Query,
  type TextMatch,
} from '../core/query/query.ts';
import type { Steps } from '../core/steps.ts';
import { words } from '../core/text/words.ts';
import type { Columns } from './columns.ts';
import { locatedRows, rowsInShape } from './positions/rows-in-shape.ts';
import { RowSet } from './storage/row-set.ts';
import { fieldPrefix, KINDS_IN, ORIGINAL_PREFIX } from './words/spots.ts';

/** The one trait that each of these criteria looks at. */
const TRAIT_FOR = {
  entities: 'entity',
  terms: 'types',
  years: 'spans',
  grade: 'grade',
  listed: 'listed',
  date: 'dates',
} as const;

export function* selectRows(columns: Columns, query: Query, among: RowSet): Steps<RowSet> {
  yield;
  if (among.isEmpty) return among;
  switch (query.kind) {
    case 'and': {
      // Shapes come last, so that no outline is read for a row that something cheaper rules out.
      const parts = query.parts.toSorted((a, b) => Number(hasShape(a)) - Number(hasShape(b)));
      let left = among;
      for (const part of parts) left = yield* selectRows(columns, part, left);
      return left;
    }
    case 'or': {
      let left = among;
      for (const part of query.parts) left = left.without(yield* selectRows(columns, part, left));
      return among.without(left);
    }
    case 'not':
      return among.without(yield* selectRows(columns, query.part, among));
    case 'uid': {
      const found = new RowSet(among.capacity);
      for (const row of columns.rowsWithUid(query.uid)) if (among.has(row)) found.add(row);
      return found;
    }
    case 'text': {
      const prefix = query.source === 'original' ? ORIGINAL_PREFIX : '';
      const terms = words(query.text).map((word) => prefix + word);
      return yield* selectTerms(columns, terms, query.match, KINDS_IN[query.source ?? query.field], among);
    }
    case 'field': {
      const prefix = fieldPrefix(query.name);
      const terms = words(query.value).map((word) => prefix + word);
      return yield* selectTerms(columns, terms, 'ALL', KINDS_IN.fields, among);
    }
    case 'area':
      return yield* selectArea(columns, query, among);
    case 'admin':
      return yield* selectAdmin(columns, query, among);
    default:
      return yield* columns.trait(TRAIT_FOR[query.kind]).rowsWhere(matcher(query), among);
  }
}

function hasShape(query: Query): boolean {
  return criteriaOf(query).some((each) => each.kind === 'area' || (each.kind === 'admin' && each.boundary));
}

function* selectTerms(
  { words: index }: Columns,
  terms: readonly string[],
  match: TextMatch,
  kinds: number,
  among: RowSet,
): Steps<RowSet> {
  if (terms.length === 0) return new RowSet(among.capacity);
  if (match === 'EXACT') return yield* index.rowsWith(terms, kinds, among);
  // For ALL these are the rows that have every term so far, and for ANY those that have none.
  let left = among;
  for (const term of new Set(terms)) {
    const found = yield* index.rowsWith([term], kinds, left);
    left = match === 'ALL' ? found : left.without(found);
    if (left.isEmpty) break;
  }
  return match === 'ALL' ? left : among.without(left);
}

function* selectArea(
  { positions }: Columns,
  { shape, relation }: AreaCriterion,
  among: RowSet,
): Steps<RowSet> {
  if (relation === 'WITHIN') return yield* rowsInShape(positions, shape, liesWithin, among);
  const touching = yield* rowsInShape(positions, shape, touches, among);
  return relation === 'OVERLAPS' ? touching : yield* locatedRows(positions, among.without(touching));
}

function* selectAdmin(columns: Columns, criterion: AdminCriterion, among: RowSet): Steps<RowSet> {
  const places = columns.trait(criterion.level);
  const named = yield* places.rowsNaming(criterion, among);
  if (!criterion.boundary) return named;
  const unnamed = places.rowsLacking(among);
  if (unnamed.isEmpty) return named;
  return named.or(yield* rowsInShape(columns.positions, criterion.boundary, touches, unnamed));
}
