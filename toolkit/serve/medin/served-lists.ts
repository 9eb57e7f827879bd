import { quote } from '../../../core/input-error.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { writeDeclaration } from '../../../providers/formats/declaration.ts';
import type { Dialect } from '../../../providers/protocols/medin/dialect.ts';
import {
  DATE_TARGETS,
  DOCUMENTED_LISTS,
  EXACT_MATCHING,
  EXTENSION_LIST,
  FIELD_TARGETS,
  memberOf,
  RECORD_LIMIT,
  TEXT_TARGETS,
  type Lists,
} from '../../../providers/protocols/medin/lists.ts';
import { badRequest } from '../bad-request.ts';
import type { Dataset } from '../../dataset.ts';
import { declarationFor } from '../declaration-for.ts';

const MEASURED_ORDERS = [
  'TextRelevance',
  'DatasetOrder',
  'DatasetStartDate',
  'DatasetEndDate',
  'DatasetUpdateOrder',
  'DiscoveryIngestDate',
  'Proximity',
  'ProximityNearMiss',
  'DataCentre',
  'DatasetResultsetPopularity',
] as const;

/** The term targets that MEDIN specified, in the order in which "MEDINTermTarget.1" and the rest count them. */
export const MEDIN_TARGETS = ['ResourceType', ...FIELD_TARGETS] as const;

export const ORDERS = [...MEASURED_ORDERS, 'Author', 'Parameter', ...MEDIN_TARGETS] as const;

/** The specification's examples search this, though its list leaves it out. */
export const ABSTRACT = 'Abstract';

const DOCUMENTED_SCOPES = ['MEDIN', 'NERC_DDC', 'NERC', 'DPPP'];

/** The first is the default. As in the specification, the MEDIN name is another for ISO 19115. */
export const FORMATS = ['ISO19115', 'MEDIN_v2.3.1', 'DIF_v9.4', 'DC'] as const;

export function servedLists({ about, scopes }: Dataset, dialect: Dialect, level: UserLevel): Lists {
  const { id, recordLimit } = about;
  const scopeNames = [...DOCUMENTED_SCOPES, ...(scopes?.namesFor(level) ?? [id])];
  const { TermTargetList, DateRangeTargetList } = DOCUMENTED_LISTS;
  return new Map(
    Object.entries({
      ...DOCUMENTED_LISTS,
      TermTargetList: [
        ...new Set([...TermTargetList, ...Object.values(TEXT_TARGETS), ABSTRACT, 'Grade', 'ListingDate']),
      ],
      DateRangeTargetList: [...DateRangeTargetList, DATE_TARGETS.COVERAGE],
      SpatialReferenceSystemList: ['EPSG:4326', 'EPSG:27700', 'EPSG:29903'],
      OrderByFieldList: ORDERS,
      ScopeList: scopeNames.filter(
        (name, index) => scopeNames.findIndex((other) => isSameScope(other, name)) === index,
      ),
      PresentFormatList: FORMATS,
      MetadataFormatList: FORMATS,
      OriginalFormatList: FORMATS,
      RecordDetailList:
        dialect === 'draft'
          ? ['Id', 'Brief', 'Summary']
          : ['DocumentSimple', 'DocumentBrief', 'DocumentSummary', 'DocumentFull'],
      [EXTENSION_LIST]: [
        EXACT_MATCHING,
        writeDeclaration(declarationFor(about, level)),
        ...(recordLimit ? [`${RECORD_LIMIT}${recordLimit}`] : []),
      ],
    }),
  );
}

export function isSameScope(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function keyOf<Key extends string>(
  names: Readonly<Record<Key, string>>,
  name: string,
): Key | undefined {
  for (const key in names) if (names[key] === name) return key;
  return undefined;
}

/** The member that a client means, however it is spelt. */
export function chosen<Member extends string>(
  element: string,
  value: string,
  members: readonly Member[] = [],
): Member {
  const member = members.find((each) => each === value) ?? memberOf(members, value);
  if (member !== undefined) return member;
  throw badRequest(`${quote(value)} is not a valid ${element}. Use one of: ${members.join(', ')}.`);
}
