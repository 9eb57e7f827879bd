// Resolves the fields that treat all providers' records as one list, from the work of src/merge.
import { directionFrom } from '../../../core/query/direction.ts';
import { measureFrom } from '../../../core/query/measure.ts';
import { checkOrder, numberedOrder } from '../../export/choose-records.ts';
import { EXPORT_FORMATS, exportUrl } from '../../export/formats.ts';
import type { MergedList } from '../../merge/merged-list.ts';
import { mergedPage, type PageRequest } from '../../merge/merged-page.ts';
import type { Snapshot } from '../../search/search.ts';
import type { Context } from '../context.ts';
import type { GqlResolvers, GqlSearchRecordsArgs } from '../generated.ts';
import { withOutline } from '../load-outline.ts';
import { loadRow } from '../load-row.ts';
import { pageSize } from '../paging.ts';
import { parseFilter } from '../parse-filter.ts';

export const mergedResolvers: GqlResolvers = {
  Search: {
    async records(asked, args, context) {
      const { merger } = context;
      const request = pageRequest(args, context);
      const { snapshot, batches, hasNextPage, endCursor } = await mergedPage(merger, asked, request);
      const nodes = await Promise.all(
        batches.flatMap(({ list, rows }) => rows.map((row) => loadRow(snapshot, list, row))),
      );
      const totalCount = async (): Promise<number> =>
        (await (await listFor(snapshot, context)).select(request)).count(context.signal);
      return { nodes, pageInfo: { hasNextPage, endCursor }, totalCount };
    },

    async record(snapshot, { provider, uid }, context) {
      const wanted = context.engine.source(provider);
      const position = snapshot.results.findIndex(({ source }) => source === wanted);
      const list = await listFor(snapshot, context);
      const row = list.rows.find(position, uid);
      return row === undefined ? null : loadRow(snapshot, list, row);
    },

    async facets(snapshot, { fields, filter, first }, context) {
      const { engine, limits } = context;
      const chosen = parseFilter(filter, engine);
      const most = pageSize(first, 20, limits);
      const list = await listFor(snapshot, context);
      const labels = {
        PROVIDER: (id: string) => engine.source(id).title,
        GRADE: (grade: string) => grade.replace('_STAR', '*').replace('_PLUS', '+'),
      };
      return Promise.all(
        [...new Set(fields)].map(async (field) => {
          const counts = await list.facet(field, chosen);
          const labelOf = field === 'PROVIDER' || field === 'GRADE' ? labels[field] : String;
          const values = counts.slice(0, most).map((each) => ({ ...each, label: labelOf(each.value) }));
          return { field, values, totalCount: counts.length };
        }),
      );
    },

    exportUrl({ search: { session } }, args, { engine, addresses, baseUrl }) {
      const { format, filter, collapse, outlines, numbered, orderBy } = args;
      const order = orderBy ?? undefined;
      checkOrder(session.query, order);
      const address = addresses.write(session, parseFilter(filter, engine).toView());
      const options = { collapse, outlines, numbered, order };
      return exportUrl(baseUrl, address, EXPORT_FORMATS[format], options);
    },

    numberedOrder: ({ search }) => numberedOrder(search.session.query),
  },

  RecordConnection: {
    totalCount: ({ totalCount }) => (typeof totalCount === 'number' ? totalCount : totalCount()),
  },

  Record: {
    async direction(model, _, { pace }) {
      const query = model.snapshot?.search.session.query;
      const compass = query && directionFrom(query);
      if (!compass) return undefined;
      const record = await withOutline(model);
      return pace.run(() => compass(record, measureFrom(query)?.(record)));
    },

    async sameAs({ snapshot, source, record, listed }, _, context) {
      if (!snapshot) return [];
      const list = listed?.list ?? (await listFor(snapshot, context));
      const row =
        listed?.row ??
        list.rows.find(
          snapshot.results.findIndex((each) => each.source === source),
          record.uid,
        );
      if (row === undefined) return [];
      const { linker } = list;
      const links = await context.pace.run(() => linker.linksOf(row));
      return Promise.all(
        links.map(async (link) => ({
          record: await loadRow(snapshot, list, link.row),
          reason: linker.reasonFor(row, link),
        })),
      );
    },
  },
};

/** The merged list. Making it stops if this client goes, unless another is waiting for it too. */
function listFor(snapshot: Snapshot, { merger, signal }: Context): Promise<MergedList> {
  return merger.list(snapshot, undefined, signal);
}

/** A client may send null for an argument that has a default. */
function pageRequest(args: GqlSearchRecordsArgs, { engine, limits, signal }: Context): PageRequest {
  return {
    order: args.orderBy ?? 'RELEVANCE',
    filter: parseFilter(args.filter, engine),
    collapse: args.collapse ?? false,
    first: pageSize(args.first, 20, limits),
    after: args.after ?? undefined,
    signal,
  };
}
