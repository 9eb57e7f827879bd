// Builds queries out of others, always in one canonical form, so that equal searches have equal keys.
import { queryKey } from './query-key.ts';
import { EVERYTHING, isEverything, type Query } from './query.ts';

export function allOf(parts: readonly Query[]): Query {
  return combine('and', parts);
}

/** With no parts, matches nothing. */
export function anyOf(parts: readonly Query[]): Query {
  return parts.some(isEverything) ? EVERYTHING : combine('or', parts);
}

/** Negation is pushed down to the criteria, so that no adapter meets a negated group. */
export function not(query: Query): Query {
  if (query.kind === 'not') return query.part;
  if (query.kind === 'and') return anyOf(query.parts.map(not));
  if (query.kind === 'or') return allOf(query.parts.map(not));
  return { kind: 'not', part: query };
}

/** Flattens, drops repeats and sorts, so that equal searches give equal trees. */
function combine(kind: 'and' | 'or', parts: readonly Query[]): Query {
  const flat = parts.flatMap((part) => (part.kind === kind ? part.parts : [part]));
  const distinct = [...new Map(flat.map((part) => [queryKey(part), part]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, part]) => part);
  return distinct.length === 1 && distinct[0] ? distinct[0] : { kind, parts: distinct };
}
