import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../../core/geo/location.ts';
import { makeRecord } from '../../../../core/record.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { writeXml } from '../../../../core/xml/write-xml.ts';
import { writeDif } from '../../../../providers/formats/dif.ts';
import { writeIso19139 } from '../../../../providers/formats/iso19139/write-iso19139.ts';
import { readXmlRecord } from '../../../../providers/formats/read-xml-record.ts';
import { damaged, someRecord } from '../heep/made-up.ts';
import { describeWith, python } from '../../../support/needs.ts';
import { FILES, realRecord } from './mock-service.ts';

const read = (text) => makeRecord({ uid: 'none', ...readXmlRecord(parseXml(text)) });
const FORT = makeRecord({
  uid: '00123',
  title: 'Fort & vicus',
  summary: 'A fort.',
  types: ['Fort'],
  periods: ['Roman'],
  spans: [{ from: 43, to: 410 }],
  places: [{ kind: 'LOCALITY', name: 'Môn' }],
  location: locate([-4.3, 53.3], 'WGS84'),
  bounds: { minX: -4.4, minY: 53.2, maxX: -4.2, maxY: 53.4, crs: 'WGS84' },
});

function expectSound(text) {
  const record = read(text);
  expect(JSON.stringify(record)).not.toContain(':null');
  for (const { from = -Infinity, to = Infinity } of record.spans) expect(from).toBeLessThanOrEqual(to);
}

describe('ISO 19139 and DIF', () => {
  it('keep every part of a record in ISO 19139', () => {
    fc.assert(
      fc.property(someRecord, (record) => void expect(read(writeXml(writeIso19139(record)))).toEqual(record)),
    );
  });

  it('keep what DIF has a place for', () => {
    expect(read(writeXml(writeDif(FORT)))).toEqual({
      ...FORT,
      entity: 'dataset',
      dates: { coverage: { from: '0043-01-01', to: '0410-12-31' } },
    });
  });

  const dif = (content) => read(`<DIF><Entry_ID>1</Entry_ID>${content}</DIF>`);
  it.each([
    ['2004', '2004-02', { from: '2004-01-01', to: '2004-02-29' }, { from: 2004, to: 2004 }],
    ['2009-05-01T10:00:00Z', '2001', { from: '2001-01-01', to: '2009-05-01' }, { from: 2001, to: 2009 }],
    ['', '1990-06-01', { to: '1990-06-01' }, { to: 1990 }],
    ['-0932', '0043', { to: '0043-12-31' }, { from: -932, to: 43 }],
  ])('read the period from "%s" to "%s"', (start, stop, coverage, span) => {
    const { dates, spans } = dif(
      `<Temporal_Coverage><Start_Date>${start}</Start_Date><Stop_Date>${stop}</Stop_Date></Temporal_Coverage>`,
    );
    expect([dates, spans]).toEqual([{ coverage }, [span]]);
  });

  it.each([
    ['4W', '2.5E', [-4, 2.5]],
    ['3', '-4', [-4, 3]],
    ['170', '-20', [-180, 180]],
    ['', '3', undefined],
    ['400000', '410000', undefined],
  ])('read the longitudes from "%s" to "%s"', (west, east, expected) => {
    const { bounds } =
      dif(`<Spatial_Coverage><Southernmost_Latitude>50</Southernmost_Latitude><Northernmost_Latitude>51N</Northernmost_Latitude>
      <Westernmost_Longitude>${west}</Westernmost_Longitude><Easternmost_Longitude>${east}</Easternmost_Longitude></Spatial_Coverage>`);
    expect(bounds && [bounds.minX, bounds.maxX]).toEqual(expected);
  });

  it.each([writeIso19139, writeDif])('read a damaged record soundly (%#)', (write) => {
    const whole = writeXml(
      write({ ...FORT, bounds: { minX: 1, minY: 2, maxX: 3, maxY: 4, crs: 'BRITISH_GRID' } }),
    );
    fc.assert(fc.property(damaged(whole), expectSound), { numRuns: 300 });
  });
});

describeWith(['python:owslib'], 'OWSLib', () => {
  it('reads our ISO 19139', () => {
    const script = `
import json, sys
from owslib.etree import etree
from owslib.iso import MD_Metadata
record = MD_Metadata(etree.fromstring(sys.stdin.buffer.read()))
about = record.identification[0] if isinstance(record.identification, list) else record.identification
print(json.dumps([record.identifier, about.title, about.abstract, about.bbox.minx, about.bbox.maxy, about.temporalextent_start]))`;
    const output = execFileSync(python, ['-W', 'ignore', '-c', script], {
      input: writeXml(writeIso19139(FORT)),
    });
    expect(JSON.parse(output)).toEqual(['00123', 'Fort & vicus', 'A fort.', '-4.4', '53.4', '0043']);
  });
});

describeWith(['reference'], 'real MEDIN records', () => {
  it('are all read', () => {
    const facts = Object.keys(FILES).map((id) => {
      const { uid, entity, title, summary, types, people, bounds, dates } = read(realRecord(id));
      expect([title, summary, types[0], people[0]]).toEqual(Array(4).fill(expect.stringMatching(/\w{5}/)));
      return [uid.slice(0, 8), id === 'dc' || entity, bounds?.maxY.toFixed(1), dates?.coverage?.to];
    });
    expect(facts).toEqual([
      ['d9742ffc', 'dataset', '50.2', '2022-11-20'],
      ['cd8ec516', 'series', '51.2', '2022-11-20'],
      ['51ca0d17', 'service', '51.2', '2022-11-10'],
      ['49649ad4', 'nonGeographicDataset', undefined, '2024-03-01'],
      ['none', 'dataset', undefined, undefined],
      ['9250AA67', true, '90.0', undefined],
    ]);
  });

  it.each(Object.keys(FILES))('are read soundly when damaged: %s', (id) => {
    const whole = writeXml(parseXml(realRecord(id))).replace(/>\s+</g, '><');
    fc.assert(fc.property(damaged(whole), expectSound), { numRuns: 40 });
  });
});
