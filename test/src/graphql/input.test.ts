import { describe, expect, it } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { at, barrows, gatewayOver, scripted } from '../../support/scripted.ts';

const near = (point, metres = 500) => ({ where: { near: { point, metres } } });
const SEARCH =
  'query ($query: SearchInput!, $providers: [ID!]) { search(query: $query, providers: $providers) { total } }';

describe('a mistake in a search', () => {
  it.each([
    [near({ gridRef: 'TL123' }), 'BAD_GRID_REF', '"TL123"'],
    [near({ gridRef: 'ND1069/1070' }), 'BAD_GRID_REF', '"ND1069/1070"'],
    [near({ gridRef: '0,0' }), 'BAD_GRID_REF', '"0,0"'],
    [near({ gridRef: '' }), 'BAD_GRID_REF', '""'],
    [near({ britishGrid: { easting: 0, northing: 0 } }), 'BAD_LOCATION', '0, 0'],
    [near({ wgs84: { latitude: -1.8, longitude: 51.2 } }), 'BAD_LOCATION', 'swapped'],
    [near({ gridRef: 'SU14' }, -5), 'BAD_LOCATION', '-5'],
    [{ where: { box: { minX: 5, minY: 0, maxX: 1, maxY: 9 } } }, 'BAD_LOCATION', 'reversed'],
    [{ where: { box: { minX: -2, minY: 51, maxX: -1, maxY: 52 } } }, 'BAD_LOCATION', 'crs: WGS84'],
    [{ where: { polygon: { type: 'Point', coordinates: [0, 51] } } }, 'BAD_LOCATION', 'Point'],
    [
      {
        where: {
          polygon: {
            type: 'Polygon',
            coordinates: [
              [
                [0, 0],
                [1, 0],
                [1, 1],
                [0, 1],
              ],
            ],
          },
        },
      },
      'BAD_LOCATION',
      'end where it starts',
    ],
    [{ where: { county: 'Kent', relation: 'DOES_NOT_OVERLAP' } }, 'BAD_LOCATION', 'DOES_NOT_OVERLAP'],
    [{ when: { period: 'Romen' } }, 'UNKNOWN_PERIOD', '"Romen". Did you mean "Roman"?'],
    [{ when: { from: 410, to: 43 } }, 'BAD_YEARS', '410 to 43'],
    [{ when: { from: 0 } }, 'BAD_YEARS', 'year 0'],
    [{ when: { listed: { year: 1974, month: 13 } } }, 'BAD_DATE', '13'],
    [{ when: { dates: [{ operator: 'BEFORE', date: '2001-02-30' }] } }, 'BAD_DATE', '"2001-02-30"'],
    [{ what: { terms: ['Castel'] } }, 'UNKNOWN_TERM', '"Castle"'],
    [{}, 'EMPTY_QUERY', '`query` is empty'],
    [{ text: '  ', where: {}, anyOf: [] }, 'EMPTY_QUERY', '`query` is empty'],
    [{ text: 'a', anyOf: [{ text: 'b' }, {}] }, 'EMPTY_QUERY', 'query.anyOf[1]'],
    [{ text: '?!', who: 'Wren' }, 'EMPTY_QUERY', '"?!"'],
    [{ uid: '1010140' }, 'BAD_ARGUMENT', '"1010140"'],
    [{ text: 'a' }, 'UNKNOWN_PROVIDER', '"devn". Did you mean "devon"?', ['devn']],
    [{ text: 'a' }, 'BAD_ARGUMENT', '`providers` is empty', []],
  ])('%j is %s, naming %s', async (query, code, named, providers = undefined) => {
    const devon = scripted([]);
    const { errors } = await (
      await gatewayOver({ devon, kent: scripted([]) })
    ).graphql(SEARCH, { query, providers });
    expect(errors.map(({ message, extensions }) => ({ message, extensions }))).toEqual([
      { message: expect.stringContaining(named), extensions: { code } },
    ]);
    expect(devon.searches).toEqual([]);
  });
});

describe('the API', () => {
  it('gives a point in every system', async () => {
    const gateway = await gatewayOver({ provider: scripted([]) });
    const fields = '{ easting northing gridRef irishGridRef localGridRef latitude longitude precision }';
    const { british, irish } = await gateway.data(`{
      british: locate(point: { gridRef: "tl 048 380" }) ${fields}
      irish: locate(point: { gridRef: "J 338 740" }) ${fields}
    }`);
    expect(british).toMatchObject({
      easting: 504_850,
      northing: 238_050,
      gridRef: 'TL 048 380',
      irishGridRef: null,
      localGridRef: 'TL 048 380',
      precision: 100,
    });
    expect(irish).toMatchObject({
      irishGridRef: 'J 338 740',
      localGridRef: 'J 338 740',
      latitude: expect.closeTo(54.597, 2),
      longitude: expect.closeTo(-5.93, 2),
    });
  });

  it('gives every part of a record', async () => {
    const record = makeRecord({
      uid: '00123',
      title: 'Old Mill',
      periods: ['Roman', 'Medieval'],
      grade: 'II*',
      listed: '1974-10-03',
      location: at(400_300, 200_400),
      url: 'javascript:alert(1)',
    });
    const gateway = await gatewayOver({ her: scripted([record], { settings: { rights: 'OGL' } }) });
    const fields =
      'id uid title years { from to } designation { grade listed } distance rights url location { gridRef }';
    const { results } = await gateway.search(
      near({ gridRef: '400000200000' }),
      `results { records { nodes { ${fields} } } }`,
    );
    expect(results[0].records.nodes).toEqual([
      {
        id: 'her:00123',
        uid: '00123',
        title: 'Old Mill',
        years: { from: 43, to: 1540 },
        designation: { grade: 'II_STAR', listed: '1974-10-03' },
        distance: 500,
        rights: 'OGL',
        url: null,
        location: { gridRef: 'SP 00300 00400' },
      },
    ]);
  });

  it('describes a search’s map', async () => {
    const records = barrows(3, (index) => (index === 2 ? { location: undefined } : {}));
    const gateway = await gatewayOver(
      { her: scripted(records) },
      { publicUrl: 'https://heritage.example.org/' },
    );
    const { id, map } = await gateway.search(
      { text: 'barrow' },
      'id map { wmsUrl layers points unlocated complete bounds { minX minY maxX maxY } }',
    );
    expect(map).toEqual({
      wmsUrl: `https://heritage.example.org/wms/${id}`,
      layers: ['results', 'results_her', 'record', 'basemap'],
      points: 2,
      unlocated: 1,
      complete: true,
      bounds: { minX: 400_000, minY: 200_000, maxX: 400_100, maxY: 200_000 },
    });
  });

  it('takes null for an argument’s default', async () => {
    const gateway = await gatewayOver({ her: scripted(barrows(3)) });
    const { search } = await gateway.data(
      '{ search(query: { text: "barrow", match: null }, until: null) { total map { tileUrl(grid: null) } } }',
    );
    expect(search).toEqual({ total: 3, map: { tileUrl: expect.stringMatching(/27700.*png$/) } });
  });

  it('lists a provider that cannot be reached, with what its configuration says', async () => {
    const down = scripted([], {
      describe: () => Promise.reject(new Error('down')),
      settings: { title: 'Down HER', group: 'LOCAL_RECORDS' },
    });
    const gateway = await gatewayOver({ down, up: scripted([]) });
    expect(
      await gateway.data(
        '{ providers(group: LOCAL_RECORDS) { id title criteria } provider(id: "none") { id } }',
      ),
    ).toEqual({
      providers: [{ id: 'down', title: 'Down HER', criteria: [] }],
      provider: null,
    });
  });
});
