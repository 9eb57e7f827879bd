// Builds a PointIndex straight from a table's columns. Its points are in curve order already, so there is nothing to
// unpack or to sort, and one pass on the event loop is quicker than handing them to a thread.
import type { Extent } from '../../core/geo/box.ts';
import { paceRuns } from '../../core/pace.ts';
import type { Points } from '../../core/table/record-table.ts';
import { PROJECTIONS, type ProjectionName } from '../geometry/projection.ts';
import { packRings, sharedMemory } from '../geometry/rings.ts';
import { packPrecision, type PointReader } from '../pack-points.ts';
import type { OrderedPoints } from '../scene.ts';
import { pyramidOver, stretch } from './build-index.ts';
import { buildOutlines } from './build-outlines.ts';
import { unknownPeaks } from './hilbert-order.ts';
import type { PointIndex } from './point-index.ts';

export async function indexInOrder(
  { points, chosen }: OrderedPoints,
  name: ProjectionName,
): Promise<PointIndex> {
  const projection = PROJECTIONS[name];
  const { steps } = projection;
  const reader = new ColumnReader(points);
  const positions = new Int32Array(sharedMemory(8 * chosen.length));
  const records = new Uint32Array(sharedMemory(4 * chosen.length));
  const precisions = new Uint16Array(sharedMemory(2 * chosen.length));
  const degrees: Record<keyof Extent, number> = {
    minX: Infinity,
    minY: Infinity,
    maxX: -Infinity,
    maxY: -Infinity,
  };
  let count = 0;
  await paceRuns(chosen.length, (from, to) => {
    let next = count;
    for (let at = from; at < to; at++) {
      const point = chosen[at] ?? 0;
      stretch(degrees, reader.longitude(point), reader.latitude(point));
      const position = projection.place(reader, point);
      if (Number.isNaN(position[0])) continue;
      positions[2 * next] = Math.floor(position[0] * steps + 0.5);
      positions[2 * next + 1] = Math.floor(position[1] * steps + 0.5);
      const precision = points.precisions[point] ?? 0;
      if (precision > 0) precisions[next] = packPrecision(precision);
      records[next] = at;
      next++;
    }
    count = next;
  });

  const placed = {
    positions: positions.subarray(0, 2 * count),
    records: records.subarray(0, count),
    precisions: precisions.subarray(0, count),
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
    degrees: chosen.length > 0 ? degrees : undefined,
  };
}

class ColumnReader implements PointReader {
  readonly #points: Points;

  constructor(points: Points) {
    this.#points = points;
  }

  longitude(point: number): number {
    return this.#points.longitudes[point] ?? NaN;
  }

  latitude(point: number): number {
    return this.#points.latitudes[point] ?? NaN;
  }

  easting(point: number): number {
    return this.#points.eastings[point] ?? NaN;
  }

  northing(point: number): number {
    return this.#points.northings[point] ?? NaN;
  }
}
