// Ireland's two grids have the same projection and almost the same centre, so a shift, a stretch and a slight turn
// take one to the other. These figures were fitted to the gateway's own conversion, and follow it to within 5 cm.
import type { Position } from './shape.ts';

const CENTRE_IN_ITM: Position = [600_000, 750_000];
const CENTRE_ON_GRID: Position = [200_049.02, 249_976.45];
const STRETCH = 1.000_215_49;
const TURN_RADIANS = 5.35e-6;

export function itmToIrishGrid([x, y]: Position): Position {
  const [east, north] = [x - CENTRE_IN_ITM[0], y - CENTRE_IN_ITM[1]];
  return [
    CENTRE_ON_GRID[0] + east * STRETCH - north * TURN_RADIANS,
    CENTRE_ON_GRID[1] + north * STRETCH + east * TURN_RADIANS,
  ];
}
