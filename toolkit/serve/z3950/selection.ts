import { intersection, type Extent } from '../../../core/geo/box.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { matcher, type Matcher } from '../../../core/query/matcher.ts';
import { conjunctsOf, type Query } from '../../../core/query/query.ts';

/** The records that a Type-1 query asks for. Where a `Query` cannot say it, as with truncation, `query` finds more. */
export interface Selection {
  readonly query: Query;
  /** The whole test, when `query` is not exact. */
  readonly keep?: Matcher;
}

export function combine(operator: 'and' | 'or' | 'and-not', left: Selection, right: Selection): Selection {
  const query = combineQueries(operator, left.query, right);
  if (!left.keep && !right.keep) return { query };
  const [a, b] = [left.keep ?? matcher(left.query), right.keep ?? matcher(right.query)];
  if (operator === 'or') return { query, keep: (record) => a(record) || b(record) };
  return { query, keep: (record) => a(record) && b(record) === (operator === 'and') };
}

function combineQueries(operator: 'and' | 'or' | 'and-not', left: Query, right: Selection): Query {
  if (operator === 'or') return anyOf([left, right.query]);
  if (operator === 'and') return withBoxesMerged(allOf([left, right.query]));
  return right.keep ? left : allOf([left, not(right.query)]);
}

/** Beyond any easting, northing or year. It stands for the open side of a range. */
export const FAR = 100_000_000;

const SIDES = ['minX', 'minY', 'maxX', 'maxY'] as const;

/**
 * A box arrives as four half-planes, each of which holds much of the table. As one box it is a quick look-up.
 * Two that limit the same side belong to different boxes, and an outline may touch both without touching their overlap.
 */
function withBoxesMerged(query: Query): Query {
  const parts = conjunctsOf(query);
  const boxes = parts.flatMap((part) =>
    part.kind === 'area' && part.relation === 'OVERLAPS' && part.shape.type === 'box'
      ? { part, box: part.shape.box }
      : [],
  );
  const [earlier, latest] = boxes.slice(-2);
  if (!earlier || !latest || earlier.box.crs !== latest.box.crs || limitSameSide(earlier.box, latest.box))
    return query;
  const common = intersection(earlier.box, latest.box);
  if (!common) return query;
  const merged: Query = { ...latest.part, shape: { type: 'box', box: { ...common, crs: latest.box.crs } } };
  return allOf([...parts.filter((part) => part !== earlier.part && part !== latest.part), merged]);
}

function limitSameSide(one: Extent, other: Extent): boolean {
  return SIDES.some((side) => Math.abs(one[side]) < FAR && Math.abs(other[side]) < FAR);
}
