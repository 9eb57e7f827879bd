import { ASPECTS, type Aspect } from '../../core/query/aspects.ts';
import type { CriterionName } from '../../core/query/criterion-name.ts';
import type { Capabilities } from '../provider.ts';
import type { CommonSettings } from '../settings.ts';
import { has, type AccessPoint, type Catalogue } from './catalogue.ts';
import { termsIn } from './clause.ts';
import { toClause, translate } from './translate.ts';

/** Room for every period name, while CQL stays within the 8 KB that web servers allow an address. */
const MAX_TERMS = 200;

/** What records in Dublin Core or MIDAS can hold. Neither keeps all of a dataset's dates. */
export const CARRIED = ASPECTS.filter((aspect) => aspect !== 'dates');

/** The criteria that each access point serves. */
const SERVES: readonly (readonly [AccessPoint, readonly CriterionName[]])[] = [
  ['any', ['text', 'title', 'who', 'where.place', 'what.specificType', 'what.text']],
  ['title', ['title']],
  ['subject', ['what.terms', 'what.specificType', 'fields']],
  ['author', ['fields']],
  ['who', ['who']],
  ['what', ['what.text']],
  ['uid', ['uid']],
  ['place', ['where.place', 'where.county', 'where.district', 'where.parish']],
  ['period', ['when.period', 'when.years']],
  ['startYear', ['when.period', 'when.years']],
  ['easting', ['where.near', 'where.box', 'where.polygon']],
  ['box', ['where.near', 'where.box', 'where.polygon']],
];

export function capabilitiesOf(
  catalogue: Catalogue,
  carries: readonly Aspect[],
  settings: Pick<CommonSettings, 'carries'>,
): Capabilities {
  // Where records hold the provider's own fields, `fields` means those, and not an index of the same name.
  const filtersFields = settings.carries?.includes('fields') === true && carries.includes('fields');
  return {
    criteria: [...new Set(SERVES.flatMap(([point, criteria]) => (has(catalogue, point) ? criteria : [])))],
    carries,
    offer(criterion) {
      const translation =
        criterion.kind === 'field' && filtersFields ? undefined : translate(criterion, catalogue);
      return translation && { send: criterion, fit: translation.fit, costly: translation.costly };
    },
    accepts(query) {
      const clause = toClause(query, catalogue);
      return clause !== undefined && termsIn(clause).length <= MAX_TERMS;
    },
  };
}
