import { centreOf } from '../geo/box.ts';
import { convert } from '../geo/crs.ts';
import { distanceBetween, gridDistance } from '../geo/distance.ts';
import { isNearBritain } from '../geo/location.ts';
import { extentIn, type Footprint } from '../geo/shape.ts';
import { conjunctsOf, type Query } from './query.ts';

export type Measure = (record: Footprint) => number | undefined;

/** Measures metres from the centre of a query's area. Undefined for a query that has no one area. */
export function measureFrom(query: Query): Measure | undefined {
  const shapes = conjunctsOf(query).flatMap((part) => (part.kind === 'area' ? [part.shape] : []));
  const shape = shapes.find(({ type }) => type === 'circle') ?? shapes[0];
  if (!shape) return undefined;
  const [centre, crs] =
    shape.type === 'circle' ? [shape.centre, 'BRITISH_GRID' as const] : [centreOf(shape.box), shape.box.crs];
  const degrees = convert(centre, crs, 'WGS84');
  const onGrid = isNearBritain(degrees) ? convert(centre, crs, 'BRITISH_GRID') : undefined;

  return ({ location, bounds }) => {
    if (onGrid && location?.easting !== undefined && location.northing !== undefined) {
      return gridDistance([location.easting, location.northing], onGrid);
    }
    const extent = extentIn(location ? { location } : { bounds }, 'WGS84');
    return extent && distanceBetween(degrees, centreOf(extent), 'WGS84');
  };
}
