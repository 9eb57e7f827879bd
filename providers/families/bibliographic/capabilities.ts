// Tells the planner what a Z39.50 or SRU target can be asked, going by its indexes and a sample of its
// records.
import { ASPECTS, aspectsFor, hasAspect, type Aspect } from '../../../core/query/aspects.ts';
import type { CriterionName } from '../../../core/query/criterion-name.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Capabilities } from '../../provider.ts';
import { ACCESS_POINTS, has, isStated, type AccessPoint, type TargetIndexes } from './access-points.ts';
import { termsIn } from './clause.ts';
import { toClause, translate } from './translate.ts';

/** Room for every period name, while CQL stays within the 8 KB that web servers allow an address. */
const MAX_TERMS = 200;

/** What records in Dublin Core or MIDAS can hold. Neither keeps all of a dataset's dates. */
export const CARRIED = ASPECTS.filter((aspect) => aspect !== 'dates');

/** The criteria that each access point serves. */
const SERVES: readonly (readonly [AccessPoint, readonly CriterionName[]])[] = [
  ['any', ['text', 'title', 'who', 'where.place', 'what.terms', 'what.specificType', 'what.text']],
  ['title', ['title']],
  ['subject', ['what.terms', 'what.specificType', 'fields']],
  ['author', ['fields']],
  ['who', ['who']],
  ['what', ['what.text']],
  ['uid', ['uid']],
  ['place', ['where.place', 'where.county', 'where.district', 'where.parish']],
  ['period', ['when.period', 'when.years']],
  ['startYear', ['when.period', 'when.years']],
  ['easting', ['where.near', 'where.box', 'where.polygon', 'where.area']],
  ['box', ['where.near', 'where.box', 'where.polygon', 'where.area']],
];

/** The indexes whose defaults are a guess at what a catalogue records, and what each needs its records to hold. */
const GUESSES: readonly (readonly [AccessPoint, readonly Aspect[]])[] = [
  ['place', ['places', 'county', 'district', 'parish']],
  ['who', ['people']],
];

/** How many records to look at for what they hold. */
export const SAMPLE_SIZE = 100;

/** Whether to fetch a sample: the target can list all its records, and some index is only a guess. */
export function needsSample(targetIndexes: TargetIndexes): boolean {
  return has(targetIndexes, 'all') && GUESSES.some(([point]) => !isStated(targetIndexes, point));
}

/**
 * @param sample some of the target's records, used to check guessed indexes. If none of them names a place,
 * an empty result for "Powys" would not mean that the target has nothing there.
 * @param known what its records hold, where the operator or the target has said.
 */
export function capabilitiesOf(
  targetIndexes: TargetIndexes,
  possible: readonly Aspect[],
  sample: readonly HeritageRecord[],
  known: readonly Aspect[] | undefined,
): Capabilities {
  const isShown = (aspect: Aspect): boolean => {
    const holding = sample.filter((record) => hasAspect(record, aspect)).length;
    // Untyped coverage that is no known period is read as a place, so a few places prove nothing.
    const needed = aspect === 'places' ? sample.length / 10 : Math.min(1, sample.length);
    return known?.includes(aspect) ?? holding >= needed;
  };
  const wrong = GUESSES.filter(
    ([point, aspects]) => !isStated(targetIndexes, point) && !aspects.some(isShown),
  );
  const lacking = wrong.flatMap(([, aspects]) => aspects);
  const served = (points: readonly AccessPoint[]): CriterionName[] =>
    SERVES.flatMap(([point, criteria]) => (points.includes(point) ? criteria : []));
  const useless = served(wrong.map(([point]) => point));
  const carries = possible.filter((aspect) => !lacking.includes(aspect));
  // Where records hold the provider's own fields, `fields` means those, and not an index of the same name.
  const filtersFields = known?.includes('fields') === true && carries.includes('fields');
  return {
    criteria: [...new Set(served(ACCESS_POINTS.filter((point) => has(targetIndexes, point))))].filter(
      (name) => !useless.includes(name),
    ),
    carries,
    offer(criterion) {
      if (criterion.kind === 'field' && filtersFields) return undefined;
      if (aspectsFor(criterion).some((aspect) => lacking.includes(aspect))) return undefined;
      const translation = translate(criterion, targetIndexes);
      return translation && { send: criterion, fit: translation.fit, costly: translation.costly };
    },
    accepts(query) {
      const clause = toClause(query, targetIndexes);
      return clause !== undefined && termsIn(clause).length <= MAX_TERMS;
    },
  };
}
