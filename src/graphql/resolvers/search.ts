// Resolves a search. It parses the input (parse-search-input.ts), looks ahead at what the reply needs
// (demand.ts), starts the search in the engine, and waits for enough of it to arrive (await-search.ts).
import { InputError, quote } from '../../../core/input-error.ts';
import { resultFigures } from '../../maps/map-figures.ts';
import { MAX_TOTAL } from '../../search/fetch/outcome.ts';
import { noticesOf, outlineNoticesOf } from '../../search/notices.ts';
import { providerPage } from '../../search/provider-page.ts';
import { skipReasonOf, sum } from '../../search/fetch/result-state.ts';
import { harvestedAtOf, type Snapshot } from '../../search/search.ts';
import { awaitSearch, followSearch } from '../await-search.ts';
import { demandOf } from '../demand.ts';
import type { GqlResolvers, Maybe } from '../generated.ts';
import { pageSize, placeAfter, placeCursor } from '../paging.ts';
import { prepareAreas } from '../parse-area.ts';
import { parseSearchInput } from '../parse-search-input.ts';

export const searchResolvers: GqlResolvers = {
  Query: {
    async search(_, { query, providers, until, waitMs, providerOrder, live }, context, info) {
      const demand = demandOf(info, context.limits);
      const wait = checkedWait(waitMs);
      const order = providerOrder
        ? { by: providerOrder.by, descending: providerOrder.descending ?? false }
        : undefined;
      await prepareAreas(query, context.limits.areaVertices);
      const question = { query: parseSearchInput(query, context), order, visitor: context.visitor };
      const search = await context.engine.start(question, {
        providerIds: providers ?? undefined,
        live,
        client: context.clientAddress,
      });
      return awaitSearch(search, demand, until, wait, context.signal);
    },

    async session(_, { id, until, waitMs }, { engine, visitor, limits, signal }, info) {
      const search = await engine.open(id, visitor);
      return search && awaitSearch(search, demandOf(info, limits), until, checkedWait(waitMs), signal);
    },
  },

  Subscription: {
    searchProgress: {
      async subscribe(_, { id, until }, { engine, visitor, limits, signal }, info) {
        const search = await engine.open(id, visitor);
        if (!search)
          throw new InputError(
            'SESSION_EXPIRED',
            `There is no search ${quote(id)}, or it has expired. Search again.`,
          );
        return followSearch(search, demandOf(info, limits), until, signal);
      },
      resolve: (snapshot: Snapshot) => snapshot,
    },
  },

  Search: {
    id: ({ search }) => search.session.id,
    expiresAt: ({ search }) => new Date(search.session.expiresAt).toISOString(),
    total: (snapshot) => Math.min(totalOf(snapshot), MAX_TOTAL),
    exact: (snapshot) => snapshot.results.every(({ exact }) => exact) && totalOf(snapshot) <= MAX_TOTAL,
    notices({ results }) {
      const waiting = results.filter(({ state }) => state.status === 'PENDING');
      return [
        ...noticesOf(results),
        ...outlineNoticesOf(results),
        ...waiting.map(({ source }) => `${source.title}: It has not answered yet.`),
      ];
    },
    results(snapshot, { providers }, { engine }) {
      const chosen = providers?.map((id) => engine.source(id));
      return snapshot.results
        .filter(({ source }) => chosen?.includes(source) ?? true)
        .map((result) => ({ snapshot, ...result }));
    },
  },

  ProviderResult: {
    provider: ({ source }) => source,
    status: ({ state }) => state.status,
    skipReason: ({ state }) => skipReasonOf(state),
    cached: ({ cached, state }) => cached || state.stale === true,
    stale: ({ state }) => state.stale === true,
    elapsedMs: ({ state }) => state.elapsedMs,
    harvestedAt: harvestedAtOf,
    bounds: async (result) => (await resultFigures(result)).bounds,
    plan: ({ state }) => state.criteria,

    async records(result, { first, after }, { limits, signal }) {
      const { source, snapshot, visitor, total = 0 } = result;
      const size = pageSize(first, source.pageSize, limits);
      const from = placeAfter(after);
      const { records, end, more, message } = await providerPage(result, from, size, signal);
      return {
        nodes: records.map((record, index) => {
          const place = from.offset + index;
          const stored = place < result.fetched ? { result, place } : undefined;
          return { record, source, visitor, snapshot, stored };
        }),
        pageInfo: { hasNextPage: more, endCursor: end.offset > 0 ? placeCursor(end) : null },
        totalCount: total,
        message,
      };
    },

    html(result, { view, page }, { lookups, signal }) {
      if (page < 1) throw new InputError('BAD_ARGUMENT', `page is ${page}. The first page is 1.`);
      return lookups.pageHtml(result, view, page, signal);
    },
  },
};

function totalOf({ results }: Snapshot): number {
  return sum(results, ({ total }) => total ?? 0);
}

function checkedWait(waitMs: Maybe<number>): number | undefined {
  if (waitMs != null && waitMs < 0)
    throw new InputError('BAD_ARGUMENT', `waitMs is ${waitMs}. Give 0 or more.`);
  return waitMs ?? undefined;
}
