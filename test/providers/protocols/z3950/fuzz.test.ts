import fc from 'fast-check';
import { expect, it } from 'vitest';
import { standardPeriods } from '../../../../core/time/periods.ts';
import { readIso2709, writeIso2709 } from '../../../../providers/formats/marc/iso2709.ts';
import { MarcError } from '../../../../providers/formats/marc/marc-field.ts';
import { readMarc } from '../../../../providers/formats/marc/read-marc.ts';
import { decodeBer } from '../../../../providers/protocols/z3950/ber/decode-ber.ts';
import { BerError, UNIVERSAL } from '../../../../providers/protocols/z3950/ber/element.ts';
import { constructed, octets } from '../../../../providers/protocols/z3950/ber/encode.ts';
import { Framer } from '../../../../providers/protocols/z3950/ber/framer.ts';
import { SYNTAX_OID, writeExternal } from '../../../../providers/protocols/z3950/messages/apdu.ts';
import { Diagnostic } from '../../../../providers/protocols/z3950/messages/diagnostic.ts';
import {
  readRetrieval,
  writePresentResponse,
} from '../../../../providers/protocols/z3950/messages/present.ts';
import { writeGrs1 } from '../../../../providers/protocols/z3950/records/grs1.ts';
import { readRecord } from '../../../../providers/protocols/z3950/records/read-record.ts';
import { fuzz, FUZZING, mutated, unlessRefusedWith } from '../../../support/fuzz.ts';

const MARC = writeIso2709([
  { tag: '001', indicators: '', subfields: ['_17'] },
  { tag: '034', indicators: '1 ', subfields: ['dW0010000', 'eW0000000', 'fN0520000', 'gN0510000'] },
  { tag: '245', indicators: '10', subfields: ['aBarrow on Ynys Môn'] },
]);
const records = [
  writeExternal(UNIVERSAL.external, SYNTAX_OID.marc21, { bytes: MARC }),
  writeExternal(UNIVERSAL.external, SYNTAX_OID['grs-1'], {
    asn1: writeGrs1([{ name: 'title', value: 'Fort' }]),
  }),
  new Diagnostic(14, 'lost'),
];
const { element } = fc.letrec((tie) => {
  const tag = fc.constantFrom(0, 1, 2, 27, 28, 130, 205, ...Object.values(UNIVERSAL));
  const leaf = fc.tuple(tag, fc.uint8Array()).map(([own, bytes]) => octets(own, bytes));
  const parent = fc
    .tuple(tag, fc.array(tie('element'), { maxLength: 3 }))
    .map(([own, parts]) => constructed(own, ...parts));
  return { element: fc.oneof({ maxDepth: 5 }, leaf, parent, parent) };
});

it('reads or refuses any BER, making no more of it than was sent', FUZZING, () => {
  const built = element.map((content) => constructed(25, content));
  return fuzz(fc.oneof(mutated(writePresentResponse({ status: 0, records }, 0)), built), (bytes) =>
    unlessRefusedWith(BerError, () => {
      for (const message of new Framer(10_000).push(bytes).map((each) => decodeBer(each))) {
        expect(message.bytes().length).toBeLessThan(bytes.length);
        const sent = readRetrieval(message).records.filter((record) => !(record instanceof Diagnostic));
        for (const record of sent) readRecord(record, { periods: standardPeriods })?.source();
      }
    }),
  );
});

it('reads or refuses a damaged ISO 2709 record', FUZZING, () => {
  const marc8 = fc
    .constantFrom('\x1b', '\x1b$1', '\x1b(N', '\x1b$,', '\xe2', '&#x', '\x1f', '9')
    .map((text) => Buffer.from(text, 'latin1'));
  const inMarc8 = Buffer.from(MARC).fill(' ', 9, 10);
  return fuzz(fc.oneof(mutated(MARC), mutated(inMarc8, marc8)), (bytes) =>
    unlessRefusedWith(MarcError, () => {
      expect(JSON.stringify(readIso2709(bytes, () => true)).length).toBeLessThan(bytes.length * 10);
      readMarc(bytes);
    }),
  );
});
