import { randomUUID } from 'node:crypto';
import { briefTextAt, namespaceOf, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { SMALL_XML } from '../../../core/xml/limits.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { writeXmlDocument, xml } from '../../../core/xml/write-xml.ts';

export type SoapVersion = '1.1' | '1.2';

const VERSIONS = {
  '1.1': { namespace: 'http://schemas.xmlsoap.org/soap/envelope/', mediaType: 'text/xml' },
  '1.2': { namespace: 'http://www.w3.org/2003/05/soap-envelope', mediaType: 'application/soap+xml' },
} as const;
const LONG_DOCUMENT = 50_000;

export interface Envelope {
  readonly version: SoapVersion;
  /** The element in the body: a call, a reply or a fault. */
  readonly message: XmlElement;
}

/** An envelope ready for HTTP. */
export interface SoapResponse {
  readonly status: number;
  readonly contentType: string;
  readonly body: string;
}

/** @throws XmlError when the text is malformed, is too large for a request, or is no envelope. */
export function readEnvelope(text: string): Envelope {
  return openEnvelope(parseXml(text, SMALL_XML));
}

/** @throws XmlError when the element is no envelope, or has an empty body. */
export function openEnvelope(root: XmlElement): Envelope {
  if (root.name !== 'envelope') throw new XmlError(`Expected a SOAP envelope, not <${root.tag}>.`);
  const message = selectOne(selectOne(root, 'Body'), '*');
  if (!message) throw new XmlError('The SOAP body is empty.');
  return { version: namespaceOf(root) === VERSIONS['1.2'].namespace ? '1.2' : '1.1', message };
}

/** The reason that a fault gives. Undefined when the message is no fault. */
export function faultReason(message: XmlElement): string | undefined {
  if (message.name !== 'fault') return undefined;
  return briefTextAt(message, 'faultstring') ?? briefTextAt(message, 'Reason/Text') ?? '';
}

/** The version in which to answer a request whose envelope cannot be read. */
export function versionOf(contentType: string | undefined): SoapVersion {
  return contentType?.toLowerCase().includes(VERSIONS['1.2'].mediaType) ? '1.2' : '1.1';
}

export function soapReply(version: SoapVersion, message: XmlElement): SoapResponse {
  const { namespace, mediaType } = VERSIONS[version];
  const envelope = xml('soap:Envelope', { 'xmlns:soap': namespace }, xml('soap:Body', {}, message));
  return { status: 200, contentType: `${mediaType}; charset=utf-8`, body: writeXmlDocument(envelope) };
}

/**
 * A reply that carries XML in a string, at the place where `wrap` puts it. A long one goes as CDATA, which
 * means the same to a parser and is far quicker to write and to read than an entity for every bracket.
 */
export function soapDocumentReply(
  version: SoapVersion,
  document: string,
  wrap: (text: string) => XmlElement,
): SoapResponse {
  if (document.length < LONG_DOCUMENT || document.includes(']]>')) return soapReply(version, wrap(document));
  const marker = randomUUID();
  const reply = soapReply(version, wrap(marker));
  return { ...reply, body: reply.body.replace(marker, () => `<![CDATA[${document}]]>`) };
}

/** SOAP 1.1 sends every fault with status 500; 1.2 sends the sender's with 400. */
export function soapFault(version: SoapVersion, blame: 'Client' | 'Server', reason: string): SoapResponse {
  const fault =
    version === '1.1'
      ? [xml('faultcode', {}, `soap:${blame}`), xml('faultstring', {}, reason)]
      : [
          xml('soap:Code', {}, xml('soap:Value', {}, blame === 'Client' ? 'soap:Sender' : 'soap:Receiver')),
          xml('soap:Reason', {}, xml('soap:Text', { 'xml:lang': 'en' }, reason)),
        ];
  const status = version === '1.2' && blame === 'Client' ? 400 : 500;
  return { ...soapReply(version, xml('soap:Fault', {}, fault)), status };
}
