import { extentsIn } from '../../../../core/geo/footprint.ts';
import { ORIGINAL_FORMAT } from '../../../../core/original.ts';
import type { HeritageRecord } from '../../../../core/record.ts';
import type { XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, xml, type XmlContent } from '../../../../core/xml/write-xml.ts';
import { runsOfDays } from '../../../formats/dataset-extent.ts';
import type { SoapValue } from '../../../transport/soap/read-wsdl.ts';
import { NAMESPACES, WRAPPER_NAMESPACE, type Dialect } from '../dialect.ts';
import { DATE_OPERATORS, DATE_TARGETS, memberKey, TEMPORAL_COVERAGE } from '../lists.ts';
import { writeSpatial, writeTemporal, type TemporalSearch } from './requests.ts';

export type MedinOperation = 'GetListNames' | 'GetList' | 'DoSearch' | 'DoPresent';
export type DetailLevel = 'id' | 'brief' | 'summary' | 'full';

export interface Outcome {
  readonly succeeded: boolean;
  readonly message: string;
  readonly ticket?: string;
  readonly hits?: number;
  readonly documents?: readonly XmlElement[];
}

export interface Result {
  readonly record: HeritageRecord;
  /** The values that it was ordered by. */
  readonly orderedBy?: readonly { readonly name: string; readonly value?: string | number }[];
  /** For a full result. Absent for a document that could not be found. */
  readonly source?: string;
}

export function writeListNames(dialect: Dialect, names: readonly string[]): XmlElement {
  const list = xml('listNames', {}, elements('listName', names));
  return reply(dialect, 'GetListNames', list, listStatus(dialect));
}

export function writeList(dialect: Dialect, name: string, members: readonly string[]): XmlElement {
  return reply(
    dialect,
    'GetList',
    xml('list', { name }, elements('listMember', members)),
    listStatus(dialect),
  );
}

export function writeOutcome(dialect: Dialect, operation: MedinOperation, outcome: Outcome): XmlElement {
  return reply(
    dialect,
    operation,
    xml('Status', {}, String(outcome.succeeded)),
    xml('StatusMessage', {}, outcome.message),
    dialect !== 'draft' && optionalXml('TicketId', outcome.ticket),
    // Only the draft has this. It is "reserved for future use", and is 0 in every example.
    dialect === 'draft' && operation === 'DoSearch' && xml('ResultId', {}, 0),
    optionalXml('Hits', outcome.hits),
    optionalXml('Documents', outcome.documents),
  );
}

export function writeResult(dialect: Dialect, level: DetailLevel, result: Result): XmlElement {
  const { record, orderedBy = [], source } = result;
  const id = xml('DocumentId', {}, record.uid);
  if (level === 'id') return dialect === 'draft' ? id : xml('DocumentSimple', {}, id);
  const head = [id, dialect !== 'draft' && indexed(dialect, record), xml('Title', {}, record.title)];
  const ordering = elements(
    'OrderedField',
    orderedBy.map(({ name, value }) => ({ MetricName: name, MetricValue: value })),
  );
  if (level === 'brief') return xml('DocumentBrief', {}, head, ordering);

  const abstract = xml('Abstract', {}, record.summary);
  return xml(
    level === 'full' ? 'DocumentFull' : 'DocumentSummary',
    {},
    head,
    dialect === 'draft' ? [abstract, ordering] : [ordering, abstract],
    timesOf(record).map((time) => elements('Temporal', writeTemporal(dialect, time))),
    extentsIn(record, 'WGS84').map((box) => elements('Spatial', writeSpatial(dialect, { box }))),
    // A parser drops the carriage returns in CDATA, and a document must come back as it was taken in.
    level === 'full' && { ...xml('Document', {}, source), cdata: !source?.includes('\r') },
  );
}

function reply(dialect: Dialect, operation: MedinOperation, ...content: XmlContent[]): XmlElement {
  const xmlns = NAMESPACES[dialect];
  if (dialect !== 'revitalization') return xml(`${operation}Return`, { xmlns }, content);
  // The wrapper's `return` is in no namespace, so each of its children names its own.
  const parts = xml('return', {}, content).children.map((part) =>
    typeof part === 'string' ? part : { ...part, attributes: { ...part.attributes, xmlns } },
  );
  return xml(`w:${operation}Response`, { 'xmlns:w': WRAPPER_NAMESPACE }, xml('return', {}, parts));
}

function listStatus(dialect: Dialect): XmlContent {
  return dialect === 'revitalization' && [xml('Status', {}, 'true'), xml('StatusMessage', {}, 'Success')];
}

function indexed(dialect: Dialect, record: HeritageRecord): XmlContent {
  const field = (target: string): string =>
    (record.fields ?? [])
      .flatMap(({ name, value }) => (memberKey(name) === memberKey(target) ? [value] : []))
      .join('; ');
  return elements('AdditionalInformation', {
    Authors: record.people.join('; '),
    Parameters: record.types.join('; '),
    ResourceType: record.entity ?? 'Monument',
    TopicCategory: field('TopicCategory'),
    Lineage: field('Lineage'),
    LimitationsPublicAccess: field('PublicAccessLimits'),
    DataOriginator: field('DataOriginator'),
    // A table's rows have no document of their own, and are searched and presented as ISO 19115.
    OriginalFormatName: field(ORIGINAL_FORMAT) || 'ISO19115',
    DatasetUpdateDate: record.dates?.metadataUpdate ?? '',
    ...(dialect === 'revitalization' && {
      ResourceLocator: record.url !== undefined,
      DataCustodian: '',
      DataDistributor: '',
    }),
  });
}

function timesOf(record: HeritageRecord): TemporalSearch[] {
  const { lastRevision, ingest, metadataUpdate } = record.dates ?? {};
  const day = (target: string, value?: string): TemporalSearch => ({
    target,
    dates: value ? [{ value }] : [],
  });
  return [
    ...runsOfDays(record).map(({ from, to }) => ({
      target: TEMPORAL_COVERAGE,
      dates: [
        ...(from ? [{ value: from, operator: to ? undefined : DATE_OPERATORS.ON_OR_AFTER }] : []),
        ...(to ? [{ value: to, operator: from ? undefined : DATE_OPERATORS.ON_OR_BEFORE }] : []),
      ],
    })),
    day(DATE_TARGETS.LAST_REVISION, lastRevision),
    day(DATE_TARGETS.INGEST, ingest),
    day(DATE_TARGETS.METADATA_UPDATE, metadataUpdate),
  ].filter(({ dates }) => dates.length > 0);
}

/** Results reuse the structures of a request, which the SOAP client takes as plain values. */
function elements(tag: string, value: SoapValue): XmlContent {
  if (value === undefined || tag === 'attributes') return undefined;
  if (typeof value !== 'object') return xml(tag, {}, String(value));
  if (Symbol.iterator in value) return value.map((item) => elements(tag, item));
  const parts = Object.entries(value).map(([name, part]) => elements(name, part));
  return xml(tag, {}, parts);
}
