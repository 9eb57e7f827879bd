import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { whyBoxOnly } from '../../../../core/box-only.ts';
import { locate, locateGridRef } from '../../../../core/geo/location.ts';
import { GRADES, makeRecord, PLACE_KINDS } from '../../../../core/record.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { writeXml } from '../../../../core/xml/write-xml.ts';
import { readMidas } from '../../../../providers/formats/midas/read-midas.ts';
import { writeMidas } from '../../../../providers/formats/midas/write-midas.ts';
import { BOW_TIE, jsonOf, outlineOf, PARK } from '../../../support/outlines.ts';
import { answering, open, results, site } from './mock-provider.ts';

const recordsIn = async (items, settings) =>
  (await (await answering(results(items), settings)).search()).records;
const monument = (content) =>
  `<monuments><monument><appellation><identifier>1</identifier></appellation>${content}</monument></monuments>`;
const located = (spatial) =>
  readMidas(
    parseXml(monument(`<characters><character><spatial>${spatial}</spatial></character></characters>`)),
  );

describe('MIDAS', () => {
  it.each([
    'xmlns="http://www.heritage-standards.org/midas/schema/1.1"',
    'xmlns="http://www.heritage-standards.org.uk/midas/schema/2.0"',
    '',
  ])('gives a whole monument with the namespace [%s]', async (namespace) => {
    const document = `<monuments ${namespace}><monument>
      <appellation><name/><name>The Old Mill</name><name preferred="True">Town Mill</name>
        <identifier type="title_id">77</identifier><identifier type="Import RCN">00123</identifier></appellation>
      <description><full>A water mill.
        Rebuilt.</full></description>
      <actors><actor><appellation><name>Smeaton, John</name></appellation></actor></actors>
      <designations><designation><status>Listed</status><grade>II*</grade><date>25/10/1974</date></designation></designations>
      <characters><character>
        <spatial><place><namedplace><location type="Summary">Totnes, Devon</location>
          <location type="CIVIL PARISH">Totnes</location><location type="county">Devon</location>
          <location type="District"/></namedplace><gridref>SX 802 604</gridref></place></spatial>
        <type><monumenttype>WATERMILL</monumenttype><temporal><span><display><appellation>Post Medieval</appellation></display>
          <start><appellation>1588</appellation></start><end><appellation>1901-01-22</appellation></end></span></temporal></type>
        <type><monumenttype>LEAT</monumenttype><temporal><span><start><appellation>Roman</appellation></start>
          <end><appellation>Medieval</appellation></end></span></temporal></type>
      </character></characters>
      <references><reference><description><full>Mills of Devon</full></description></reference></references>
    </monument></monuments>`;
    expect(await recordsIn([document])).toEqual([
      {
        uid: '00123',
        identifiers: [{ name: 'title_id', value: '77' }],
        title: 'Town Mill',
        summary: 'A water mill.\nRebuilt.',
        types: ['WATERMILL', 'LEAT'],
        periods: ['Post Medieval', 'Roman to Medieval'],
        spans: [{ from: 1588, to: 1901 }],
        places: [
          { kind: 'PARISH', name: 'Totnes' },
          { kind: 'COUNTY', name: 'Devon' },
        ],
        people: ['Smeaton, John'],
        grade: 'II*',
        listed: '1974-10-25',
        location: locateGridRef('SX802604'),
        sources: ['Mills of Devon'],
        fields: [{ name: 'Status', value: 'Listed' }],
      },
    ]);
  });

  it('gives a find', async () => {
    const document = `<m:objects xmlns:m="urn:any"><m:object><m:appellation><m:identifier>SOM-1</m:identifier></m:appellation>
      <m:character><m:objecttype>COIN</m:objecttype><m:descriptions><m:description><m:full>Worn.</m:full></m:description></m:descriptions>
        <m:manufacture><m:temporal><m:span><m:start><m:appellation>-0050</m:appellation></m:start>
        <m:end><m:appellation>43</m:appellation></m:end></m:span></m:temporal></m:manufacture></m:character>
      <m:discovery><m:spatial><m:place><m:namedplace><m:gridref>ST6255</m:gridref></m:namedplace></m:place></m:spatial></m:discovery>
    </m:object></m:objects>`;
    const location = locateGridRef('ST6255');
    expect(await recordsIn([document])).toEqual([
      makeRecord({
        uid: 'SOM-1',
        entity: 'Find',
        summary: 'Worn.',
        types: ['COIN'],
        spans: [{ from: -50, to: 43 }],
        location,
      }),
    ]);
  });

  const geometry = (content) => `<geometry><spatialappellation>${content}</spatialappellation></geometry>`;
  const point = (srs, x, y) => geometry(`<quickpoint><srs>${srs}</srs><x>${x}</x><y>${y}</y></quickpoint>`);
  const park = {
    location: locate([400_050, 200_100], 'BRITISH_GRID'),
    bounds: { minX: 400_000, minY: 200_000, maxX: 400_100, maxY: 200_200, crs: 'BRITISH_GRID' },
  };
  it.each([
    ['metres', point('EPSG:27700', 362895, 155602), { location: locate([362895, 155602], 'BRITISH_GRID') }],
    ['degrees in no stated system', point('', -2.5, 51.3), { location: locate([-2.5, 51.3], 'WGS84') }],
    [
      'the Irish Grid',
      point('EPSG:29902', 333800, 374000),
      { location: locate([333800, 374000], 'IRISH_GRID') },
    ],
    [
      'zeros',
      `${point('EPSG:27700', 0, 0)}<place><gridref>TL03</gridref></place>`,
      { location: locateGridRef('TL03') },
    ],
    ['empty elements', point('', '', ''), {}],
    ['an unknown system', point('EPSG:32630', 500000, 570000), {}],
    ['a bad grid reference', '<place><gridref>ND1069/1070</gridref></place>', {}],
    [
      'WKT',
      geometry('<entity><wkt>POLYGON((400000 200000, 400100 200000,400100 200200))</wkt></entity>'),
      { ...park, geometry: { crs: 'BRITISH_GRID', polygons: [[expect.any(String)]] } },
    ],
    [
      'a box',
      '<geometry><boundingBox srs="OSGB36" minx="400000" miny="200000" maxx="400100" maxy="200200"/></geometry>',
      park,
    ],
  ])('places a record given %s', (_, spatial, expected) => {
    expect(located(spatial)).toEqual({
      uid: '1',
      types: [],
      periods: [],
      spans: [],
      places: [],
      people: [],
      ...expected,
    });
  });

  it('carries every part of a record there and back', () => {
    const text = fc.stringMatching(/^[a-zŵ&<>"']{1,6}( [A-Z0-9\]]{1,4})?$/);
    const some = (item) => fc.uniqueArray(item, { minLength: 1, maxLength: 3, selector: JSON.stringify });
    const field = fc.record({ name: text, value: text });
    const link = text.map((path) => `https://her.example/${path}`);
    const [bc, ad] = [fc.integer({ min: -900_000, max: -1 }), fc.integer({ min: 1, max: 2000 })];
    const degrees = fc.tuple(fc.integer({ min: -2000, max: 1000 }), fc.integer({ min: 4000, max: 6100 }));
    const parts = {
      uid: text,
      summary: text,
      description: text,
      entity: fc.constantFrom('Find', 'Building'),
      title: text,
      types: some(text),
      periods: some(text),
      spans: some(fc.oneof(fc.record({ from: bc, to: ad }), fc.record({ from: ad }), fc.record({ to: bc }))),
      places: some(fc.record({ kind: fc.constantFrom(...PLACE_KINDS), name: text })),
      people: some(text),
      grade: fc.constantFrom(...GRADES),
      listed: fc.constant('1952-02-29'),
      dates: fc.constant({ coverage: { from: '2001-01-01' }, lastRevision: '2020-05-06' }),
      location: fc
        .tuple(degrees, fc.constantFrom(undefined, 1000))
        .map(([[x, y], size]) => locate([x / 100, y / 100], 'WGS84', size)),
      bounds: fc.constantFrom(park.bounds, { minX: -3, minY: 51, maxX: -2.5, maxY: 52, crs: 'WGS84' }),
      url: link,
      images: some(fc.record({ url: link, alt: text })),
      rights: text,
      identifiers: some(field),
      sources: some(text),
      fields: some(field),
    };
    fc.assert(
      fc.property(fc.record(parts, { requiredKeys: ['uid', 'summary', 'location'] }), (found) => {
        const record = makeRecord(found);
        expect(makeRecord(readMidas(parseXml(writeXml(writeMidas(record)))))).toEqual(record);
      }),
    );
  });
});

describe('flat records', () => {
  it.each([{}, { fields: { wkt: 'Outline' } }])(
    'keep an outline given as WKT, with the settings %j',
    async (settings) => {
      const items = [PARK, BOW_TIE].map(
        (wkt, id) => `<Site><ID>${id}</ID><Name>Park</Name><Outline>${wkt}</Outline></Site>`,
      );
      const [whole, broken] = await recordsIn(items, settings);
      expect(outlineOf(whole)).toEqual(jsonOf(PARK));
      expect(whyBoxOnly(broken)).toContain('crosses itself');
    },
  );

  it('are read by their names', async () => {
    const item = `<Site HERNo="00123"><SiteName>Maiden Castle</SiteName><Types><Type>Hillfort</Type><Type>Temple</Type></Types>
      <Period>Iron Age</Period><Parish><Name>Winterborne Monkton</Name></Parish><NGR>SY 669 884</NGR><Owner>State</Owner></Site>`;
    expect(await recordsIn([item])).toEqual([
      makeRecord({
        uid: '00123',
        title: 'Maiden Castle',
        types: ['Hillfort', 'Temple'],
        periods: ['Iron Age'],
        places: [{ kind: 'PARISH', name: 'Winterborne Monkton' }],
        location: locateGridRef('SY669884'),
        fields: [{ name: 'Owner', value: 'State' }],
      }),
    ]);
  });

  it('keep their position on a page where most give theirs as zeros', async () => {
    const at = (uid, x, y) => `${site(uid)}<Easting>${x}</Easting><Northing>${y}</Northing>`;
    const records = await recordsIn([at(1, 0, 0), at(2, 0, 0), at(3, 412_200, 142_200)]);
    expect(records.map(({ location }) => location?.easting)).toEqual([undefined, undefined, 412_200]);
  });

  it('are read by XPath where the operator says', async () => {
    const item = (key, name) =>
      `<ID>9</ID><h:Key xmlns:h="urn:h" n="${key}"/><Name>Wrong</Name><A><B>${name}</B></A><Sq>SY</Sq><Fig>669884</Fig><Easting>300000</Easting><Northing>300000</Northing>`;
    const fields = { uid: 'h:Key/@n', title: '//B', gridRef: 'concat(Sq, " ", Fig)' };
    const records = await recordsIn([item('a:1', 'First'), item('a:2', '')], { fields });
    expect(records.map(({ uid, title, location }) => [uid, title, location])).toEqual([
      ['a:1', 'First', locateGridRef('SY669884')],
      ['a:2', undefined, locateGridRef('SY669884')],
    ]);
  });

  it.each(['Site[', 'nonsense(Name)'])('cannot be configured with the path %s', async (title) => {
    await expect(open({ url: 'http://127.0.0.1:1/', fields: { title } })).rejects.toMatchObject({
      issues: [
        {
          path: ['fields', 'title'],
          message: `"${title}" is not an XPath 1.0 expression. Give a path such as Site/Name.`,
        },
      ],
    });
  });

  it('keep one uid from page to page when they state none', async () => {
    const [a, b] = await recordsIn(['<Name>Cross</Name>', '<Name>Well</Name>']);
    const [again] = await recordsIn(['<Name>Well</Name>']);
    expect([a.uid === b.uid, again.uid === b.uid]).toEqual([false, true]);
  });
});

describe('a page', () => {
  it.each([[[]], [['00123']], [['00123', '1e3']]])('is a list of text ids: %j', async (uids) => {
    expect((await recordsIn(uids.map((uid) => site(uid)))).map(({ uid }) => uid)).toEqual(uids);
  });

  it.each([
    ['is empty', ''],
    ['is an error', '<Error>Row 2 is locked</Error>'],
    ['is malformed', site(2, 'Motte & Bailey')],
  ])('keeps its other records when one %s', async (_, spoilt) => {
    const page = await (await answering(results([site(1), spoilt, site(3)]))).search();
    expect([page.records.map(({ uid }) => uid), page.unreadable, page.total]).toEqual([['1', '3'], 1, 3]);
  });

  it.each([
    [
      '400000, 200000, 400100, 200200',
      { minX: 400000, minY: 200000, maxX: 400100, maxY: 200200, crs: 'BRITISH_GRID' },
    ],
    ['0,0,0,0', undefined],
    ['999999,999999,0,0', undefined],
  ])('takes its bounds from the BBOX %s', async (box, bounds) => {
    const { search } = await answering(results([site(1)], { total: '1,200', meta: `<BBOX>${box}</BBOX>` }));
    expect(await search()).toMatchObject({ total: 1200, bounds });
  });
});

describe('a full record', () => {
  it.each([
    results([site('MDV1', 'Cross')]),
    `<SearchResults><Meta/>${site('mdv1', 'Cross')}</SearchResults>`,
    `<SearchResults><Meta/><Record>${site('MDV1', 'Cross')}</Record></SearchResults>`,
    '<monuments><monument><appellation><name>Cross</name></appellation></monument></monuments>',
  ])('is found however it is wrapped (%#)', async (source) => {
    const { detail, calls } = await answering(source);
    expect(await detail('MDV1')).toEqual({ record: makeRecord({ uid: 'MDV1', title: 'Cross' }), source });
    expect(calls[0].xml).toContain('<query><other><uid_search>MDV1</uid_search></other></query>');
  });

  it('is read as MIDAS when the paths are for flat summaries', async () => {
    const source = results([monument('<appellation><name>Cross</name></appellation>')]);
    const { detail } = await answering(source, { fields: { uid: 'HERNo', title: 'SiteName' } });
    expect((await detail('1')).record).toEqual(makeRecord({ uid: '1', title: 'Cross' }));
  });

  it('is null when there is none, and an error when another is sent', async () => {
    expect(await (await answering('<Error>Record not found</Error>')).detail('1')).toBeNull();
    await expect((await answering(results([site(2)]))).detail('1')).rejects.toThrow(
      'other than the record asked for',
    );
  });
});
