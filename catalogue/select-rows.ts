import { enclosingBox, placeBox, planeOf, type Shape } from '../core/geo/shape.ts';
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
  return markPlaced(index, shape, matcher(area), mask);
}

/**
 * Selects the rows that a shape holds, of those that are wanted. Most are settled by their extents, as the matcher
 * settles them. The records of the rest are read, and put to `matches`.
 */
function markPlaced(
  index: RecordIndex,
  shape: Shape,
  matches: Matcher,
  mask: Mask,
  isWanted: (row: number) => boolean = () => true,
): Mask {
  const box = enclosingBox(shape, planeOf(shape));
  if (!box) return mask;
  const doubtful: number[] = [];
  index.extents(box.crs).eachOverlapping(box, (row, extent) => {
    const placing = isWanted(row) ? placeBox(extent, shape) : 'outside';
    if (placing === 'inside') mask[row] = 1;
    if (placing === 'unsure') doubtful.push(row);
  });
  return markRows(mask, index.filter(Uint32Array.from(doubtful), matches));
}

function markAdmin(index: RecordIndex, { boundary, ...byName }: AdminCriterion, mask: Mask): Mask {
  markWhere(mask, traitTest(index, 'places', matcher(byName)));
  if (!boundary) return mask;
  const namesNone = traitTest(index, 'places', ({ places }) =>
    places.every(({ kind }) => kind !== byName.level),
  );
  const touchesBoundary = matcher({ kind: 'area', shape: boundary, relation: 'OVERLAPS' });
  return markPlaced(index, boundary, touchesBoundary, mask, namesNone);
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
