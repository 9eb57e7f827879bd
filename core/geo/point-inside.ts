import type { MultiPolygon } from 'geojson';
import type { Position } from './position.ts';

/**
 * A point well inside an area: the middle of the widest stretch along a line halfway up one of its parts.
 * Turf's `pointOnFeature` often gives a point on the edge, which a neighbouring area holds too.
 */
export function pointInside({ coordinates }: MultiPolygon): Position {
  let best: { width: number; point: Position } = { width: -1, point: [NaN, NaN] };
  for (const rings of coordinates) {
    const heights = (rings[0] ?? []).map(([, y = 0]) => y).sort((a, b) => a - b);
    const y = ((heights[0] ?? 0) + (heights.at(-1) ?? 0)) / 2;
    const crossings = rings.flatMap((ring) => crossingsOf(ring, y)).sort((a, b) => a - b);
    for (let at = 0; at < crossings.length; at += 2) {
      const [west = 0, east = 0] = crossings.slice(at, at + 2);
      if (east - west > best.width) best = { width: east - west, point: [(west + east) / 2, y] };
    }
  }
  return best.point;
}

function crossingsOf(ring: readonly number[][], y: number): number[] {
  return ring.flatMap(([x1 = 0, y1 = 0], at) => {
    const [x2 = x1, y2 = y1] = ring[at + 1] ?? [];
    return y1 > y === y2 > y ? [] : x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
  });
}
