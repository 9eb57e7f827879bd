// Writes a result's state for the store, and reads it back. A plan can have two hundred requests that all hold the
// same large polygon. The session already stores the query, so such a state refers to its criteria by number.
import { queryKey } from '../../../core/query/query-key.ts';
import { criteriaOf, isCriterion, type Criterion, type Query } from '../../../core/query/query.ts';
import type { RequestProgress, ResultState } from './result-state.ts';

/** A state is written out in full, as version 0.1 wrote all of them, unless that could take more than this. */
const MOST_PLAIN_CHARACTERS = 4096;

/** A query with each criterion replaced by its place in a list: the question's own criteria, and then `extra`. */
type Numbered =
  number | { readonly not: number } | { readonly kind: 'and' | 'or'; readonly parts: readonly Numbered[] };

interface NumberedState extends Omit<ResultState, 'requests'> {
  readonly format: 2;
  /** The criteria that the plan made for itself, such as a wider circle. */
  readonly extra: readonly Criterion[];
  readonly requests: readonly (Omit<RequestProgress, 'send' | 'filter'> & {
    send: Numbered;
    filter: Numbered;
  })[];
}

export type StoredState = (ResultState & { readonly format?: undefined }) | NumberedState;

export function toStored(state: ResultState, asked: Query): StoredState {
  const own = criteriaOf(asked);
  const isSmall = state.requests.length * queryKey(asked).length <= MOST_PLAIN_CHARACTERS;
  if (isSmall && !own.some(hasPolygon)) return state;

  const places = new Map(own.map((criterion, place) => [queryKey(criterion), place]));
  const extra: Criterion[] = [];
  const placeOf = (criterion: Criterion): number => {
    const known = places.get(queryKey(criterion));
    if (known !== undefined) return known;
    const place = own.length + extra.length;
    places.set(queryKey(criterion), place);
    extra.push(criterion);
    return place;
  };
  const numbered = (query: Query): Numbered => {
    if (isCriterion(query)) return placeOf(query);
    return query.kind === 'not'
      ? { not: placeOf(query.part) }
      : { kind: query.kind, parts: query.parts.map(numbered) };
  };
  const requests = state.requests.map((request) => ({
    ...request,
    send: numbered(request.send),
    filter: numbered(request.filter),
  }));
  return { ...state, format: 2, extra, requests };
}

/** `asked` must have the same key as the query that the state was written with. */
export function fromStored(stored: StoredState, asked: Query): ResultState {
  if (stored.format === undefined) return stored;
  const all = [...criteriaOf(asked), ...stored.extra];
  const criterionAt = (place: number): Criterion => {
    const criterion = all[place];
    if (!criterion) throw new RangeError(`A stored result names criterion ${place} of ${all.length}.`);
    return criterion;
  };
  const whole = (query: Numbered): Query => {
    if (typeof query === 'number') return criterionAt(query);
    return 'not' in query
      ? { kind: 'not', part: criterionAt(query.not) }
      : { kind: query.kind, parts: query.parts.map(whole) };
  };
  const requests = stored.requests.map((request) => ({
    ...request,
    send: whole(request.send),
    filter: whole(request.filter),
  }));
  const plain = { ...stored, format: undefined, extra: undefined, requests };
  return plain;
}

function hasPolygon(criterion: Criterion): boolean {
  if (criterion.kind === 'admin') return criterion.boundary !== undefined;
  return criterion.kind === 'area' && criterion.shape.type !== 'box' && criterion.shape.type !== 'circle';
}
