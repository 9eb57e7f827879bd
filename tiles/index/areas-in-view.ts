import { PROJECTIONS } from '../geometry/projection.ts';
import { pathOf, ringsInView, snap, type Path } from '../geometry/rings.ts';
import { across, down, groundResolution, onLadder, pixelLattice, type View } from '../geometry/view.ts';
import { unpackPrecision } from '../pack-points.ts';
import { descend, type Level, type PointIndex } from './point-index.ts';

/** In CSS pixels. Anything smaller would be all but hidden by its own dot. */
const SMALLEST_AREA = 14;

export type AreaKind = 'extent' | 'square';

/** Whether any of an index's points is imprecise enough to be drawn as a square at this scale. */
export function showsSquares({ levels }: PointIndex, view: View): boolean {
  return unpackPrecision(levels.at(-1)?.coarsest[0] ?? 0) >= smallestSquare(view);
}

/**
 * Gives the outline, in pixels, of each extent and of each square that an imprecise point stands for, if it
 * is large enough to see and may touch the view.
 */
export function areasInView(
  index: PointIndex,
  view: View,
  visit: (path: Path, kind: AreaKind, record: number) => void,
): void {
  const margin = 4 * view.scale;
  const lattice = pixelLattice(view);
  for (const ring of ringsInView(index.extents, lattice, margin, SMALLEST_AREA * view.scale)) {
    visit(pathOf(index.extents, ring, lattice), 'extent', index.extentRecords[ring] ?? 0);
  }

  const projection = PROJECTIONS[view.projection];
  const { steps } = projection;
  const smallest = smallestSquare(view);
  const reaches = (metres: number, minX: number, minY: number, maxX: number, maxY: number): boolean => {
    if (metres < smallest) return false;
    // Twice the nominal size allows for a square's being turned, and stretched in the far north.
    const reach = (2 * metres * steps) / projection.metresPerUnit;
    return (
      across(lattice, maxX + reach) > -margin &&
      across(lattice, minX - reach) < view.width + margin &&
      down(lattice, minY - reach) > -margin &&
      down(lattice, maxY + reach) < view.height + margin
    );
  };
  const enter = ({ boxes, coarsest }: Level, node: number): boolean => {
    const [minX = 0, minY = 0, maxX = 0, maxY = 0] = boxes.subarray(4 * node, 4 * node + 4);
    return reaches(unpackPrecision(coarsest[node] ?? 0), minX, minY, maxX, maxY);
  };
  descend(index, enter, (first, end) => {
    for (let point = first; point < end; point++) {
      const metres = unpackPrecision(index.precisions[point] ?? 0);
      const x = index.positions[2 * point] ?? 0;
      const y = index.positions[2 * point + 1] ?? 0;
      if (!reaches(metres, x, y, x, y)) continue;
      const [east, north] = projection.gridAxes([x / steps, y / steps]);
      const half = (metres * steps) / 2;
      const corner = (e: number, n: number): number[] => [
        snap(across(lattice, x + half * (e * east[0] + n * north[0]))),
        snap(down(lattice, y + half * (e * east[1] + n * north[1]))),
      ];
      visit(
        [...corner(-1, -1), ...corner(1, -1), ...corner(1, 1), ...corner(-1, 1)],
        'square',
        index.records[point] ?? 0,
      );
    }
  });
}

/** In metres. A reference to the metre names a point, not a square. */
function smallestSquare(view: View): number {
  return Math.max(2, onLadder(SMALLEST_AREA * groundResolution(view)));
}
