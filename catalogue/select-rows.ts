import { enclosingBox, placeBox, planeOf, type Shape } from '../core/geo/shape.ts';
import { matcher, type Matcher } from '../core/query/matcher.ts';
import type { AdminCriterion, AreaCriterion, Query, TextCriterion } from '../core/query/query.ts';
import { mapInSteps, type Steps } from '../core/steps.ts';
import { words } from '../core/text/words.ts';
import { matchExpression } from './full-text.ts';
import type { RecordIndex } from './record-index.ts';
import { TRAITS, type Trait } from './traits.ts';

/** A byte for each row: 1 when it is selected. */
type Mask = Uint8Array;

/** SQLite cannot pause, so it is asked for no more words than this at once. */
const WORDS_AT_ONCE = 16;

/** The rows whose records `matcher(query)` accepts, in the index's order. */
export function* selectRows(index: RecordIndex, query: Query): Steps<Uint32Array> {
  const mask = yield* maskOf(index, query);
  const rows = new Uint32Array(mask.length);
  let count = 0;
  for (const row of index.order) if (mask[row]) rows[count++] = row;
  return rows.slice(0, count);
}

function maskOf(index: RecordIndex, query: Query): Steps<Mask> {
  return mark(index, query, new Uint8Array(index.order.length));
}

/** Selects a query's rows and leaves the others as they were, so that all the parts of an OR share one mask. */
function* mark(index: RecordIndex, query: Query, mask: Mask): Steps<Mask> {
  yield;
  switch (query.kind) {
    case 'or':
      for (const part of query.parts) yield* mark(index, part, mask);
      return mask;
    case 'and': {
      const all = new Uint8Array(mask.length).fill(1);
      for (const part of query.parts) {
        const these = yield* maskOf(index, part);
        for (let row = 0; row < all.length; row++) if (!these[row]) all[row] = 0;
      }
      return markWhere(mask, (row) => all[row] === 1);
    }
    case 'not': {
      const excluded = yield* maskOf(index, query.part);
      return markWhere(mask, (row) => excluded[row] === 0);
    }
    case 'uid':
      return markRows(mask, index.rowsWithUid(query.uid));
    case 'text':
      return yield* markText(index, query, mask);
    case 'field': {
      // The index knows a record's fields' words, but not which field each is in.
      const wanted = words(query.value).slice(0, WORDS_AT_ONCE);
      if (wanted.length === 0) return mask;
      const candidates = yield* index.rowsWithWords(matchExpression('fields', 'ALL', wanted), wanted.length);
      return markRows(mask, yield* index.filter(Uint32Array.from(candidates), matcher(query)));
    }
    case 'area':
      return yield* markArea(index, query, mask);
    case 'admin':
      return yield* markAdmin(index, query, mask);
    default:
      return markWhere(mask, yield* traitTest(index, TRAITS[query.kind], matcher(query)));
  }
}

function* markText(index: RecordIndex, criterion: TextCriterion, mask: Mask): Steps<Mask> {
  const { field, match, text } = criterion;
  const wanted = match === 'EXACT' ? words(text) : [...new Set(words(text))];
  const rowsFrom = (start: number): Steps<number[]> => {
    const some = wanted.slice(start, start + WORDS_AT_ONCE);
    return index.rowsWithWords(matchExpression(field, match, some), some.length);
  };
  if (match !== 'ANY' && wanted.length > WORDS_AT_ONCE) {
    // Few records have even the first of so many words, and those are read and put to the matcher.
    const candidates = Uint32Array.from(yield* rowsFrom(0));
    return markRows(mask, yield* index.filter(candidates, matcher(criterion)));
  }
  for (let start = 0; start < wanted.length; start += WORDS_AT_ONCE) markRows(mask, yield* rowsFrom(start));
  return mask;
}

function* markArea(index: RecordIndex, area: AreaCriterion, mask: Mask): Steps<Mask> {
  const { shape, relation } = area;
  if (relation === 'DOES_NOT_OVERLAP') {
    const touching = yield* maskOf(index, { ...area, relation: 'OVERLAPS' });
    const located = yield* index.extents('WGS84');
    return markWhere(mask, (row) => touching[row] === 0 && located.has(row));
  }
  return yield* markPlaced(index, shape, matcher(area), mask);
}

/**
 * Selects the rows that a shape holds, of those that are wanted. Most are settled by their extents, as the matcher
 * settles them. The records of the rest are read, and put to `matches`.
 */
function* markPlaced(
  index: RecordIndex,
  shape: Shape,
  matches: Matcher,
  mask: Mask,
  isWanted: (row: number) => boolean = () => true,
): Steps<Mask> {
  const box = enclosingBox(shape, planeOf(shape));
  if (!box) return mask;
  const doubtful: number[] = [];
  const extents = yield* index.extents(box.crs);
  yield* extents.eachOverlapping(box, (row, extent) => {
    const placing = isWanted(row) ? placeBox(extent, shape) : 'outside';
    if (placing === 'inside') mask[row] = 1;
    if (placing === 'unsure') doubtful.push(row);
  });
  return markRows(mask, yield* index.filter(Uint32Array.from(doubtful), matches));
}

function* markAdmin(index: RecordIndex, { boundary, ...byName }: AdminCriterion, mask: Mask): Steps<Mask> {
  markWhere(mask, yield* traitTest(index, 'places', matcher(byName)));
  if (!boundary) return mask;
  const namesNone = yield* traitTest(index, 'places', ({ places }) =>
    places.every(({ kind }) => kind !== byName.level),
  );
  const touchesBoundary = matcher({ kind: 'area', shape: boundary, relation: 'OVERLAPS' });
  return yield* markPlaced(index, boundary, touchesBoundary, mask, namesNone);
}

function* traitTest(index: RecordIndex, trait: Trait, matches: Matcher): Steps<(row: number) => boolean> {
  const { examples, codes } = yield* index.trait(trait);
  const verdicts = yield* mapInSteps(examples, matches);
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
