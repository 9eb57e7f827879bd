import type { TextCriterion } from '../../../core/query/query.ts';
import { placeSpellings } from '../../../core/text/place-key.ts';

/** Searches by words that between them find every spelling of a county, district or parish, and perhaps more. */
export function placeSearches(name: string): TextCriterion[] {
  return placeSpellings(name).map((text) => ({ kind: 'text', field: 'place', match: 'ALL', text }));
}
