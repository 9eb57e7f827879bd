import type { HeritageRecord } from '../core/record.ts';

/**
 * The parts of a record that take few distinct values across a table, by the criterion that looks at each.
 * The index keeps each distinct value once, so a search runs the matcher on those and not on every record.
 */
export const TRAITS = {
  entities: 'entity',
  terms: 'types',
  admin: 'places',
  years: 'spans',
  grade: 'grade',
  listed: 'listed',
  date: 'dates',
} as const;

export type Trait = (typeof TRAITS)[keyof typeof TRAITS];

/** A trait's value as the JSON of a record that has nothing else. */
export function traitOf(record: HeritageRecord, trait: Trait): string {
  // Localities are nearly all distinct, and only text searches look at them.
  const value = trait === 'places' ? record.places.filter(({ kind }) => kind !== 'LOCALITY') : record[trait];
  const isEmpty = value === undefined || (Array.isArray(value) && value.length === 0);
  return isEmpty ? '{}' : `{"${trait}":${JSON.stringify(value)}}`;
}
