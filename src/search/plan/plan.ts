// The planner. No protocol can say all that a query can, so for each provider it decides what to send, what the
// gateway must check on the records that come back, and whether the provider has to be skipped. It makes no calls.
import { allOf, anyOf } from '../../../core/query/combine.ts';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import {
  conjunctsOf,
  criteriaOf,
  isCriterion,
  isEverything,
  type Criterion,
  type Query,
} from '../../../core/query/query.ts';
import type { Capabilities, Offer } from '../../../providers/provider.ts';
import { describeCriterion } from './describe-criterion.ts';
import { isKnownToLack } from './holdings.ts';
import { MAX_REQUESTS, packRequests, type Packing } from './pack-requests.ts';
import { canJudge } from './relax.ts';

/** From best to worst. */
const HANDLINGS = ['NATIVE', 'FILTERED', 'APPROXIMATE', 'UNSUPPORTED'] as const;
export type Handling = (typeof HANDLINGS)[number];

/** How one criterion, named by its path in the API's input, was put to a provider. */
export interface CriterionPlan {
  readonly criterion: string;
  readonly handling: Handling;
}

/** One search at the provider, and what its records must then pass. */
export interface PlannedRequest {
  readonly send: Query;
  readonly filter: Query;
}

/** The provider's matches are the union of the requests. With `skip` there are none, for that reason. */
export interface Plan {
  readonly requests: readonly PlannedRequest[];
  readonly criteria: readonly CriterionPlan[];
  readonly skip?: string;
}

/** The most alternatives of `anyOf` that get a request each. */
const MAX_ALTERNATIVES = 16;

/** Decides how to put a query to one provider. Every criterion is sent, filtered for, or the reason for a skip. */
export function plan(query: Query, capabilities: Capabilities): Plan {
  const refused = criteriaOf(query).filter((criterion) => capabilities.refuses?.[criterionName(criterion)]);
  if (refused[0]) {
    const criteria = worstOfEach(refused.flatMap((criterion) => labelled(criterion, 'UNSUPPORTED')));
    return { requests: [], criteria, skip: capabilities.refuses?.[criterionName(refused[0])] };
  }
  const { requests, criteria, skip } = planAll(conjunctsOf(query), capabilities, MAX_ALTERNATIVES);
  return { requests: withoutRepeats(requests), criteria: worstOfEach(criteria), skip };
}

/** Plans parts that must all hold. `alternatives` is how many more ways an OR among them may yet be split. */
function planAll(parts: readonly Query[], capabilities: Capabilities, alternatives: number): Plan {
  const packing = packRequests(parts, capabilities);
  return (
    planEachAlternative(parts, packing, capabilities, alternatives) ??
    planPacked(parts, packing, capabilities)
  );
}

/**
 * An OR that cannot be sent exactly is planned one alternative at a time, so that each is filtered no more than
 * it must be. Undefined if there is no such OR, or if planning it so does not work.
 */
function planEachAlternative(
  parts: readonly Query[],
  { sent }: Packing,
  capabilities: Capabilities,
  alternatives: number,
): Plan | undefined {
  const choice = parts.find((part) => part.kind === 'or' && sent.get(part)?.fit !== 'exact');
  if (choice?.kind !== 'or' || choice.parts.length > alternatives) return undefined;
  const others = parts.filter((part) => part !== choice);
  const plans = choice.parts.map((alternative) =>
    planAll([...others, ...conjunctsOf(alternative)], capabilities, alternatives / choice.parts.length),
  );
  const requests = plans.flatMap((each) => each.requests);
  if (plans.some(({ skip }) => skip) || requests.length > MAX_REQUESTS) return undefined;
  return { requests, criteria: plans.flatMap((each) => each.criteria) };
}

/** Sends what was packed and filters for the rest, or skips the provider if some part can be neither. */
function planPacked(parts: readonly Query[], { sends, sent }: Packing, capabilities: Capabilities): Plan {
  const handled = parts.map((part) => ({ part, handling: handlingOf(part, sent.get(part), capabilities) }));
  const partsThatAre = (wanted: Handling): Query[] =>
    handled.filter(({ handling }) => handling === wanted).map(({ part }) => part);
  const criteria = handled.flatMap(({ part, handling }) => labelled(part, handling));
  const impossible = partsThatAre('UNSUPPORTED')
    .flatMap(criteriaOf)
    .find((criterion) => !canJudge(criterion, capabilities));
  if (impossible) {
    const name = describeCriterion(impossible);
    const skip = isKnownToLack(impossible, capabilities.holds)
      ? `This provider cannot be searched by ${name}, because its records do not hold that.`
      : `This provider cannot be searched by ${name} in this way, and its records do not hold what the gateway would need to check it.`;
    return { requests: [], criteria, skip: skip + missingBoundary(impossible, capabilities) };
  }
  if (sends.length === 0) {
    const names = [...new Set(parts.flatMap(criteriaOf).map(describeCriterion))].join(' and ');
    const skip = `This provider cannot take this search by ${names} on its own. Add some words to look for, or a smaller area.`;
    return { requests: [], criteria: parts.flatMap((part) => labelled(part, 'UNSUPPORTED')), skip };
  }
  const filter = allOf(partsThatAre('FILTERED'));
  return { requests: sends.map((send) => ({ send, filter })), criteria };
}

/** Records that name no county can still be found in one by their positions, if its boundary is known. */
function missingBoundary(criterion: Criterion, { carries }: Capabilities): string {
  if (criterion.kind !== 'admin' || criterion.boundary || !carries.includes('location')) return '';
  return ` The boundary of ${criterion.name} would place them, but it is missing: the gateway has no ${criterion.level.toLowerCase()} boundaries that include it.`;
}

/** Who applies one part of a query, given the form in which it was sent, if it was. */
function handlingOf(part: Query, sent: Offer | undefined, capabilities: Capabilities): Handling {
  if (sent?.fit === 'exact') return 'NATIVE';
  if (criteriaOf(part).every((criterion) => canJudge(criterion, capabilities))) {
    return sent?.fit === 'approximate' ? 'APPROXIMATE' : 'FILTERED';
  }
  return sent && isCriterion(part) ? 'APPROXIMATE' : 'UNSUPPORTED';
}

/** Two alternatives may come down to the same request. It is sent once, and a record may pass either filter. */
function withoutRepeats(requests: readonly PlannedRequest[]): PlannedRequest[] {
  const bySend = new Map<string, PlannedRequest>();
  for (const { send, filter } of requests) {
    const earlier = bySend.get(queryKey(send))?.filter;
    bySend.set(queryKey(send), { send, filter: earlier ? anyOf([earlier, filter]) : filter });
  }
  return [...bySend.values()];
}

/** Gives every criterion within a part the part's handling. */
export function labelled(part: Query, handling: Handling): CriterionPlan[] {
  if (isCriterion(part)) return [{ criterion: criterionName(part), handling }];
  if (part.kind === 'not') return [{ criterion: `not.${criterionName(part.part)}`, handling }];
  return part.parts.flatMap((each) => labelled(each, handling));
}

/** One entry for each name. A criterion that occurs twice is reported by the worse of its handlings. */
export function worstOfEach(criteria: readonly CriterionPlan[]): CriterionPlan[] {
  const worstLast = criteria.toSorted(
    (a, b) => HANDLINGS.indexOf(a.handling) - HANDLINGS.indexOf(b.handling),
  );
  const byName = new Map(worstLast.map((entry) => [entry.criterion, entry]));
  return [...byName.values()].sort((a, b) => (a.criterion < b.criterion ? -1 : 1));
}

/** Whether the total can only be known by reading every record. */
export function needsEveryRecord(requests: readonly PlannedRequest[]): boolean {
  return requests.length > 1 || requests.some(({ filter }) => !isEverything(filter));
}
