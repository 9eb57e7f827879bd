// The query tree that translate.ts builds, and that Z39.50 and SRU each write in their own notation.
import type { AccessPoint } from './access-points.ts';

/** A search of a catalogue's indexes: what a Type-1 query and CQL can both say. */
export type Clause =
  | Term
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Clause[] }
  | { readonly kind: 'and-not'; readonly keep: Clause; readonly drop: Clause };

export interface Term {
  readonly kind: 'term';
  readonly point: AccessPoint;
  readonly comparison: 'word' | 'phrase' | 'at least' | 'at most' | 'overlaps' | 'always';
  readonly value: string;
}

export function term(point: AccessPoint, comparison: Term['comparison'], value: string | number): Term {
  return { kind: 'term', point, comparison, value: String(value) };
}

export function and(parts: readonly Clause[]): Clause {
  return join('and', parts);
}

export function or(parts: readonly Clause[]): Clause {
  return join('or', parts);
}

export function termsIn(clause: Clause): Term[] {
  if (clause.kind === 'term') return [clause];
  return (clause.kind === 'and-not' ? [clause.keep, clause.drop] : clause.parts).flatMap(termsIn);
}

/** How one language writes a clause. */
export interface Notation<T> {
  /** One for each of the access point's indexes. */
  term(term: Term): readonly T[];
  join(operator: 'and' | 'or' | 'and-not', left: T, right: T): T;
}

/** Operators take two operands. The tree is balanced, as targets limit how deep a query may be. */
export function writeClause<T>(clause: Clause, notation: Notation<T>): T {
  const write = (part: Clause): T => writeClause(part, notation);
  const balanced = (operator: 'and' | 'or', parts: readonly T[]): T => {
    const [first] = parts;
    if (first === undefined) throw new RangeError('A clause has no terms.');
    if (parts.length === 1) return first;
    const half = Math.ceil(parts.length / 2);
    return notation.join(
      operator,
      balanced(operator, parts.slice(0, half)),
      balanced(operator, parts.slice(half)),
    );
  };
  if (clause.kind === 'term') return balanced('or', notation.term(clause));
  if (clause.kind === 'and-not') return notation.join('and-not', write(clause.keep), write(clause.drop));
  return balanced(clause.kind, clause.parts.map(write));
}

function join(kind: 'and' | 'or', parts: readonly Clause[]): Clause {
  return parts.length === 1 && parts[0] ? parts[0] : { kind, parts };
}
