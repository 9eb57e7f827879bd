import { InputError } from '../../core/input-error.ts';
import { withPeriodYears } from '../../core/record.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { DetailRequest, RecordDetail, ResultView, Visitor } from '../../providers/provider.ts';
import { digest } from '../../core/digest.ts';
import { asMissing, getJson, storeKey } from '../store/store.ts';
import type { Services } from './call/call-guard.ts';
import { needsEveryRecord } from './plan/plan.ts';
import type { Result } from './search.ts';
import type { Source } from './call/source.ts';

const DEFAULT_OVERVIEW_SIZE = 5;

/** What a provider is asked besides searches: full records and its own HTML, cached by user level like results. */
export class Lookups {
  readonly #services: Services;
  readonly #freshMs: number;
  readonly #inFlight = new Map<string, Promise<unknown>>();

  constructor(services: Services, freshMs: number) {
    this.#services = services;
    this.#freshMs = freshMs;
  }

  /** Full records in the order of `uids`, in as few calls as the provider allows. One failure does not sink the rest. */
  async details(source: Source, request: DetailRequest): Promise<(RecordDetail | null | Error)[]> {
    const { uids, format, visitor } = request;
    assertMaySee(source, visitor);
    const keyOf = (uid: string): string => memoKey(source, visitor, ['detail', uid, format]);
    const found = new Map<string, RecordDetail | null | Error | undefined>(
      await Promise.all(
        uids.map(async (uid) => [uid, await this.#recall<RecordDetail>(keyOf(uid))] as const),
      ),
    );

    const missing = uids.filter((uid) => !found.get(uid));
    const size = source.provider.detailBatch ?? 1;
    const fetchBatch = async (batch: string[]): Promise<(RecordDetail | null | Error)[]> => {
      const details = await source.call('details', (signal) =>
        source.provider.details({ ...request, uids: batch }, signal),
      );
      return Promise.all(
        batch.map(async (uid, index) => {
          const detail = details[index] ?? null;
          if (!detail || detail instanceof Error) return detail;
          const dated = { ...detail, record: withPeriodYears(detail.record, source.vocabulary.periods) };
          await this.#remember(keyOf(uid), dated);
          return dated;
        }),
      );
    };
    await Promise.all(
      Array.from({ length: Math.ceil(missing.length / size) }, async (_, n) => {
        const batch = missing.slice(n * size, (n + 1) * size);
        const details = await this.#shared(batch.map(keyOf).join(), () => fetchBatch(batch)).catch(
          (error: unknown) => batch.map(() => (error instanceof Error ? error : new Error(String(error)))),
        );
        batch.forEach((uid, index) => found.set(uid, details[index]));
      }),
    );
    return uids.map((uid) => found.get(uid) ?? null);
  }

  recordHtml(source: Source, detail: RecordDetail, visitor: Visitor): Promise<string | undefined> {
    const render = source.provider.renderRecord?.bind(source.provider);
    if (!render) return Promise.resolve(undefined);
    const key = memoKey(source, visitor, ['record-html', detail.source]);
    return this.#html(key, source, (signal) => render(detail, signal));
  }

  /** Undefined where the gateway filters or merges, because the provider's own page would show other records. */
  async pageHtml(
    { source, set, state, total = 0 }: Result,
    view: ResultView,
    page: number,
  ): Promise<string | undefined> {
    const render = source.provider.renderPage?.bind(source.provider);
    const [request] = state.requests;
    const count =
      view === 'APPLICATION'
        ? source.pageSize
        : (source.profile.pageSizes?.TOP_LEVEL ?? DEFAULT_OVERVIEW_SIZE);
    const offset = (page - 1) * count;
    if (!render || !request || needsEveryRecord(state.requests) || offset >= total) return undefined;
    const key = memoKey(source, set.question.visitor, ['page-html', request.token, view, page]);
    const pageRequest = { ...set.question, query: request.send, token: request.token, offset, count };
    return this.#html(key, source, (signal) => render(pageRequest, view, signal));
  }

  #html(
    key: string,
    source: Source,
    render: (signal: AbortSignal) => Promise<string | undefined>,
  ): Promise<string | undefined> {
    return this.#shared(key, async () => {
      const cached = await this.#recall<string>(key);
      if (cached !== undefined) return cached;
      const html = await source.call('render', render);
      if (html !== undefined) await this.#remember(key, html);
      return html;
    });
  }

  async #recall<T>(key: string): Promise<T | undefined> {
    const value = await getJson<T>(this.#services.store, key).catch(asMissing);
    this.#services.metrics.cacheEvents.inc({ cache: 'lookups', event: value === undefined ? 'miss' : 'hit' });
    return value;
  }

  #remember(key: string, value: RecordDetail | string): Promise<void> {
    return this.#services.store.set(key, JSON.stringify(value), this.#freshMs);
  }

  /** A key names one kind of work, so whoever shares it expects the same type. */
  #shared<T>(key: string, work: () => Promise<T>): Promise<T> {
    const running = this.#inFlight.get(key) as Promise<T> | undefined;
    if (running) return running;
    const started = work().finally(() => this.#inFlight.delete(key));
    this.#inFlight.set(key, started);
    return started;
  }
}

export function isUnsupported(error: unknown): boolean {
  return error instanceof ProviderError && error.unsupported;
}

function memoKey(source: Source, { level }: Visitor, what: readonly unknown[]): string {
  return storeKey('memo', digest(JSON.stringify([source.key, level, ...what])));
}

function assertMaySee(source: Source, { level }: Visitor): void {
  if (source.settings.registeredOnly && level === 0) {
    throw new InputError(
      'UNAUTHENTICATED',
      `${source.title} is for registered users only. Sign in to see its records.`,
    );
  }
}
