// Turns a search into the table that every export format writes. columns.ts says what the columns hold, and
// the write-*.ts files encode the table a page at a time.
import { envelopeOf } from '../../core/time/years.ts';
import { pointOf } from '../../core/geo/footprint.ts';
import { pagesOf, readPage } from '../merge/fetched-records.ts';
import type { Filter } from '../merge/filter.ts';
import type { Merger } from '../merge/merger.ts';
import { pace } from '../../core/pace.ts';
import { measureFrom } from '../../core/query/measure.ts';
import { noticesOf } from '../search/notices.ts';
import type { Snapshot } from '../search/search.ts';
import { columnsFor, type ExportRow, type Table } from './columns.ts';

export interface Selection {
  readonly filter: Filter;
  readonly collapse: boolean;
}

/** The ids of the records that one stands for; undefined for a record that is left out. */
type Choose = (provider: number, place: number) => readonly string[] | undefined;

const ALONE: readonly string[] = [];

/** A search's records, provider by provider. Only the page being written is held. */
export async function exportTable(merger: Merger, snapshot: Snapshot, selection: Selection): Promise<Table> {
  const { filter, collapse } = selection;
  const notice = exportNotice(snapshot, filter);
  const measure = measureFrom(snapshot.search.session.query);
  const choose = collapse
    ? await firstOfEachGroup(merger, snapshot, filter)
    : await eachThatPasses(merger, snapshot, filter);

  async function* pages(): AsyncGenerator<ExportRow[]> {
    for (const [provider, result] of snapshot.results.entries()) {
      const { source } = result;
      for (const page of filter.admitsProvider(source.id) ? pagesOf(result) : []) {
        const records = await readPage(result, page);
        yield records.flatMap((record, index) => {
          const sameAs = choose(provider, page.start + index);
          if (!sameAs) return [];
          const point = pointOf(record);
          const years = envelopeOf(record.spans);
          const distance = measure?.(record);
          return { record, source, point, years, distance, sameAs, notice };
        });
      }
    }
  }
  return { columns: columnsFor(collapse), pages: pages(), notice };
}

/** Says why an export is not the whole answer. */
export function exportNotice({ results }: Snapshot, filter: Filter): string | undefined {
  const notices = noticesOf(results.filter(({ source }) => filter.admitsProvider(source.id)));
  return notices.length > 0 ? `INCOMPLETE. ${notices.join(' ')}` : undefined;
}

async function eachThatPasses(merger: Merger, snapshot: Snapshot, filter: Filter): Promise<Choose> {
  // Without a filter on records there is no need to read them all into a list first.
  if (!filter.looksAtRecords) return () => ALONE;
  const list = await merger.list(snapshot);
  const passes = await list.passes(filter);
  return (provider, place) => (passes[list.rows.start(provider) + place] ? ALONE : undefined);
}

async function firstOfEachGroup(merger: Merger, snapshot: Snapshot, filter: Filter): Promise<Choose> {
  const list = await merger.list(snapshot);
  const { rows } = list;
  const groups = await list.groups();
  const passes = await list.passes(filter);
  const members = new Map<number, number[]>();
  await pace(rows.length, (row) => {
    const group = groups[row] ?? row;
    if (group !== row) members.set(group, [...(members.get(group) ?? [group]), row]);
  });
  return (provider, place) => {
    const row = rows.start(provider) + place;
    const group = members.get(groups[row] ?? row) ?? [row];
    if (group.find((member) => passes[member]) !== row) return undefined;
    return group.filter((member) => member !== row).map((member) => rows.id(member));
  };
}
