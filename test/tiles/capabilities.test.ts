import { spawnSync } from 'node:child_process';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { attribute, select, textAt, textsAt } from '../../core/xml/element.ts';
import { parseXml } from '../../core/xml/parse-xml.ts';
import { describeWith, reference } from '../support/needs.ts';
import { imageOf, layerOf, P, site, startMaps, wmsClient } from './maps.ts';

const PUBLIC_URL = 'https://maps.example.org/heritage';
const VERSIONS = ['1.3.0', '1.1.1'];
const TITLE = 'Môn & <Menai> "HER"';

let maps, session, bare;
beforeAll(async () => {
  maps = await startMaps({ publicUrl: () => `${PUBLIC_URL}/` });
  const world = { uid: 'w', bounds: { minX: -180, minY: -90, maxX: 180, maxY: 90, crs: 'WGS84' } };
  session = maps.add(
    [layerOf('county', [P], { title: TITLE }), layerOf('empty', []), layerOf('sea', [world])],
    { notice: 'Devon failed.' },
  );
  bare = wmsClient(`${maps.url}/wms`);
});
afterAll(() => maps.stop());

const read = async (client, parameters) =>
  parseXml((await client.capabilities(parameters)).replace(/<!DOCTYPE[^>]*>/, ''));
const edgesOf = (box) => ['minx', 'miny', 'maxx', 'maxy'].map((edge) => Number(attribute(box, edge)));

it.each([
  [undefined, '1.3.0'],
  ['100.0.0', '1.3.0'],
  ['1.3.0', '1.3.0'],
  ['1.2.0', '1.1.1'],
  ['1.1.1', '1.1.1'],
  ['0.0.0', '1.1.1'],
])('answers version %s with %s', async (VERSION, expected) => {
  const root = await read(session, {
    VERSION,
    SERVICE: undefined,
    REQUEST: undefined,
    service: 'wms',
    request: 'getcapabilities',
  });
  expect(attribute(root, 'version')).toBe(expected);
});

it('lists a session’s layers and styles, and only the base map without one', async () => {
  const root = await read(session);
  expect(
    select(root, 'Capability/Layer/Layer').map((layer) => [
      textAt(layer, 'Name'),
      textAt(layer, 'Title'),
      textsAt(layer, 'Style/Name').join(),
    ]),
  ).toEqual([
    ['results', 'All results', 'points,clusters,heatmap'],
    ['results_county', TITLE, 'points,clusters,heatmap'],
    ['results_empty', 'The empty record', 'points,clusters,heatmap'],
    ['results_sea', 'The sea record', 'points,clusters,heatmap'],
    ['record', 'One record', 'points'],
    ['basemap', 'Base map', 'default'],
  ]);
  expect(textAt(root, 'Service/Abstract')).toContain('Devon failed.');
  expect(textsAt(await read(bare), '//Layer/Name')).toEqual(['basemap']);
});

it.each(VERSIONS)(
  'in %s gives only public addresses that keep the session and can be added to',
  async (VERSION) => {
    for (const root of [
      await read(session, { VERSION }),
      await read(bare, { VERSION, sessionID: session.id }),
    ]) {
      const addresses = select(root, '//OnlineResource').map((link) => attribute(link, 'href'));
      expect(addresses.length).toBeGreaterThan(10);
      expect(
        addresses.filter(
          (href) => !href.startsWith(`${PUBLIC_URL}/wms/${session.id}?`) || !/[?&]$/.test(href),
        ),
      ).toEqual([]);
    }
  },
);

it('keeps a record that the address names', async () => {
  const [link] = select(await read(session, { provider: 'county', uid: 'a&b' }), '//GetMap//OnlineResource');
  expect(attribute(link, 'href')).toBe(`${PUBLIC_URL}/wms/${session.id}?provider=county&uid=a%26b&`);
});

it.each(VERSIONS)(
  'in %s gives boxes with room in them, for no points, one or the whole world',
  async (VERSION) => {
    const boxes = select(await read(session, { VERSION }), '//BoundingBox').map(edgesOf);
    expect(boxes).toHaveLength(7 * 5);
    expect(boxes.filter(([minX, minY, maxX, maxY]) => !(minX < maxX && minY < maxY))).toEqual([]);
  },
);

it.each(VERSIONS)('in %s gives boxes that show a layer’s points whole', async (VERSION) => {
  const two = maps.add([layerOf('a', [P, site('Q', 451005, 251555)])]);
  const [results] = select(await read(two, { VERSION }), 'Capability/Layer/Layer');
  for (const box of select(results, 'BoundingBox')) {
    const CRS = attribute(box, 'CRS') ?? attribute(box, 'SRS');
    const { left, top, right, bottom } = (await two.image({ VERSION, CRS, BBOX: edgesOf(box).join() })).ink;
    for (const gap of [left, top, 255 - right, 255 - bottom]) expect(gap > 0 && gap < 40).toBe(true);
  }
});

it('offers the whole country while points are still arriving', async () => {
  const [box] = select(
    await read(maps.add([layerOf('a', [P])], { arriving: true })),
    'Capability/Layer/Layer/BoundingBox',
  );
  const [minX, minY, maxX, maxY] = edgesOf(box);
  expect([minX < 0, minY < 0, maxX > 660_000, maxY > 1_220_000]).toEqual([true, true, true, true]);
});

it('has legends of the sizes that it gives', async () => {
  for (const legend of select(await read(session), '//LegendURL')) {
    const href = attribute(select(legend, 'OnlineResource')[0], 'href');
    const { width, height, data } = await imageOf(await fetch(href.replace(PUBLIC_URL, maps.url)));
    expect([width, height]).toEqual(['width', 'height'].map((side) => Number(attribute(legend, side))));
    expect(data.some((part) => part < 100)).toBe(true);
  }
});

describeWith(['reference', 'xmllint'], 'against OGC’s schemas', () => {
  const faultsIn = (input, version, schema) => {
    const check =
      version === '1.3.0' ? ['--schema', reference('schemas/ogc/wms/1.3.0', schema)] : ['--valid'];
    const env = { ...process.env, XML_CATALOG_FILES: reference('schemas/ogc/catalog.xml') };
    return spawnSync('xmllint', ['--noout', '--nonet', ...check, '-'], { input, env })
      .stderr.toString()
      .replace('- validates\n', '');
  };

  it.each(VERSIONS)('capabilities and exceptions of %s are valid', async (VERSION) => {
    for (const client of [session, bare, maps.add([])]) {
      expect(faultsIn(await client.capabilities({ VERSION }), VERSION, 'capabilities_1_3_0.xsd')).toBe('');
    }
    const report = await (await session.map({ VERSION, LAYERS: '<&\u0001>' })).text();
    expect(faultsIn(report, VERSION, 'exceptions_1_3_0.xsd')).toBe('');
    expect(
      faultsIn(
        report.replaceAll('ServiceException ', 'ServiceException extra="" '),
        VERSION,
        'exceptions_1_3_0.xsd',
      ),
    ).not.toBe('');
  });
});
