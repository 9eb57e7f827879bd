import { intersection, outlineOf, type Box, type Extent } from '../../core/geo/box.ts';
import type { Position } from '../../core/geo/position.ts';
import { PROJECTIONS, type Projection } from '../geometry/projection.ts';
import type { PackedPoints } from '../pack-points.ts';
import { shiftToExact } from './project-outline.ts';

/** A side this long bends by a few metres under projection. */
const STRAIGHT_METRES = 15_000;

/** A record's bounds as they lie in a projection: one ring, none if it is off the map, two across the date line. */
export function extentRings(
  bounds: Box,
  page: PackedPoints,
  point: number,
  projection: Projection,
  mostSteps = 32,
): Position[][] {
  const inDegrees = bounds.crs === 'WGS84';
  const parts = inDegrees
    ? eitherSideOfDateLine(bounds).flatMap((part) => intersection(part, projection.domain) ?? [])
    : [bounds];
  const own = PROJECTIONS[bounds.crs];
  const staysStraight = own === projection || (inDegrees && projection === PROJECTIONS.WEB_MERCATOR);

  const [shiftX, shiftY] = staysStraight ? [0, 0] : shiftToExact(page, point, bounds.crs, projection);

  return parts.map((part) => {
    const metres = Math.max(part.maxX - part.minX, part.maxY - part.minY) * own.metresPerUnit;
    const steps = staysStraight ? 1 : Math.min(mostSteps, Math.max(1, Math.ceil(metres / STRAIGHT_METRES)));
    return outlineOf(part, steps).map((corner) => {
      const projected = projection.from(corner, bounds.crs);
      return [projected[0] + shiftX, projected[1] + shiftY];
    });
  });
}

function eitherSideOfDateLine(box: Extent): Extent[] {
  return box.minX <= box.maxX
    ? [box]
    : [
        { ...box, maxX: 180 },
        { ...box, minX: -180 },
      ];
}
