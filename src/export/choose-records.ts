// Decides which of a search's records a download holds, and what number each has. The numbered table and the
// figure both take their records from here, so their numbers agree.
import type { Asker } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { measuredShape } from '../../core/query/measure.ts';
import type { Query } from '../../core/query/query.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { nextSlice } from '../../core/time-slices.ts';
import { stretchesOf, recordsIn } from '../merge/fetched-records.ts';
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

/** A record that is to be exported, before it has been read. */
interface Choice extends Pick<ChosenRecord, 'number' | 'sameAs'> {
  readonly place: number;
}

/** Undefined for a record that is left out. */
type Choose = (provider: number, place: number) => Promise<Choice | undefined>;

const NO_OTHERS: readonly string[] = [];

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
    ? await chooserFor(await merger.list(snapshot, undefined, signal), selection, signal)
    : (_, place) => Promise.resolve({ place, sameAs: NO_OTHERS });

  async function* pages(): AsyncGenerator<ChosenRecord[]> {
    for (const [provider, result] of snapshot.results.entries()) {
      for (const { start, count } of filter.admitsProvider(result.source.id) ? stretchesOf(result) : []) {
        // Each page has a slice of its own, so that many exports hold up the event loop no more than one.
        await nextSlice(client);
        signal.throwIfAborted();
        const choices: Choice[] = [];
        for (let place = start; place < start + count; place++) {
          const choice = await choose(provider, place);
          if (choice) choices.push(choice);
        }
        const places = choices.map(({ place }) => place);
        const records = await recordsIn(result, places, { outlines });
        yield records.map((record, at) => {
          const { number, sameAs = NO_OTHERS } = choices[at] ?? {};
          return { provider, record, number, sameAs };
        });
      }
    }
  }
  return pages();
}

async function chooserFor(list: MergedList, selection: Selection, signal: AbortSignal): Promise<Choose> {
  const { filter, collapse, order } = selection;
  const { rows } = list;
  const passes = await list.passes(filter);
  if (collapse) await list.groups.findAll(signal);
  const listed = order && (await (await list.select({ order, filter, collapse })).first(Infinity, signal));
  const numbers = listed && numbersOf(listed, rows.length);
  return async (provider, place) => {
    const row = rows.start(provider) + place;
    const group = collapse ? await list.groups.membersWith(row) : [row];
    const number = numbers?.[row];
    // A group is shown as its first record that passes the filter, whether first in an order or as fetched.
    const isShown = numbers ? number !== 0 : group.find((member) => passes[member]) === row;
    if (!isShown) return undefined;
    return {
      place,
      number,
      sameAs: group.filter((member) => member !== row).map((member) => rows.id(member)),
    };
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
