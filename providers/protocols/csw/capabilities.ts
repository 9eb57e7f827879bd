// Says what a catalogue can be asked, and gives the reasons to doubt its answers.
import { quote } from '../../../core/input-error.ts';
import type { Aspect } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import { criteriaOf, type Criterion, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { words } from '../../../core/text/words.ts';
import type { Capabilities, Profile } from '../../provider.ts';
import { conditionFor, type Abilities } from './translate.ts';
import { daysOf } from './trials.ts';

/** What `describe` has learnt of a catalogue. */
export interface Findings {
  readonly profile: Profile;
  readonly sample: readonly HeritageRecord[];
  readonly abilities: Abilities;
}

/** What dataset records can hold. The gateway learns from the records which of these a catalogue really has. */
const CARRIED: readonly Aspect[] = [
  'text',
  'title',
  'types',
  'people',
  'places',
  'location',
  'years',
  'dates',
  'fields',
];
const LACKING: readonly CriterionName[] = [
  'what.grade',
  'when.listed',
  'where.county',
  'where.district',
  'where.parish',
];
/** A full ISO record is often 30 KB. */
const LARGEST_PAGE = 100;
/** Databases limit how deeply conditions nest. This is about 200 words. */
const LONGEST_FILTER = 30_000;

const ACCENTS_MISSED =
  'The provider cannot be asked to ignore accents, so words that have them may be missed.';
const BOXES_MISSED =
  "The provider may search only the first of a record's boxes, so a record that has several may be missed.";
const PERIODS_MISSED =
  "The provider may search only the first of a record's periods, so a record that has several may be missed.";
const DATE_UNSEEN =
  "The provider's first records have no date of the kind that was searched, so this result could not be confirmed.";

export function capabilitiesOf(findings: Findings): Capabilities {
  const { profile, abilities } = findings;
  return {
    profile,
    criteria: CRITERION_NAMES.filter((name) => !LACKING.includes(name)),
    carries: CARRIED,
    maxPageSize: LARGEST_PAGE,
    offer(criterion) {
      // A doubtful criterion narrows nothing, but `search` must be given it in order to report the doubt.
      const isWorthSending =
        conditionFor(criterion, abilities) !== true || unseen(criterion, findings).length > 0;
      return isWorthSending ? { send: criterion, fit: 'wider' } : undefined;
    },
    accepts: (query) => String(conditionFor(query, abilities)).length <= LONGEST_FILTER,
  };
}

export function caveatsFor(query: Query, findings: Findings, accents: boolean): string[] {
  const criteria = criteriaOf(query);
  const sendsWords = criteria.some(({ kind }) => kind === 'text' || kind === 'terms' || kind === 'admin');
  const missesAccents = accents && sendsWords && findings.abilities.words === 'plain';
  const caveats = [
    ...criteria.flatMap((criterion) => unseen(criterion, findings)),
    ...criteria.flatMap((criterion) => missed(criterion, findings.abilities)),
    ...(missesAccents ? [ACCENTS_MISSED] : []),
  ];
  return [...new Set(caveats)];
}

function missed(criterion: Criterion, abilities: Abilities): string[] {
  const { mayMiss } = abilities;
  if (conditionFor(criterion, abilities) === true) return [];
  if (criterion.kind === 'area' && mayMiss?.boxes) return [BOXES_MISSED];
  const isCoverage = criterion.kind === 'date' && criterion.target === 'COVERAGE';
  return isCoverage && mayMiss?.periods ? [PERIODS_MISSED] : [];
}

/** The gateway sees only whether records have any dates or fields. It cannot tell that one kind is lacking. */
function unseen(criterion: Criterion, { sample }: Findings): string[] {
  if (criterion.kind === 'date')
    return sample.some((record) => daysOf(record, criterion.target).length > 0) ? [] : [DATE_UNSEEN];
  if (criterion.kind !== 'field') return [];
  const key = (name: string): string => words(name).join('');
  const isSeen = sample.some(({ fields = [] }) =>
    fields.some(({ name }) => key(name) === key(criterion.name)),
  );
  return isSeen ? [] : [`The provider's first records have no field called ${quote(criterion.name)}.`];
}
