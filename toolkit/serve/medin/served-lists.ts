import { quote } from '../../../core/input-error.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { writeDeclaration } from '../../../providers/formats/declaration.ts';
import type { Dialect } from '../../../providers/protocols/medin/dialect.ts';
import {
  DATE_TARGETS,
  DOCUMENTED_LISTS,
  EXACT_MATCHING,
  EXTENSION_LIST,
  memberOf,
  RECORD_LIMIT,
  TEXT_TARGETS,
  type Lists,
} from '../../../providers/protocols/medin/lists.ts';
import { badRequest } from '../bad-request.ts';
import type { DatasetFacts } from '../../dataset.ts';
import { declarationFor } from '../declaration-for.ts';

export const ORDERS = [
  'TextRelevance',
  'DatasetOrder',
  'DatasetStartDate',
  'DatasetEndDate',
  'DatasetUpdateOrder',
  'DiscoveryIngestDate',
  'Proximity',
  'ProximityNearMiss',
] as const;

/** The first is the default. As in the specification, the MEDIN name is another for ISO 19115. */
export const FORMATS = ['ISO19115', 'MEDIN_v2.3.1', 'DIF_v9.4', 'DC'] as const;

export function servedLists(about: DatasetFacts, dialect: Dialect, level: UserLevel): Lists {
  const { id, recordLimit } = about;
  const { TermTargetList, DateRangeTargetList } = DOCUMENTED_LISTS;
  return new Map(
    Object.entries({
      ...DOCUMENTED_LISTS,
      TermTargetList: [
        ...new Set([...TermTargetList, ...Object.values(TEXT_TARGETS), 'Grade', 'ListingDate']),
      ],
      DateRangeTargetList: [...DateRangeTargetList, DATE_TARGETS.COVERAGE],
      SpatialReferenceSystemList: ['EPSG:4326', 'EPSG:27700', 'EPSG:29903'],
      OrderByFieldList: ORDERS,
      ScopeList: [id],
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

/** The member that a client means, however it is spelt. */
export function chosen<Member extends string>(
  element: string,
  value: string,
  members: readonly Member[] = [],
): Member {
  const member = memberOf(members, value);
  if (member !== undefined) return member;
  throw badRequest(`${quote(value)} is not a valid ${element}. Use one of: ${members.join(', ')}.`);
}
