// The start of one provider's search: whether to ask it at all, what to ask, and its first answers.
// Few providers say what their records hold, so the first answers may show that the plan has to change.
import { ASPECTS, aspectsFor, hasAspect, type Aspect } from '../../../core/query/aspects.ts';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import { criteriaOf, type Criterion, type Query } from '../../../core/query/query.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import type { Source } from '../call/source.ts';
import { bestPlan, type BestPlan } from '../plan/approximate.ts';
import { outsideCoverage } from '../plan/coverage.ts';
import { describeCriterion } from '../plan/describe-criterion.ts';
import { notCarrying, withholding } from '../plan/holdings.ts';
import { plan, type CriterionPlan, type PlannedRequest } from '../plan/plan.ts';
import type { Question } from '../plan/question.ts';
import { ignoredCriteria, sampleOnce, unconfirmedCriteria } from './confirm.ts';
import { askForRim, asksForAnArea, nearMissCaveat, precisionOf, widened } from './near-misses.ts';
import type { FirstPage, Opening } from './opening.ts';
import type { SkipReason } from './result-state.ts';

/** Until a provider says how exact its positions are, they are taken to be no worse than a 10 km square. */
const COARSEST_PRECISION = 10_000;

export interface FirstPages {
  readonly criteria: readonly CriterionPlan[];
  readonly answers: readonly FirstPage[];
  /** What a user must know before trusting the answers. */
  readonly caveats: readonly string[];
  /** The criteria that something else stood in for, which the caveats explain. */
  readonly replaced?: readonly string[];
  readonly skip?: Skip;
}

export interface Skip {
  readonly reason: SkipReason;
  readonly message: string;
}

export const REGISTERED_ONLY: Skip = {
  reason: 'REGISTERED_ONLY',
  message: 'This provider is for registered users only. Sign in to search it.',
};

/** One plan and its answers. */
interface Attempt {
  readonly planned: BestPlan;
  readonly capabilities: Capabilities;
  readonly answers: readonly FirstPage[];
  /** The criteria on fields that the provider has not been shown to hold. */
  readonly unconfirmed: readonly Criterion[];
}

/** Plans a search and asks for the count and first page of each of its requests. */
export async function firstPages(source: Source, question: Question, opening: Opening): Promise<FirstPages> {
  // The configuration alone may rule the provider out, which spares it a call.
  const early = outOfArea(source, question, COARSEST_PRECISION) ?? notAllowed(source, question);
  if (early) return skipped(early);
  const described = await source.capabilities();
  const skip =
    outOfArea(source, question, precisionOf(source, question, described)) ??
    unknownOrder(question, described);
  if (skip) return skipped(skip);

  const capabilities = (question.order && described.inOrder?.(question.order.by)) ?? described;
  const attempt = await planAndAsk(source, question, capabilities, opening);
  const { planned, answers, unconfirmed } = attempt;
  if (planned.skip) return skipped({ reason: 'CANNOT_SEARCH', message: planned.skip }, planned.criteria);

  // An area may be empty only because positions are coarse, which no record in the answer can then show.
  const isAreaEmpty = asksForAnArea(planned.query) && answers.every(({ page }) => page.records.length === 0);
  if (isAreaEmpty && mayHideItsPrecision(source, described)) await sampleOnce(source, question, capabilities);

  const nearMisses = await nearMissCaveat(
    planned.query,
    precisionOf(source, question, attempt.capabilities),
    (rim) => askForRim(source, question, rim, attempt.capabilities),
  );
  return {
    criteria: handlingOfNoMatches(attempt) ?? planned.criteria,
    answers,
    caveats: [...planned.changes, unconfirmedCaveat(unconfirmed), nearMisses].filter(
      (text) => text !== undefined,
    ),
    replaced: planned.replaced,
  };
}

/** Plans and asks until the answers bear the plan out. Each further round relies on less, so this comes to an end. */
async function planAndAsk(
  source: Source,
  question: Question,
  described: Capabilities,
  opening: Opening,
): Promise<Attempt> {
  const { periods } = source.vocabulary;
  let capabilities = described;
  /** An attempt that could not be confirmed, kept in case there is no better way to search. */
  let doubtful: Attempt | undefined;
  while (true) {
    const planned = bestPlan(question.query, capabilities, periods);
    if (planned.skip) return doubtful ?? { planned, capabilities, answers: [], unconfirmed: [] };
    const answers = await opening.ask(planned.requests, capabilities);

    // A criterion that the provider ignores is not sent again. The gateway filters for it if it can.
    const ignored = await ignoredCriteria(source, question, answers, capabilities);
    if (ignored.length > 0) {
      const evidence = source.evidence(question.visitor.level);
      const unseen = ignored.filter((criterion) => !evidence.confirms(criterion));
      capabilities = notCarrying(notSending(capabilities, ignored), unseen.flatMap(aspectsFor));
      continue;
    }

    // A filter cannot work on a field that the records leave out.
    const lacking = lackingAspects(planned.query, answers, capabilities);
    if (lacking.length > 0) {
      capabilities = notCarrying(capabilities, lacking);
      continue;
    }

    // A field that no record shows, even in a sample, is probably not there, so look for another way to search.
    const unconfirmed = await unconfirmedCriteria(
      source,
      { ...question, query: planned.query },
      answers,
      capabilities,
    );
    const attempt = { planned, capabilities, answers, unconfirmed: unconfirmed.criteria };
    if (unconfirmed.criteria.length === 0) return attempt;
    if (doubtful || !unconfirmed.sampled) return doubtful ?? attempt;
    doubtful = attempt;
    capabilities = notCarrying(
      notSending(capabilities, unconfirmed.criteria),
      unconfirmed.criteria.flatMap(aspectsFor),
    );
  }
}

/** A provider that declares its fields declares its precision too. An operator's list of fields says nothing of it. */
function mayHideItsPrecision({ settings }: Source, { holds, precision }: Capabilities): boolean {
  return precision === undefined && (holds === undefined || settings.carries !== undefined);
}

/** The same provider, which is sent no criterion of these kinds, whether for itself or in place of another. */
function notSending(capabilities: Capabilities, criteria: readonly Criterion[]): Capabilities {
  const names = new Set(criteria.map(criterionName));
  return withholding(capabilities, (criterion) => {
    const sent = criteriaOf(capabilities.offer(criterion)?.send ?? criterion);
    return [criterion, ...sent].some((each) => names.has(criterionName(each)));
  });
}

function skipped(skip: Skip, criteria: readonly CriterionPlan[] = []): FirstPages {
  return { criteria, answers: [], caveats: [], skip };
}

/** A record just inside a provider's coverage may really lie just outside it, so the search's area is widened first. */
export function outOfArea(
  { profile, vocabulary }: Pick<Source, 'profile' | 'vocabulary'>,
  { query }: Question,
  precision: number,
): Skip | undefined {
  const message = outsideCoverage(widened(query, precision), profile.coverage ?? {}, vocabulary.gazetteer);
  return message === undefined ? undefined : { reason: 'OUTSIDE_COVERAGE', message };
}

export function notAllowed({ settings }: Source, { visitor }: Question): Skip | undefined {
  return settings.registeredOnly && visitor.level === 0 ? REGISTERED_ONLY : undefined;
}

export function unknownOrder({ order }: Question, { orders = [] }: Capabilities): Skip | undefined {
  if (!order || orders.includes(order.by)) return undefined;
  const choice = orders.length > 0 ? ` It can order them by ${orders.join(', ')}.` : '';
  return {
    reason: 'CANNOT_SEARCH',
    message: `This provider cannot order its records by ${order.by}.${choice}`,
  };
}

export function unconfirmedCaveat(unconfirmed: readonly Criterion[]): string | undefined {
  if (unconfirmed.length === 0) return undefined;
  const names = [...new Set(unconfirmed.map(describeCriterion))].join(' and ');
  return `It was asked to search by ${names}, but none of its records has been seen to hold that, so its answer could not be confirmed.`;
}

/**
 * A wider search that finds nothing leaves nothing to check, so it is exact even if the records could not have been
 * checked. That holds only where the provider is known to have the fields that it was asked about.
 */
function handlingOfNoMatches({
  planned,
  capabilities,
  answers,
  unconfirmed,
}: Attempt): readonly CriterionPlan[] | undefined {
  const foundAny = answers.some(({ page }) => page.total !== 0 || page.records.length > 0);
  if (foundAny || unconfirmed.length > 0 || planned.changes.length > 0) return undefined;
  const { requests, criteria } = plan(planned.query, {
    ...capabilities,
    carries: capabilities.holds ?? ASPECTS,
  });
  const sent = (list: readonly PlannedRequest[]): string => list.map(({ send }) => queryKey(send)).join();
  return sent(requests) === sent(answers) ? criteria : undefined;
}

/** What the plan took the records to carry, and none of them does. */
function lackingAspects(query: Query, answers: readonly FirstPage[], capabilities: Capabilities): Aspect[] {
  if (capabilities.carriesIsCertain) return [];
  const records = answers.flatMap(({ page }) => page.records);
  const isLacking = (aspect: Aspect): boolean =>
    capabilities.carries.includes(aspect) && !records.some((record) => hasAspect(record, aspect));

  // A provider that holds only positions finds nothing, or everything, for a county's name. Its boundary does better.
  const namedPlaces = criteriaOf(query).flatMap((criterion) =>
    criterion.kind === 'admin' && criterion.boundary ? aspectsFor({ ...criterion, boundary: undefined }) : [],
  );
  if (records.length === 0) {
    const lacking = namedPlaces.filter(isLacking);
    return lacking.length > 0 && !plan(query, notCarrying(capabilities, lacking)).skip ? lacking : [];
  }
  const filteredOn = answers.flatMap(({ filter }) => criteriaOf(filter)).flatMap(aspectsFor);
  return [...filteredOn, ...(isLacking('location') ? [] : namedPlaces)].filter(isLacking);
}
