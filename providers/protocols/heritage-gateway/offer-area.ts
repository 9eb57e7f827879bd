import { centreOf, encloses, type Box } from '../../../core/geo/box.ts';
import { gridDistance } from '../../../core/geo/distance.ts';
import { NEAR_BRITAIN } from '../../../core/geo/location.ts';
import type { Position } from '../../../core/geo/position.ts';
import { enclosingBox, touches, type Shape } from '../../../core/geo/shape.ts';
import { anyOf } from '../../../core/query/combine.ts';
import { criteriaOf, type AreaCriterion } from '../../../core/query/query.ts';
import type { Offer } from '../../provider.ts';

type Circle = Extract<Shape, { type: 'circle' }>;

/** The only ranges that a provider need take (section 3.3.1). */
const RANGES = [100, 250, 500, 1000, 2000, 5000, 10_000];
/** The side of a square that the largest range covers, even after its centre is rounded to the metre. */
const CELL_METRES = 14_140;
const MAX_CIRCLES = 48;

/** A search message can state only a point on the British Grid, to the metre, and a range around it. */
export function offerArea({ shape, relation }: AreaCriterion, anyRange: boolean): Offer | undefined {
  const box = enclosingBox(shape, 'BRITISH_GRID');
  const reachesAbroad =
    shape.type !== 'circle' && shape.box.crs === 'WGS84' && !encloses(NEAR_BRITAIN, shape.box);
  if (relation === 'DOES_NOT_OVERLAP' || !box || reachesAbroad) return undefined;

  const wanted = shape.type === 'circle' ? shape : circleAround(box);
  const sent = statable(wanted, anyRange);
  if (!sent) return covering(shape, box);
  // One wide circle around a narrow corridor would be nearly all waste.
  const cells = shape.type === 'area' ? covering(shape, box) : undefined;
  const cellsArea = cells ? criteriaOf(cells.send).length * CELL_METRES ** 2 : Infinity;
  if (cellsArea < sent.metres ** 2) return cells;
  const isSame = sent.metres === wanted.metres && gridDistance(sent.centre, wanted.centre) === 0;
  // North of 1,000 km the 12-figure reference needs a 13th, which a provider may misread: so check its answer.
  const exact = isSame && wanted === shape && relation === 'OVERLAPS' && sent.centre[1] < 1_000_000;
  return { send: overlapping(sent), fit: exact ? 'exact' : 'wider' };
}

/** Cuts a large area into cells, and searches the circle around each one that it touches. */
function covering(shape: Shape, { minX, minY, maxX, maxY, crs }: Box): Offer | undefined {
  const columns = Math.ceil((maxX - minX) / CELL_METRES) || 1;
  const rows = Math.ceil((maxY - minY) / CELL_METRES) || 1;
  if (Math.max(columns, rows) > MAX_CIRCLES) return undefined;
  const x = (column: number): number => minX + ((maxX - minX) * column) / columns;
  const y = (row: number): number => minY + ((maxY - minY) * row) / rows;
  const circles: Circle[] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const cell = { minX: x(column), minY: y(row), maxX: x(column + 1), maxY: y(row + 1), crs };
      if (!touches({ bounds: cell }, shape)) continue;
      const circle = statable(circleAround(cell), false);
      if (!circle || circles.push(circle) > MAX_CIRCLES) return undefined;
    }
  }
  return circles.length > 0
    ? { send: anyOf(circles.map(overlapping)), fit: 'wider', costly: true }
    : undefined;
}

/** The smallest circle that a message can state and that holds the wanted one. */
function statable(wanted: Circle, anyRange: boolean): Circle | undefined {
  const onGrid = (metres: number, most: number): number => Math.min(Math.max(Math.round(metres), 0), most);
  const centre: Position = [onGrid(wanted.centre[0], 699_999), onGrid(wanted.centre[1], 1_299_999) || 1];
  const needed = wanted.metres + gridDistance(centre, wanted.centre);
  const metres = anyRange ? Math.ceil(needed) : RANGES.find((range) => range >= needed);
  return metres === undefined ? undefined : { type: 'circle', centre, metres };
}

/** A centimetre to spare keeps rounding from losing a record on the box's very corner. */
function circleAround(box: Box): Circle {
  const centre = centreOf(box);
  return { type: 'circle', centre, metres: gridDistance(centre, [box.minX, box.minY]) + 0.01 };
}

function overlapping(shape: Circle): AreaCriterion {
  return { kind: 'area', shape, relation: 'OVERLAPS' };
}
