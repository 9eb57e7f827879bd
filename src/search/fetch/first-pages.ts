// The start of one provider's search: whether to ask it at all, what to ask, and its first answers.
import { randomUUID } from 'node:crypto';
import { ASPECTS, aspectsFor, hasAspect, type Aspect } from '../../../core/query/aspects.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import { criteriaOf, type Query } from '../../../core/query/query.ts';
import type { Capabilities, Page } from '../../../providers/provider.ts';
import { outsideCoverage } from '../plan/coverage.ts';
import { needsEveryRecord, plan, type CriterionPlan, type PlannedRequest } from '../plan/plan.ts';
import type { Source } from '../call/source.ts';
import type { Question } from '../plan/question.ts';

const BULK_PAGE_SIZE = 500;

export interface FirstPage extends PlannedRequest {
  readonly token: string;
  readonly page: Page;
}

export interface FirstPages {
  readonly criteria: readonly CriterionPlan[];
  readonly answers: readonly FirstPage[];
  readonly skip?: string;
}

/**
 * Plans a search and asks for the count and first page of each of its requests. Few providers say what
 * their records hold, so when the records turn out to lack what the plan relied on, it plans again.
 */
export async function firstPages(source: Source, question: Question, wantsAll: boolean): Promise<FirstPages> {
  const opening = new Opening(source, question, wantsAll);
  const skipped = (skip: string): FirstPages => ({ criteria: [], answers: [], skip });

  // The configuration alone may rule the provider out, which spares it a call. Its own description may too.
  const knownReason = reasonToSkip(source, question);
  if (knownReason) return skipped(knownReason);
  let capabilities = await source.capabilities();
  const reason = reasonToSkip(source, question) ?? unknownOrder(question, capabilities);
  if (reason) return skipped(reason);
  if (question.order) capabilities = capabilities.inOrder?.(question.order.by) ?? capabilities;

  while (true) {
    const { requests, criteria, skip } = plan(question.query, capabilities);
    if (skip) return { criteria, answers: [], skip };
    const answers = await opening.ask(requests, capabilities);
    const lacking = lackingAspects(question.query, answers, capabilities);
    if (lacking.length === 0) {
      return { criteria: handlingOfNoMatches(question.query, answers, capabilities) ?? criteria, answers };
    }
    capabilities = without(lacking, capabilities);
  }
}

/** Asks for first pages. A request that a later plan repeats is answered from the earlier plan's call. */
class Opening {
  readonly #source: Source;
  readonly #question: Question;
  readonly #wantsAll: boolean;
  readonly #startedAt = Date.now();
  readonly #asked = new Map<string, Promise<{ token: string; page: Page }>>();

  constructor(source: Source, question: Question, wantsAll: boolean) {
    this.#source = source;
    this.#question = question;
    this.#wantsAll = wantsAll;
  }

  ask(requests: readonly PlannedRequest[], capabilities: Capabilities): Promise<FirstPage[]> {
    const { settings } = this.#source;
    const count = this.#pageSize(requests, capabilities);
    // Only so many calls run at once, so each round of them is given the time of one call.
    const rounds = Math.ceil((this.#asked.size + requests.length) / settings.concurrency);
    const deadline = this.#startedAt + rounds * settings.timeoutMs;
    return Promise.all(
      requests.map(async ({ send, filter }) => {
        const answer = this.#asked.get(queryKey(send)) ?? this.#call(send, count, deadline);
        this.#asked.set(queryKey(send), answer);
        const { token, page } = await answer;
        return { send, filter, token, page };
      }),
    );
  }

  /** A small page gives the quickest count, but large ones are quicker when every record will be read. */
  #pageSize(requests: readonly PlannedRequest[], capabilities: Capabilities): number {
    const { settings, pageSize } = this.#source;
    const bulk = bulkPageSize(this.#source, capabilities);
    const wanted = this.#wantsAll || needsEveryRecord(requests) ? bulk : (settings.pageSize ?? pageSize);
    return Math.min(wanted, bulk, Math.ceil(settings.fetchLimit / requests.length));
  }

  async #call(query: Query, count: number, deadline: number): Promise<{ token: string; page: Page }> {
    const token = randomUUID();
    const page = await this.#source.search({ ...this.#question, query, token, offset: 0, count }, deadline);
    return { token, page };
  }
}

function without(lacking: readonly Aspect[], capabilities: Capabilities): Capabilities {
  return { ...capabilities, carries: capabilities.carries.filter((aspect) => !lacking.includes(aspect)) };
}

/** How many records to ask for at once when many are wanted. */
export function bulkPageSize({ settings }: Source, { maxPageSize = Infinity }: Capabilities): number {
  return Math.min(settings.pageSize ?? BULK_PAGE_SIZE, maxPageSize);
}

function reasonToSkip(
  { settings, profile, vocabulary }: Source,
  { query, visitor }: Question,
): string | undefined {
  if (settings.registeredOnly && visitor.level === 0)
    return 'This provider is for registered users only. Sign in to search it.';
  return outsideCoverage(query, profile.coverage ?? {}, vocabulary.gazetteer);
}

function unknownOrder({ order }: Question, { orders = [] }: Capabilities): string | undefined {
  if (!order || orders.includes(order.by)) return undefined;
  const choice = orders.length > 0 ? ` It can order them by ${orders.join(', ')}.` : '';
  return `This provider cannot order its records by ${order.by}.${choice}`;
}

/** A wider search that finds nothing leaves nothing to check, so it is exact whatever the records would have held. */
function handlingOfNoMatches(
  query: Query,
  answers: readonly FirstPage[],
  capabilities: Capabilities,
): readonly CriterionPlan[] | undefined {
  if (answers.some(({ page }) => page.total !== 0 || page.records.length > 0)) return undefined;
  const { requests, criteria } = plan(query, { ...capabilities, carries: ASPECTS });
  const sent = (list: readonly PlannedRequest[]): string => list.map(({ send }) => queryKey(send)).join();
  return sent(requests) === sent(answers) ? criteria : undefined;
}

/** What the plan took the records to carry, and none of them does. */
function lackingAspects(query: Query, answers: readonly FirstPage[], capabilities: Capabilities): Aspect[] {
  if (capabilities.carriesIsCertain) return [];
  const records = answers.flatMap(({ page }) => page.records);
  const isLacking = (aspect: Aspect): boolean =>
    capabilities.carries.includes(aspect) && !records.some((record) => hasAspect(record, aspect));

  const filteredOn = answers.flatMap(({ filter }) => criteriaOf(filter)).flatMap(aspectsFor);
  // A provider that holds only positions finds nothing, or everything, for a county's name. Its boundary does better.
  const namedPlaces = criteriaOf(query).flatMap((criterion) =>
    criterion.kind === 'admin' && criterion.boundary ? aspectsFor({ ...criterion, boundary: undefined }) : [],
  );
  if (records.length > 0)
    return [...filteredOn, ...(isLacking('location') ? [] : namedPlaces)].filter(isLacking);

  const lacking = namedPlaces.filter(isLacking);
  return lacking.length > 0 && !plan(query, without(lacking, capabilities)).skip ? lacking : [];
}
