// `Scope` and `OriginalFormat` each name a member of a list, so a copy does not search them by word as it does other
// fields. They mean here what they mean to a MEDIN service.
import { ORIGINAL_FORMAT, SCOPE, type OriginalFormat } from '../../../core/original.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { EVERYTHING, type Query } from '../../../core/query/query.ts';
import { memberKey, memberOf } from '../../../providers/protocols/medin/lists.ts';

type Scopes = readonly string[] | undefined;

/** The names in one group stand for the same format. */
const FORMATS: readonly (readonly OriginalFormat[])[] = [['ISO19115', 'MEDIN_v2.3.1'], ['DIF_v9.4'], ['DC']];

/** Whether the provider's `scope` setting answers this. Without one, a table may have a column of that name. */
export function asksForScope(query: Query, scopes: Scopes): boolean {
  return scopes !== undefined && query.kind === 'field' && memberKey(query.name) === memberKey(SCOPE);
}

/** The query as the copy's own columns can answer it. A scope holds for all of a copy's records, or for none. */
export function withCatalogueFields(query: Query, scopes: Scopes): Query {
  const within = (part: Query): Query => withCatalogueFields(part, scopes);
  if (query.kind === 'and') return allOf(query.parts.map(within));
  if (query.kind === 'or') return anyOf(query.parts.map(within));
  if (query.kind === 'not') return not(within(query.part));
  if (query.kind !== 'field') return query;
  if (asksForScope(query, scopes)) return memberOf(scopes, query.value) ? EVERYTHING : anyOf([]);
  if (memberKey(query.name) !== memberKey(ORIGINAL_FORMAT)) return query;
  const names = FORMATS.find((group) => memberOf(group, query.value)) ?? [];
  // The words as they were typed are kept, for a table's own column.
  return anyOf([query, ...names.map((value) => ({ ...query, value }))]);
}
