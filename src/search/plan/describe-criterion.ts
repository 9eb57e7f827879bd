import { criterionName, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { Criterion } from '../../../core/query/query.ts';

const WORDING: Record<CriterionName, string> = {
  text: 'text',
  title: 'title',
  who: 'person',
  uid: 'reference number',
  entities: 'kind of record',
  fields: 'named field',
  'where.near': 'distance',
  'where.box': 'area',
  'where.polygon': 'area',
  'where.area': 'area',
  'where.county': 'county',
  'where.district': 'district',
  'where.parish': 'parish',
  'where.place': 'place name',
  'what.terms': 'thesaurus term',
  'what.specificType': 'type',
  'what.text': 'description',
  'what.grade': 'grade',
  'when.period': 'period',
  'when.years': 'years',
  'when.listed': 'listing date',
  'when.dates': 'date',
};

/** A criterion in words for an end user, to follow "searched by". */
export function describeCriterion(criterion: Criterion): string {
  return criterion.kind === 'field' ? `the field "${criterion.name}"` : WORDING[criterionName(criterion)];
}
