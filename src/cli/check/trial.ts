import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Query } from '../../../core/query/query.ts';
import { withPeriodYears } from '../../../core/record.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { OpenedProvider } from '../../../providers/protocol.ts';
import type { Page, PageRequest, Provider, Visitor } from '../../../providers/provider.ts';
import type { CommonSettings } from '../../../providers/settings.ts';
import { waitOutPauses } from '../../../providers/transport/wait-out-pauses.ts';
import { explainFailure } from './explain-failure.ts';
import { warning, type Finding, type Verdict } from './finding.ts';

/** A search that found something, which the later steps work from. */
export interface Specimen {
  readonly request: PageRequest;
  readonly page: Page;
}

/** One provider under test, and what has been found so far. Calls are made one at a time, and a failure is never retried. */
export class Trial {
  readonly settings: CommonSettings;
  readonly provider: Provider;
  readonly vocabulary: Vocabulary;
  readonly visitor: Visitor;
  readonly findings: Finding[] = [];
  #slowest: number | undefined;

  constructor({ settings, provider }: OpenedProvider, vocabulary: Vocabulary) {
    this.settings = settings;
    this.provider = provider;
    this.vocabulary = vocabulary;
    this.visitor = { level: settings.registeredOnly ? 1 : 0 };
  }

  /** Runs a step and records its verdict, or its error, with the time of its slowest call. */
  async step(step: string, run: () => Verdict | Promise<Verdict>): Promise<void> {
    const verdict = await Promise.resolve().then(run).catch(explainFailure);
    const ms = this.#slowest;
    this.#slowest = undefined;
    const { timeoutMs } = this.settings;
    const isSlow = verdict.outcome === 'ok' && ms !== undefined && ms > timeoutMs / 2;
    const advice = `That is over half of its ${timeoutMs} ms. Raise \`timeoutMs\`.`;
    this.findings.push({ step, ms, ...(isSlow ? warning(verdict.summary, advice) : verdict) });
  }

  /** Calls the provider under the deadline that the gateway would give it, and waits as the gateway would if it is busy. */
  call<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return waitOutPauses(() => this.#callOnce(call), Date.now() + this.settings.fetchTimeoutMs);
  }

  async #callOnce<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { timeoutMs } = this.settings;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMs);
    const late = once(deadline.signal, 'abort').then(() => {
      throw new Error('The call was abandoned.');
    });
    const started = performance.now();
    try {
      return await Promise.race([late, call(deadline.signal)]);
    } catch (error) {
      throw deadline.signal.aborted ? new Error(`There was no answer within ${timeoutMs} ms.`) : error;
    } finally {
      clearTimeout(timer);
      this.#slowest = Math.max(this.#slowest ?? 0, Math.round(performance.now() - started));
    }
  }

  /** The first page of a new search. */
  async search(query: Query, count: number): Promise<Specimen> {
    const request = { query, token: randomUUID(), offset: 0, count, visitor: this.visitor };
    return { request, page: await this.page(request) };
  }

  async page(request: PageRequest): Promise<Page> {
    const page = await this.call((signal) => this.provider.search(request, signal));
    return {
      ...page,
      records: page.records.map((record) => withPeriodYears(record, this.vocabulary.periods)),
    };
  }
}
