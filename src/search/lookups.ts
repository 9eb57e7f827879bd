import { InputError } from '../../core/input-error.ts';
import { pacedMap } from '../../core/pace.ts';
import { withPeriodYears } from '../../core/record.ts';
import { SharedWork } from '../../core/shared-work.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { DetailRequest, RecordDetail, ResultView, Visitor } from '../../providers/provider.ts';
import { digest } from '../../core/digest.ts';
import { asMissing, getJson, storeKey } from '../store/store.ts';
import type { Services } from './call/services.ts';
import { contentsFor } from '../harvest/copy.ts';
import { CopySet } from './copy/copy-set.ts';
import { needsEveryRecord } from './plan/plan.ts';
import type { Result } from './search.ts';
import type { Source } from './call/source.ts';

const DEFAULT_OVERVIEW_SIZE = 5;

/** A record that comes from a copy has no `source`, since what the provider sent was not kept. */
export type FullRecord =
  RecordDetail | { readonly record: RecordDetail['record']; readonly source?: undefined };

/**
 * What a provider is asked besides searches: full records and its own HTML, cached by user level like results. A call
 * stops once the signal of everyone who asked for it has aborted.
 */
export class Lookups {
  readonly #services: Services;
  readonly #freshMs: number;
  readonly #fetching = new SharedWork<(RecordDetail | null | Error)[]>();
  readonly #rendering = new SharedWork<string | undefined>();

  constructor(services: Services, freshMs: number) {
    this.#services = services;
    this.#freshMs = freshMs;
  }

  /**
   * Full records in the order of `uids`. One failure does not sink the rest. A provider may show more of one record
   * than it lists, so it is asked first, and its copy answers for the records that it fails to give.
   */
  async details(
    source: Source,
    request: DetailRequest,
    signal?: AbortSignal,
  ): Promise<(FullRecord | null | Error)[]> {
    assertMaySee(source, request.visitor);
    const { uids, format, visitor } = request;
    const { copy } = source;
    const mayUseCopy = copy && format === undefined && contentsFor(copy, visitor.level);
    if (!mayUseCopy) return this.#liveDetails(source, request, signal);

    const fromCopy = (uid: string): FullRecord | undefined => {
      const catalogue = source.copies.open(copy, visitor.level);
      const row = catalogue.find(uid);
      const [record] = row === undefined ? [] : catalogue.records([row]);
      return record && { record };
    };
    if (source.provider.needsCopy) return pacedMap(uids, (uid) => fromCopy(uid) ?? null);
    const details = await this.#liveDetails(source, request, signal);
    return pacedMap([...uids.entries()], ([index, uid]) => {
      const detail = details[index] ?? null;
      return detail instanceof ProviderError ? (fromCopy(uid) ?? detail) : detail;
    });
  }

  /** In as few calls as the provider allows. */
  async #liveDetails(
    source: Source,
    request: DetailRequest,
    signal: AbortSignal | undefined,
  ): Promise<(RecordDetail | null | Error)[]> {
    const { uids } = request;
    const keyOf = (uid: string): string => detailKey(source, request, uid);
    const found = new Map<string, RecordDetail | null | Error | undefined>(
      await Promise.all(
        uids.map(async (uid) => [uid, await this.#recall<RecordDetail>(keyOf(uid))] as const),
      ),
    );

    // Ask for the rest in batches. A batch that fails gives its error to each of its own uids.
    const missing = uids.filter((uid) => !found.get(uid));
    const size = source.provider.detailBatch ?? 1;
    const batches = [];
    for (let start = 0; start < missing.length; start += size)
      batches.push(missing.slice(start, start + size));
    await Promise.all(
      batches.map(async (batch) => {
        const fetching = this.#fetching.join(batch.map(keyOf).join(), signal, (abandoned) =>
          this.#fetchDetails(source, { ...request, uids: batch }, abandoned),
        );
        const details = await fetching.catch((error: unknown) => batch.map(() => asError(error)));
        batch.forEach((uid, index) => found.set(uid, details[index]));
      }),
    );
    return uids.map((uid) => found.get(uid) ?? null);
  }

  async #fetchDetails(
    source: Source,
    request: DetailRequest,
    abandoned: AbortSignal,
  ): Promise<(RecordDetail | null | Error)[]> {
    const details = await source.call(
      'details',
      (signal) => source.provider.details(request, signal),
      abandoned,
    );
    return Promise.all(
      request.uids.map(async (uid, index) => {
        const detail = details[index] ?? null;
        if (!detail || detail instanceof Error) return detail;
        const dated = { ...detail, record: withPeriodYears(detail.record, source.vocabulary.periods) };
        await this.#remember(detailKey(source, request, uid), dated);
        return dated;
      }),
    );
  }

  /** The provider's own rendering of one record, if it has a way to make one. */
  recordHtml(
    source: Source,
    detail: FullRecord,
    visitor: Visitor,
    asker: AbortSignal,
  ): Promise<string | undefined> {
    const render = source.provider.renderRecord?.bind(source.provider);
    if (!render || detail.source === undefined) return Promise.resolve(undefined);
    const key = memoKey(source, visitor, ['record-html', detail.source]);
    return this.#html(key, source, asker, (signal) => render(detail, signal));
  }

  /** Undefined where the gateway filters or merges, because the provider's own page would show other records. */
  async pageHtml(
    { source, set, state, visitor, total = 0 }: Result,
    view: ResultView,
    page: number,
    asker: AbortSignal,
  ): Promise<string | undefined> {
    if (set instanceof CopySet) return undefined;
    const render = source.provider.renderPage?.bind(source.provider);
    const [request] = state.requests;
    const count =
      view === 'APPLICATION'
        ? source.pageSize
        : (source.profile.pageSizes?.TOP_LEVEL ?? DEFAULT_OVERVIEW_SIZE);
    const offset = (page - 1) * count;
    if (!render || !request || needsEveryRecord(state.requests) || offset >= total) return undefined;
    const key = memoKey(source, visitor, ['page-html', request.token, view, page]);
    const pageRequest = {
      ...set.question,
      visitor,
      query: request.send,
      token: request.token,
      offset,
      count,
    };
    return this.#html(key, source, asker, (signal) => render(pageRequest, view, signal));
  }

  #html(
    key: string,
    source: Source,
    asker: AbortSignal,
    render: (signal: AbortSignal) => Promise<string | undefined>,
  ): Promise<string | undefined> {
    return this.#rendering.join(key, asker, async (abandoned) => {
      const cached = await this.#recall<string>(key);
      if (cached !== undefined) return cached;
      const html = await source.call('render', render, abandoned);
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
}

export function isUnsupported(error: unknown): boolean {
  return error instanceof ProviderError && error.unsupported;
}

function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

function detailKey(source: Source, { visitor, format }: DetailRequest, uid: string): string {
  return memoKey(source, visitor, ['detail', uid, format]);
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
