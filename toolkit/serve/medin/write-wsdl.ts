import type { XmlElement } from '../../../core/xml/element.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import { NAMESPACES } from '../../../providers/protocols/medin/dialect.ts';
import { describeService } from '../../../providers/transport/soap/describe-service.ts';

const OPERATIONS = {
  getListNames: 'GetListNames',
  getList: 'GetList',
  doSearch: 'DoSearch',
  doPresent: 'DoPresent',
};

const BRIEF = { DocumentId: 'string', AdditionalInformation: 'Indexed', 'Title?': 'string' };
const ORDERED = { ...BRIEF, 'OrderedField*': 'Metric' };
const SUMMARY = { ...ORDERED, 'Abstract?': 'string', 'Temporal*': 'Temporal', 'Spatial*': 'Spatial' };
const STATUS = { Status: 'boolean', StatusMessage: 'string', 'TicketId?': 'string' };

/** Each type's parts in order. `?` is optional, `*` any number, `+` one or more, and `@` an attribute. */
const TYPES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  GetListNames: {},
  GetListNamesReturn: { listNames: 'Names' },
  Names: { 'listName+': 'string' },
  GetList: { listName: 'string' },
  GetListReturn: { list: 'List' },
  List: { 'listMember+': 'string', '@name': 'string' },

  DoSearch: {
    SearchCriteria: 'Criteria',
    'RetrieveCriteria?': 'Retrieval',
    'Start?': 'unsignedInt',
    'HowMany?': 'unsignedInt',
    'Scope*': 'string',
    'OriginalFormat?': 'string',
    'TicketId?': 'string',
  },
  Criteria: { 'TermSearch*': 'Term', 'SpatialSearch?': 'Spatial', 'TemporalSearch?': 'Temporal' },
  Term: { 'Term?': 'string', 'TermTarget?': 'string', '@id': 'short', '@operator': 'string' },
  Spatial: { BoundingBox: 'Box', 'SpatialOperator?': 'string', 'SpatialReferenceSystem?': 'string' },
  Box: { LimitNorth: 'double', LimitSouth: 'double', LimitWest: 'double', LimitEast: 'double' },
  Temporal: { DateRange: 'Dates' },
  Dates: { 'Date+': 'Date', 'DateRangeTarget?': 'string' },
  Date: { DateValue: 'date', 'TemporalOperator?': 'string' },
  Retrieval: { 'OrderBy*': 'Order', 'RecordDetail?': 'string', 'MetadataFormat?': 'string' },
  Order: { OrderByField: 'string', 'OrderByDirection?': 'string' },
  DoSearchReturn: { ...STATUS, 'Hits?': 'int', 'Documents?': 'Results' },

  DoPresent: { 'Documents+': 'Simple', 'RetrieveCriteria?': 'Retrieval', 'TicketId?': 'string' },
  DoPresentReturn: { ...STATUS, 'Documents?': 'Results' },

  Results: {
    'DocumentSimple*': 'Simple',
    'DocumentFull*': 'Full',
    'DocumentBrief*': 'Brief',
    'DocumentSummary*': 'Summary',
  },
  Simple: { DocumentId: 'string' },
  Brief: ORDERED,
  Summary: SUMMARY,
  Full: { ...SUMMARY, Document: 'string' },
  Metric: { MetricName: 'string', 'MetricValue?': 'string' },
  Indexed: {
    Authors: 'string',
    Parameters: 'string',
    ResourceType: 'string',
    TopicCategory: 'string',
    Lineage: 'string',
    LimitationsPublicAccess: 'string',
    DataOriginator: 'string',
    OriginalFormatName: 'string',
    DatasetUpdateDate: 'string',
  },
};

/** Describes the service in the dialect of the one that ran in production. */
export function writeWsdl(address: string, title: string): string {
  const operations = Object.entries(OPERATIONS).map(([name, input]) => ({
    name,
    action: '',
    input,
    output: `${input}Return`,
  }));
  const messages = operations.flatMap(({ input, output }) => [input, output]);
  return describeService({
    name: 'DiscoveryService',
    title,
    namespace: NAMESPACES.production,
    address,
    schema: [
      messages.map((name) => xml('xs:element', { name, type: typeNamed(name) })),
      Object.entries(TYPES).map(([name, parts]) => complexType(name, parts)),
    ],
    operations,
  });
}

function complexType(name: string, parts: Readonly<Record<string, string>>): XmlElement {
  const elements = Object.entries(parts).filter(([part]) => !part.startsWith('@'));
  const attributes = Object.entries(parts).filter(([part]) => part.startsWith('@'));
  return xml(
    'xs:complexType',
    { name: `${name}Type` },
    xml(
      'xs:sequence',
      {},
      elements.map(([part, type]) =>
        xml('xs:element', {
          name: part.replace(/[?*+]$/, ''),
          type: typeNamed(type),
          minOccurs: /[?*]$/.test(part) ? 0 : undefined,
          maxOccurs: /[*+]$/.test(part) ? 'unbounded' : undefined,
        }),
      ),
    ),
    attributes.map(([part, type]) => xml('xs:attribute', { name: part.slice(1), type: typeNamed(type) })),
  );
}

function typeNamed(name: string): string {
  return name in TYPES ? `tns:${name}Type` : `xs:${name}`;
}
