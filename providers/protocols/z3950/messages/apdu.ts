// What Z39.50-1995's messages have in common. The bare numbers in this folder are the tags of its ASN.1.
import { decodeBer } from '../ber/decode-ber.ts';
import { UNIVERSAL, type BerElement, type Tag } from '../ber/element.ts';
import { constructed, integer, octets, oid } from '../ber/encode.ts';

export const APDU = {
  initRequest: 20,
  initResponse: 21,
  searchRequest: 22,
  searchResponse: 23,
  presentRequest: 24,
  presentResponse: 25,
  deleteRequest: 26,
  deleteResponse: 27,
  close: 48,
} as const;

/** For one record, or one diagnostic. */
export const MAX_ELEMENTS_IN_EXTERNAL = 50_000;

const Z3950 = '1.2.840.10003';

export const OID = {
  bib1: `${Z3950}.3.1`,
  geo: `${Z3950}.3.9`,
  bib1Diagnostics: `${Z3950}.4.1`,
  charsetNegotiation: `${Z3950}.15.3`,
  initDiagnostics: `${Z3950}.10.3`,
  diagnosticFormat: `${Z3950}.4.2`,
  utf8: '1.0.10646.1.0.8',
} as const;

export const SYNTAX_OID = {
  xml: `${Z3950}.5.109.10`,
  'application-xml': `${Z3950}.5.109.11`,
  marc21: `${Z3950}.5.10`,
  ukmarc: `${Z3950}.5.11`,
  unimarc: `${Z3950}.5.1`,
  'grs-1': `${Z3950}.5.105`,
  sutrs: `${Z3950}.5.101`,
} as const;

/** What a client may put in a request, to have it back in the response. */
export function referenceIdOf(request: BerElement): Buffer | undefined {
  return request.find(2)?.bytes();
}

/** An EXTERNAL that holds either plain bytes or an encoded element. */
export function writeExternal(tag: Tag, type: string, content: { bytes: Buffer } | { asn1: Buffer }): Buffer {
  const encoding = 'asn1' in content ? constructed(0, content.asn1) : octets(1, content.bytes);
  return constructed(tag, oid(UNIVERSAL.oid, type), encoding);
}

export function externalType(external: BerElement | undefined): string | undefined {
  return external?.find(UNIVERSAL.oid)?.oid();
}

/** The bytes in an EXTERNAL, whether they are bare or wrapped as a string. */
export function externalBytes(external: BerElement): Buffer {
  return (external.find(0)?.inner() ?? external.get(1)).bytes();
}

/** The element in an EXTERNAL, which some senders pass as bytes. */
export function externalElement(external: BerElement): BerElement {
  return external.find(0)?.inner() ?? decodeBer(external.get(1).bytes(), MAX_ELEMENTS_IN_EXTERNAL);
}

const CLOSE_REASON = {
  finished: 0,
  shutdown: 1,
  systemProblem: 2,
  protocolError: 6,
  lackOfActivity: 7,
} as const;

export function writeClose(reason: keyof typeof CLOSE_REASON, message?: string): Buffer {
  return constructed(APDU.close, integer(211, CLOSE_REASON[reason]), octets(3, message));
}

export function closeMessageOf(close: BerElement): string | undefined {
  return close.find(3)?.text();
}
