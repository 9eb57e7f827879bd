// MARC's exchange format: a 24-byte leader, a directory of 12 bytes to a field, and then the fields.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { decodeText } from '../../../core/text/decode.ts';
import { isControlField, MarcError, type MarcField } from './marc-field.ts';

const LEADER = 24;
const ENTRY = 12;
const [END_OF_RECORD, END_OF_FIELD, SUBFIELD, ESCAPE] = ['\x1d', '\x1e', '\x1f', '\x1b'];

/** What does not mean the same in every character set: high bytes, and MARC-8's escapes and references. */
const NOT_PLAIN = new RegExp(`[\x80-\xff${ESCAPE}]|&#x`);

type Marc8 = (bytes: string, options: { normalization: false }) => string;
let marc8: Marc8 | undefined;

/**
 * The fields whose tags are wanted. They are cut out as bytes and then decoded, as their lengths count bytes.
 * @throws MarcError when the directory does not fit the record.
 */
export function readIso2709(bytes: Buffer, wanted: (tag: string) => boolean, charset?: string): MarcField[] {
  const raw = bytes.toString('latin1');
  const base = digitsAt(raw, 12, 5);
  if (!(base > LEADER && raw[base - 1] === END_OF_FIELD)) throw new MarcError('The leader is malformed.');

  const fields = [];
  let decoder: ((subfield: string) => string) | undefined;
  let unclaimed = raw.length - base;
  for (let entry = LEADER; entry + ENTRY < base; entry += ENTRY) {
    const start = base + digitsAt(raw, entry + 7, 5);
    const end = start + digitsAt(raw, entry + 3, 4) - 1;
    // Fields that overlapped could make a small record a thousand times larger.
    unclaimed -= end - start;
    if (unclaimed < 0 || (raw[end] !== END_OF_FIELD && raw[end] !== END_OF_RECORD)) {
      throw new MarcError('A field is not where the directory says.');
    }
    const tag = raw.slice(entry, entry + 3);
    if (!wanted(tag)) continue;
    const content = raw.slice(start, end);
    const subfields = isControlField(tag) ? ['', `_${content}`] : content.split(SUBFIELD);
    const indicators = subfields.shift() ?? '';
    const isPlain = !NOT_PLAIN.test(content);
    if (!isPlain) decoder ??= decoderFor(bytes, charset);
    fields.push({ tag, indicators, subfields: decoder && !isPlain ? subfields.map(decoder) : subfields });
  }
  return fields;
}

/**
 * A bibliographic record in UTF-8.
 * @throws MarcError when a field or the record is longer than the directory can say.
 */
export function writeIso2709(fields: readonly MarcField[]): Buffer {
  let [directory, data, offset] = ['', '', 0];
  for (const { tag, indicators, subfields } of fields) {
    const parts = subfields.map((subfield) => subfield.replace(/\p{Cc}/gu, ' '));
    const content = isControlField(tag) ? parts.join('').slice(1) : [indicators, ...parts].join(SUBFIELD);
    const length = Buffer.byteLength(content) + 1;
    directory += tag + digits(length, 4) + digits(offset, 5);
    data += content + END_OF_FIELD;
    offset += length;
  }
  const base = LEADER + directory.length + 1;
  // A new record of a three-dimensional object, in Unicode, at the abbreviated level.
  const leader = `${digits(base + offset + 1, 5)}nrm a22${digits(base, 5)}3  4500`;
  return Buffer.from(leader + directory + END_OF_FIELD + data + END_OF_RECORD);
}

/**
 * Turns a subfield's bytes, held as Latin-1, into text.
 * Many leaders claim MARC-8 over UTF-8, and MARC-8 with diacritics is never valid UTF-8, so the bytes decide.
 */
function decoderFor(bytes: Buffer, charset: string | undefined): (subfield: string) => string {
  const as = (name: string) => (subfield: string) =>
    subfield.charAt(0) + decodeText(Buffer.from(subfield.slice(1), 'latin1'), { charset: name });
  const claimsUnicode = bytes.toString('latin1', 9, 10) === 'a';
  if (isUtf8(bytes) && (claimsUnicode || !isAscii(bytes))) {
    return (subfield) => Buffer.from(subfield, 'latin1').toString();
  }
  if (charset !== undefined) return as(charset);

  // Its tables are large, and most catalogues never need them.
  marc8 ??= createRequire(import.meta.url)('marc8') as Marc8;
  const translate = marc8;
  return (subfield) => {
    try {
      return translate(subfield, { normalization: false });
    } catch {
      // It holds a byte that MARC-8 lacks.
      return as('windows-1252')(subfield);
    }
  };
}

/** NaN unless they are all digits. */
function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = text.charCodeAt(at) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
  }
  return value;
}

function digits(value: number, count: number): string {
  if (value >= 10 ** count) throw new MarcError('The record is too long for MARC.');
  return String(value).padStart(count, '0');
}
