import { onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { elementsOf, rawText, selectOne } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { protocol } from '../../../../providers/protocols/heritage-gateway/protocol.ts';
import { startHttp } from '../../../support/processes.ts';

export const vocabulary = await loadVocabulary([]);
export const soon = () => AbortSignal.timeout(30_000);
export const words = (text, field = 'any', match = 'ALL') => ({ kind: 'text', field, match, text });
export const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Parameter names that are not the toolkit's, since a client must go by position. */
export const METHODS = {
  GetTopRecords: ['guid', 'level', 'xml', 'howMany', 'resource'],
  GetSummaryResults: ['guid', 'level', 'xml', 'from', 'to', 'resource'],
  GetFullSingle: ['level', 'xml', 'resource'],
  GetXsltTemplate: [],
};
const each = (write) => Object.entries(METHODS).map(write).join('');

export const SCHEMA = `<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified" targetNamespace="urn:her">
  ${each(
    ([name, parts]) => `<s:element name="${name}"><s:complexType><s:sequence>
      ${parts.map((part) => `<s:element name="${part}" type="s:string"/>`).join('')}
    </s:sequence></s:complexType></s:element>
    <s:element name="${name}Response"><s:complexType><s:sequence>
      <s:element name="${name}Result" type="s:string"/></s:sequence></s:complexType></s:element>`,
  )}</s:schema>`;

export const wsdl = ({ types = SCHEMA, soap = 'soap', address = 'http://127.0.0.1:1/elsewhere' } = {}) =>
  `<?xml version="1.0" encoding="utf-8"?>
  <definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:b="http://schemas.xmlsoap.org/wsdl/${soap}/"
      xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:tns="urn:her" targetNamespace="urn:her">
    <types>${types}</types>
    ${each(
      ([name]) => `<message name="${name}In"><part name="parameters" element="tns:${name}"/></message>
      <message name="${name}Out"><part name="parameters" element="tns:${name}Response"/></message>`,
    )}
    <portType name="Her">${each(
      ([name]) =>
        `<operation name="${name}"><input message="tns:${name}In"/><output message="tns:${name}Out"/></operation>`,
    )}</portType>
    <binding name="Her" type="tns:Her"><b:binding transport="http://schemas.xmlsoap.org/soap/http"/>${each(
      ([name]) => `<operation name="${name}"><b:operation soapAction="urn:her#${name}" style="document"/>
        <input><b:body use="literal"/></input><output><b:body use="literal"/></output></operation>`,
    )}</binding>
    <service name="Her"><port name="Her" binding="tns:Her"><b:address location="${address}"/></port></service>
  </definitions>`;

/** `content` goes in as it is: escape it, or wrap it in CDATA. */
export const envelope = (content) =>
  '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>' +
  `<Response xmlns="urn:her"><Result>${content}</Result></Response></s:Body></s:Envelope>`;

export const results = (items, { total = items.length, meta = '' } = {}) =>
  `<?xml version="1.0" encoding="utf-16"?><SearchResults><Meta><TotalRecords>${total}</TotalRecords>${meta}</Meta>` +
  `<Results>${items.map((item) => `<Result>${item}</Result>`).join('')}</Results></SearchResults>`;

export const site = (uid, name = `Site ${uid}`) => `<UID>${uid}</UID><Name>${name}</Name>`;

/**
 * A provider that lasts for one test. `answer(call, response)` returns the inner document, or writes the
 * response itself and returns nothing. `describe(request, response)` answers every GET.
 */
export async function startMock(answer, describe = (request, response) => response.end(wsdl())) {
  const calls = [];
  const server = await startHttp(async (request, response) => {
    if (request.method === 'GET') return describe(request, response);
    const message = selectOne(parseXml(request.body.toString()), 'Body/*');
    const args = Object.fromEntries(elementsOf(message).map((part) => [part.tag, rawText(part)]));
    const call = { method: message.tag, ...args };
    calls.push(call);
    const document = await answer(call, response);
    if (typeof document === 'string') response.end(envelope(escape(document)));
  });
  onTestFinished(server.stop);
  const entry = { id: 'her', protocol: 'heritage-gateway', url: `${server.url}/Her.asmx`, proxy: false };
  return { ...server, calls, entry };
}

/** The adapter for a configuration entry, with shorthands for a first page and a full record. */
export async function open(entry, baseDir = '.') {
  const { provider } = await protocol.open(
    { id: 'her', protocol: 'heritage-gateway', proxy: false, ...entry },
    { baseDir, vocabulary },
  );
  onTestFinished(() => provider.close());
  const request = (query = words('barrow'), more = {}) => ({
    query,
    token: crypto.randomUUID(),
    offset: 0,
    count: 20,
    visitor: { level: 0 },
    ...more,
  });
  return {
    provider,
    search: (query, more) => provider.search(request(query, more), soon()),
    render: (view, query, more) => provider.renderPage(request(query, more), view, soon()),
    detail: async (uid, visitor = { level: 0 }) =>
      (await provider.details({ uids: [uid], visitor }, soon()))[0],
  };
}

/** The adapter for a provider that gives every call the same document. */
export async function answering(document, settings = {}) {
  const mock = await startMock(() => document);
  return { ...mock, ...(await open({ ...mock.entry, ...settings })) };
}
