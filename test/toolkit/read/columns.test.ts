import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatReport } from '../../../toolkit/read/format-report.ts';
import { jsonItems } from '../../../toolkit/read/formats/json-items.ts';
import { csv, folder, open, publish, read, recordsOf, save, useTables } from '../tables.ts';

useTables();

const one = async (cells, mapping) =>
  (
    await read(
      csv([
        ['id', 'name', ...Object.keys(cells)],
        ['1', 'Site', ...Object.values(cells)],
      ]),
      mapping,
    )
  )[0];
const feature = (properties, geometry = null, rest = {}) => ({
  type: 'Feature',
  properties,
  geometry,
  ...rest,
});
const collection = (features, rest) => JSON.stringify({ type: 'FeatureCollection', features, ...rest });
const point = (...coordinates) => ({ type: 'Point', coordinates });

describe('positions', () => {
  it.each([
    [{ Easting: '412245', Northing: '142195' }],
    [{ X_COORD: '412,245', Y_COORD: '142 195.0' }],
    [{ 'OS Grid Ref': 'su 12245 42195' }],
    [{ Where: 'SU1224542195' }],
    [{ NGR: 'SU 12245 42195, SU 13000 43000' }],
    [{ NGR: 'Centred SU 12245 42195 (40m by 38m)' }],
    [{ NGR: 'SU 12245 42195 (point)' }],
    [{ Location: 'SU 12245 42195' }],
    [{ Location: '51.17886, -1.82620' }],
    [{ X: '412,245', Y: '142,195' }],
    [{ Easting: '-1.82620', Northing: '51.17886' }],
    [{ Longitude: '412245', Latitude: '142195' }],
    [{ Easting: '0', Northing: '0', NGR: 'SU1224542195' }],
    [{ lat: '51.17886', long: '-1.82620' }],
    [{ x: '-1.82620', y: '51.17886' }],
    [{ a: '51.17886', b: '-1.82620' }],
    [{ Latitude: '-1.82620', Longitude: '51.17886' }],
    [{ Latitude: `51°10'43.9"N`, Longitude: '1° 49.572′ W' }],
    [{ geom: 'SRID=27700;POINT Z (412245 142195 100)' }],
    [{ shape: 'POINT(-1.82620 51.17886)' }],
    [{ WKT: 'LINESTRING(412000 142000, 412245 142195, 413000 142000)' }],
    [{ WKT: 'MULTIPOLYGON(((412145 142095, 412345 142095, 412345 142295, 412145 142095)))' }],
  ])('finds Stonehenge at %j', async (cells) => {
    const { location } = await one(cells);
    expect(Math.hypot(location.easting - 412_245, location.northing - 142_195)).toBeLessThan(5);
  });

  it('tells the Irish Grid by a second position or by being told, and otherwise says that it might be', async () => {
    const belfast = { location: { longitude: expect.closeTo(-5.93, 2), latitude: expect.closeTo(54.6, 2) } };
    expect(await one({ E: '333800', N: '374000', NGR: 'J 338 740' })).toMatchObject(belfast);
    expect(await one({ E: '333800', N: '374000' }, { crs: 'EPSG:29903' })).toMatchObject(belfast);
    expect((await publish('name,E,N\nHall,333800,374000')).report.notes).toEqual([
      expect.stringContaining('Irish Grid'),
    ]);
  });

  it.each([
    [{ E: '333800', N: '374000', County: 'Co. Antrim' }],
    [{ Townland: 'Town Parks', WKT: 'POINT (333800 374000)' }],
    [{ WKT: 'SRID=29903;POINT (333800 374000)' }],
  ])('finds Belfast, not Cheshire, at %j', async (cells) => {
    expect((await one(cells)).location.longitude).toBeCloseTo(-5.93, 2);
  });

  it.each([
    [{ Easting: '1224', Northing: '4219' }],
    [{ Easting: '-9999', Northing: '-9999' }],
    [{ Easting: '999999', Northing: '999999' }],
    [{ WKT: 'SRID=32630;POINT (582000 5670000)' }],
  ])('does not put %j in the sea', async (cells) => {
    const { location, fields } = await one(cells);
    expect([location, fields]).toEqual([
      undefined,
      [{ name: Object.keys(cells).join(', '), value: Object.values(cells).join(', ') }],
    ]);
  });

  it.each([
    ['most are 0', 'name,x,y\nHenge,412245,142195\nWell,0,0\nPit,0,0'],
    [
      'they are exchanged, and one is mistyped',
      'name,lon,lat\nHenge,51.17886,-1.8262\nWell,52,-2\nPit,5.2,-2',
    ],
  ])('reads co-ordinates when %s', async (_, text) => {
    expect((await read(text))[0].location.easting).toBeCloseTo(412_245, -1);
  });

  it('lets the crs that it is told overrule the one that a file declares', async () => {
    const text = collection([feature({ name: 'Hall' }, point(333_800, 374_000))], {
      crs: { properties: { name: 'EPSG:27700' } },
    });
    expect((await read(text, { crs: 'EPSG:29903' }))[0].location.longitude).toBeCloseTo(-5.93, 2);
  });

  it('believes geometry over co-ordinates that lie elsewhere, and a crs that comes after the features', async () => {
    const features = [feature({ name: 'Hall', X: 100_000, Y: 100_000 }, point(333_800, 374_000))];
    const [{ location }] = await read(
      collection(features, { crs: { type: 'name', properties: { name: 'EPSG:29903' } } }),
    );
    expect(location.longitude).toBeCloseTo(-5.93, 2);
  });
});

describe('cells', () => {
  it.each([
    [
      { Type: 'Barrow; Cairn | Cist, Ditch (ring, partial)' },
      { types: ['Barrow', 'Cairn', 'Cist', 'Ditch (ring, partial)'] },
    ],
    [{ site_type: ' Defence > Castle' }, { types: ['Castle', 'Defence'] }],
    [{ Type1: 'Motte &amp; Bailey', Type2: 'Moat\nPond' }, { types: ['Motte & Bailey', 'Moat', 'Pond'] }],
    [
      { MonTypes: 'CAIRN (Bronze Age - 2350 BC? to 701 BC), WELL (Holy)' },
      { types: ['CAIRN', 'WELL (Holy)'], periods: ['Bronze Age'], spans: [{ from: -2350, to: -701 }] },
    ],
    [
      { 'Site Type': 'CAIRN (BRONZE AGE)(POSSIBLE), BANK (EARTHWORK) (PERIOD UNASSIGNED)' },
      {
        types: ['CAIRN (POSSIBLE)', 'CAIRN', 'BANK (EARTHWORK)'],
        periods: ['BRONZE AGE', 'PERIOD UNASSIGNED'],
        spans: [{ from: -2600, to: -700 }],
      },
    ],
    [{ RecordType: 'MON', MonTypes: 'DITCH (Unknown date)' }, { types: ['DITCH'] }],
    [
      { From: '2500', To: '800', Period: 'Bronze Age' },
      { spans: [{ from: -2600, to: -700 }], fields: [{ name: 'From, To', value: '2500, 800' }] },
    ],
    [{ Age: 'ROMAN' }, { periods: ['ROMAN'], spans: [{ from: 43, to: 410 }] }],
    [
      { From: '800 BC; 1066', To: 'AD 43; 1540' },
      {
        spans: [
          { from: -800, to: 43 },
          { from: 1066, to: 1540 },
        ],
      },
    ],
    [{ Architect: 'Wren, Christopher; Hawksmoor' }, { people: ['Wren, Christopher', 'Hawksmoor'] }],
    [{ Category: 'B' }, { grade: 'B', types: [] }],
    [{ 'Unitary authority': 'Cornwall (UA)' }, { places: [{ kind: 'DISTRICT', name: 'Cornwall' }] }],
    [{ Description: 'Long.' }, { summary: 'Long.' }],
    [
      { Description: 'Long.', Summary: 'Short.' },
      { summary: 'Short.', description: 'Long.' },
    ],
    [{ NHLE: '1010140' }, { uid: '1', identifiers: [{ name: 'NHLE', value: '1010140' }] }],
    [
      { See: 'https://historicengland.org.uk/listing/the-list/list-entry/1010140' },
      { identifiers: [{ name: 'NHLE', value: '1010140' }] },
    ],
    [{ Link: 'javascript:alert(1)' }, { fields: [{ name: 'Link', value: 'javascript:alert(1)' }] }],
  ])('reads %j', async (cells, parts) => {
    expect(await one(cells)).toMatchObject(parts);
  });

  it.each([
    ['2500-2000 BC', -2500, -2000],
    ['50 BC - AD 50', -50, 50],
    ['-800 to -100', -800, -100],
    ['c. 1200?-1350?', 1200, 1350],
    ['1914-18', 1914, 1918],
    ['1904-05', 1904, 1905],
    ['1850s', 1850, 1859],
    ['C17', 1601, 1700],
    ['Mid-C18', 1734, 1766],
    ['Late 18th century', 1767, 1800],
    ['12th-13th century', 1101, 1300],
    ['2nd to 1st century BC', -200, -1],
  ])('dates %s', async (text, from, to) => {
    expect((await one({ Date: text })).spans).toEqual([{ from, to }]);
  });

  it('names a find by what it is, not by who found it', async () => {
    expect(await read('Find No,Finder Name,Object\n00123,Smithers,Brooch')).toMatchObject([
      { uid: '00123', title: 'Brooch', types: ['Brooch'] },
    ]);
  });

  it('does not take a local number for a national one', async () => {
    expect((await read('HERNo,name\n1010140,Henge'))[0]).not.toHaveProperty('identifiers');
  });

  it('lets a mapping overrule any guess', async () => {
    const fields = { uid: 'code', title: 'Enw Cymraeg', description: null, types: ['A', 'B'] };
    expect(
      await one(
        { Code: 'X9', 'Enw Cymraeg': 'Côr y Cewri', Notes: 'Private', A: 'Henge', B: 'Circle' },
        { fields },
      ),
    ).toEqual({
      uid: 'X9',
      title: 'Côr y Cewri',
      types: ['Henge', 'Circle'],
      periods: [],
      spans: [],
      places: [],
      people: [],
      fields: [
        { name: 'id', value: '1' },
        { name: 'name', value: 'Site' },
        { name: 'Notes', value: 'Private' },
      ],
    });
  });
});

describe('the report', () => {
  it('says what was taken for what, and which rows need a look', async () => {
    const text = [
      'Sites of the county',
      'HER No,Site Name,NGR,Listed,Owner,Remark',
      'A1,Henge,SU 122 421,01/02/1974,Smith,',
      'A1,"Barrow,',
      'second line",TL123,soon,Jones,',
      '',
      'A3,Cross, broken,SU 122 421,,Jones,x',
      'HER No,Site Name,NGR,Listed,Owner,Remark',
      ',Well,,,,',
      'A5,Cairn,SU 1 4',
    ].join('\n');
    const dataset = await open(save('report.csv', text), { hide: 'owner' });
    expect(formatReport(dataset.report).replace(folder, '')).toMatchInlineSnapshot(`
      "/report.csv: utf-8 text separated by commas

      Note: Row 2 was taken for the header, and what is above it left out.
      Note: Dates such as "01/02/1974" in "Listed" could have the day or the month first. They were read day first; if that is wrong, set the date order to month-first.

      4 loaded, 2 unlocated, 1 repeated, 2 refused
        unlocated   rows 4, 8
        repeated    row 4: kept, with ~2, ~3 and so on after the uid
        refused     row 6: for having more cells than the header, as when a separator in the text is not quoted
        refused     row 7: for repeating the header
        unreadable  row 4: NGR is not a grid reference, as in "TL123"
        unreadable  row 4: Listed is not a date, as in "soon"

        where               100% in or near Wiltshire
        cannot be searched  by type, date or place name
        gaps                50% have no position

      As they will be published:
        A1    Henge
              51.1785, -1.8261 (in or near Wiltshire)
        A1~2  Barrow, second line
              no position
        A5    Cairn
              51.2040, -1.7867 (in or near Wiltshire)

      Columns:
        uid           HER No
        title         Site Name
        listed        Listed
        gridRef       NGR
        other fields  Remark
        hidden        owner"
    `);
    expect(recordsOf(dataset).map(({ uid, title }) => [uid, title])).toEqual([
      ['A1', 'Henge'],
      ['A1~2', 'Barrow, second line'],
      ['row-3', 'Well'],
      ['A5', 'Cairn'],
    ]);
    expect(dataset.record('A1~2', 0).fields).toEqual([
      { name: 'NGR', value: 'TL123' },
      { name: 'Listed', value: 'soon' },
    ]);
  });

  it('says why it passed over an id or a position', async () => {
    const { report } = await publish('MonUID,Name,NGR\nM1,Villa,ask\nM1,Kiln,ask\nM1,Ditch,ask');
    expect(report.notes).toEqual([
      'Too many values of "MonUID" are repeated or missing for it to be the uid.',
      'No position could be made of "NGR".',
    ]);
  });

  it.each([
    [
      'a line of a title block',
      'Name:,Smith,Date:,03/04/2020\nRef,Site,Kind,Where\n1,Mill,a,b\n2,Total,Shop,Lane',
    ],
    ['a row whose values are names of columns', 'Thing,Kind,Where\nSite,Town,SU123456\nTotal,Shop,SU123457'],
  ])('does not take %s for the header, nor a garage for a total', async (_, text) => {
    expect((await publish(text)).report).toMatchObject({ loaded: 2, refused: [] });
  });

  it('refuses rows that an inch mark has joined into one, but not an address on several lines', async () => {
    const { report } = await publish(
      'id,name,type\n1,"Meg, Long,Stone\n2,Well,Well\n3,Gun 6",Gun\n4,"Hall, Lane\nTown, Wilts",Hall',
    );
    expect([report.loaded, report.refused]).toEqual([
      1,
      [{ count: 1, places: [2], reason: expect.stringContaining('quotation mark') }],
    ]);
  });

  it('refuses a row whose stray quotation mark takes in the next', async () => {
    const { report } = await publish('id,name\n1,Henge\n2,"Long Meg\n3,"Cairn"\n4,Well\n5,The "Old" Mill');
    expect([report.loaded, report.refused]).toEqual([
      3,
      [{ count: 1, places: [3], reason: expect.stringContaining('quotation mark') }],
    ]);
  });
});

describe('GeoJSON', () => {
  it('recognises a column that only a late feature has', async () => {
    const features = Array.from({ length: 5100 }, (_, id) =>
      feature({ id, name: 'Site', ...(id === 5099 && { period: 'Roman' }) }),
    );
    expect((await publish(collection(features))).record('5099', 0).periods).toEqual(['Roman']);
  });

  it("reads Python's NaN, co-ordinates as text, and metres that are labelled as degrees", async () => {
    const text = collection([feature({ name: 'NaN "NaN"', depth: 0 }, point('412245', '142195'))], {
      crs: { properties: { name: 'CRS84' } },
    });
    const [{ title, fields, location }] = await read(text.replace('"depth":0', '"depth":NaN'));
    expect([title, fields, location.easting]).toEqual(['NaN "NaN"', undefined, 412_245]);
  });

  it('reads Linked Places', async () => {
    const place = feature(
      {},
      { ...point(-2.36, 51.38), granularity: { tolerance: { value: 1, units: 'km' } } },
      {
        '@id': 'https://example.org/bath',
        names: [{ toponym: 'Aquae Sulis' }, { toponym: 'Bath' }],
        types: [{ label: 'Town' }],
        when: {
          timespans: [{ start: { in: '0060' }, end: { latest: '0410-01' } }, { start: { earliest: '1700' } }],
          periods: [{ name: 'Roman' }],
        },
        descriptions: [{ value: 'A spa.' }],
        depictions: [{ '@id': 'https://example.org/bath.jpg' }],
      },
    );
    expect(await read(collection([place]))).toMatchObject([
      {
        uid: 'https://example.org/bath',
        title: 'Aquae Sulis',
        summary: 'A spa. (Bath)',
        types: ['Town'],
        periods: ['Roman'],
        spans: [{ from: 60, to: 410 }, { from: 1700 }],
        location: { longitude: -2.36, precision: 1000 },
        images: [{ url: 'https://example.org/bath.jpg' }],
        fields: [{ name: 'other names', value: 'Bath' }],
      },
    ]);
  });

  it('streams the same features as JSON.parse, wherever the text is cut', async () => {
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 3 }),
      fc.constantFrom('"features":[', '\\', ']}', { features: [{}] }),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.record({ value })),
        value,
        fc.integer({ min: 1, max: 40 }),
        async (features, other, size) => {
          const text = JSON.stringify({ before: other, features, after: other }, null, size % 3);
          const parts = [];
          for await (const part of jsonItems('file', text.match(new RegExp(`.{1,${size}}`, 'gs'))))
            parts.push(part);
          const whole = JSON.parse(text);
          expect(parts).toEqual([
            ...whole.features.map((item) => ({ item })),
            { document: { ...whole, features: [] } },
          ]);
        },
      ),
    );
  });
});

describe('a folder of XML records', () => {
  it('loads every record of every file, and names the files that it cannot read', async () => {
    const dc = (title) =>
      `<record xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${title}</dc:title></record>`;
    const monument = (id) =>
      `<monument><appellation><name>Site ${id}</name><identifier>${id}</identifier></appellation></monument>`;
    save('xml/a.xml', dc('Survey'));
    save('xml/more/b.XML', `<records>${dc('Plan')}${dc('Section')}</records>`);
    save(
      'xml/c.xml',
      `<monuments><meta><title>Export</title></meta>${monument('M1')}${monument('M2')}</monuments>`,
    );
    save('xml/d.xml', '<record><title>Cut');
    const dataset = await open(`${folder}/xml`);
    expect(recordsOf(dataset).map(({ uid, title }) => `${uid} ${title}`)).toEqual([
      'a Survey',
      'M1 Site M1',
      'M2 Site M2',
      'b-1 Plan',
      'b-2 Section',
    ]);
    expect(dataset.report.refused).toMatchObject([{ places: ['d.xml'] }]);
  });
});
