// Unwraps a SOAP reply that comes as MTOM: a multipart/related body (RFC 2387) whose root part is the envelope,
// and whose other parts hold binary values that the envelope refers to (XOP).
import { unescape } from 'node:querystring';
import type { HttpBody, HttpReply } from '../http/http-client.ts';

interface Part extends HttpBody {
  readonly id: string | undefined;
}

const INCLUDE = /<((?:[\w.-]{1,50}:)?Include)\s([^<>]{0,1000}?)(?:\/>|>\s*<\/\1>)/g;
const MAX_PARTS = 1000;
const MAX_HEAD_BYTES = 8192;
const [CARRIAGE_RETURN] = Buffer.from('\r');

/**
 * The envelope in a reply, whether or not it is multipart. Each attachment is put back in its place as base64.
 * @throws Error when a multipart reply lacks a part that it names, or has too many.
 */
export async function envelopeText(reply: HttpReply): Promise<string> {
  if (!/^\s*multipart\/related/i.test(reply.contentType)) return reply.readText();
  const parts = partsOf(reply);
  const byId = new Map(parts.toReversed().map((part) => [part.id, part]));
  const named = (id: string): Part => {
    const part = byId.get(id) ?? byId.get(unescape(id));
    if (!part) throw new Error(`The reply has no part called ${id}.`);
    return part;
  };
  const start = parameter(reply.contentType, 'start');
  const root = start === undefined ? parts[0] : named(withoutBrackets(start));
  if (!root) throw new Error('The reply has no parts.');
  let envelope = '';
  let copiedTo = 0;
  let includes = 0;
  let includedBytes = 0;
  const text = await reply.readText(root);
  for (const { 0: element, 2: attributes = '', index } of text.includes('cid:')
    ? text.matchAll(INCLUDE)
    : []) {
    includes++;
    const id = /href=["']cid:([^"']*)["']/.exec(attributes)?.[1];
    const bytes = id === undefined ? undefined : named(id).bytes;
    // Naming one attachment many times could make a small reply a thousand times larger.
    includedBytes += bytes?.length ?? 0;
    if (includes > MAX_PARTS || includedBytes > reply.bytes.length)
      throw new Error('The reply includes more than it holds.');
    envelope += text.slice(copiedTo, index) + (bytes?.toString('base64') ?? element);
    copiedTo = index + element.length;
  }
  return envelope + text.slice(copiedTo);
}

function partsOf({ bytes, contentType }: HttpBody): Part[] {
  // Latin-1 gives each byte one character, so places in the text are places in the bytes.
  const text = bytes.toString('latin1');
  const boundary = `\n--${parameter(contentType, 'boundary') ?? ''}`;
  // The first boundary needs no line before it.
  const first = `\n${text}`.indexOf(boundary);
  if (first < 0) return [];
  const parts = [];
  // What follows the closing boundary is no part. If that boundary is missing, the last part was cut short.
  let from = first + boundary.length - 1;
  for (let to = text.indexOf(boundary, from); to >= 0; to = text.indexOf(boundary, from)) {
    if (parts.length === MAX_PARTS) throw new Error(`The reply has more than ${MAX_PARTS} parts.`);
    parts.push(readPart(bytes.subarray(from, to)));
    from = to + boundary.length;
  }
  return parts;
}

function readPart(part: Buffer): Part {
  const opening = part.toString('latin1', 0, MAX_HEAD_BYTES);
  const blankLine = /\n\r?\n/.exec(opening);
  const head = opening.slice(0, blankLine?.index).replace(/\r?\n[ \t]+/g, ' ');
  const end = part.at(-1) === CARRIAGE_RETURN ? -1 : undefined;
  const content = part.subarray(blankLine ? blankLine.index + blankLine[0].length : part.length, end);
  const header = (name: string): string | undefined =>
    new RegExp(`^${name}:(.*)`, 'im').exec(head)?.[1]?.trim();
  const id = header('content-id');
  const isBase64 = header('content-transfer-encoding')?.toLowerCase() === 'base64';
  return {
    id: id && withoutBrackets(id),
    contentType: header('content-type') ?? '',
    bytes: isBase64 ? Buffer.from(content.toString('latin1'), 'base64') : content,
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
