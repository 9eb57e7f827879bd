// Compares a query with where and when a provider says that its records lie, to spare it searches that must be empty.
import { boxIn, overlaps } from '../../../core/geo/box.ts';
import { touches, type Shape } from '../../../core/geo/shape.ts';
import type { Query } from '../../../core/query/query.ts';
import { formatSpan, spansMeet } from '../../../core/time/years.ts';
import type { Gazetteer } from '../../../core/vocabulary/gazetteer.ts';
import type { Coverage } from '../../../providers/provider.ts';

/** Why nothing within a provider's coverage can match the query; undefined if something could. */
export function outsideCoverage(query: Query, coverage: Coverage, gazetteer: Gazetteer): string | undefined {
  switch (query.kind) {
    case 'and':
      return query.parts.map((part) => outsideCoverage(part, coverage, gazetteer)).find(Boolean);
    case 'or': {
      const reasons = query.parts.map((part) => outsideCoverage(part, coverage, gazetteer));
      return reasons.every(Boolean) ? reasons[0] : undefined;
    }
    case 'area':
      return query.relation === 'DOES_NOT_OVERLAP' || mayTouch(query.shape, coverage)
        ? undefined
        : 'The search area lies outside the area that this provider covers.';
    case 'admin': {
      const { counties = [] } = coverage;
      return counties.length === 0 || gazetteer.mayLieIn(query.level, query.name, counties)
        ? undefined
        : `${query.name} lies outside the counties that this provider covers.`;
    }
    case 'years': {
      const { years } = coverage;
      // Even a period that only touches the coverage would find a record of that single year.
      if (!years || spansMeet([years], [query.years])) return undefined;
      return `This provider covers ${formatSpan(years)}, and the search is for ${formatSpan(query.years)}.`;
    }
    default:
      return undefined;
  }
}

function mayTouch(shape: Shape, { bounds }: Coverage): boolean {
  if (!bounds) return true;
  if (shape.type === 'circle') return touches({ bounds }, shape);
  const covered = boxIn(bounds, shape.box.crs);
  return covered !== undefined && overlaps(covered, shape.box);
}
