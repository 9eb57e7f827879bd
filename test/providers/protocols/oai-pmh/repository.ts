// A repository for the quick tests, whose records, clock and replies can be altered. Its records are model-written.
import { onTestFinished } from 'vitest';
import { copiesOf } from '../../../support/harvesting.ts';
import { startHttp } from '../../../support/processes.ts';

export const NAMESPACES = {
  oai_dc: 'http://www.openarchives.org/OAI/2.0/oai_dc/',
  marine: 'http://www.isotc211.org/2005/gmd',
  dif: 'http://gcmd.gsfc.nasa.gov/Aboutus/xml/dif/',
  mets: 'http://www.loc.gov/METS/',
};
const PAGE_SIZE = 2;

const text = (value) => `<gco:CharacterString>${value}</gco:CharacterString>`;

/** A record in each format. Nothing is escaped, so that a test can make one malformed. */
export const DOCUMENTS = {
  oai_dc: ({ id, title }) =>
    `<oai_dc:dc xmlns:oai_dc="${NAMESPACES.oai_dc}" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${title}</dc:title><dc:identifier>own-${id}</dc:identifier></oai_dc:dc>`,
  dif: ({ id, title }) =>
    `<DIF xmlns="${NAMESPACES.dif}"><Entry_ID>own-${id}</Entry_ID><Entry_Title>${title}</Entry_Title><Summary>In DIF</Summary></DIF>`,
  marine: ({ id, title }) =>
    `<MD_Metadata xmlns="${NAMESPACES.marine}" xmlns:gco="http://www.isotc211.org/2005/gco"><fileIdentifier>${text(`own-${id}`)}</fileIdentifier>` +
    `<identificationInfo><MD_DataIdentification><citation><CI_Citation><title>${text(title)}</title></CI_Citation></citation>` +
    `<abstract>${text('In ISO')}</abstract></MD_DataIdentification></identificationInfo></MD_Metadata>`,
};

export const surveys = (count) =>
  Array.from({ length: count }, (_, index) => ({
    id: `s${index}`,
    title: `Survey ${index}`,
    datestamp: '2020-01-01T00:00:00Z',
    sets: [index % 2 === 0 ? 'even' : 'odd'],
  }));

export const oaiError = (code) => `<error code="${code}">It went wrong</error>`;

export const envelope = (body, now = '2021-06-01T12:00:00Z') =>
  `<?xml version="1.0"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>${now}</responseDate><request>http://elsewhere.invalid/</request>${body}</OAI-PMH>`;

function list({ items }, asked) {
  const { verb, resumptionToken } = asked;
  // The token has characters that must be escaped, both in XML and in an address.
  const query = resumptionToken ? Object.fromEntries(new URLSearchParams(resumptionToken)) : asked;
  const { metadataPrefix, set = '', from = '' } = query;
  const found = items.filter(
    ({ datestamp, sets, formats = [metadataPrefix] }) =>
      datestamp >= from && (!set || sets.includes(set)) && formats.includes(metadataPrefix),
  );
  if (found.length === 0) return oaiError('noRecordsMatch');
  const start = Number(query.start ?? 0);
  const entries = found.slice(start, start + PAGE_SIZE).map((item) => {
    const header = `<header${item.deleted ? ' status="deleted"' : ''}><identifier>${item.id}</identifier><datestamp>${item.datestamp}</datestamp></header>`;
    if (verb === 'ListIdentifiers') return header;
    const metadata = item.deleted
      ? ''
      : `<metadata>${item.xml ?? DOCUMENTS[metadataPrefix](item)}</metadata>`;
    return `<record>${header}${metadata}</record>`;
  });
  const next = new URLSearchParams({ metadataPrefix, set, from, start: start + PAGE_SIZE });
  const token = start + PAGE_SIZE < found.length ? String(next).replaceAll('&', '&amp;') : '';
  return `<${verb}>${entries.join('')}<resumptionToken completeListSize="${found.length}">${token}</resumptionToken></${verb}>`;
}

function answer(repository, asked) {
  const { granularity, deletedRecord, formats } = repository;
  if (asked.verb === 'Identify')
    return `<Identify><repositoryName>Seabed surveys</repositoryName><deletedRecord>${deletedRecord}</deletedRecord><granularity>${granularity}</granularity></Identify>`;
  if (asked.verb === 'ListMetadataFormats') {
    const each = formats.map(
      (prefix) =>
        `<metadataFormat><metadataPrefix>${prefix}</metadataPrefix><metadataNamespace>${NAMESPACES[prefix]}</metadataNamespace></metadataFormat>`,
    );
    return `<ListMetadataFormats>${each.join('')}</ListMetadataFormats>`;
  }
  if (asked.verb === 'ListSets')
    return `<ListSets>${['even', 'odd', 'empty'].map((set) => `<set><setSpec>${set}</setSpec></set>`).join('')}</ListSets>`;
  return /^List/.test(asked.verb) ? list(repository, asked) : oaiError('badVerb');
}

/**
 * `alter(reply, asked, response)` gives the text to send in a reply's place.
 * @param atEnd takes what stops it, for a repository that is to outlast one test.
 */
export async function startRepository(items, overrides = {}, atEnd = onTestFinished) {
  const repository = {
    items,
    now: '2021-06-01T12:00:00Z',
    granularity: 'YYYY-MM-DDThh:mm:ssZ',
    deletedRecord: 'persistent',
    formats: ['oai_dc'],
    alter: (reply) => reply,
    asked: [],
    /** The requests that began a list of records. */
    listings: () =>
      repository.asked.filter(({ verb, metadataPrefix }) => verb === 'ListRecords' && metadataPrefix),
    ...overrides,
  };
  const http = await startHttp(({ url }, response) => {
    const asked = Object.fromEntries(new URL(url, 'http://localhost').searchParams);
    repository.asked.push(asked);
    response.end(repository.alter(envelope(answer(repository, asked), repository.now), asked, response));
  });
  atEnd(http.stop);
  return Object.assign(repository, { url: `${http.url}/oai` });
}

/** As `copiesOf`, with `titles()` for those of the copy in use. */
export async function harvesterOf({ url }, entry = {}, settings = {}) {
  const copies = await copiesOf(
    { protocol: 'oai-pmh', url, proxy: false, timeoutMs: 600_000, ...entry },
    settings,
  );
  const titles = () =>
    copies
      .records()
      .map(({ title }) => title)
      .sort();
  return { ...copies, titles };
}
