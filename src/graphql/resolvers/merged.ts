import { exportUrl } from '../../export/formats.ts';
import { recordsAt } from '../../merge/fetched-records.ts';
import type { MergedList } from '../../merge/merged-list.ts';
import { mergedPage } from '../../merge/merged-page.ts';
import type { Snapshot } from '../../search/search.ts';
import type { GqlResolvers } from '../generated.ts';
import type { RecordModel } from '../models.ts';
import { pageSize } from '../paging.ts';
import { parseFilter } from '../parse-filter.ts';

export const mergedResolvers: GqlResolvers = {
  Search: {
    async records(asked, { first, after, orderBy, filter, collapse }, { engine, merger, limits }) {
      const request = {
        order: orderBy ?? 'RELEVANCE',
        filter: parseFilter(filter, engine),
        collapse: collapse ?? false,
        first: pageSize(first, 20, limits),
        after: after ?? undefined,
      };
      const { snapshot, batches, hasNextPage, endCursor } = await mergedPage(merger, asked, request);
      const nodes = await Promise.all(batches.map(({ list, rows }) => modelsAt(snapshot, list, rows)));
      const all = await (await merger.list(snapshot)).select(request);
      return { nodes: nodes.flat(), pageInfo: { hasNextPage, endCursor }, totalCount: all.length };
    },

    async record(snapshot, { provider, uid }, { engine, merger }) {
      const wanted = engine.source(provider);
      const position = snapshot.results.findIndex(({ source }) => source === wanted);
      const list = await merger.list(snapshot);
      const row = list.rows.find(position, uid);
      return row === undefined ? null : (await modelsAt(snapshot, list, [row]))[0];
    },

    async facets(snapshot, { fields, filter, first }, { engine, merger, limits }) {
      const chosen = parseFilter(filter, engine);
      const most = pageSize(first, 20, limits);
      const list = await merger.list(snapshot);
      const labels = {
        PROVIDER: (id: string) => engine.source(id).title,
        GRADE: (grade: string) => grade.replace('_STAR', '*'),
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

    exportUrl({ search }, { format, filter, collapse }, { engine, links, baseUrl }) {
      const link = links.write(search.session, parseFilter(filter, engine).toView());
      return exportUrl(baseUrl, link, format, collapse ?? false);
    },
  },

  Record: {
    async sameAs({ snapshot, source, record, listed }, _, { merger }) {
      if (!snapshot) return [];
      const list = listed?.list ?? (await merger.list(snapshot));
      const row = listed?.row ?? list.rows.find(list.rows.providers.indexOf(source.id), record.uid);
      if (row === undefined) return [];
      const linker = await list.linker();
      const links = linker.linksOf(row);
      const linked = await modelsAt(
        snapshot,
        list,
        links.map((link) => link.row),
      );
      return links.flatMap((link, at) =>
        linked[at] ? [{ record: linked[at], reason: linker.reasonFor(row, link) }] : [],
      );
    },
  },
};

async function modelsAt(
  snapshot: Snapshot,
  list: MergedList,
  rows: readonly number[],
): Promise<RecordModel[]> {
  return (await recordsAt(snapshot, list.rows, rows)).map(({ result: { source, set }, record, row }) => ({
    record,
    source,
    visitor: set.question.visitor,
    snapshot,
    listed: { list, row },
  }));
}
