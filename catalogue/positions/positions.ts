// Reads where a catalogue's records are. Most columns here are in curve order, and a row's "place" is its position
// in that order. The place of a row that has a point is also that point's number.
import { overlaps, type Box, type Extent } from '../../core/geo/box.ts';
import { extentIn, type Footprint } from '../../core/geo/footprint.ts';
import type { Geometry } from '../../core/geo/geometry.ts';
import type { Location } from '../../core/geo/location.ts';
import type { Steps } from '../../core/steps.ts';
import type { Points, Reading } from '../../core/table/record-table.ts';
import { squareOf, type Site } from '../../core/table/site.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonColumn } from '../storage/json-column.ts';
import { readNumbers, readNumbersInSteps } from '../storage/number-column.ts';
import { once, onceInSteps, oncePerKey } from '../storage/once.ts';
import { RowSet } from '../storage/row-set.ts';
import { BOX_SIZE, boxAroundRun, BoxTree, setBoxAt, type Boxes } from './box-tree.ts';
import { SITE_SIZE, type CurveColumn, type StoredBounds, type StoredPositions } from './position-writer.ts';

/** Every row's `extentIn` one system, by place. */
export interface Extents {
  readonly boxes: Boxes;
  readonly tree: BoxTree;
}

const POINT_COLUMNS = ['longitudes', 'latitudes', 'eastings', 'northings', 'precisions'] as const;
const BOUNDS_CACHE_BYTES = 16_000_000;

export class Positions {
  /** The row at each place. */
  readonly rows: () => Uint32Array;
  readonly #pointCount: number;
  readonly #column: (name: CurveColumn) => Float64Array;
  readonly #readBoxes: (crs: 'BRITISH_GRID' | 'WGS84') => Steps<ArrayBuffer>;
  readonly #hasBounds: () => Uint8Array;
  readonly #bounds: JsonColumn<StoredBounds>;
  readonly #outlines: JsonColumn<Geometry>;
  readonly #places = once(() => inverseOf(this.rows()));
  readonly #siteTree = once(() => treeOfSites(this.#column('sites')));
  readonly #extents = oncePerKey((crs: Box['crs']) => onceInSteps(() => this.#readExtents(crs)));
  readonly points = onceInSteps(() => this.#readPoints());

  constructor(store: Blocks, stored: StoredPositions) {
    this.rows = once(() => new Uint32Array(readNumbers(store, stored.rows)));
    this.#pointCount = stored.pointCount;
    this.#column = oncePerKey((name) => new Float64Array(readNumbers(store, stored.columns[name])));
    this.#readBoxes = (crs) => readNumbersInSteps(store, stored.columns[crs]);
    this.#hasBounds = once(() => new Uint8Array(readNumbers(store, stored.hasBounds)));
    this.#bounds = new JsonColumn(store, stored.bounds, BOUNDS_CACHE_BYTES);
    this.#outlines = new JsonColumn(store, stored.outlines);
  }

  extents(crs: Box['crs']): Steps<Extents> {
    return this.#extents(crs)();
  }

  /** Marking places in a set and reading them back sorts them in one pass. */
  pointsOf(rows: Uint32Array): Uint32Array {
    const [places, pointCount] = [this.#places(), this.#pointCount];
    const points = new RowSet(pointCount);
    for (let at = 0; at < rows.length; at++) {
      const place = places[rows[at] ?? 0] ?? pointCount;
      if (place < pointCount) points.add(place);
    }
    return points.rows();
  }

  outline(row: number): Geometry | undefined {
    return this.#outlines.at(row);
  }

  /** A row's bounds, boxes and outline, which are all that it is judged by if it has them. */
  shape(row: number, { outlines = true }: Reading = {}): Footprint {
    const bounds = this.#bounds.at(row);
    if (bounds && !('crs' in bounds)) return { bounds: bounds[0], boxes: bounds.slice(1) };
    return { bounds, geometry: bounds && outlines ? this.outline(row) : undefined };
  }

  footprint(row: number, reading?: Reading): Footprint {
    const { bounds, boxes, geometry } = this.shape(row, reading);
    return { location: this.#pointAt(this.#placeOf(row)), bounds, boxes, geometry };
  }

  site(row: number): Site | undefined {
    return siteAt(this.#column('sites'), this.#placeOf(row));
  }

  rowsNear(area: Extent): number[] {
    const [sites, rows] = [this.#column('sites'), this.rows()];
    const found: number[] = [];
    for (const { start, end } of this.#siteTree().runs((box) =>
      overlaps(box, area) ? 'unsure' : 'outside',
    )) {
      for (let place = start; place < end; place++) {
        const site = siteAt(sites, place);
        if (site && overlaps(squareOf(site), area)) found.push(rows[place] ?? 0);
      }
    }
    return found.sort((a, b) => a - b);
  }

  /** The box in British Grid metres around some rows. */
  *boundsOf(rows: Uint32Array): Steps<Box | undefined> {
    const { boxes } = yield* this.extents('BRITISH_GRID');
    const places = this.#places();
    yield;
    const around = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
    for (const row of rows) {
      const first = (places[row] ?? 0) * BOX_SIZE;
      if (Number.isNaN(boxes[first])) continue;
      around.minX = Math.min(around.minX, boxes[first] ?? NaN);
      around.minY = Math.min(around.minY, boxes[first + 1] ?? NaN);
      around.maxX = Math.max(around.maxX, boxes[first + 2] ?? NaN);
      around.maxY = Math.max(around.maxY, boxes[first + 3] ?? NaN);
    }
    return around.minX <= around.maxX ? { ...around, crs: 'BRITISH_GRID' } : undefined;
  }

  #placeOf(row: number): number {
    const place = this.#places()[row];
    if (place === undefined) throw new RangeError(`There is no row ${row}.`);
    return place;
  }

  #pointAt(place: number): Location | undefined {
    if (place >= this.#pointCount) return undefined;
    const read = (name: CurveColumn): number => this.#column(name)[place] ?? NaN;
    const isOnGrid = !Number.isNaN(read('eastings'));
    return {
      longitude: read('longitudes'),
      latitude: read('latitudes'),
      easting: isOnGrid ? read('eastings') : undefined,
      northing: isOnGrid ? read('northings') : undefined,
      precision: read('precisions') || undefined,
    };
  }

  *#readPoints(): Steps<Points> {
    for (const name of POINT_COLUMNS) {
      this.#column(name);
      yield;
    }
    // Whoever asks for the points goes on to ask which of them some rows have.
    this.#places();
    yield;
    const column = (name: CurveColumn): Float64Array => this.#column(name).subarray(0, this.#pointCount);
    return {
      rows: this.rows().subarray(0, this.#pointCount),
      longitudes: column('longitudes'),
      latitudes: column('latitudes'),
      eastings: column('eastings'),
      northings: column('northings'),
      precisions: column('precisions'),
      hasBounds: this.#hasBounds(),
    };
  }

  *#readExtents(crs: Box['crs']): Steps<Extents> {
    const boxes =
      crs === 'IRISH_GRID' ? yield* this.#irishBoxes() : new Float64Array(yield* this.#readBoxes(crs));
    return {
      boxes,
      tree: new BoxTree(boxes.length / BOX_SIZE, (start, end) => boxAroundRun(boxes, start, end)),
    };
  }

  /** These are too seldom asked for to be worth converting for every table as it loads. */
  *#irishBoxes(): Steps<Boxes> {
    yield* this.points();
    const places = this.#places();
    const boxes = new Float64Array(places.length * BOX_SIZE);
    for (const [row, place] of places.entries()) {
      setBoxAt(boxes, place, extentIn(this.footprint(row, { outlines: false }), 'IRISH_GRID'));
      yield;
    }
    return boxes;
  }
}

function treeOfSites(sites: Float64Array): BoxTree {
  return new BoxTree(sites.length / SITE_SIZE, (start, end) => {
    const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
    for (let at = start * SITE_SIZE; at < end * SITE_SIZE; at += SITE_SIZE) {
      // These are the sides of `squareOf` the site. NaN fails every comparison, and so is passed over.
      const x = sites[at] ?? NaN;
      const y = sites[at + 1] ?? NaN;
      const doubt = sites[at + 2] ?? NaN;
      if (x - doubt < box.minX) box.minX = x - doubt;
      if (x + doubt > box.maxX) box.maxX = x + doubt;
      if (y - doubt < box.minY) box.minY = y - doubt;
      if (y + doubt > box.maxY) box.maxY = y + doubt;
    }
    return box.minX <= box.maxX ? box : undefined;
  });
}

function siteAt(sites: Float64Array, place: number): Site | undefined {
  const first = place * SITE_SIZE;
  const x = sites[first] ?? NaN;
  return Number.isNaN(x) ? undefined : { x, y: sites[first + 1] ?? NaN, doubt: sites[first + 2] ?? NaN };
}

function inverseOf(order: Uint32Array): Uint32Array {
  const inverse = new Uint32Array(order.length);
  for (let at = 0; at < order.length; at++) inverse[order[at] ?? 0] = at;
  return inverse;
}
