// Each function gives one whole element, with a definite length, or nothing for a value that is absent.
import { TAG_CLASS_SIZE, type Tag } from './element.ts';

export type Encoded = Buffer | undefined;

/** A SEQUENCE, or an explicit tag around one element. */
export function constructed(tag: Tag, ...children: Encoded[]): Buffer {
  return element(
    tag,
    0x20,
    children.filter((child) => child !== undefined),
  );
}

/** A string of any kind. Text is written as UTF-8. */
export function octets(tag: Tag, value: Uint8Array | string): Buffer;
export function octets(tag: Tag, value: Uint8Array | string | undefined): Encoded;
export function octets(tag: Tag, value: Uint8Array | string | undefined): Encoded {
  if (value === undefined) return undefined;
  return element(tag, 0, [typeof value === 'string' ? Buffer.from(value) : value]);
}

export function integer(tag: Tag, value: number | undefined): Encoded {
  if (value === undefined) return undefined;
  let size = 1;
  while (Math.abs(value + 0.5) > 2 ** (size * 8 - 1)) size++;
  const bytes = Buffer.alloc(size);
  bytes.writeIntBE(value, 0, size);
  return octets(tag, bytes);
}

export function boolean(tag: Tag, value: boolean): Encoded {
  return integer(tag, Number(value));
}

/** A bit string with the bits at these positions set. */
export function bits(tag: Tag, positions: readonly number[]): Encoded {
  const bytes = Buffer.alloc(2 + (Math.max(0, ...positions) >> 3));
  for (const position of positions) {
    const at = 1 + (position >> 3);
    bytes[at] = (bytes[at] ?? 0) | (0x80 >> (position & 7));
  }
  return octets(tag, bytes);
}

export function oid(tag: Tag, dotted: string | undefined): Encoded {
  if (dotted === undefined) return undefined;
  const [root = 0, second = 0, ...arcs] = dotted.split('.').map(Number);
  return octets(tag, Buffer.from([root * 40 + second, ...arcs].flatMap(base128)));
}

function element(tag: Tag, form: number, content: readonly Uint8Array[]): Buffer {
  const tagNumber = tag % TAG_CLASS_SIZE;
  const first = ((Math.floor(tag / TAG_CLASS_SIZE) ^ 2) << 6) | form;
  const header = tagNumber < 0x1f ? [first | tagNumber] : [first | 0x1f, ...base128(tagNumber)];
  const length = content.reduce((sum, part) => sum + part.length, 0);
  if (length < 0x80) header.push(length);
  else {
    const size = 4 - (Math.clz32(length) >> 3);
    header.push(0x80 | size);
    for (let shift = size * 8 - 8; shift >= 0; shift -= 8) header.push((length >> shift) & 0xff);
  }
  return Buffer.concat([Buffer.from(header), ...content]);
}

function base128(value: number): number[] {
  const bytes = [value % 128];
  for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) {
    bytes.unshift(0x80 | (rest % 128));
  }
  return bytes;
}
