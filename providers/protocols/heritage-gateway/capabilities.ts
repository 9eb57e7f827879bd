import { ASPECTS } from '../../../core/query/aspects.ts';
import { anyOf } from '../../../core/query/combine.ts';
import { CRITERION_NAMES, criterionName } from '../../../core/query/criterion-name.ts';
import {
  conjunctsOf,
  isCriterion,
  type Criterion,
  type Query,
  type TextCriterion,
  type YearsCriterion,
} from '../../../core/query/query.ts';
import { BRITISH_GRADES } from '../../../core/record.ts';
import { words } from '../../../core/text/words.ts';
import { hasPeriodEnd, isPeriodEnd, periodEndsOf } from '../../../core/time/years.ts';
import type { Capabilities, Offer } from '../../provider.ts';
import { typedWords } from '../../families/keyword-search/typed-words.ts';
import { declaredCapabilities } from '../../formats/declaration.ts';
import { hasListedBuildings, type Dialect } from './dialect.ts';
import { offerArea } from './offer-area.ts';
import type { Resource } from './messages/read-resource.ts';
import type { HeritageGatewaySettings } from './settings.ts';

/** A message needs both years, so an open end is sent as one beyond any record's. */
const FIRST_YEAR = -9_999_999;
const LAST_YEAR = 9999;

export function capabilitiesOf(
  settings: HeritageGatewaySettings,
  resource: Resource | undefined,
  dialect: Dialect,
): Capabilities {
  const { declaration } = dialect;
  const declaresListing = declaration && hasListedBuildings(declaration.holds);
  const listedBuildings = settings.listedBuildings ?? declaresListing ?? resource?.listedBuildings ?? false;
  const uidSearch = settings.uidSearch ?? resource?.uidSearch ?? true;
  const unlisted = 'It does not offer listed building searches, by grade or date of listing.';
  const refuses = {
    ...(!listedBuildings && { 'what.grade': unlisted, 'when.listed': unlisted }),
    ...(!uidSearch && { uid: 'It does not offer searches by reference number.' }),
  };
  return {
    criteria: CRITERION_NAMES.filter(
      (name) => !(name in refuses) && name !== 'fields' && name !== 'when.dates',
    ),
    offer: (criterion) => (criterionName(criterion) in refuses ? undefined : offer(criterion, dialect)),
    accepts: (query) => accepts(query, dialect),
    carries: ASPECTS,
    ...declaredCapabilities(declaration, !settings.registeredOnly),
    mayIgnoreCriteria: !dialect.isToolkit,
    refuses,
  };
}

function offer(criterion: Criterion, dialect: Dialect): Offer | undefined {
  switch (criterion.kind) {
    case 'text':
      return offerText(criterion);
    case 'area':
      return offerArea(criterion, dialect.anyRange);
    case 'years':
      return offerYears(criterion, dialect);
    case 'entities':
      // Most providers hold one kind of thing, and answer with it whatever kind they are asked for.
      return { send: criterion, fit: 'wider' };
    case 'grade': {
      const isKnown = dialect.isToolkit || BRITISH_GRADES.some((grade) => grade === criterion.grade);
      return isKnown ? { send: criterion, fit: 'exact' } : undefined;
    }
    case 'date':
    case 'field':
      return undefined;
    default:
      return { send: criterion, fit: 'exact' };
  }
}

/** Only the single search box has modes. The other boxes are taken to want every word. */
function offerText(criterion: TextCriterion): Offer | undefined {
  const { field, match, text } = criterion;
  if (words(text).length === 0) return undefined;
  if (field === 'title') return { send: { ...criterion, field: 'any' }, fit: 'wider' };
  if (field === 'any' || match === 'ALL') return { send: criterion, fit: 'exact' };
  if (match === 'EXACT') return { send: { ...criterion, match: 'ALL' }, fit: 'wider' };
  const alternatives = typedWords(text, match).map((word): Query => ({
    ...criterion,
    match: 'ALL',
    text: word,
  }));
  return { send: anyOf(alternatives), fit: 'exact' };
}

function offerYears(criterion: YearsCriterion, { isToolkit, declaration }: Dialect): Offer | undefined {
  const { from = FIRST_YEAR, to = Math.max(LAST_YEAR, from) } = criterion.years;
  const years = { from, to };
  const overlaps = criterion.relation === 'OVERLAPS';
  // A toolkit that declares no holdings takes every year for a period's end, so would lose matches of typed years.
  if (isToolkit && !declaration && overlaps && criterion.period === undefined) return undefined;
  if (!overlaps) return { send: { kind: 'years', years, relation: 'OVERLAPS' }, fit: 'wider' };

  // Any other provider is taken to compare years inclusively, and so to find the Iron Age in a Roman search.
  const fit = isToolkit || !hasPeriodEnd(criterion) ? 'exact' : 'wider';
  const periodEnds = periodEndsOf(isPeriodEnd(criterion, 'from'), isPeriodEnd(criterion, 'to'));
  return { send: { ...criterion, years, periodEnds }, fit };
}

/** Whether one search message can carry the query. Each field holds one value, and all must match. */
function accepts(query: Query, { listsAll, expandsTerms, maxTerms }: Dialect): boolean {
  const boxes = new Set<string>();
  for (const part of conjunctsOf(query)) {
    if (!isCriterion(part)) return false;
    const box = part.kind === 'years' ? part.kind : criterionName(part);
    if (boxes.has(box) || (part.kind === 'terms' && !expandsTerms && part.expanded.length > maxTerms))
      return false;
    boxes.add(box);
  }
  boxes.delete('entities');
  return boxes.size > 0 || listsAll;
}
