import type { Criterion } from './query.ts';

/** Criteria by their paths in the API's search input, which is how plans and configuration name them. */
export const CRITERION_NAMES = [
  'text',
  'title',
  'who',
  'uid',
  'entities',
  'fields',
  'where.near',
  'where.box',
  'where.polygon',
  'where.area',
  'where.county',
  'where.district',
  'where.parish',
  'where.place',
  'what.terms',
  'what.specificType',
  'what.text',
  'what.grade',
  'when.period',
  'when.years',
  'when.listed',
  'when.dates',
] as const;

export type CriterionName = (typeof CRITERION_NAMES)[number];

const NAMES = {
  any: 'text',
  title: 'title',
  who: 'who',
  what: 'what.text',
  type: 'what.specificType',
  place: 'where.place',
  circle: 'where.near',
  box: 'where.box',
  polygon: 'where.polygon',
  area: 'where.area',
  COUNTY: 'where.county',
  DISTRICT: 'where.district',
  PARISH: 'where.parish',
  uid: 'uid',
  entities: 'entities',
  field: 'fields',
  terms: 'what.terms',
  grade: 'what.grade',
  listed: 'when.listed',
  date: 'when.dates',
} as const;

export function criterionName(criterion: Criterion): CriterionName {
  switch (criterion.kind) {
    case 'text':
      return NAMES[criterion.field];
    case 'area':
      return NAMES[criterion.shape.type];
    case 'admin':
      return NAMES[criterion.level];
    case 'years':
      return criterion.period === undefined ? 'when.years' : 'when.period';
    default:
      return NAMES[criterion.kind];
  }
}
