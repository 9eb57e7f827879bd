// EPSG puts latitude before longitude, and OGC services are meant to follow it. Many do not, and a box that is
// the wrong way round finds nothing without any error. So each order is tried on something that the service holds.
import type { Box } from '../../../core/geo/box.ts';

/** How a service wants a box written. */
export interface BoxSystem {
  readonly srsName: string;
  readonly isLatitudeFirst: boolean;
}

export const EPSG_4326 = 'urn:ogc:def:crs:EPSG::4326';

/** The ways to write a box in degrees, with the standard one first. */
export function bothOrders(srsName: string): BoxSystem[] {
  const isStandard = !/crs.?84$/i.test(srsName);
  return [isStandard, !isStandard].map((isLatitudeFirst) => ({ srsName, isLatitudeFirst }));
}

export function exchanged(box: Box): Box {
  return { ...box, minX: box.minY, minY: box.minX, maxX: box.maxY, maxY: box.maxX };
}

export function cornersOf(box: Box, { isLatitudeFirst }: BoxSystem): [lower: string[], upper: string[]] {
  const { minX, minY, maxX, maxY } = isLatitudeFirst ? exchanged(box) : box;
  const corner = (...ordinates: number[]): string[] => ordinates.map((ordinate) => ordinate.toFixed(6));
  return [corner(minX, minY), corner(maxX, maxY)];
}
