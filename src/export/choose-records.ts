// Decides which of a search's records a download holds, and what number each has. The numbered table and the
// figure both take their records from here, so their numbers agree.
import type { Asker } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { pace } from '../../core/pace.ts';
import { measuredShape } from '../../core/query/measure.ts';
import type { Query } from '../../core/query/query.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { nextSlice } from '../../core/time-slices.ts';
import { pagesOf, readPage } from '../merge/fetched-records.ts';
import type { Filter } from '../merge/filter.ts';
import type { MergedList } from '../merge/merged-list.ts';
import type { Merger } from '../merge/merger.ts';
import type { Order } from '../merge/order-rows.ts';
import type { Snapshot } from '../search/search.ts';

export interface Selection {
  readonly filter: Filter;
  readonly collapse: boolean;
  /** With none, the records run provider by provider. */
  readonly order: Order | undefined;
  /** Whether the records' outlines are needed. They are stored apart, and take time to read. */
  readonly outlines: boolean;
}

/** It is plain JSON, so that it can wait in a file. */
export interface ChosenRecord {
  /** The position of its provider among the search's results. */
  readonly provider: number;
  readonly record: HeritageRecord;
  /** Its place in the selection's order, from 1. Absent when the selection has no order. */
  readonly number?: number;
  /** The ids of the records that were collapsed into it. */
  readonly sameAs: readonly string[];
}

/** Undefined for a record that is left out. */
type Choose = (provider: number, place: number) => Pick<ChosenRecord, 'number' | 'sameAs'> | undefined;

const ALONE = { sameAs: [] } as const;

/** The order in which records are numbered, unless another is asked for. */
export function numberedOrder(query: Query): Order {
  return measuredShape(query) ? 'DISTANCE' : 'TITLE';
}

/** @throws InputError for an order that the search's records cannot be put in. */
export function checkOrder(query: Query, order: Order | undefined): void {
  if (order !== 'DISTANCE' || measuredShape(query)) return;
  throw new InputError(
    'BAD_ARGUMENT',
    'This search has no centre or area, so its records cannot be ordered by DISTANCE. Give it one, or choose another order.',
  );
}

/** The selected records, a stored page at a time, provider by provider. Each page is read once. */
export async function chooseRecords(
  merger: Merger,
  snapshot: Snapshot,
  selection: Selection,
  { client, signal }: Asker,
): Promise<AsyncGenerator<ChosenRecord[]>> {
  const { filter, collapse, order, outlines } = selection;
  // A plain export has no need to read every record into a list first.
  const needsList = collapse || order !== undefined || filter.looksAtRecords;
  const choose: Choose = needsList
    ? await chooserFor(await merger.list(snapshot, undefined, signal), selection)
    : () => ALONE;

  async function* pages(): AsyncGenerator<ChosenRecord[]> {
    for (const [provider, result] of snapshot.results.entries()) {
      for (const page of filter.admitsProvider(result.source.id) ? pagesOf(result) : []) {
        // Each page has a slice of its own, so that many exports hold up the event loop no more than one.
        await nextSlice(client);
        signal.throwIfAborted();
        const records = await readPage(result, page, { outlines });
        yield records.flatMap((record, index) => {
          const choice = choose(provider, page.start + index);
          return choice ? { provider, record, ...choice } : [];
        });
      }
    }
  }
  return pages();
}

async function chooserFor(list: MergedList, { filter, collapse, order }: Selection): Promise<Choose> {
  const { rows } = list;
  const passes = await list.passes(filter);
  const groupOf = collapse ? await groupsIn(list) : (row: number) => [row];
  const numbers = order && numbersOf(await list.select({ order, filter, collapse }), rows.length);
  return (provider, place) => {
    const row = rows.start(provider) + place;
    const group = groupOf(row);
    const number = numbers?.[row];
    // A group is shown as its first record that passes the filter, whether first in an order or as fetched.
    const isShown = numbers ? number !== 0 : group.find((member) => passes[member]) === row;
    if (!isShown) return undefined;
    return { number, sameAs: group.filter((member) => member !== row).map((member) => rows.id(member)) };
  };
}

/** For each row, its place among some listed rows, counting from 1. A row that is not listed has 0. */
function numbersOf(listed: Uint32Array, rowCount: number): Uint32Array {
  const numbers = new Uint32Array(rowCount);
  listed.forEach((row, index) => {
    numbers[row] = index + 1;
  });
  return numbers;
}

/** Gives the rows that `collapse` shows as one with a row, itself included. */
async function groupsIn(list: MergedList): Promise<(row: number) => readonly number[]> {
  const groups = await list.groups();
  const members = new Map<number, number[]>();
  await pace(list.rows.length, (row) => {
    const group = groups[row] ?? row;
    if (group !== row) members.set(group, [...(members.get(group) ?? [group]), row]);
  });
  return (row) => members.get(groups[row] ?? row) ?? [row];
}
