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

  // A worker has no OSTN15, but the packed point shows what difference it makes here.
  const [trueX, trueY] = projection.place(page, point);
  const anchor = own.place(page, point);
  const [x, y] =
    staysStraight || Number.isNaN(trueX + anchor[0]) ? [NaN, NaN] : projection.from(anchor, bounds.crs);
  const [shiftX, shiftY] = [trueX - x || 0, trueY - y || 0];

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
