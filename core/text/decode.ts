import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Steps } from '../steps.ts';

const PIECE_BYTES = 256 * 1024;
const REPLACEMENT_CHARACTER = 0xfffd;

export interface CharsetHints {
  /** Set by an operator who knows better than the sender. Only a byte-order mark outranks it. */
  readonly charset?: string;
  /** The Content-Type header that came with the bytes. */
  readonly contentType?: string;
}

export function isCharset(name: string): boolean {
  return iconv.encodingExists(name);
}

/** The Unicode encoding that the bytes announce themselves: by a byte-order mark, or by UTF-16's zeros. */
export function evidentCharset(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a && b === 0 && c && d === 0) return 'utf-16le';
  if (a === 0 && b && c === 0 && d) return 'utf-16be';
  return undefined;
}

/**
 * Bytes as text, without a byte-order mark. With nothing declared they are UTF-8 if they can be,
 * and otherwise windows-1252.
 */
export function decodeText(bytes: Uint8Array, hints: CharsetHints = {}): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return iconv.decode(buffer, charsetOf(buffer, hints));
}

/** As `decodeText`, for bytes of any length. */
export function* decodeTextInSteps(bytes: Buffer, hints: CharsetHints): Steps<string> {
  if (bytes.length <= PIECE_BYTES) return decodeText(bytes, hints);
  const decoder = iconv.getDecoder(charsetOf(bytes, hints));
  const pieces = [];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    yield;
    pieces.push(decoder.write(bytes.subarray(at, at + PIECE_BYTES)));
  }
  return [...pieces, decoder.end() ?? ''].join('');
}

function charsetOf(bytes: Buffer, hints: CharsetHints): string {
  const charset = evidentCharset(bytes) ?? hints.charset ?? declaredCharset(bytes, hints.contentType);
  // As in browsers: text labelled Latin-1 or ASCII is windows-1252, whose curly quotes those two lack.
  return /^(iso.?8859.?1|latin.?1|(us.)?ascii)$/i.test(charset) ? 'cp1252' : charset;
}

function declaredCharset(bytes: Buffer, contentType = ''): string {
  const declarations = [
    /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1],
    /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1],
  ];
  // A Unicode label proves nothing: .NET writes "utf-16" over any bytes, and servers say "utf-8" by default.
  const legacy = declarations.map((name) =>
    name && !/^utf/i.test(name) && isCharset(name) ? name : undefined,
  );
  if (legacy[0]) return legacy[0];
  if (isUtf8(bytes)) return declarations[0] === undefined ? (legacy[1] ?? 'utf-8') : 'utf-8';
  return legacy[1] ?? (isMostlyUtf8(bytes) ? 'utf-8' : 'cp1252');
}

/** One stray byte should cost one character, and not garble every accent in the text. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString('utf8', 0, 1 << 20);
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) balance += code === REPLACEMENT_CHARACTER ? -1 : 1;
  }
  return balance > 0;
}
