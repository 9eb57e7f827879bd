import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeBer } from '../../../../providers/protocols/z3950/ber/decode-ber.ts';
import { BerError } from '../../../../providers/protocols/z3950/ber/element.ts';
import { constructed, integer, octets, oid } from '../../../../providers/protocols/z3950/ber/encode.ts';
import { Framer } from '../../../../providers/protocols/z3950/ber/framer.ts';
import { damaged, found, numbered } from './scripted-target.ts';

const tag = fc.oneof(fc.nat(30), fc.nat(20_000));
// Zeros in a string must not pass for the end of an indefinite length.
const leaf = fc.record({ tag, bytes: fc.uint8Array({ max: 2, maxLength: 300, size: 'max' }) });
const { message } = fc.letrec((tie) => ({
  message: fc.record({
    tag,
    indefinite: fc.boolean(),
    children: fc.array(fc.oneof({ maxDepth: 4 }, leaf, tie('message')), { maxLength: 4 }),
  }),
}));

function encode({ tag, bytes, indefinite, children }) {
  if (bytes) return octets(tag, bytes);
  if (!indefinite) return constructed(tag, ...children.map(encode));
  return Buffer.concat([
    constructed(tag).subarray(0, -1),
    Buffer.of(0x80),
    ...children.map(encode),
    Buffer.of(0, 0),
  ]);
}

const written = ({ tag, bytes, children }) => [
  tag,
  bytes ? Buffer.from(bytes).toString('hex') : children.length ? children.map(written) : '',
];
const read = (element) => [
  element.tag,
  element.children.length ? element.children.map(read) : element.bytes().toString('hex'),
];

describe('BER', () => {
  it('writes the encodings of X.690', () => {
    const encodings = [
      integer(5, 0),
      integer(5, 127),
      integer(5, 128),
      integer(5, -128),
      integer(5, -129),
      oid(104, '1.2.840.10003.5.10'),
    ];
    expect(encodings.map((bytes) => bytes.toString('hex'))).toEqual([
      '850100',
      '85017f',
      '85020080',
      '850180',
      '8502ff7f',
      '9f68072a8648ce13050a',
    ]);
  });

  it('reads back any integer', () => {
    fc.assert(fc.property(fc.integer(), (value) => decodeBer(integer(1, value)).integer() === value));
  });

  it('finds the same messages in a stream however it is cut into packets', () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
    const holds = fc.property(fc.array(message, { maxLength: 4 }), sizes, (messages, packets) => {
      const stream = Buffer.concat(messages.map(encode));
      const framer = new Framer(2 ** 20);
      const framed = [];
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        framed.push(...framer.push(stream.subarray(at, (at += packets[turn % packets.length]))));
      }
      expect(framed.map((bytes) => read(decodeBer(bytes)))).toEqual(messages.map(written));
      expect(framer.midMessage).toBe(false);
    });
    fc.assert(holds, { numRuns: 300 });
  });

  it('throws nothing but BerError at noise or at a damaged message', () => {
    const noise = fc.uint8Array().map((bytes) => Buffer.from([0xb7, ...bytes]));
    const holds = fc.property(
      fc.oneof(noise, damaged(found(3, numbered(1, 3))), message.map(encode).chain(damaged)),
      (bytes) => {
        try {
          for (const framed of new Framer(10_000).push(bytes)) read(decodeBer(framed));
        } catch (error) {
          expect(error).toBeInstanceOf(BerError);
        }
      },
    );
    fc.assert(holds, { numRuns: 3000 });
  });
});
