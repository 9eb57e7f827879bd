// How far a record is from what was searched around. This is the API's `distance`.
import { centreOf } from '../geo/box.ts';
import { convertParts } from '../geo/convert-parts.ts';
import { distanceBetween } from '../geo/distance.ts';
import { Figure } from '../geo/figure.ts';
import { figureIn, type Footprint } from '../geo/footprint.ts';
import { NO_PARTS, pathOf } from '../geo/parts.ts';
import { planeOf, regionOf, type Shape } from '../geo/shape.ts';
import { conjunctsOf, type Query } from './query.ts';

export type Measure = (record: Footprint) => number | undefined;

const measures = new WeakMap<Shape, Measure>();

/**
 * Measures metres to a record's nearest edge, which is 0 from inside it. It starts from the centre of a circle, box
 * or polygon, or from the edge of a study area's own geometry. Undefined for a query that has no one area.
 */
export function measureFrom(query: Query): Measure | undefined {
  const shape = measuredShape(query);
  if (!shape) return undefined;
  const measure = measures.get(shape) ?? measureFromShape(shape);
  measures.set(shape, measure);
  return measure;
}

/** Of the areas that every match of a query must meet, the one that distances are measured from. */
export function measuredShape(query: Query): Shape | undefined {
  const shapes = conjunctsOf(query).flatMap((part) => (part.kind === 'area' ? [part.shape] : []));
  const ofType = (wanted: Shape['type']): Shape | undefined => shapes.find(({ type }) => type === wanted);
  return ofType('circle') ?? ofType('area') ?? shapes[0];
}

/** What distances start from, in the shape's own plane: a study area's geometry, or any other shape's centre. */
export function originOf(shape: Shape): Figure {
  return shape.type === 'area' || shape.type === 'circle'
    ? regionOf(shape).figure
    : new Figure({ ...NO_PARTS, points: pathOf([centreOf(shape.box)]) });
}

function measureFromShape(shape: Shape): Measure {
  const crs = planeOf(shape);
  const origin = originOf(shape);
  const onGrid =
    crs === 'BRITISH_GRID' ? origin : new Figure(convertParts(origin.parts, crs, 'BRITISH_GRID'));
  // A study area is left in degrees only when it reaches beyond the grid.
  const fitsGrid = !onGrid.isEmpty && (shape.type !== 'area' || crs !== 'WGS84');
  const centre = fitsGrid && shape.type !== 'area' ? centreOf(onGrid.extent) : undefined;
  let inDegrees: Figure | undefined;

  return (record) => {
    if (!record.location && !record.bounds) return undefined;
    // Most records are points, and a wide search measures hundreds of thousands, so they are spared a figure each.
    const { easting, northing } = record.location ?? {};
    if (centre && !record.bounds && easting !== undefined && northing !== undefined) {
      return Math.sqrt((easting - centre[0]) ** 2 + (northing - centre[1]) ** 2);
    }
    const figure = fitsGrid ? figureIn(record, 'BRITISH_GRID') : undefined;
    if (figure && !figure.isEmpty) return onGrid.distanceTo(figure);
    inDegrees ??= new Figure(convertParts(origin.parts, crs, 'WGS84'));
    return distanceOverGlobe(inDegrees, figureIn(record, 'WGS84'));
  };
}

/** Far from Britain there is no grid. The nearest positions are found in degrees, and joined by a great circle. */
function distanceOverGlobe(from: Figure, to: Figure): number | undefined {
  if (from.reaches(to, 0)) return 0;
  const facing = to.nearestPosition(centreOf(from.extent));
  const start = facing && from.nearestPosition(facing);
  const end = start && to.nearestPosition(start);
  return start && end && distanceBetween(start, end, 'WGS84');
}
