import { indexesFor, type TargetIndexes, type Indexes } from '../../families/bibliographic/access-points.ts';
import { writeClause, type Clause, type Term } from '../../families/bibliographic/clause.ts';

/** The indexes of the standard context sets. */
export const USUAL_INDEXES = {
  any: ['cql.serverChoice'],
  title: ['dc.title'],
  subject: ['dc.subject'],
  author: ['dc.creator'],
  who: ['dc.creator', 'dc.publisher'],
  place: ['dc.coverage'],
  period: ['dc.coverage'],
  uid: ['rec.identifier'],
  all: ['cql.allRecords'],
} satisfies Indexes<string>;

/** A server may have either, and the one that its records show may not be the one that it files them under. */
export const UID_INDEXES = ['rec.identifier', 'dc.identifier'];

/** Many servers take no relation by name, so "=" serves for words and phrases alike. */
const RELATIONS: Readonly<Record<Term['comparison'], string>> = {
  word: '=',
  phrase: '=',
  'at least': '>=',
  'at most': '<=',
  overlaps: '=',
  always: '=',
};

/** CQL's operators have equal precedence, so each pair is bracketed. */
export function toCql(clause: Clause, targetIndexes: TargetIndexes<string>): string {
  return writeClause<string>(clause, {
    term: ({ point, comparison, value }) =>
      indexesFor(targetIndexes, point).map((index) => {
        const term = comparison === 'always' ? '1' : quoted(value);
        // A bare term is all that the lowest level of conformance has to take.
        return index === 'cql.serverChoice' ? term : `${index}${RELATIONS[comparison]}${term}`;
      }),
    join: (operator, left, right) => `(${left} ${operator === 'and-not' ? 'not' : operator} ${right})`,
  });
}

/** Inside quotes, * and ? would still be wildcards and ^ an anchor. */
function quoted(text: string): string {
  return `"${text.replace(/["\\*?^]/g, '\\$&')}"`;
}
