// All of a table's points in one projection, in the form that an index holds them. They are worked out once for the
// table, so that indexing a search's points is only a matter of copying some of them.
import { paceRuns } from '../../core/pace.ts';
import type { Points } from '../../core/table/record-table.ts';
import { PROJECTIONS, type Projection, type ProjectionName } from '../geometry/projection.ts';
import { packPrecision, type PointReader } from '../pack-points.ts';

/** The x of a point that the projection cannot show. */
export const UNPLACED = -0x80000000;

export interface PlacedPoints {
  /** x, y, x, y... in the projection's steps. */
  readonly positions: Int32Array;
  /** As `unpackPrecision` reads them. Absent when no point has a precision. */
  readonly precisions: Uint16Array | undefined;
}

const placedTables = new WeakMap<Points, Map<ProjectionName, Promise<PlacedPoints>>>();

export function placedPoints(points: Points, name: ProjectionName): Promise<PlacedPoints> {
  const byProjection = placedTables.get(points) ?? new Map<ProjectionName, Promise<PlacedPoints>>();
  const placed = byProjection.get(name) ?? placeAll(points, PROJECTIONS[name]);
  placedTables.set(points, byProjection.set(name, placed));
  return placed;
}

async function placeAll(points: Points, projection: Projection): Promise<PlacedPoints> {
  const count = points.rows.length;
  const reader = new ColumnReader(points);
  const positions = new Int32Array(2 * count);
  let precisions: Uint16Array | undefined;
  await paceRuns(count, (from, to) => {
    for (let point = from; point < to; point++) {
      const position = projection.place(reader, point);
      const isPlaced = !Number.isNaN(position[0]);
      positions[2 * point] = isPlaced ? Math.floor(position[0] * projection.steps + 0.5) : UNPLACED;
      positions[2 * point + 1] = Math.floor(position[1] * projection.steps + 0.5);
      const precision = points.precisions[point] ?? 0;
      if (precision > 0) {
        precisions ??= new Uint16Array(count);
        precisions[point] = packPrecision(precision);
      }
    }
  });
  return { positions, precisions };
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
