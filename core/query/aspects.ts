import type { HeritageRecord } from '../record.ts';
import { textsOf } from './matcher.ts';
import type { Criterion } from './query.ts';

/** The parts of a record that criteria look at. A provider's records may carry some and not others. */
export const ASPECTS = [
  'text',
  'title',
  'types',
  'people',
  'places',
  'county',
  'district',
  'parish',
  'location',
  'years',
  'grade',
  'listed',
  'dates',
  'fields',
] as const;

export type Aspect = (typeof ASPECTS)[number];

const TEXT_ASPECTS = {
  any: 'text',
  what: 'text',
  title: 'title',
  type: 'types',
  who: 'people',
  place: 'places',
} as const;
const LEVEL_ASPECTS = { COUNTY: 'county', DISTRICT: 'district', PARISH: 'parish' } as const;
const ASPECT_LEVELS = { county: 'COUNTY', district: 'DISTRICT', parish: 'PARISH' } as const;
const OTHER_ASPECTS = {
  area: 'location',
  terms: 'types',
  years: 'years',
  grade: 'grade',
  listed: 'listed',
  date: 'dates',
  field: 'fields',
} as const;

/** The aspects of which any one lets the matcher judge a criterion. Empty when every record can be judged. */
export function aspectsFor(criterion: Criterion): Aspect[] {
  switch (criterion.kind) {
    case 'uid':
    case 'entities':
      return [];
    case 'text':
      return [TEXT_ASPECTS[criterion.field]];
    case 'admin':
      return criterion.boundary
        ? [LEVEL_ASPECTS[criterion.level], 'location']
        : [LEVEL_ASPECTS[criterion.level]];
    default:
      return [OTHER_ASPECTS[criterion.kind]];
  }
}

export function hasAspect(record: HeritageRecord, aspect: Aspect): boolean {
  switch (aspect) {
    case 'text':
      return textsOf(record, 'any').length > 0;
    case 'types':
    case 'people':
    case 'places':
    case 'fields':
      return Boolean(record[aspect]?.length);
    case 'county':
    case 'district':
    case 'parish':
      return record.places.some(({ kind }) => kind === ASPECT_LEVELS[aspect]);
    case 'location':
      return Boolean(record.location ?? record.bounds);
    case 'years':
      return record.spans.length > 0;
    default:
      return record[aspect] !== undefined;
  }
}
