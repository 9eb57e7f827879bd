import type { Grade, HeritageRecord } from '../record.ts';
import { fold } from '../text/words.ts';
import { placeKey } from '../text/place-key.ts';

/** The facets that a `RecordTable` has columns for. */
export const TABLE_FACETS = ['TYPE', 'PERIOD', 'COUNTY', 'PARISH', 'GRADE', 'DISTRICT'] as const;
export type TableFacet = (typeof TABLE_FACETS)[number];

export const FACET_FIELDS = ['PROVIDER', ...TABLE_FACETS] as const;
export type FacetField = (typeof FACET_FIELDS)[number];

/** A record's values in one facet, as its provider spells them. */
export function facetValues(record: HeritageRecord, field: TableFacet): readonly string[] {
  switch (field) {
    case 'TYPE':
      return record.types;
    case 'PERIOD':
      return record.periods;
    case 'GRADE':
      return record.grade ? [gradeValue(record.grade)] : [];
    default:
      return record.places.filter(({ kind }) => kind === field).map(({ name }) => name);
  }
}

/**
 * The same for two values that differ only in case, accents or punctuation, and for two names of one place.
 * Empty for a value with no words.
 */
export function facetKey(field: TableFacet, value: string): string {
  const plain = value.replace(/['’]/g, '');
  return field === 'COUNTY' || field === 'DISTRICT' || field === 'PARISH' ? placeKey(plain) : fold(plain);
}

/** A grade as the API names it, which also keeps II* apart from II once punctuation is gone. */
export function gradeValue(grade: Grade): Exclude<Grade, 'II*' | 'B+'> | 'II_STAR' | 'B_PLUS' {
  if (grade === 'II*') return 'II_STAR';
  return grade === 'B+' ? 'B_PLUS' : grade;
}
