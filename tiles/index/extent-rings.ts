import { intersection, outlineOf, type Box, type Extent } from '../../core/geo/box.ts';
import type { Position } from '../../core/geo/position.ts';
import { PROJECTIONS, type Projection } from '../geometry/projection.ts';
import type { PackedPoints } from '../pack-points.ts';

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

  // A worker thread lacks OSTN15, the exact conversion, so its results may be a few metres out. The packed point
  // was converted exactly. Convert it again here, and shift every corner by the difference.
  const [trueX, trueY] = projection.place(page, point);
  const anchor = own.place(page, point);
  const needsShift = !staysStraight && !Number.isNaN(trueX + anchor[0]);
  const [x, y] = needsShift ? projection.from(anchor, bounds.crs) : [trueX, trueY];
  // A point that has no place in the projection gives NaN, which means no shift.
  const shiftX = trueX - x || 0;
  const shiftY = trueY - y || 0;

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
