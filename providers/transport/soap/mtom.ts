// Unwraps a SOAP reply that comes as MTOM: a multipart/related body (RFC 2387) whose root part is the envelope,
// and whose other parts hold binary values that the envelope refers to (XOP).
import { unescape } from 'node:querystring';
import type { HttpBody, HttpReply } from '../http/http-client.ts';

interface Part extends HttpBody {
  readonly id: string | undefined;
}

const INCLUDE = /<((?:[\w.-]+:)?Include)\s[^<>]*?href=["']cid:([^"']*)["'][^<>]*?(?:\/>|>\s*<\/\1>)/g;

/**
 * The envelope in a reply, whether or not it is multipart. Each attachment is put back in its place as base64.
 * @throws Error when a multipart reply lacks a part that it names.
 */
export function envelopeText(reply: HttpReply): string {
  if (!/^\s*multipart\/related/i.test(reply.contentType)) return reply.text();
  const parts = partsOf(reply);
  const named = (id: string): Part => {
    const part = parts.find((each) => each.id === id || each.id === unescape(id));
    if (!part) throw new Error(`The reply has no part called ${id}.`);
    return part;
  };
  const start = parameter(reply.contentType, 'start');
  const root = start === undefined ? parts[0] : named(withoutBrackets(start));
  if (!root) throw new Error('The reply has no parts.');
  return reply.text(root).replace(INCLUDE, (_, _name, id: string) => named(id).bytes.toString('base64'));
}

function partsOf({ bytes, contentType }: HttpBody): Part[] {
  // Latin-1 gives each byte one character, so binary parts come through whole.
  const body = `\n${bytes.toString('latin1')}`;
  const [, ...afterPreamble] = body.split(`\n--${parameter(contentType, 'boundary') ?? ''}`);
  // What follows the closing boundary is no part. If that boundary is missing, the last part was cut short.
  return afterPreamble.slice(0, -1).map(readPart);
}

function readPart(text: string): Part {
  const blankLine = /\n\r?\n/.exec(text);
  const head = text.slice(0, blankLine?.index).replace(/\r?\n[ \t]+/g, ' ');
  const content = blankLine ? text.slice(blankLine.index + blankLine[0].length).replace(/\r$/, '') : '';
  const header = (name: string): string | undefined =>
    new RegExp(`^${name}:(.*)`, 'im').exec(head)?.[1]?.trim();
  const id = header('content-id');
  const isBase64 = header('content-transfer-encoding')?.toLowerCase() === 'base64';
  return {
    id: id && withoutBrackets(id),
    contentType: header('content-type') ?? '',
    bytes: Buffer.from(content, isBase64 ? 'base64' : 'latin1'),
  };
}

function parameter(contentType: string, name: string): string | undefined {
  const [, quoted, bare] =
    new RegExp(`;\\s*${name}\\s*=\\s*(?:"([^"]*)"|([^;\\s]+))`, 'i').exec(contentType) ?? [];
  return quoted ?? bare;
}

function withoutBrackets(id: string): string {
  return id.replace(/^<|>$/g, '');
}
