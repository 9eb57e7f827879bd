// Selects rows by where they are. Most are settled a run at a time, and most of the rest by their own extents, just
// as the matcher would settle them. An outline is read only when its box lies across the shape's edge.
import type { Box, Extent } from '../../core/geo/box.ts';
import type { Footprint } from '../../core/geo/footprint.ts';
import type { Placing } from '../../core/geo/region.ts';
import { placeBox, planeOf, type Shape } from '../../core/geo/shape.ts';
import type { Steps } from '../../core/steps.ts';
import { RowSet } from '../storage/row-set.ts';
import { boxAt, hasBoxAt } from './box-tree.ts';
import type { Positions } from './positions.ts';

/** `touches` or `liesWithin`. */
type Relation = (footprint: Footprint, shape: Shape) => boolean;

/** Those of some rows that stand in a relation to a shape. */
export function* rowsInShape(
  positions: Positions,
  shape: Shape,
  relation: Relation,
  among: RowSet,
): Steps<RowSet> {
  const crs = planeOf(shape);
  const { boxes, tree } = yield* positions.extents(crs);
  const rows = positions.rows();
  const place = (extent: Extent | undefined): Placing => placeBox(extent && inSystem(extent, crs), shape);
  const found = new RowSet(among.capacity);
  const doubtful: number[] = [];
  for (const { start, end, placing } of tree.runs(place)) {
    for (let at = start; at < end; at++) {
      const row = rows[at] ?? 0;
      if (!among.has(row) || !hasBoxAt(boxes, at)) continue;
      const own = placing === 'inside' ? placing : place(boxAt(boxes, at));
      if (own === 'inside') found.add(row);
      if (own === 'unsure') doubtful.push(row);
    }
    yield;
  }
  // Neighbouring rows share a block, so they are read in order.
  for (const row of Uint32Array.from(doubtful).sort()) {
    if (relation(positions.shape(row), shape)) found.add(row);
    yield;
  }
  return found;
}

/** Those of some rows that have a location or bounds. Each such row has an extent in degrees. */
export function* locatedRows(positions: Positions, among: RowSet): Steps<RowSet> {
  const { boxes } = yield* positions.extents('WGS84');
  const located = new RowSet(among.capacity);
  positions.rows().forEach((row, place) => {
    if (hasBoxAt(boxes, place) && among.has(row)) located.add(row);
  });
  return located;
}

function inSystem({ minX, minY, maxX, maxY }: Extent, crs: Box['crs']): Box {
  return { minX, minY, maxX, maxY, crs };
}
