// Keeps a filter to one shape: an AND of ORs. pycsw 2 refuses anything deeper, and for an OR of ANDs it silently
// applies the first AND to all the others, which loses matches.
import { allHold, anyHolds, type Condition } from '../../families/features/syntax.ts';
import { FILTER } from './messages.ts';

/** A record must meet at least one comparison of every clause. */
export type Clauses = readonly (readonly string[])[];

export const ANY_RECORD: Clauses = [];

/** More would make the filter longer without making it much narrower. */
const MOST_CLAUSES_FOR_OR = 3;

/**
 * Clauses that hold whenever one of the alternatives does, and perhaps more often. Each takes one clause from
 * every alternative, so "(a and b) or (c and d)" becomes "(a or c) and (b or d)".
 */
export function eitherOf(alternatives: readonly Clauses[]): Clauses {
  if (alternatives.some(({ length }) => length === 0)) return ANY_RECORD;
  const longest = alternatives.reduce((most, { length }) => Math.max(most, length), 1);
  return Array.from({ length: Math.min(longest, MOST_CLAUSES_FOR_OR) }, (_, index) =>
    alternatives.flatMap((clauses) => clauses[index % clauses.length] ?? []),
  );
}

export function asCondition(clauses: Clauses): Condition {
  return allHold(
    clauses.map((clause) => anyHolds(clause, FILTER)),
    FILTER,
  );
}
