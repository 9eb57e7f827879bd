import { outlineOf, padded, type Box } from '../../../core/geo/box.ts';
import { convert } from '../../../core/geo/crs.ts';
import { enclosingBox, type Shape } from '../../../core/geo/shape.ts';
import { not } from '../../../core/query/combine.ts';
import type { AreaCriterion, Query } from '../../../core/query/query.ts';
import type { Offer } from '../../provider.ts';
import { memberOf, systemIn, type Lists } from './lists.ts';

/** About a metre, in degrees. */
const MARGIN = 2e-5;
const STEPS = 16;

/** An area as a box in a system that the service takes. */
export function offerArea({ shape, relation }: AreaCriterion, lists: Lists): Offer | undefined {
  const own = shape.type === 'circle' ? 'BRITISH_GRID' : shape.box.crs;
  const crs = systemIn(lists, own) === undefined ? 'WGS84' : own;
  const area = (box: Box, sent: AreaCriterion['relation']): Query => ({
    kind: 'area',
    shape: { type: 'box', box },
    relation: sent,
  });

  if (relation === 'DOES_NOT_OVERLAP') {
    // A record that misses the shape also misses any box inside it, so that box loses no match. The service
    // also returns records that have no position.
    const box = enclosedBox(shape, crs);
    return box && hasSize(box) ? { send: not(area(box, 'OVERLAPS')), fit: 'wider' } : undefined;
  }
  const box = enclosingBox(shape, crs);
  if (!box) return undefined;
  const sent = memberOf(lists.get('SpatialOperatorList'), relation) ? relation : 'OVERLAPS';
  // The specification wants north greater than south, and east greater than west.
  if (!hasSize(box)) return { send: area(padded(box, MARGIN), sent), fit: 'wider' };
  const isSame = shape.type === 'box' && crs === own && sent === relation;
  return { send: area(box, sent), fit: isSame ? 'exact' : 'wider' };
}

function enclosedBox(shape: Shape, crs: Box['crs']): Box | undefined {
  if (shape.type === 'polygon' || shape.type === 'area') return undefined;
  let box: Box;
  if (shape.type === 'box') box = shape.box;
  else {
    const [x, y] = shape.centre;
    box = padded({ minX: x, minY: y, maxX: x, maxY: y, crs: 'BRITISH_GRID' }, shape.metres * 0.7);
  }
  if (box.crs === crs) return box;

  // A grid's edges lean and curve in degrees, so each is taken at its innermost point.
  const outline = outlineOf(box, STEPS).map((position) => convert(position, box.crs, crs));
  const side = (index: number, axis: 0 | 1): number[] =>
    [...outline, ...outline].slice(index * STEPS, (index + 1) * STEPS + 1).map((position) => position[axis]);
  const inner = {
    minY: Math.max(...side(0, 1)),
    maxX: Math.min(...side(1, 0)),
    maxY: Math.min(...side(2, 1)),
    minX: Math.max(...side(3, 0)),
  };
  return padded({ ...inner, crs }, -MARGIN - (inner.maxY - inner.minY) / 1000);
}

function hasSize({ minX, minY, maxX, maxY }: Box): boolean {
  return minX < maxX && minY < maxY;
}
