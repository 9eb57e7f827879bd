import { POSITION_ROLES, type ColumnMapping, type Role } from '../../../core/columns/column-mapping.ts';
import { ASPECTS, type Aspect } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { TextField } from '../../../core/query/query.ts';
import type { Capabilities } from '../../provider.ts';

const WHAT: readonly Role[] = ['title', 'summary', 'description', 'types'];
const PLACES: readonly Role[] = ['county', 'district', 'parish', 'locality'];

/** The roles behind `textsOf`. */
export const TEXT_ROLES: Readonly<Record<TextField, readonly Role[]>> = {
  any: [...WHAT, 'periods', ...PLACES, 'people'],
  what: WHAT,
  title: ['title'],
  type: ['types'],
  place: PLACES,
  who: ['people'],
};

/** The roles that give records each aspect, and the criteria that it lets the gateway judge. */
const USES: Readonly<Record<Aspect, readonly [readonly Role[], readonly CriterionName[]]>> = {
  text: [TEXT_ROLES.any, ['text', 'what.text']],
  title: [['title'], ['title']],
  types: [['types'], ['what.terms', 'what.specificType']],
  people: [['people'], ['who']],
  places: [PLACES, ['where.place']],
  county: [['county'], ['where.county']],
  district: [['district'], ['where.district']],
  parish: [['parish'], ['where.parish']],
  location: [POSITION_ROLES, ['where.near', 'where.box', 'where.polygon']],
  years: [
    ['periods', 'from', 'to', 'years'],
    ['when.period', 'when.years'],
  ],
  grade: [['grade'], ['what.grade']],
  listed: [['listed'], ['when.listed']],
  dates: [['updated'], ['when.dates']],
  fields: [[], ['fields']],
};

/** What a table's records hold. It can list them all, so it can be searched by any of that. */
export function holdings(
  { roles, others }: ColumnMapping,
  hasGeometry: boolean,
): Pick<Capabilities, 'carries' | 'criteria'> {
  const withoutRole: Partial<Record<Aspect, boolean>> = { location: hasGeometry, fields: others.length > 0 };
  const carries = ASPECTS.filter(
    (aspect) => withoutRole[aspect] === true || USES[aspect][0].some((role) => roles[role]),
  );
  const usable = ['uid', 'entities', ...carries.flatMap((aspect) => USES[aspect][1])];
  return { carries, criteria: CRITERION_NAMES.filter((name) => usable.includes(name)) };
}
