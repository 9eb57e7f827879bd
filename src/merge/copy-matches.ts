import { measureFrom } from '../../core/query/measure.ts';
import type { Query } from '../../core/query/query.ts';
import { rankingTerms } from '../../core/ranking/relevance.ts';
import type { Found } from '../search/copy/search-copy.ts';
import type { Result } from '../search/search.ts';
import { measureRows, type Matches } from './matches.ts';

/** A copy's matches are rows of a table already, so nothing is read until it is asked for. */
export function copyMatches({ source, set }: Result, { table, rows }: Found, query: Query): Matches {
  return {
    provider: source.id,
    table,
    rows,
    signature: () => set.id,
    strengths: () => table.strengths(rankingTerms(query), rows),
    distances: (places) =>
      measureRows(
        table,
        places.map((place) => rows[place] ?? 0),
        measureFrom(query),
      ),
    bytes: rows.byteLength,
  };
}
