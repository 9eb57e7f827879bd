// Writes where each record is. The columns are put in curve order at the end, one at a time.
import type { Box, Extent } from '../../core/geo/box.ts';
import { curveKey, orderByKeys } from '../../core/geo/curve.ts';
import { extentIn, pointOf, type Footprint } from '../../core/geo/footprint.ts';
import type { Geometry } from '../../core/geo/geometry.ts';
import type { Steps } from '../../core/steps.ts';
import { siteOf } from '../../core/table/site.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonWriter, type StoredJson } from '../storage/json-column.ts';
import { NumberWriter, writeNumbers, type StoredNumbers } from '../storage/number-column.ts';
import { BOX_SIZE } from './box-tree.ts';

/** A site is its x, its y and its doubt. */
export const SITE_SIZE = 3;

/** The columns that are in curve order, and how many numbers each has for a row. NaN stands for none. */
const SIZES = {
  longitudes: 1,
  latitudes: 1,
  eastings: 1,
  northings: 1,
  precisions: 1,
  sites: SITE_SIZE,
  BRITISH_GRID: BOX_SIZE,
  WGS84: BOX_SIZE,
} as const;

export type CurveColumn = keyof typeof SIZES;

export interface StoredPositions {
  /** Every row. The first `pointCount` have points and are in curve order, and the rest follow. */
  readonly rows: StoredNumbers;
  readonly pointCount: number;
  readonly columns: Readonly<Record<CurveColumn, StoredNumbers>>;
  readonly hasBounds: StoredNumbers;
  /** These two are in the order of the rows. */
  readonly bounds: StoredJson;
  readonly outlines: StoredJson;
}

/** A row's bounds, or a list of its bounds and then each of its boxes. */
export type StoredBounds = Box | readonly Box[];

const HAS_POINT = 1;
const HAS_BOUNDS = 2;
const ROWS_PER_STEP = 50_000;

export class PositionWriter {
  readonly #store: Blocks;
  readonly #keys: NumberWriter;
  readonly #flags: NumberWriter;
  readonly #columns: Record<CurveColumn, NumberWriter>;
  readonly #bounds: JsonWriter<StoredBounds>;
  readonly #outlines: JsonWriter<Geometry>;

  constructor(store: Blocks) {
    const column = (): NumberWriter => new NumberWriter(store, Float64Array);
    this.#store = store;
    this.#keys = new NumberWriter(store, Uint32Array);
    this.#flags = new NumberWriter(store, Uint8Array);
    this.#bounds = new JsonWriter(store);
    this.#outlines = new JsonWriter(store);
    this.#columns = {
      longitudes: column(),
      latitudes: column(),
      eastings: column(),
      northings: column(),
      precisions: column(),
      sites: column(),
      BRITISH_GRID: column(),
      WGS84: column(),
    };
  }

  add(footprint: Footprint): void {
    const columns = this.#columns;
    const point = pointOf(footprint);
    this.#keys.add(point ? curveKey(point.longitude, point.latitude) : 0);
    this.#flags.add((point ? HAS_POINT : 0) | (footprint.bounds ? HAS_BOUNDS : 0));
    columns.longitudes.add(point?.longitude ?? NaN);
    columns.latitudes.add(point?.latitude ?? NaN);
    columns.eastings.add(point?.easting ?? NaN);
    columns.northings.add(point?.northing ?? NaN);
    columns.precisions.add(point?.precision ?? 0);
    const site = siteOf(footprint);
    columns.sites.add(site?.x ?? NaN);
    columns.sites.add(site?.y ?? NaN);
    columns.sites.add(site?.doubt ?? NaN);
    addBox(columns.BRITISH_GRID, extentIn(footprint, 'BRITISH_GRID'));
    addBox(columns.WGS84, extentIn(footprint, 'WGS84'));
    const { bounds, boxes } = footprint;
    this.#bounds.add(bounds && boxes ? [bounds, ...boxes] : bounds);
    this.#outlines.add(footprint.geometry);
  }

  *finish(): Steps<StoredPositions> {
    const flags = new Uint8Array(this.#flags.takeBack());
    const byKey = orderByKeys(new Uint32Array(this.#keys.takeBack()));
    yield;
    const { rows, pointCount } = pointsFirst(byKey, flags);
    const hasBounds = new Uint8Array(pointCount).map((_, at) =>
      (flags[rows[at] ?? 0] ?? 0) & HAS_BOUNDS ? 1 : 0,
    );
    yield;
    return {
      rows: writeNumbers(this.#store, rows),
      pointCount,
      hasBounds: writeNumbers(this.#store, hasBounds),
      bounds: this.#bounds.finish(),
      outlines: this.#outlines.finish(),
      columns: {
        longitudes: yield* this.#reorder('longitudes', rows),
        latitudes: yield* this.#reorder('latitudes', rows),
        eastings: yield* this.#reorder('eastings', rows),
        northings: yield* this.#reorder('northings', rows),
        precisions: yield* this.#reorder('precisions', rows),
        sites: yield* this.#reorder('sites', rows),
        BRITISH_GRID: yield* this.#reorder('BRITISH_GRID', rows),
        WGS84: yield* this.#reorder('WGS84', rows),
      },
    };
  }

  *#reorder(name: CurveColumn, rows: Uint32Array): Steps<StoredNumbers> {
    const byRow = new Float64Array(this.#columns[name].takeBack());
    const reordered = new NumberWriter(this.#store, Float64Array);
    for (let start = 0; start < rows.length; start += ROWS_PER_STEP) {
      yield;
      copyRows(byRow, SIZES[name], rows.subarray(start, start + ROWS_PER_STEP), reordered);
    }
    return reordered.finish();
  }
}

function copyRows(column: Float64Array, size: number, rows: Uint32Array, target: NumberWriter): void {
  for (const row of rows) {
    for (let at = row * size; at < (row + 1) * size; at++) target.add(column[at] ?? NaN);
  }
}

function pointsFirst(order: Uint32Array, flags: Uint8Array): { rows: Uint32Array; pointCount: number } {
  const pointCount = flags.reduce((count, own) => count + (own & HAS_POINT), 0);
  const rows = new Uint32Array(order.length);
  let [nextPoint, nextOther] = [0, pointCount];
  for (const row of order) {
    if ((flags[row] ?? 0) & HAS_POINT) rows[nextPoint++] = row;
    else rows[nextOther++] = row;
  }
  return { rows, pointCount };
}

function addBox(column: NumberWriter, box: Extent | undefined): void {
  column.add(box?.minX ?? NaN);
  column.add(box?.minY ?? NaN);
  column.add(box?.maxX ?? NaN);
  column.add(box?.maxY ?? NaN);
}
