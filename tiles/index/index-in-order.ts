// Builds a PointIndex straight from a table's columns. Its points are in curve order already, so there is nothing to
// unpack or to sort, and one pass on the event loop is quicker than handing them to a thread.
import type { Extent } from '../../core/geo/box.ts';
import { paceRuns } from '../../core/pace.ts';
import { giveWay } from '../../core/steps.ts';
import type { ProjectionName } from '../geometry/projection.ts';
import { packRings, sharedMemory } from '../geometry/rings.ts';
import type { OrderedPoints } from '../scene.ts';
import { pyramidOver, stretch } from './build-index.ts';
import { buildOutlines } from './build-outlines.ts';
import { unknownPeaks } from './hilbert-order.ts';
import { placedPoints, UNPLACED, type PlacedPoints } from './placed-points.ts';
import type { PointIndex } from './point-index.ts';

type Columns = Pick<PointIndex, 'positions' | 'records' | 'precisions'>;

/** It has no `degrees`, which no tile needs. `degreesAround` gives them. */
export async function indexInOrder(
  { points, chosen }: OrderedPoints,
  name: ProjectionName,
): Promise<PointIndex> {
  const all = await placedPoints(points, name);
  const columns = {
    positions: new Int32Array(sharedMemory(8 * chosen.length)),
    records: new Uint32Array(sharedMemory(4 * chosen.length)),
    precisions: new Uint16Array(sharedMemory(2 * chosen.length)),
  };
  await giveWay();
  const count = copyChosen(all, chosen, columns);
  await giveWay();

  const placed = {
    positions: columns.positions.subarray(0, 2 * count),
    records: columns.records.subarray(0, count),
    precisions: columns.precisions.subarray(0, count),
    sizes: new Uint8Array(sharedMemory(0)),
  };
  return {
    ...placed,
    projection: name,
    pageStarts: [0],
    levels: pyramidOver(placed),
    outlines: buildOutlines([]),
    extents: packRings([]),
    extentRecords: new Uint32Array(sharedMemory(0)),
    peaks: unknownPeaks(),
  };
}

/** Copies those of the chosen points that have a place in the projection, and says how many do. */
function copyChosen(all: PlacedPoints, chosen: Uint32Array, into: Columns): number {
  const { positions, precisions } = all;
  let count = 0;
  for (let at = 0; at < chosen.length; at++) {
    const point = chosen[at] ?? 0;
    const x = positions[2 * point] ?? UNPLACED;
    if (x === UNPLACED) continue;
    into.positions[2 * count] = x;
    into.positions[2 * count + 1] = positions[2 * point + 1] ?? 0;
    into.records[count] = at;
    if (precisions) into.precisions[count] = precisions[point] ?? 0;
    count++;
  }
  return count;
}

/** The box in degrees around some points. Undefined if there are none. */
export async function degreesAround({ points, chosen }: OrderedPoints): Promise<Extent | undefined> {
  const degrees = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  await paceRuns(chosen.length, (from, to) => {
    for (let at = from; at < to; at++) {
      const point = chosen[at] ?? 0;
      stretch(degrees, points.longitudes[point] ?? NaN, points.latitudes[point] ?? NaN);
    }
  });
  return chosen.length > 0 ? degrees : undefined;
}
