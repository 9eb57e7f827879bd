// Counts an index's points into the cells of a lattice. Dots, clusters, heat and vector tiles all start here.
import { across, down, NUDGE, pixelLattice, type Lattice, type View } from '../geometry/view.ts';
import { OutlinesInView, smallestShown } from './outlines-in-view.ts';
import { descend, type Level, type PointIndex } from './point-index.ts';

/** Counts of points, cell by cell. Every style is drawn from one, so its cost is bounded by the cells. */
export interface Tally {
  /** By cell, row after row. */
  readonly counts: Uint32Array;
  /** The cells that hold a point, in the index's order. */
  readonly cells: Uint32Array;
  /** The first point in each of `cells`. */
  readonly firsts: Uint32Array;
}

/**
 * Counts some indexes' points into a lattice, and adds their x and y to `sums`, two to a cell, if it is
 * given. A node that lies within one cell is taken whole. The result lasts only until the next call.
 */
export function tally(indexes: readonly PointIndex[], lattice: Lattice, sums?: Float64Array): Tally {
  const counter = new Counter(lattice, sums);
  for (const index of indexes) counter.addPoints(index);
  return counter.result();
}

/** Counts the records that a view does not outline, into its pixels and `margin` more on every side. */
export function tallyUnoutlined(index: PointIndex, view: View, margin: number): Tally {
  return unoutlined(index, view, margin).result();
}

/** The same, and also the parts of outlines that are shown as dots. In `firsts`, such a part has its path's number. */
export function tallyDots(index: PointIndex, view: View, margin: number): Tally {
  const counter = unoutlined(index, view, margin);
  const shown = new OutlinesInView(index.outlines, view, margin);
  const addPart = (x: number, y: number, path: number): void => counter.add(x, y, path);
  for (const outline of shown.numbers) shown.partDots(outline, addPart);
  return counter.result();
}

function unoutlined(index: PointIndex, view: View, margin: number): Counter {
  const counter = new Counter(pixelLattice(view, margin), undefined);
  counter.addPoints(index, smallestShown(view));
  return counter;
}

/** Tiles all count in the same arrays: fresh ones cost more than the counting does. */
const REUSED_CELLS = 600 * 600;
let reused: Tally | undefined;

function reusedArrays(): Tally {
  reused ??= arraysFor(REUSED_CELLS);
  return reused;
}

function arraysFor(length: number): Tally {
  return { counts: new Uint32Array(length), cells: new Uint32Array(length), firsts: new Uint32Array(length) };
}

class Counter implements Tally {
  readonly counts: Uint32Array;
  readonly cells: Uint32Array;
  readonly firsts: Uint32Array;
  used = 0;
  readonly #lattice: Lattice;
  readonly #sums: Float64Array | undefined;

  constructor(lattice: Lattice, sums: Float64Array | undefined) {
    const length = lattice.columns * lattice.rows;
    const arrays = length > REUSED_CELLS ? arraysFor(length) : reusedArrays();
    this.counts = arrays.counts.subarray(0, length).fill(0);
    this.cells = arrays.cells;
    this.firsts = arrays.firsts;
    this.#lattice = lattice;
    this.#sums = sums;
  }

  result(): Tally {
    const { counts, cells, firsts, used } = this;
    return { counts, cells: cells.subarray(0, used), firsts: firsts.subarray(0, used) };
  }

  /** Leaves out each point whose outline is of the size class `tooLarge` or more. */
  addPoints(index: PointIndex, tooLarge = Infinity): void {
    const { positions, sizes, records } = index;
    const hasOutlines = sizes.length > 0;
    descend(
      index,
      (level, node) => !this.#settle(level, node, records.length, tooLarge),
      (first, end) => {
        for (let point = first; point < end; point++) {
          if (hasOutlines && (sizes[point] ?? 0) >= tooLarge) continue;
          this.add(positions[2 * point] ?? 0, positions[2 * point + 1] ?? 0, point);
        }
      },
    );
  }

  add(x: number, y: number, point: number): void {
    const { left, top, perX, perY, columns, rows } = this.#lattice;
    const column = (x - left) * perX + NUDGE;
    const row = (top - y) * perY + NUDGE;
    if (column < 0 || column >= columns || row < 0 || row >= rows) return;
    const cell = (row | 0) * columns + (column | 0);
    this.#count(cell, point, 1);
    if (this.#sums) addTo(this.#sums, cell, x, y);
  }

  /** Deals with a node that lies outside the lattice or within one cell, and says whether it did. */
  #settle({ boxes, sums, span, largest }: Level, node: number, total: number, tooLarge: number): boolean {
    const lattice = this.#lattice;
    const west = Math.floor(across(lattice, boxes[4 * node] ?? 0));
    const south = Math.floor(down(lattice, boxes[4 * node + 1] ?? 0));
    const east = Math.floor(across(lattice, boxes[4 * node + 2] ?? 0));
    const north = Math.floor(down(lattice, boxes[4 * node + 3] ?? 0));
    if (east < 0 || west >= lattice.columns || south < 0 || north >= lattice.rows) return true;
    if (west !== east || north !== south || (largest[node] ?? 0) >= tooLarge) return false;
    const cell = north * lattice.columns + west;
    this.#count(cell, node * span, Math.min(span, total - node * span));
    if (this.#sums) addTo(this.#sums, cell, sums[2 * node] ?? 0, sums[2 * node + 1] ?? 0);
    return true;
  }

  #count(cell: number, first: number, points: number): void {
    const before = this.counts[cell] ?? 0;
    this.counts[cell] = before + points;
    if (before > 0) return;
    this.cells[this.used] = cell;
    this.firsts[this.used] = first;
    this.used++;
  }
}

function addTo(sums: Float64Array, cell: number, x: number, y: number): void {
  sums[2 * cell] = (sums[2 * cell] ?? 0) + x;
  sums[2 * cell + 1] = (sums[2 * cell + 1] ?? 0) + y;
}
