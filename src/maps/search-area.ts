import type { Shape } from '../../core/geo/shape.ts';
import { criteriaOf, type Query } from '../../core/query/query.ts';

/** The shapes that a search looked in, or kept out of. A county or parish that was given by name is not one. */
export function searchArea(query: Query): Shape[] {
  return criteriaOf(query).flatMap((criterion) => (criterion.kind === 'area' ? criterion.shape : []));
}
