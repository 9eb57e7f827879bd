import { across, down, NUDGE, type Lattice } from '../geometry/view.ts';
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

/** Tiles all count in the same arrays: fresh ones cost more than the counting does. */
const REUSED_CELLS = 600 * 600;
let reused: Tally | undefined;

function arraysFor(cells: number): Tally {
  const make = (length: number): Tally => ({
    counts: new Uint32Array(length),
    cells: new Uint32Array(length),
    firsts: new Uint32Array(length),
  });
  if (cells > REUSED_CELLS) return make(cells);
  reused ??= make(REUSED_CELLS);
  return { ...reused, counts: reused.counts.subarray(0, cells).fill(0) };
}

/**
 * Counts some indexes' points into a lattice, and adds their x and y to `sums`, two to a cell, if it is
 * given. A node that lies within one cell is taken whole. The result lasts only until the next call.
 */
export function tally(indexes: readonly PointIndex[], lattice: Lattice, sums?: Float64Array): Tally {
  const { left, top, perX, perY, columns, rows } = lattice;
  const { counts, cells, firsts } = arraysFor(columns * rows);
  let used = 0;

  const add = (cell: number, first: number, points: number, sumX: number, sumY: number): void => {
    const before = counts[cell] ?? 0;
    counts[cell] = before + points;
    if (before === 0) {
      cells[used] = cell;
      firsts[used++] = first;
    }
    if (!sums) return;
    sums[2 * cell] = (sums[2 * cell] ?? 0) + sumX;
    sums[2 * cell + 1] = (sums[2 * cell + 1] ?? 0) + sumY;
  };

  for (const index of indexes) {
    const { positions, records } = index;
    const enter = (level: Level, node: number): boolean => {
      const west = Math.floor(across(lattice, level.boxes[4 * node] ?? 0));
      const south = Math.floor(down(lattice, level.boxes[4 * node + 1] ?? 0));
      const east = Math.floor(across(lattice, level.boxes[4 * node + 2] ?? 0));
      const north = Math.floor(down(lattice, level.boxes[4 * node + 3] ?? 0));
      if (east < 0 || west >= columns || south < 0 || north >= rows) return false;
      if (west !== east || north !== south) return true;
      const first = node * level.span;
      const points = Math.min(level.span, records.length - first);
      add(north * columns + west, first, points, level.sums[2 * node] ?? 0, level.sums[2 * node + 1] ?? 0);
      return false;
    };
    descend(index, enter, (first, end) => {
      for (let point = first; point < end; point++) {
        const x = positions[2 * point] ?? 0;
        const y = positions[2 * point + 1] ?? 0;
        const column = (x - left) * perX + NUDGE;
        const row = (top - y) * perY + NUDGE;
        if (column < 0 || column >= columns || row < 0 || row >= rows) continue;
        add((row | 0) * columns + (column | 0), point, 1, x, y);
      }
    });
  }
  return { counts, cells: cells.subarray(0, used), firsts: firsts.subarray(0, used) };
}
