import { across, down, type Lattice } from '../geometry/view.ts';
import { descend, type Level, type PointIndex } from './point-index.ts';

const COARSE_SPAN = 512;

/** Visits each point that lies in a lattice. */
export function pointsIn(
  index: PointIndex,
  lattice: Lattice,
  visit: (point: number, x: number, y: number) => void,
): void {
  descend(
    index,
    (level, node) => touchesLattice(level, node, lattice),
    (first, end) => {
      for (let point = first; point < end; point++) {
        const x = index.positions[2 * point] ?? 0;
        const y = index.positions[2 * point + 1] ?? 0;
        const column = across(lattice, x);
        const row = down(lattice, y);
        if (column >= 0 && column < lattice.columns && row >= 0 && row < lattice.rows) visit(point, x, y);
      }
    },
  );
}

/** No fewer than the points in a lattice, and quick to find. */
export function roughCount(index: PointIndex, lattice: Lattice): number {
  let count = 0;
  descend(
    index,
    (level, node) => {
      if (!touchesLattice(level, node, lattice)) return false;
      if (level.span > COARSE_SPAN) return true;
      count += level.span;
      return false;
    },
    () => undefined,
  );
  return count;
}

function touchesLattice({ boxes }: Level, node: number, lattice: Lattice): boolean {
  return (
    across(lattice, boxes[4 * node] ?? 0) < lattice.columns &&
    down(lattice, boxes[4 * node + 1] ?? 0) >= 0 &&
    across(lattice, boxes[4 * node + 2] ?? 0) >= 0 &&
    down(lattice, boxes[4 * node + 3] ?? 0) < lattice.rows
  );
}
