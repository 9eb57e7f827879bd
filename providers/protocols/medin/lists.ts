import type { Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import type { DateCriterion, TextField } from '../../../core/query/query.ts';
import { words } from '../../../core/text/words.ts';

/** A service's controlled lists, by name. */
export type Lists = ReadonlyMap<string, readonly string[]>;

export const DATE_OPERATORS: Readonly<Record<DateCriterion['operator'], string>> = {
  EQUALS: 'Equals',
  DOES_NOT_EQUAL: 'DoesNotEqual',
  ON_OR_BEFORE: 'OnOrBefore',
  ON_OR_AFTER: 'OnOrAfter',
  BEFORE: 'Before',
  AFTER: 'After',
};

export const TEMPORAL_COVERAGE = 'TemporalCoverage';

/** DayCoverage is the toolkit's own: the days that a record states, without the years of its phases. */
export const DATE_TARGETS: Readonly<Record<DateCriterion['target'], string>> = {
  COVERAGE: 'DayCoverage',
  LAST_REVISION: 'LastRevisionDate',
  INGEST: 'DiscoveryIngestDate',
  METADATA_UPDATE: 'MetadataUpdateDate',
};

/** The term target for each of a record's texts. Title, Subject and Place are the toolkit's own. */
export const TEXT_TARGETS: Readonly<Record<TextField, string>> = {
  any: 'FullText',
  who: 'Author',
  type: 'Parameter',
  title: 'Title',
  what: 'Subject',
  place: 'Place',
};

/** The standard term targets that search a field of the same name. */
export const FIELD_TARGETS = [
  'TopicCategory',
  'Lineage',
  'PublicAccessLimits',
  'DataOriginator',
  'DataFormat',
] as const;

/** By this list the toolkit's server says that it matches as the gateway does, what it holds and what limit it has. */
export const EXTENSION_LIST = 'LychgateExtensionList';
export const EXACT_MATCHING = 'ExactMatching';
export const RECORD_LIMIT = 'RecordLimit=';

/** What the specification lists. A service that lacks one of these lists is taken to follow it. */
export const DOCUMENTED_LISTS = {
  TermTargetList: ['FullText', 'Author', 'Parameter', 'ResourceType', ...FIELD_TARGETS],
  SpatialOperatorList: ['Overlaps', 'DoesNotOverlap', 'Within'],
  SpatialReferenceSystemList: ['EPSG:4326'],
  DateRangeTargetList: [TEMPORAL_COVERAGE, ...Object.values(DATE_TARGETS).slice(1)],
  TemporalOperatorList: Object.values(DATE_OPERATORS),
};

/** Names that the running service changed, or that the specification spells in two ways, by the one that is used here. */
const RENAMED: Readonly<Record<string, string>> = {
  parameters: 'parameter',
  availabledataformats: 'dataformat',
  documentid: 'id',
  documentsimple: 'id',
  documentbrief: 'brief',
  documentsummary: 'summary',
  documentfull: 'full',
  dif: 'difv94',
  dif94: 'difv94',
  medin23: 'medinv231',
  medinv23: 'medinv231',
  medin231: 'medinv231',
};

/** A form in which the spellings of one list member are equal. */
export function memberKey(name: string): string {
  const key = words(name).join('');
  return (Object.hasOwn(RENAMED, key) ? RENAMED[key] : undefined) ?? key;
}

/** A member as this list spells it. */
export function memberOf<Member extends string>(
  members: readonly Member[] | undefined,
  name: string,
): Member | undefined {
  const key = memberKey(name);
  return members?.find((member) => memberKey(member) === key);
}

/** The service's name for a reference system, if it takes boxes in it. */
export function systemIn(lists: Lists, crs: Box['crs']): string | undefined {
  return lists.get('SpatialReferenceSystemList')?.find((name) => crsNamed(name) === crs);
}

/** The formats that doPresent gives. The list was renamed between the draft and the service that ran. */
export function presentFormats(lists: Lists): readonly string[] {
  return lists.get('PresentFormatList') ?? lists.get('MetadataFormatList') ?? [];
}

export function originalFormats(lists: Lists): readonly string[] | undefined {
  return lists.get('OriginalFormatList') ?? lists.get('MetadataFormatList');
}
