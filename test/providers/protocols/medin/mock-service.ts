// A Discovery service written from the specification and the WSDLs. It shares no code with the toolkit's.
import { readFileSync } from 'node:fs';
import { reference } from '../../../support/needs.ts';
import { startWithRealWsdl } from './real-schemas.ts';

export const FILES = {
  dataset: 'MEDINMetadata_dataset_3_1_2_example.xml',
  series: 'MEDINMetadata_series_3_1_2_example.xml',
  service: 'MEDINMetadata_service_3_1_2_example.xml',
  nowhere: 'MEDINMetadata_nonGeographicDataset_1.0_example.xml',
  dif: '9250AA67_dif.xml',
  dc: '9250AA67_dc.xml',
};

export const realRecord = (id) =>
  readFileSync(reference('data/medin', FILES[id]), id.length > 3 ? 'utf8' : 'latin1');

function listsOf(dialect) {
  const draft = dialect === 'draft';
  return {
    TermTargetList: ['FullText', 'Author', draft ? 'Parameter' : 'Parameters', 'Lineage'],
    [draft ? 'PresentFormatList' : 'MetadataFormatList']: ['DC', 'DIF_v9.4', 'MEDIN_v2.3.1'],
    OriginalFormatList: ['DIF_v9.4', 'MEDIN_v2.3.1'],
    OrderByFieldList: ['DatasetOrder', 'Proximity', 'ProximityNearMiss'],
    ScopeList: ['MEDIN', 'NERC'],
    RecordDetailList: draft
      ? ['Id', 'Brief', 'Summary']
      : ['DocumentSimple', 'DocumentBrief', 'DocumentSummary', 'DocumentFull'],
  };
}

function envelope(dialect, operation, content) {
  const qualified = content.replace(/<(\/?)(?=\w)/g, '<$1d:');
  const namespace = {
    draft: 'urn:DiscoveryServiceAPI',
    production: 'http://medin.discovery.services.ndg/schema',
    revitalization: 'http://schemas.services.ndg/discovery',
  }[dialect];
  const message =
    dialect === 'revitalization'
      ? `<w:${operation}Response xmlns:w="http://discovery.ejb.revitalization.services.ndg/"><return>${qualified}</return></w:${operation}Response>`
      : `<d:${operation}Return>${qualified}</d:${operation}Return>`;
  return `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:d="${namespace}"><s:Body>${message}</s:Body></s:Envelope>`;
}

export const status = (succeeded, message) =>
  `<Status>${succeeded}</Status><StatusMessage>${message}</StatusMessage>`;

/** Model-written: its coverage ends before it begins, and it has an empty date. */
export function summary(dialect, id) {
  const box = dialect === 'revitalization' ? 'BoundingBoxContour' : 'BoundingBox';
  const indexed = `<AdditionalInformation><Authors>Survey unit; Harbour board</Authors><Parameters/><ResourceType>series</ResourceType>
    <Lineage>Sonar</Lineage><DatasetUpdateDate>2010-06-01 12:00:00.0</DatasetUpdateDate></AdditionalInformation>`;
  return `<DocumentSummary><DocumentId>${id}</DocumentId>${dialect === 'draft' ? '' : indexed}<Title>Wreck survey</Title><Abstract>Of the bay.</Abstract>
    <Temporal><DateRange><Date><DateValue>2003-05-01</DateValue></Date><Date><DateValue>2001-01-01</DateValue></Date></DateRange></Temporal>
    <Temporal><DateRange><Date><DateValue/></Date><DateRangeTarget>LastRevisionDate</DateRangeTarget></DateRange></Temporal>
    <Spatial><${box}><LimitNorth>51</LimitNorth><LimitSouth>50</LimitSouth><LimitWest>-4</LimitWest><LimitEast>-3</LimitEast></${box}></Spatial></DocumentSummary>`;
}

/** Every search finds `ids`. `answer(operation)` may give the content of a reply, or `raw` its whole text. */
export function startService(dialect, { ids = Object.keys(FILES), answer, raw } = {}) {
  const lists = listsOf(dialect);
  const full = (id) => {
    const source = id in FILES ? realRecord(id) : id === 'torn' ? '<DIF><Entry_ID>' : '';
    return `<DocumentFull><DocumentId>${id}</DocumentId><Document>${source.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</Document></DocumentFull>`;
  };
  const contentOf = (operation, all) => {
    const [[name], [detail], [start], [howMany]] = ['listName', 'RecordDetail', 'Start', 'HowMany'].map(all);
    const each = (tag, values) => values.map((value) => `<${tag}>${value}</${tag}>`).join('');
    if (operation === 'GetListNames') return `<listNames>${each('listName', Object.keys(lists))}</listNames>`;
    if (operation === 'GetList') return `<list name="${name}">${each('listMember', lists[name])}</list>`;
    if (operation === 'DoPresent') {
      if (!all('DocumentId').some((id) => id in FILES)) return status(false, 'No documents found');
      return `${status(true, 'Success')}<Documents>${all('DocumentId').map(full).join('')}</Documents>`;
    }
    if (ids.length === 0)
      return `${status(dialect !== 'draft', 'Search was successful but generated no results.')}<Hits>0</Hits>`;
    const write =
      { Id: (id) => each('DocumentId', [id]), DocumentFull: full }[detail] ?? ((id) => summary(dialect, id));
    const page = ids.slice(start - 1, start - 1 + Number(howMany));
    return `${status(true, 'Success')}<Hits>${ids.length}</Hits><Documents>${page.map(write).join('')}</Documents>`;
  };
  return startWithRealWsdl(dialect, (body) => {
    const [, operation] = /Body><(?:\w+:)?(\w+)/.exec(body);
    const all = (tag) =>
      [...body.matchAll(new RegExp(`<(?:\\w+:)?${tag}(?: [^>]*)?>([^<]*)`, 'g'))].map(([, text]) => text);
    return raw?.(operation) ?? envelope(dialect, operation, answer?.(operation) ?? contentOf(operation, all));
  });
}
