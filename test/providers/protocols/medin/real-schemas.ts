// The real services' WSDLs, read in place. They name real hosts, which nothing here calls.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { select } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { writeXml, xml } from '../../../../core/xml/write-xml.ts';
import { readEnvelope } from '../../../../providers/transport/soap/envelope.ts';
import { reference } from '../../../support/needs.ts';
import { startHttp } from '../../../support/processes.ts';

const FOLDERS = {
  draft: '2010-01-draft',
  production: '2010-06-production',
  revitalization: '2013-revitalization',
};
export const DIALECTS = Object.keys(FOLDERS);

const read = (dialect, file) => readFileSync(reference('schemas/medin', FOLDERS[dialect], file), 'utf8');

/** Serves a dialect's real WSDL, and has `answer(body)` reply to each call. */
export async function startWithRealWsdl(dialect, answer) {
  const replies = [];
  const http = await startHttp(async ({ method, url, body }, response) => {
    const text =
      method === 'GET'
        ? read(dialect, url.endsWith('.xsd') ? 'DiscoverySchema.xsd' : 'dws.wsdl')
        : await answer(body.toString());
    if (method === 'POST') replies.push(text);
    response.setHeader('content-type', 'text/xml').end(text);
  });
  onTestFinished(http.stop);
  const calls = (name = '') =>
    http.requests
      .map(({ body }) => body.toString())
      .filter((body) => body && readEnvelope(body).message.tag.endsWith(name));
  return { url: `${http.url}/discovery`, calls, replies };
}

/** What xmllint finds wrong with the messages in some envelopes, by a dialect's real schema. */
export function schemaErrors(dialect, envelopes) {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-medin-'));
  const save = (name, element) => (writeFileSync(join(folder, name), writeXml(element)), name);
  try {
    const schemas =
      dialect === 'production'
        ? [parseXml(read(dialect, 'DiscoverySchema.xsd'))]
        : select(parseXml(read(dialect, 'dws.wsdl')), 'types/schema');
    const located = (node) =>
      node.name === 'import' ? xml(node.tag, { ...node.attributes, schemaLocation: '1.xsd' }) : node;
    schemas.forEach((schema, index) =>
      save(`${index}.xsd`, { ...schema, children: schema.children.map(located) }),
    );
    const files = envelopes.map((envelope, index) => save(`${index}.xml`, readEnvelope(envelope).message));
    const { stderr } = spawnSync('xmllint', ['--nonet', '--noout', '--schema', '0.xsd', ...files], {
      cwd: folder,
      encoding: 'utf8',
    });
    return stderr.split('\n').filter((line) => line && !line.endsWith(' validates'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
