import type { Box } from '../core/geo/box.ts';
import { enclosingBox, isPoint, liesWithin, touches, type Shape } from '../core/geo/shape.ts';
import { matcher, type Matcher } from '../core/query/matcher.ts';
import type { AdminCriterion, AreaCriterion, Query } from '../core/query/query.ts';
import { matchExpression } from './full-text.ts';
import type { RecordIndex } from './record-index.ts';
import { TRAITS, type Trait } from './traits.ts';

/** A byte for each row: 1 when it is selected. */
type Mask = Uint8Array;

/** The rows whose records `matcher(query)` accepts, in the index's order. */
export function selectRows(index: RecordIndex, query: Query): Uint32Array {
  const mask = maskOf(index, query);
  const rows = new Uint32Array(mask.length);
  let count = 0;
  for (const row of index.order) if (mask[row]) rows[count++] = row;
  return rows.slice(0, count);
}

function maskOf(index: RecordIndex, query: Query): Mask {
  return mark(index, query, new Uint8Array(index.order.length));
}

/** Selects a query's rows and leaves the others as they were, so that all the parts of an OR share one mask. */
function mark(index: RecordIndex, query: Query, mask: Mask): Mask {
  switch (query.kind) {
    case 'or':
      for (const part of query.parts) mark(index, part, mask);
      return mask;
    case 'and': {
      const all = new Uint8Array(mask.length).fill(1);
      for (const part of query.parts) {
        const these = maskOf(index, part);
        for (let row = 0; row < all.length; row++) if (!these[row]) all[row] = 0;
      }
      return markWhere(mask, (row) => all[row] === 1);
    }
    case 'not': {
      const excluded = maskOf(index, query.part);
      return markWhere(mask, (row) => excluded[row] === 0);
    }
    case 'uid':
      return markRows(mask, index.rowsWithUid(query.uid));
    case 'text':
      return markRows(mask, index.rowsWithWords(matchExpression(query.field, query.match, query.text)));
    case 'field': {
      // The index knows a record's fields' words, but not which field each is in.
      const candidates = index.rowsWithWords(matchExpression('fields', 'ALL', query.value));
      return markRows(mask, index.filter(Uint32Array.from(candidates), matcher(query)));
    }
    case 'area':
      return markArea(index, query, mask);
    case 'admin':
      return markAdmin(index, query, mask);
    default:
      return markWhere(mask, traitTest(index, TRAITS[query.kind], matcher(query)));
  }
}

function markArea(index: RecordIndex, area: AreaCriterion, mask: Mask): Mask {
  const { shape, relation } = area;
  if (relation === 'DOES_NOT_OVERLAP') {
    const touching = maskOf(index, { ...area, relation: 'OVERLAPS' });
    const located = index.extents('WGS84');
    return markWhere(mask, (row) => touching[row] === 0 && located.has(row));
  }
  const doubtful: number[] = [];
  eachNear(index, shape, (row, bounds) => {
    if (!(relation === 'WITHIN' ? liesWithin : touches)({ bounds }, shape)) return;
    // A box on a grid may be only the British part of a record's bounds, which need not then lie within.
    const isSure =
      relation === 'WITHIN' ? bounds.crs === 'WGS84' || isPoint(bounds) : surelyTouches(bounds, shape);
    if (isSure) mask[row] = 1;
    else doubtful.push(row);
  });
  return markRows(mask, index.filter(Uint32Array.from(doubtful), matcher(area)));
}

/** A box that was converted is larger than the record's own, which need not reach a shape that it only grazes. */
function surelyTouches(bounds: Box, shape: Shape): boolean {
  return isPoint(bounds) || (shape.type !== 'polygon' && liesWithin({ bounds }, shape));
}

/** Visits the rows in a shape's own box, each with its extent in the shape's own system, as the matcher has it. */
function eachNear(index: RecordIndex, shape: Shape, visit: (row: number, bounds: Box) => void): void {
  const box = enclosingBox(shape, shape.type === 'circle' ? 'BRITISH_GRID' : shape.box.crs);
  if (box) index.extents(box.crs).eachOverlapping(box, visit);
}

function markAdmin(index: RecordIndex, { boundary, ...byName }: AdminCriterion, mask: Mask): Mask {
  markWhere(mask, traitTest(index, 'places', matcher(byName)));
  if (!boundary) return mask;
  const namesNone = traitTest(index, 'places', ({ places }) =>
    places.every(({ kind }) => kind !== byName.level),
  );
  const doubtful: number[] = [];
  eachNear(index, boundary, (row, bounds) => {
    if (!namesNone(row) || !touches({ bounds }, boundary)) return;
    if (surelyTouches(bounds, boundary)) mask[row] = 1;
    else doubtful.push(row);
  });
  return markRows(
    mask,
    index.filter(Uint32Array.from(doubtful), (record) => touches(record, boundary)),
  );
}

function traitTest(index: RecordIndex, trait: Trait, matches: Matcher): (row: number) => boolean {
  const { examples, codes } = index.trait(trait);
  const verdicts = examples.map(matches);
  return (row) => verdicts[codes[row] ?? 0] ?? false;
}

function markWhere(mask: Mask, test: (row: number) => boolean): Mask {
  for (let row = 0; row < mask.length; row++) if (test(row)) mask[row] = 1;
  return mask;
}

function markRows(mask: Mask, rows: Iterable<number>): Mask {
  for (const row of rows) mask[row] = 1;
  return mask;
}
