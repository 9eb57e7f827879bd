import { allOf } from '../../../core/query/combine.ts';
import type { Query } from '../../../core/query/query.ts';
import type { Dialect } from './dialect.ts';
import { TEXT_TARGETS } from './lists.ts';
import type { TermSearch } from './messages/requests.ts';

/** Spreading AND over OR multiplies the alternatives, so there must be a limit. */
const MAX_ALTERNATIVES = 250;

/** The way to ask for every record. */
export const ANY_TERM: TermSearch = { term: '', targets: [TEXT_TARGETS.any] };

/** What one Term can say: in one target, all the words of any one alternative. */
interface Clause {
  readonly target: string;
  readonly alternatives: readonly (readonly string[])[];
  readonly negated?: boolean;
}

/**
 * The TermSearch elements that require all of some conditions, whose leaves are `field` criteria named
 * after term targets. Undefined when the dialect cannot say it.
 */
export function termSearches(dialect: Dialect, conditions: readonly Query[]): TermSearch[] | undefined {
  if (dialect === 'draft') return byTarget(conditions);
  const [only, another] = conditions;
  // No source says whether AND binds tighter than OR, so the two operators are never mixed.
  return only?.kind === 'or' && !another ? chain('OR', only.parts) : chain('AND', conditions);
}

/** The draft ORs the terms of one target and ANDs the targets, and has no negation. */
function byTarget(conditions: readonly Query[]): TermSearch[] | undefined {
  const groups = new Map<string | undefined, Query[]>();
  for (const condition of conditions) {
    const target = clauseOf(condition)?.target;
    groups.set(target, [...(groups.get(target) ?? []), condition]);
  }
  const clauses = [...groups.values()].map((group) => clauseOf(allOf(group)));
  if (!clauses.every((clause) => clause !== undefined) || clauses.some(({ negated }) => negated)) {
    return undefined;
  }
  return clauses.flatMap(({ target, alternatives }) =>
    alternatives.map((alternative) => ({ term: termOf([alternative]), targets: [target] })),
  );
}

function chain(operator: 'AND' | 'OR', conditions: readonly Query[]): TermSearch[] | undefined {
  const clauses = conditions.map(clauseOf);
  if (!clauses.every((clause) => clause !== undefined) || clauses.length > MAX_ALTERNATIVES) return undefined;
  const link = (target: string, term: string, joinedBy: string = operator): TermSearch => ({
    term,
    targets: [target],
    operator: joinedBy,
  });
  const wanted = clauses.flatMap(({ target, alternatives, negated }) => {
    if (negated) return [];
    // Where it can, each word goes alone, which is how the service's own portal asked.
    if (operator === 'OR') return alternatives.map((alternative) => link(target, termOf([alternative])));
    if (alternatives.length > 1) return [link(target, termOf(alternatives))];
    return alternatives.flat().map((word) => link(target, word));
  });
  const unwanted = clauses
    .filter(({ negated }) => negated)
    .map(({ target, alternatives }) => link(target, termOf(alternatives), `${operator}_NOT`));
  if (clauses.length === 0) return [];
  // The first term has no operator, so cannot be a negation.
  const [first = operator === 'AND' ? ANY_TERM : undefined, ...rest] = wanted;
  return first && [{ term: first.term, targets: first.targets }, ...rest, ...unwanted];
}

function clauseOf(query: Query): Clause | undefined {
  if (query.kind === 'field') return { target: query.name, alternatives: [query.value.split(' ')] };
  if (query.kind === 'not') {
    const clause = clauseOf(query.part);
    return clause && { ...clause, negated: true };
  }
  if (query.kind !== 'and' && query.kind !== 'or') return undefined;

  let whole: Clause | undefined;
  for (const part of query.parts.map(clauseOf)) {
    if (!part || part.negated || (whole && whole.target !== part.target)) return undefined;
    const [before, next] = [whole?.alternatives, part.alternatives];
    const alternatives =
      before && query.kind === 'and'
        ? before.flatMap((words) => next.map((more) => [...words, ...more]))
        : [...(before ?? []), ...next];
    if (alternatives.length > MAX_ALTERNATIVES) return undefined;
    whole = { target: part.target, alternatives };
  }
  return whole;
}

function termOf(alternatives: Clause['alternatives']): string {
  return alternatives.map((words) => words.join(' + ')).join(' ');
}
