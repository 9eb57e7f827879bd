// Works out, from the roles of a table's columns, what its records hold and so what they can be searched by.
import { POSITION_ROLES, type ColumnMapping, type Role } from '../../../core/columns/column-mapping.ts';
import { ASPECTS, type Aspect } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { TextField } from '../../../core/query/query.ts';
import type { Capabilities } from '../../provider.ts';

const WHAT: readonly Role[] = ['title', 'summary', 'description', 'types'];
const PLACES: readonly Role[] = ['county', 'district', 'parish', 'locality'];

/** The column roles that supply each text field. They must agree with `textsOf`, which the matcher uses. */
export const TEXT_ROLES: Readonly<Record<TextField, readonly Role[]>> = {
  any: [...WHAT, 'periods', ...PLACES, 'people'],
  what: WHAT,
  title: ['title'],
  type: ['types'],
  place: PLACES,
  who: ['people'],
};

interface AspectUse {
  /** A column in any of these roles gives records the aspect. */
  readonly roles: readonly Role[];
  /** The criteria that the gateway can then judge. */
  readonly criteria: readonly CriterionName[];
}

const USES: Readonly<Record<Aspect, AspectUse>> = {
  text: { roles: TEXT_ROLES.any, criteria: ['text', 'what.text'] },
  title: { roles: ['title'], criteria: ['title'] },
  types: { roles: ['types'], criteria: ['what.terms', 'what.specificType'] },
  people: { roles: ['people'], criteria: ['who'] },
  places: { roles: PLACES, criteria: ['where.place'] },
  county: { roles: ['county'], criteria: ['where.county'] },
  district: { roles: ['district'], criteria: ['where.district'] },
  parish: { roles: ['parish'], criteria: ['where.parish'] },
  location: { roles: POSITION_ROLES, criteria: ['where.near', 'where.box', 'where.polygon'] },
  years: { roles: ['periods', 'from', 'to', 'years'], criteria: ['when.period', 'when.years'] },
  grade: { roles: ['grade'], criteria: ['what.grade'] },
  listed: { roles: ['listed'], criteria: ['when.listed'] },
  dates: { roles: ['updated'], criteria: ['when.dates'] },
  fields: { roles: [], criteria: ['fields'] },
};

/** What a table's records hold. It can list them all, so it can be searched by any of that. */
export function holdings(
  { roles, others }: ColumnMapping,
  hasGeometry: boolean,
): Pick<Capabilities, 'carries' | 'criteria'> {
  const withoutRole: Partial<Record<Aspect, boolean>> = { location: hasGeometry, fields: others.length > 0 };
  const carries = ASPECTS.filter(
    (aspect) => withoutRole[aspect] === true || USES[aspect].roles.some((role) => roles[role]),
  );
  const usable = ['uid', 'entities', ...carries.flatMap((aspect) => USES[aspect].criteria)];
  return { carries, criteria: CRITERION_NAMES.filter((name) => usable.includes(name)) };
}
