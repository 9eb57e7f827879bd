// Where a provider hands over only so many records of one search, its area is divided until each piece fits.
import type { Box } from '../../../core/geo/box.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import type { Query } from '../../../core/query/query.ts';
import type { Capabilities } from '../../../providers/provider.ts';

/** Britain, Ireland and their seas. What lies beyond is not reached, and shows as missing from the count. */
export const WHOLE_AREA: Box = {
  minX: -300_000,
  minY: -200_000,
  maxX: 900_000,
  maxY: 1_400_000,
  crs: 'BRITISH_GRID',
};

/** In metres. More records than fit at one spot cannot be told apart by area. */
const SMALLEST_SIDE = 2;
/** A circle around a box, with its range rounded up, is not as many times as wide as this. */
const WIDEST_SEARCH = 4;

/** A search for at least all that touches a box. Undefined if the provider cannot be asked that. */
export function searchOfBox(box: Box, capabilities: Capabilities): Query | undefined {
  const offer = capabilities.offer({ kind: 'area', shape: { type: 'box', box }, relation: 'OVERLAPS' });
  return offer && capabilities.accepts(offer.send) ? offer.send : undefined;
}

/**
 * Four boxes that share their edges. None for a box that is too small to divide, or whose search was so much wider
 * than itself that its quarters' would be no narrower. A protocol that cannot state a point off the grid reaches such
 * a box with a wide circle from the grid's edge.
 */
export function quartersOf(box: Box, search: Query): Box[] {
  const { minX, minY, maxX, maxY } = box;
  const searched = (search.kind === 'area' ? enclosingBox(search.shape, box.crs) : undefined) ?? box;
  const isTooWide = searched.maxX - searched.minX > WIDEST_SEARCH * Math.max(maxX - minX, maxY - minY);
  if (isTooWide || Math.min(maxX - minX, maxY - minY) < SMALLEST_SIDE) return [];
  const [x, y] = [Math.round((minX + maxX) / 2), Math.round((minY + maxY) / 2)];
  return [
    { ...box, maxX: x, maxY: y },
    { ...box, minX: x, maxY: y },
    { ...box, maxX: x, minY: y },
    { ...box, minX: x, minY: y },
  ];
}
