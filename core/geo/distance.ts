// Distances in metres. On a national grid they are straight lines, as on a paper map.
import type { Box, Extent } from './box.ts';
import type { Position } from './position.ts';
import { turf } from './turf.ts';

export function gridDistance([x, y]: Position, [otherX, otherY]: Position): number {
  return Math.hypot(x - otherX, y - otherY);
}

/** Between two positions in one system. In degrees it follows the great circle. */
export function distanceBetween(a: Position, b: Position, crs: Box['crs']): number {
  return crs === 'WGS84' ? turf('distance')([...a], [...b], { units: 'meters' }) : gridDistance(a, b);
}

/** Between the nearest edges of two boxes in one system, and 0 if they touch. */
export function distanceBetweenEdges(a: Extent, b: Extent, crs: Box['crs']): number {
  const onA = nearestIn(a, [b.minX, b.minY]);
  return distanceBetween(onA, nearestIn(b, onA), crs);
}

function nearestIn({ minX, minY, maxX, maxY }: Extent, [x, y]: Position): Position {
  return [Math.min(Math.max(x, minX), maxX), Math.min(Math.max(y, minY), maxY)];
}
