// Works out what a map shows: how many points, how many records that it cannot place, and the box around them.
import { unionOf, type Box } from '../../core/geo/box.ts';
import { extentIn } from '../../core/geo/shape.ts';
import { pace, paceRuns } from '../../core/pace.ts';
import type { RecordTable } from '../../core/table/record-table.ts';
import type { Filter } from '../merge/filter.ts';
import type { Merger } from '../merge/merger.ts';
import { locatedOf, sum } from '../search/fetch/result-state.ts';
import { foundIn, type Result, type Snapshot } from '../search/search.ts';
import { pointsByKind } from './copy-layer.ts';

export interface MapFigures {
  readonly points: number;
  readonly unlocated: number;
  readonly bounds: Box | undefined;
}

/** What a map of the records that pass a filter shows, and what it cannot. */
export async function mapFigures(
  merger: Merger,
  snapshot: Snapshot,
  filter: Filter,
  signal: AbortSignal,
): Promise<MapFigures> {
  const list = filter.looksAtRecords ? await merger.list(snapshot, undefined, signal) : undefined;
  const figures: MapFigures[] = [];
  for (const [provider, result] of snapshot.results.entries()) {
    if (!filter.admitsProvider(result.source.id)) continue;
    const table = list?.rows.parts[provider]?.table;
    figures.push(
      await (table ? figuresOf(table, await list.passing(provider, filter)) : resultFigures(result)),
    );
  }
  return {
    points: sum(figures, ({ points }) => points),
    unlocated: sum(figures, ({ unlocated }) => unlocated),
    bounds: onGrid(figures.map(({ bounds }) => bounds)),
  };
}

/** The figures for all of one provider's matches. A live provider's were noted as its pages arrived. */
export async function resultFigures(result: Result): Promise<MapFigures> {
  const found = foundIn(result);
  if (found) return figuresOf(found.table, found.rows);
  const points = locatedOf(result.state);
  return { points, unlocated: result.fetched - points, bounds: result.bounds };
}

async function figuresOf(table: RecordTable, rows: Uint32Array): Promise<MapFigures> {
  const { eastings, northings, rows: rowOfPoint } = await table.points();
  const { plain, bounded } = await pointsByKind(table, rows);
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  // A point that is off the grid is NaN, and so passes none of these tests.
  const include = (x: number, y: number): void => {
    if (x < box.minX) box.minX = x;
    if (x > box.maxX) box.maxX = x;
    if (y < box.minY) box.minY = y;
    if (y > box.maxY) box.maxY = y;
  };
  await paceRuns(plain.length, (from, to) => {
    for (let at = from; at < to; at++)
      include(eastings[plain[at] ?? 0] ?? NaN, northings[plain[at] ?? 0] ?? NaN);
  });
  await pace(bounded.length, (at) => {
    const footprint = table.footprint(rowOfPoint[bounded[at] ?? 0] ?? 0, { outlines: false });
    const extent = extentIn(footprint, 'BRITISH_GRID');
    if (!extent) return;
    include(extent.minX, extent.minY);
    include(extent.maxX, extent.maxY);
  });
  const points = plain.length + bounded.length;
  const bounds: Box | undefined = box.minX <= box.maxX ? { ...box, crs: 'BRITISH_GRID' } : undefined;
  return { points, unlocated: rows.length - points, bounds };
}

function onGrid(boxes: readonly (Box | undefined)[]): Box | undefined {
  return unionOf(boxes, 'BRITISH_GRID');
}
