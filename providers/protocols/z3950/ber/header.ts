import { BerError, TAG_CLASS_SIZE, tagOf, type Tag } from './element.ts';

/** Room for a query of 200 terms that a client has chained one after another. */
export const MAX_DEPTH = 256;

export interface Header {
  readonly tag: Tag;
  readonly constructed: boolean;
  /** Where the content starts. */
  readonly start: number;
  /** Undefined for the indefinite form, whose content runs up to an end-of-contents element. */
  readonly length: number | undefined;
}

/** The tag and length of the element at `at`. Undefined when they do not all lie before `limit`. */
export function readHeader(bytes: Buffer, at: number, limit: number): Header | undefined {
  if (at + 2 > limit) return undefined;
  const first = bytes[at++] ?? 0;
  const constructed = (first & 0x20) !== 0;
  let tagNumber = first & 0x1f;
  if (tagNumber === 0x1f) {
    tagNumber = 0;
    for (let more = true; more; at++) {
      if (at + 2 > limit) return undefined;
      const byte = bytes[at] ?? 0;
      tagNumber = tagNumber * 128 + (byte & 0x7f);
      if (tagNumber === 0 || tagNumber >= TAG_CLASS_SIZE) throw new BerError('A tag is out of range.');
      more = byte >= 0x80;
    }
  }

  const tag = tagOf(first >> 6, tagNumber);
  const short = bytes[at++] ?? 0;
  if (short < 0x80) return { tag, constructed, start: at, length: short };
  const size = short & 0x7f;
  if (size > 6) throw new BerError(`A length has ${size} bytes.`);
  if (size === 0 && !constructed) throw new BerError('A primitive element has no length.');
  if (at + size > limit) return undefined;
  return { tag, constructed, start: at + size, length: size === 0 ? undefined : bytes.readUIntBE(at, size) };
}
