import { randomUUID } from 'node:crypto';
import { bulkhead, type BulkheadPolicy } from 'cockatiel';
import { queryKey } from '../../../core/query/query-key.ts';
import type { Capabilities, Page } from '../../../providers/provider.ts';
import type { Source } from '../call/source.ts';
import { needsEveryRecord, type PlannedRequest } from '../plan/plan.ts';
import type { Question } from '../plan/question.ts';

/** One of a plan's requests, with its first page. */
export interface FirstPage extends PlannedRequest {
  readonly token: string;
  readonly page: Page;
}

/** Asks for first pages. A request that a later plan repeats is answered from the earlier plan's call. */
export class Opening {
  readonly #source: Source;
  readonly #question: Question;
  readonly #wantsAll: boolean;
  readonly #abandoned: AbortSignal;
  /** A plan's calls join the provider's queue a few at a time, so that other searches get turns among them. */
  readonly #queue: BulkheadPolicy;
  readonly #startedAt = Date.now();
  readonly #asked = new Map<string, Promise<{ token: string; page: Page }>>();

  constructor(source: Source, question: Question, wantsAll: boolean, abandoned: AbortSignal) {
    this.#abandoned = abandoned;
    this.#queue = bulkhead(source.settings.concurrency, Infinity);
    this.#source = source;
    this.#question = question;
    this.#wantsAll = wantsAll;
  }

  ask(requests: readonly PlannedRequest[], capabilities: Capabilities): Promise<FirstPage[]> {
    const { settings } = this.#source;
    const count = this.#pageSize(requests, capabilities);
    // Only so many calls run at once, so each round of them is given the time of one call.
    const rounds = Math.ceil(requests.length / settings.concurrency);
    // The first plan's time includes the provider's description of itself. A later plan's starts afresh.
    const deadline = (this.#asked.size === 0 ? this.#startedAt : Date.now()) + rounds * settings.timeoutMs;
    return Promise.all(
      requests.map(async ({ send, filter }) => {
        const answer = this.#asked.get(queryKey(send)) ?? this.#call({ send, filter }, count, deadline);
        this.#asked.set(queryKey(send), answer);
        const { token, page } = await answer;
        return { send, filter, token, page };
      }),
    );
  }

  /** A small page gives the quickest count, but large ones are quicker when every record will be read. */
  #pageSize(requests: readonly PlannedRequest[], capabilities: Capabilities): number {
    const { settings, pageSize } = this.#source;
    const bulk = this.#source.bulkPageSize(capabilities);
    const wanted = this.#wantsAll || needsEveryRecord(requests) ? bulk : (settings.pageSize ?? pageSize);
    return Math.min(wanted, bulk, Math.ceil(settings.fetchLimit / requests.length));
  }

  async #call(
    { send: query, filter }: PlannedRequest,
    count: number,
    deadline: number,
  ): Promise<{ token: string; page: Page }> {
    const token = randomUUID();
    const request = { ...this.#question, query, filter, token, offset: 0, count };
    const page = await this.#queue.execute(() => this.#source.search(request, deadline, this.#abandoned));
    this.#source.evidence(this.#question.visitor.level).noteRecords(page.records);
    return { token, page };
  }
}
