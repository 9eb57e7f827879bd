import type { FastifyReply } from 'fastify';
import type { XmlElement } from '../../core/xml/element.ts';
import { writeXml } from '../../core/xml/write-xml.ts';
import type { Version } from './version.ts';

const SCHEMAS = 'http://schemas.opengis.net/wms';

/** WMS 1.1.1 has a media type and a DTD for each of its documents. */
export const OLD_DOCUMENTS = {
  capabilities: { type: 'application/vnd.ogc.wms_xml', dtd: 'WMS_MS_Capabilities.dtd' },
  exception: { type: 'application/vnd.ogc.se_xml', dtd: 'exception_1_1_1.dtd' },
} as const;

/** Sends a document with the media type that its version gives it and, for 1.1.1, with its DOCTYPE. */
export function sendXml(
  reply: FastifyReply,
  version: Version,
  kind: keyof typeof OLD_DOCUMENTS,
  root: XmlElement,
): void {
  const { type, dtd } = OLD_DOCUMENTS[kind];
  const doctype = version === '1.1.1' ? `<!DOCTYPE ${root.tag} SYSTEM "${SCHEMAS}/1.1.1/${dtd}">\n` : '';
  // Fastify adds a charset to the media type of a string, and OWSLib compares the whole type, so bytes are sent.
  const body = Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>\n${doctype}${writeXml(root)}\n`);
  void reply.type(version === '1.1.1' ? type : 'text/xml').send(body);
}

/** The attributes of a WMS 1.3.0 document's root. */
export function schemaAttributes(namespace: string, schema: string): Record<string, string> {
  return {
    xmlns: namespace,
    'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
    'xsi:schemaLocation': `${namespace} ${SCHEMAS}/1.3.0/${schema}`,
  };
}
