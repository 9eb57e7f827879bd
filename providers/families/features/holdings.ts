// Works out, from the roles of a table's columns, what its records hold and so what they can be searched by.
import { POSITION_ROLES, type ColumnMapping, type Role } from '../../../core/columns/column-mapping.ts';
import { ASPECTS, hasAspect, type Aspect } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { TextField } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Capabilities } from '../../provider.ts';
import type { Layer } from './feature-service.ts';

const WHAT: readonly Role[] = ['title', 'summary', 'description', 'otherNames', 'types'];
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
  location: { roles: POSITION_ROLES, criteria: ['where.near', 'where.box', 'where.polygon', 'where.area'] },
  years: { roles: ['periods', 'from', 'to', 'years'], criteria: ['when.period', 'when.years'] },
  grade: { roles: ['grade'], criteria: ['what.grade'] },
  listed: { roles: ['listed'], criteria: ['when.listed'] },
  dates: { roles: ['updated'], criteria: ['when.dates'] },
  fields: { roles: [], criteria: ['fields'] },
};

export interface Holdings extends Pick<Capabilities, 'carries' | 'criteria'> {
  /** What it has a column for, though no sampled record has a value there. */
  readonly unseen: readonly Aspect[];
}

/** What a table's records hold. It can list them all, so it can be searched by any of that. */
export function holdings(
  { roles, others }: ColumnMapping,
  { hasGeometry, isSampledWhole }: Layer,
  sampled: readonly HeritageRecord[],
): Holdings {
  const isSeen = (aspect: Aspect): boolean => sampled.some((record) => shows(record, aspect));
  const withoutRole: Partial<Record<Aspect, boolean>> = {
    location: hasGeometry,
    fields: others.length > 0,
    // A type may bring its own date: "CASTLE (MEDIEVAL)".
    years: isSeen('years'),
  };
  const withColumns = ASPECTS.filter(
    (aspect) => withoutRole[aspect] === true || USES[aspect].roles.some((role) => roles[role]),
  );
  // A sample may be fetched without its geometry, and an empty one shows nothing of any column.
  const blank = withColumns.filter(
    (aspect) => aspect !== 'location' && sampled.length > 0 && !isSeen(aspect),
  );
  const carries = isSampledWhole ? withColumns.filter((aspect) => !blank.includes(aspect)) : withColumns;
  const usable = ['uid', 'entities', ...carries.flatMap((aspect) => USES[aspect].criteria)];
  return {
    carries,
    criteria: CRITERION_NAMES.filter((name) => usable.includes(name)),
    unseen: isSampledWhole ? [] : blank,
  };
}

/** Periods are given their years later, by the gateway. */
function shows(record: HeritageRecord, aspect: Aspect): boolean {
  return hasAspect(record, aspect) || (aspect === 'years' && record.periods.length > 0);
}
