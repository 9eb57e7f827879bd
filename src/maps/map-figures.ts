import { unionOf, type Box } from '../../core/geo/box.ts';
import { extentIn } from '../../core/geo/shape.ts';
import { locatedOf, sum } from '../search/fetch/result-state.ts';
import type { Snapshot } from '../search/search.ts';
import type { Filter } from '../merge/filter.ts';
import { filteredPoints } from './filtered-points.ts';
import type { Merger } from '../merge/merger.ts';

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
  const results = snapshot.results.filter(({ source }) => filter.admitsProvider(source.id));
  if (!filter.looksAtRecords) {
    const points = sum(results, ({ state }) => locatedOf(state));
    const boxes = results.map(({ bounds }) => bounds);
    return { points, unlocated: sum(results, ({ fetched }) => fetched) - points, bounds: onGrid(boxes) };
  }

  let points = 0;
  let bounds: Box | undefined;
  for (const result of results) {
    for await (const page of filteredPoints(merger, snapshot, result, filter, signal)) {
      const located = page.filter(({ location }) => location);
      points += located.length;
      bounds = onGrid([bounds, ...located.map((footprint) => extentIn(footprint, 'BRITISH_GRID'))]);
    }
  }
  const passes = await (await merger.list(snapshot)).passes(filter);
  return { points, unlocated: passes.reduce((count, passed) => count + passed, 0) - points, bounds };
}

function onGrid(boxes: readonly (Box | undefined)[]): Box | undefined {
  return unionOf(boxes, 'BRITISH_GRID');
}
