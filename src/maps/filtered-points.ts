import type { Footprint } from '../../core/geo/shape.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';
import { PackedPoints, unpackPrecision } from '../../tiles/pack-points.ts';
import { ResultSet } from '../search/fetch/result-set.ts';
import type { Result, Snapshot } from '../search/search.ts';
import { pagesOf } from '../merge/fetched-records.ts';
import type { Filter } from '../merge/filter.ts';
import type { Merger } from '../merge/merger.ts';

const NOWHERE: Footprint = {};

/**
 * Where a live provider's records are, a page at a time, read from the stored points. A record that the filter
 * leaves out keeps its place in its page, but is nowhere.
 */
export async function* filteredPoints(
  merger: Merger,
  snapshot: Snapshot,
  result: Result,
  filter: Filter,
  signal: AbortSignal,
): AsyncGenerator<Footprint[]> {
  const list = await merger.list(snapshot, undefined, signal);
  const passes = list.rows.stretchOf(await list.passes(filter), snapshot.results.indexOf(result));
  const stored = await storedPoints(result);
  for (const [page, { start, count }] of pagesOf(result).entries()) {
    if (!hasTime()) await nextSlice(signal);
    signal.throwIfAborted();
    const points = new PackedPoints(stored[page] ?? new Uint8Array());
    const extents = points.extents();
    const outlines = points.outlines();
    const footprints = new Array<Footprint>(count).fill(NOWHERE);
    for (let point = 0; point < points.count; point++) {
      const index = points.index(point);
      if (!passes[start + index]) continue;
      footprints[index] = {
        location: locationOf(points, point),
        bounds: extents.get(point),
        geometry: outlines.get(point)?.(),
      };
    }
    yield footprints;
  }
}

/** The packed points of each of a live provider's pages. */
export async function storedPoints({ set, state, visitor }: Result): Promise<Uint8Array[]> {
  return set instanceof ResultSet ? set.points(state.pages, visitor) : [];
}

function locationOf(points: PackedPoints, point: number): Footprint['location'] {
  const onGrid = !Number.isNaN(points.easting(point));
  return {
    longitude: points.longitude(point),
    latitude: points.latitude(point),
    easting: onGrid ? points.easting(point) : undefined,
    northing: onGrid ? points.northing(point) : undefined,
    precision: unpackPrecision(points.packedPrecision(point)),
  };
}
