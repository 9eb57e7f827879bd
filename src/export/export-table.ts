// Turns a search into the table that every export format writes. choose-records.ts says which records are its
// rows, columns.ts says what its columns hold, and the write-*.ts files encode it a page at a time.
import type { Asker } from '../../core/fair-queue.ts';
import type { Box } from '../../core/geo/box.ts';
import { directionFrom } from '../../core/query/direction.ts';
import { measureFrom } from '../../core/query/measure.ts';
import { envelopeOf } from '../../core/time/years.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';
import { pointOf } from '../../core/geo/footprint.ts';
import type { Filter } from '../merge/filter.ts';
import type { Merger } from '../merge/merger.ts';
import { noticesOf } from '../search/notices.ts';
import { harvestedAtOf, type Snapshot } from '../search/search.ts';
import { chooseRecords, numberedOrder, type ChosenRecord } from './choose-records.ts';
import { columnsFor, type ExportRow, type Table } from './columns.ts';
import type { ExportOptions } from './formats.ts';
import { inNumberOrder } from './in-number-order.ts';
import { extendedShape, pointShape } from './record-shape.ts';

export interface TableRequest extends ExportOptions {
  readonly filter: Filter;
  /** The system to give geometries in. */
  readonly crs: Box['crs'];
}

/** A search's records. Only the page being written is held. */
export async function exportTable(
  merger: Merger,
  snapshot: Snapshot,
  request: TableRequest,
  asker: Asker,
): Promise<Table> {
  const { filter, collapse, outlines, numbered, crs } = request;
  const { query } = snapshot.search.session;
  const notice = exportNotice(snapshot, filter);
  const measure = measureFrom(query);
  const compass = numbered ? directionFrom(query) : undefined;
  const order = request.order ?? (numbered ? numberedOrder(query) : undefined);
  // Distances run to outlines, even in an export of points.
  const selection = { filter, collapse, order, outlines: outlines || measure !== undefined };
  const chosen = await chooseRecords(merger, snapshot, selection, asker);

  function rowOf({ provider, record, number, sameAs }: ChosenRecord): ExportRow {
    const result = snapshot.results[provider];
    if (!result) throw new RangeError(`There is no provider ${provider}.`);
    const { source } = result;
    const harvestedAt = harvestedAtOf(result);
    const point = pointOf(record);
    const shape = (outlines ? extendedShape(record, crs) : undefined) ?? pointShape(point, crs);
    const years = envelopeOf(record.spans);
    const distance = measure?.(record);
    const direction = compass?.(record, distance);
    return { record, source, point, shape, years, number, distance, direction, sameAs, harvestedAt, notice };
  }

  async function* pages(): AsyncGenerator<ExportRow[]> {
    for await (const page of order ? inNumberOrder(chosen, asker) : chosen) {
      const rows = [];
      for (const each of page) {
        rows.push(rowOf(each));
        // Converting and measuring a page of outlines takes far longer than one turn of the event loop should.
        if (!hasTime()) await nextSlice(asker.client);
      }
      yield rows;
    }
  }
  const hasCopies = snapshot.results.some((result) => harvestedAtOf(result) !== undefined);
  return { columns: columnsFor(request, hasCopies), pages: pages(), notice, outlines };
}

/** Says why an export is not the whole answer. */
export function exportNotice({ results }: Snapshot, filter: Filter): string | undefined {
  const notices = noticesOf(results.filter(({ source }) => filter.admitsProvider(source.id)));
  return notices.length > 0 ? `INCOMPLETE. ${notices.join(' ')}` : undefined;
}
