import { afterAll, beforeAll, expect, it } from 'vitest';
import { attribute, select, selectOne, textAt, textsAt } from '../../core/xml/element.ts';
import { parseXml } from '../../core/xml/parse-xml.ts';
import { exceptionOf, layerOf, P, site, startMaps } from './maps.ts';

const BARROW = {
  ...P,
  types: ['LONG BARROW', 'MOUND'],
  periods: ['Neolithic'],
  url: 'https://her.example/P?a=1&b=2',
};
const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } };
const AT_P = { I: 100, J: 100 };

let maps, session;
beforeAll(async () => {
  maps = await startMaps();
  session = maps.add([layerOf('county', [BARROW])]);
});
afterAll(() => maps.stop());

it('tells of the record under a click as GeoJSON', async () => {
  expect(await (await session.info(AT_P)).json()).toEqual({
    type: 'FeatureCollection',
    crs,
    numberMatched: 1,
    numberReturned: 1,
    features: [
      {
        type: 'Feature',
        id: 'county:P',
        geometry: { type: 'Point', coordinates: [P.location.longitude, P.location.latitude] },
        properties: {
          layer: 'results',
          provider: 'county',
          providerTitle: 'The county record',
          uid: 'P',
          title: 'Long barrow',
          types: ['LONG BARROW', 'MOUND'],
          periods: ['Neolithic'],
          gridRef: 'SP 01005 01555',
          easting: 401005,
          northing: 201555,
          url: BARROW.url,
        },
      },
    ],
  });
});

it.each([
  AT_P,
  { X: 100, Y: 100, VERSION: '1.1.1' },
  { I: 100.4, J: 100 },
  { I: 104, J: 103 },
  { ...AT_P, STYLES: 'heatmap' },
  { ...AT_P, STYLES: 'clusters' },
  { ...AT_P, LAYERS: 'record', uid: 'P' },
  { I: 111, J: 100, DPI: 192 },
])('finds it with %o', async (click) => expect(await session.uids(click)).toEqual(['P']));

it.each([
  [{ I: 256, J: 0 }, 'InvalidPoint'],
  [{ I: 0, J: -0.5 }, 'InvalidPoint'],
  [{ I: 'left', J: 0 }, 'InvalidPoint'],
  [{ I: 0 }, 'MissingParameterValue'],
  [{ ...AT_P, QUERY_LAYERS: 'basemap' }, 'LayerNotQueryable'],
  [{ ...AT_P, QUERY_LAYERS: 'nowhere' }, 'LayerNotDefined'],
  [{ ...AT_P, INFO_FORMAT: 'image/png' }, 'InvalidFormat'],
])('refuses %o with %s', async (click, code) => {
  expect(await exceptionOf(await session.info(click))).toBe(`400 ${code}`);
});

it('gives a valid empty answer for an empty spot', async () => {
  const empty = async (INFO_FORMAT) => (await session.info({ I: 111, J: 100, INFO_FORMAT })).text();
  expect(JSON.parse(await empty('application/json'))).toEqual({
    type: 'FeatureCollection',
    crs,
    numberMatched: 0,
    numberReturned: 0,
    features: [],
  });
  expect(await empty('text/plain')).toBe('No records here.\n');
  expect(textAt(parseXml((await empty('text/html')).replace('<!DOCTYPE html>', '')), 'body')).toBe(
    'No records here.',
  );
  expect(select(parseXml(await empty('application/vnd.ogc.gml')), 'featureMember')).toEqual([]);
});

it('gives the nearest first, up to FEATURE_COUNT, from any page and provider', async () => {
  const unlocated = { uid: 'none' };
  const pages = [
    unlocated,
    site('third', 401035, 201555),
    unlocated,
    unlocated,
    site('far', 402000, 202000),
    P,
    unlocated,
  ];
  const crowd = maps.add([
    layerOf('a', pages, {}, 2),
    layerOf('b', [unlocated, site('second', 401005, 201575)]),
  ]);
  expect(await crowd.uids(AT_P)).toEqual(['P']);
  expect(await crowd.uids({ ...AT_P, FEATURE_COUNT: 10 })).toEqual(['P', 'second', 'third']);
  expect(await (await crowd.info({ ...AT_P, FEATURE_COUNT: 2 })).json()).toMatchObject({
    numberMatched: 3,
    numberReturned: 2,
  });
  expect(await crowd.uids({ ...AT_P, QUERY_LAYERS: 'results_b,results_a' })).toEqual(['second', 'P']);
});

it('gives the areas that hold a click after the points, smallest first', async () => {
  const world = { uid: 'world', bounds: { minX: -180, minY: -90, maxX: 180, maxY: 90, crs: 'WGS84' } };
  const areas = maps.add([layerOf('a', [world, site('square', 401400, 201400, { precision: 1000 }), P])]);
  expect(await areas.uids({ ...AT_P, FEATURE_COUNT: 10 })).toEqual(['P', 'square', 'world']);
  expect(await areas.uids({ I: 140, J: 116, FEATURE_COUNT: 10 })).toEqual(['square', 'world']);
  expect(await areas.uids({ I: 5, J: 5, FEATURE_COUNT: 10 })).toEqual(['world']);
});

it('keeps a provider’s text as text in every format', async () => {
  const title = '<script>alert("&")</script>\nuid = forged';
  const odd = maps.add([layerOf('a', [{ ...P, title, url: 'javascript:alert(1)' }])]);
  const answer = async (INFO_FORMAT) => (await odd.info({ ...AT_P, INFO_FORMAT })).text();
  const oneLine = title.replace('\n', ' ');
  const page = parseXml((await answer('text/html')).replace('<!DOCTYPE html>', ''));
  expect([textAt(page, '//h2'), select(page, '//script'), select(page, '//a')]).toEqual([oneLine, [], []]);
  expect(textsAt(parseXml(await answer('application/vnd.ogc.gml')), '//title')).toEqual([oneLine]);
  expect((await answer('text/plain')).match(/^uid = .*/gm)).toEqual(['uid = P']);
});

it('links to the record from HTML', async () => {
  const page = await (await session.info({ ...AT_P, INFO_FORMAT: 'text/html' })).text();
  expect(attribute(selectOne(parseXml(page.replace('<!DOCTYPE html>', '')), '//a'), 'href')).toBe(BARROW.url);
});
