import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../../core/geo/location.ts';
import { makeRecord } from '../../../../core/record.ts';
import { Periods } from '../../../../core/time/periods.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { writeXml } from '../../../../core/xml/write-xml.ts';
import { writeDublinCore } from '../../../../providers/formats/dublin-core.ts';
import { readMarc } from '../../../../providers/formats/marc/read-marc.ts';
import { writeMarc } from '../../../../providers/formats/marc/write-marc.ts';
import { readXmlRecord } from '../../../../providers/formats/read-xml-record.ts';
import { decodeBer } from '../../../../providers/protocols/z3950/ber/decode-ber.ts';
import { BerError } from '../../../../providers/protocols/z3950/ber/element.ts';
import { SYNTAX_OID } from '../../../../providers/protocols/z3950/messages/apdu.ts';
import { readRecord } from '../../../../providers/protocols/z3950/records/read-record.ts';
import { recordWriter } from '../../../../toolkit/serve/z3950/record-writer.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { damaged, external } from './scripted-target.ts';

/** Model-written, with every part filled and some awkward text. */
const FULL = makeRecord({
  uid: '00123',
  entity: 'Building',
  title: 'Tŷ Mawr: motte & <bailey>',
  summary: 'Title: not a label.',
  description: 'A longer account.',
  types: ['Motte', 'Great House'],
  periods: ['Medieval', '1914-18'],
  spans: [
    { from: -40_000, to: -800 },
    { from: 1066, to: 1540 },
  ],
  places: [
    { kind: 'LOCALITY', name: 'Roman' },
    { kind: 'COUNTY', name: 'Ynys Môn' },
    { kind: 'PARISH', name: 'Llanfaes' },
  ],
  people: ["O'Neill"],
  grade: 'II*',
  listed: '1974-10-03',
  location: locate([260_123.45, 377_890.1], 'BRITISH_GRID', 10),
  bounds: { minX: 260_000, minY: 377_000, maxX: 261_000, maxY: 378_000, crs: 'BRITISH_GRID' },
  url: 'https://records.example/00123',
  images: [{ url: 'https://records.example/00123.jpg' }],
  rights: 'CC0',
  identifiers: [{ name: 'NHLE', value: '1000001' }],
  sources: ['County survey, 1937'],
  fields: [
    { name: 'Title', value: 'Freehold' },
    { name: 'Area (ha)', value: '1.5' },
  ],
});

const read = (bytes, options) => readRecord(decodeBer(bytes), { periods: new Periods(), ...options });
const served = (record, syntax, elementSet) =>
  recordWriter({ syntax: SYNTAX_OID[syntax], elementSet })(record);
const dublinCore = (content) =>
  readXmlRecord(
    parseXml(`<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>A</dc:title>${content}</dc>`),
  );

/** A MARC record from fields whose bytes are written as Latin-1. */
function marc(fields, coding = ' ') {
  const pad = (number, size) => String(number).padStart(size, '0');
  let [directory, data] = ['', ''];
  for (const [tag, content] of Object.entries(fields)) {
    directory += tag + pad(content.length + 1, 4) + pad(data.length, 5);
    data += `${content.replaceAll('$', '\x1f')}\x1e`;
  }
  const base = 25 + directory.length;
  return Buffer.from(
    `${pad(base + data.length + 1, 5)}nam ${coding}22${pad(base, 5)}   4500${directory}\x1e${data}\x1d`,
    'latin1',
  );
}
const utf8 = (text) => Buffer.from(text).toString('latin1');

describe('a record that is served and read again', () => {
  it.each(['xml', 'grs-1', 'sutrs'])('is whole in %s', (syntax) => {
    expect(read(served(FULL, syntax)).record).toEqual(FULL);
  });

  it('keeps all but its own fields as a CSW record', () => {
    expect(readXmlRecord(parseXml(writeXml(writeDublinCore(FULL, 'csw'))))).toEqual({
      ...FULL,
      fields: undefined,
    });
  });

  it('keeps its text, years and position in MARC, even past the length of a field', () => {
    const { uid, title, summary, types, spans, people, location, url } = FULL;
    const description = 'Môn '.repeat(4000).trim();
    const back = readMarc(writeMarc({ ...FULL, description, bounds: undefined }));
    expect(back).toMatchObject({ uid, title, summary, types, people, url });
    expect(back.spans).toEqual(expect.arrayContaining(spans));
    expect(back.description.replace(/\s+/g, ' ')).toBe(description);
    expect([back.location.easting, back.location.northing]).toEqual([location.easting, location.northing]);
  });

  it('gives way to a diagnostic when it is too long for MARC', () => {
    expect(served({ ...FULL, description: 'word '.repeat(30_000) }, 'marc21')).toMatchObject({
      condition: 17,
    });
  });
});

describe('MARC', () => {
  it.each([
    [
      'MARC-8 diacritics',
      marc({ 245: '10$aYnys M\xe3on, T\xe3y a \xa1\xe2od\xe2z /$cby nobody.' }),
      'Ynys Môn, Tŷ a Łódź',
    ],
    ['MARC-8 escapes', marc({ 245: '10$aH\x1bb2\x1bsO' }), 'H₂O'],
    ['UTF-8 under a leader that claims MARC-8', marc({ 245: utf8('10$aYnys Môn') }), 'Ynys Môn'],
    ['decomposed UTF-8', marc({ 245: utf8('10$aYnys Mo\u0302n') }, 'a'), 'Ynys Môn'],
    ['non-sorting marks in UTF-8', marc({ 245: utf8('10$a\u0098The \u009cCastle') }, 'a'), 'The Castle'],
    ['non-sorting marks in MARC-8', marc({ 245: '10$a\x88The \x89Castle' }), 'The Castle'],
  ])('reads %s', (_, bytes, title) => {
    expect(readMarc(bytes).title).toBe(title);
  });

  it('reads the character set that the operator names', () => {
    expect(readMarc(marc({ 245: '10$a\xa3\xf3d\x9f' }), { charset: 'windows-1250' }).title).toBe('Łódź');
  });

  it('reads co-ordinates in degrees, minutes and seconds', () => {
    const { bounds } = readMarc(marc({ '034': '1 $aa$dW0023000$eE0004500$fN0520000$gN0511500' }));
    expect(bounds).toEqual({ minX: -2.5, minY: 51.25, maxX: 0.75, maxY: 52, crs: 'WGS84' });
  });

  it('reads UNIMARC by its own tags', () => {
    const { record, source } = read(
      external('unimarc', marc({ '001': 'u1', 200: '1 $aCarnac', 607: '  $aBretagne' })),
    );
    expect(record).toMatchObject({
      uid: 'u1',
      title: 'Carnac',
      places: [{ kind: 'LOCALITY', name: 'Bretagne' }],
    });
    expect(source()).toBe('200 1  $a Carnac\n607    $a Bretagne\n001 u1\n');
  });
});

describeWith(['yaz-marcdump'], 'yaz-marcdump', () => {
  it('turns our MARC into MARCXML that reads the same', () => {
    const bytes = writeMarc(FULL);
    const { stdout } = spawnSync('sh', ['-c', 'cat | yaz-marcdump -o marcxml /dev/stdin'], {
      input: bytes,
      encoding: 'utf8',
    });
    expect(stdout).not.toContain('<!--');
    expect(readXmlRecord(parseXml(stdout))).toEqual(readMarc(bytes));
  });
});

describe('Dublin Core', () => {
  it.each([
    ['Post Medieval/Modern', { periods: ['Post Medieval/Modern'], places: [] }],
    ['Avebury', { periods: [], places: [{ kind: 'LOCALITY', name: 'Avebury' }] }],
    ['2500-1500 BC', { spans: [{ from: -2500, to: -1500 }] }],
    ['1939-45', { spans: [{ from: 1939, to: 1945 }] }],
    ['name=Roman; start=43; end=410', { periods: ['Roman'], spans: [{ from: 43, to: 410 }] }],
    ['SU 122 422', { places: [], location: { easting: 412_250, northing: 142_250, precision: 100 } }],
    ['east=-1.8262; north=51.1789', { location: { longitude: -1.8262, latitude: 51.1789 } }],
  ])('makes sense of the coverage %s', (coverage, expected) => {
    expect(dublinCore(`<dc:coverage>${coverage}</dc:coverage>`)).toMatchObject(expected);
  });

  it('reads co-ordinates in the system that the record names, and none in an unknown one', () => {
    const at = (srs, x, y) => dublinCore(`<srs>${srs}</srs><x>${x}</x><y>${y}</y>`).location;
    expect(at('OSI', 333_800, 374_000)).toEqual(locate([333_800, 374_000], 'IRISH_GRID'));
    expect(at('LL', -1.8, 51.2)).toEqual(locate([-1.8, 51.2], 'WGS84'));
    expect([at('Lambert', 333_800, 374_000), at('OSGB', 0, 0), at('OSGB', '', 5)]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('takes a number over a link as the uid', () => {
    const record = dublinCore(
      '<dc:identifier>https://a.example/7</dc:identifier><dc:identifier>007</dc:identifier>',
    );
    expect(record).toMatchObject({ uid: '007', url: 'https://a.example/7' });
  });
});

describeWith(['reference'], 'a real CSW record', () => {
  it('is read', () => {
    expect(
      readXmlRecord(parseXml(readFileSync(reference('data/medin/9250AA67_dc.xml'), 'latin1'))),
    ).toMatchObject({
      uid: '9250AA67-F3AC-6C12-0CB9-0662231AA181',
      title: 'ALLSPECIES',
      entity: 'Dataset',
      bounds: { minX: -180, minY: -90, maxX: 180, maxY: 90, crs: 'WGS84' },
      dates: { lastRevision: '2009-09-03' },
    });
  });
});

describe('SUTRS', () => {
  it('joins wrapped lines, and takes unlabelled text for a title', () => {
    const { record } = read(
      external('sutrs', 'Old Sarum\n\nSubject: Hillfort\nSummary: Banks and\n    ditches: two of each\n'),
    );
    expect(record).toMatchObject({
      title: 'Old Sarum',
      types: ['Hillfort'],
      summary: 'Banks and ditches: two of each',
    });
  });
});

describe('a damaged record', () => {
  it.each([['xml'], ['xml', 'midas'], ['grs-1'], ['sutrs'], ['marc21']])(
    'is read or given up, in %s %s',
    (syntax, elementSet) => {
      const holds = fc.property(damaged(served(FULL, syntax, elementSet)), (bytes) => {
        try {
          const found = read(bytes);
          if (found) expect([typeof found.record.uid, typeof found.source()]).toEqual(['string', 'string']);
        } catch (error) {
          if (!(error instanceof BerError)) throw error;
        }
      });
      fc.assert(holds, { numRuns: 1000 });
    },
  );
});
