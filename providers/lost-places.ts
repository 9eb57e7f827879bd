// A provider may lose one of the fields that name its counties, districts or parishes, and keep another. A place is
// then sought among too few names, whether the provider is searched live or from a copy.
import { criteriaOf, type AdminCriterion, type Query } from '../core/query/query.ts';

export type PlaceLevel = AdminCriterion['level'];

const LOST_PLACES =
  'The provider no longer has one of the fields that named its places, so some records may not have been found.';

/** What to tell the user, if a search names a place at one of the levels that have lost a field. */
export function lostPlacesCaveat(query: Query, levels: readonly PlaceLevel[] = []): string | undefined {
  const isAffected = criteriaOf(query).some((part) => part.kind === 'admin' && levels.includes(part.level));
  return isAffected ? LOST_PLACES : undefined;
}
