import { allOf, anyOf } from '../../../core/query/combine.ts';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import {
  conjunctsOf,
  criteriaOf,
  EVERYTHING,
  isCriterion,
  isEverything,
  type Query,
} from '../../../core/query/query.ts';
import type { Capabilities, Offer } from '../../../providers/provider.ts';
import { describeCriterion } from './describe-criterion.ts';
import { canJudge, relax } from './relax.ts';

/** From best to worst. */
const HANDLINGS = ['NATIVE', 'FILTERED', 'APPROXIMATE', 'UNSUPPORTED'] as const;
export type Handling = (typeof HANDLINGS)[number];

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

/** The most alternatives of `anyOf` that get a request each, and the most requests in all. */
const MAX_ALTERNATIVES = 16;
const MAX_REQUESTS = 200;

/** Decides how to put a query to one provider. Every criterion is sent, filtered for, or the reason for a skip. */
export function plan(query: Query, capabilities: Capabilities): Plan {
  const refused = criteriaOf(query).filter((criterion) => capabilities.refuses?.[criterionName(criterion)]);
  if (refused[0]) {
    const criteria = worstOfEach(refused.flatMap((criterion) => label(criterion, 'UNSUPPORTED')));
    return { requests: [], criteria, skip: capabilities.refuses?.[criterionName(refused[0])] };
  }
  const { requests, criteria, skip } = planAll(conjunctsOf(query), capabilities, MAX_ALTERNATIVES);
  return { requests: withoutRepeats(requests), criteria: worstOfEach(criteria), skip };
}

/** An OR that cannot be sent exactly is planned one alternative at a time, so that each is filtered no more than it must be. */
function planAll(parts: readonly Query[], capabilities: Capabilities, alternatives: number): Plan {
  const { sends, sent } = chooseWhatToSend(parts, capabilities);
  const awkward = parts.find((part) => part.kind === 'or' && sent.get(part)?.fit !== 'exact');
  if (awkward?.kind === 'or' && awkward.parts.length <= alternatives) {
    const others = parts.filter((part) => part !== awkward);
    const plans = awkward.parts.map((alternative) =>
      planAll([...others, ...conjunctsOf(alternative)], capabilities, alternatives / awkward.parts.length),
    );
    const requests = plans.flatMap((each) => each.requests);
    if (plans.every(({ skip }) => !skip) && requests.length <= MAX_REQUESTS) {
      return { requests, criteria: plans.flatMap((each) => each.criteria) };
    }
  }

  const handled = parts.map((part) => ({ part, handling: handlingOf(part, sent.get(part), capabilities) }));
  const partsThatAre = (wanted: Handling): Query[] =>
    handled.filter(({ handling }) => handling === wanted).map(({ part }) => part);
  const criteria = handled.flatMap(({ part, handling }) => label(part, handling));
  const impossible = partsThatAre('UNSUPPORTED')
    .flatMap(criteriaOf)
    .find((criterion) => !canJudge(criterion, capabilities));
  if (impossible) {
    const skip = `This provider cannot be searched by ${describeCriterion(impossible)} in this way, and its records do not hold what the gateway would need to check it.`;
    return { requests: [], criteria, skip };
  }
  if (sends.length === 0) {
    const names = [...new Set(parts.flatMap(criteriaOf).map(describeCriterion))].join(' and ');
    const skip = `This provider cannot take this search by ${names} on its own. Add some words to look for, or a smaller area.`;
    return { requests: [], criteria: parts.flatMap((part) => label(part, 'UNSUPPORTED')), skip };
  }
  const filter = allOf(partsThatAre('FILTERED'));
  return { requests: sends.map((send) => ({ send, filter })), criteria };
}

function handlingOf(part: Query, sent: Offer | undefined, capabilities: Capabilities): Handling {
  if (sent?.fit === 'exact') return 'NATIVE';
  if (criteriaOf(part).every((criterion) => canJudge(criterion, capabilities))) {
    return sent?.fit === 'approximate' ? 'APPROXIMATE' : 'FILTERED';
  }
  return sent && isCriterion(part) ? 'APPROXIMATE' : 'UNSUPPORTED';
}

/** Packs as many of the parts as the provider accepts into one request, or into a batch of like requests. */
function chooseWhatToSend(
  parts: readonly Query[],
  capabilities: Capabilities,
): { sends: Query[]; sent: Map<Query, Offer> } {
  const offers = parts
    .flatMap((part) => {
      const offer = relax(part, capabilities);
      // What the gateway cannot check itself has first call on the provider.
      const checkable = criteriaOf(part).every((criterion) => canJudge(criterion, capabilities));
      return offer ? [{ part, offer, rank: Number(checkable) * 2 + Number(offer.fit !== 'exact') }] : [];
    })
    .sort((a, b) => a.rank - b.rank);

  let sends = [EVERYTHING];
  const sent = new Map<Query, Offer>();
  const tryToAdd = (part: Query, offer: Offer, pieces: readonly Query[]): void => {
    if (sent.has(part) || sends.length * pieces.length > MAX_REQUESTS) return;
    const longer = sends.flatMap((send) => pieces.map((piece) => allOf([send, piece])));
    if (!longer.every((send) => capabilities.accepts(send))) return;
    sends = longer;
    sent.set(part, offer);
  };
  const tryInBatches = (part: Query, offer: Offer): void => {
    for (const pieces of waysToSplit(offer.send)) if (!sent.has(part)) tryToAdd(part, offer, pieces);
  };

  const cheap = offers.filter(({ offer }) => !offer.costly);
  for (const { part, offer } of cheap) tryToAdd(part, offer, [offer.send]);
  for (const { part, offer } of cheap) tryInBatches(part, offer);
  for (const { part, offer } of offers) if (sent.size === 0) tryInBatches(part, offer);
  // Again, for what is only accepted beside something else, as a NOT is.
  for (const { part, offer } of cheap) tryToAdd(part, offer, [offer.send]);

  const canSend = sent.size > 0 || capabilities.accepts(EVERYTHING);
  return { sends: canSend ? sends : [], sent };
}

/** Lists of queries whose union is the given one: itself, then ever smaller batches. */
function* waysToSplit(query: Query): Generator<Query[]> {
  yield [query];
  if (query.kind === 'or') yield* batchesOf(query.parts, anyOf);
  if (query.kind === 'terms')
    yield* batchesOf(query.expanded, (terms) => ({ kind: 'terms', terms, expanded: terms }));
}

function* batchesOf<T>(items: readonly T[], join: (batch: T[]) => Query): Generator<Query[]> {
  for (let size = items.length; size > 1 && items.length / size <= MAX_REQUESTS;) {
    size = Math.ceil(size / 2);
    const starts = Array.from({ length: Math.ceil(items.length / size) }, (_, batch) => batch * size);
    yield starts.map((start) => join(items.slice(start, start + size)));
  }
}

/** Alternatives that come down to one request share it. */
function withoutRepeats(requests: readonly PlannedRequest[]): PlannedRequest[] {
  const bySend = new Map<string, PlannedRequest>();
  for (const { send, filter } of requests) {
    const earlier = bySend.get(queryKey(send))?.filter;
    bySend.set(queryKey(send), { send, filter: earlier ? anyOf([earlier, filter]) : filter });
  }
  return [...bySend.values()];
}

function label(part: Query, handling: Handling): CriterionPlan[] {
  if (isCriterion(part)) return [{ criterion: criterionName(part), handling }];
  if (part.kind === 'not') return [{ criterion: `not.${criterionName(part.part)}`, handling }];
  return part.parts.flatMap((each) => label(each, handling));
}

function worstOfEach(criteria: readonly CriterionPlan[]): CriterionPlan[] {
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
