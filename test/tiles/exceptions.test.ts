import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { textAt } from '../../core/xml/element.ts';
import { parseXml } from '../../core/xml/parse-xml.ts';
import { packPoints } from '../../tiles/pack-points.ts';
import { exceptionOf, imageOf, layerOf, P, startMaps, wmsClient } from './maps.ts';

let maps, session;
beforeAll(async () => {
  maps = await startMaps({
    limits: { maxSize: 1000, maxLayers: 3 },
    admit: ({ headers }) => Number(headers['x-wait'] ?? 0),
  });
  session = maps.add([layerOf('county', [P])]);
});
afterAll(() => maps.stop());

describe('a bad request', () => {
  it.each([
    [{ CRS: 'EPSG:32630' }, 'InvalidCRS'],
    [{ VERSION: '1.1.1', CRS: undefined, SRS: 'EPSG:32630' }, 'InvalidSRS'],
    [{ FORMAT: 'image/tiff' }, 'InvalidFormat'],
    [{ LAYERS: 'results_nowhere' }, 'LayerNotDefined'],
    [{ LAYERS: 'constructor' }, 'LayerNotDefined'],
    [{ LAYERS: 'results,' }, 'LayerNotDefined'],
    [{ STYLES: 'stars' }, 'StyleNotDefined'],
    [{ LAYERS: 'basemap', STYLES: 'heatmap' }, 'StyleNotDefined'],
    [{ STYLES: 'points,points' }, 'InvalidParameterValue'],
    [{ BBOX: '402560,200000,400000,202560' }, 'InvalidParameterValue'],
    [{ BBOX: '400000,200000,402560,200000' }, 'InvalidParameterValue'],
    [{ BBOX: '400000,,402560,202560' }, 'InvalidParameterValue'],
    [{ BBOX: '0,0,1,1,1' }, 'InvalidParameterValue'],
    [{ BBOX: '0,0,Infinity,1' }, 'InvalidParameterValue'],
    [{ BBOX: '-1e308,-1e308,1e308,1e308' }, 'InvalidParameterValue'],
    [{ BBOX: '0,0,1e-300,1e-300' }, 'InvalidParameterValue'],
    [{ WIDTH: 0 }, 'InvalidParameterValue'],
    [{ WIDTH: 25.5 }, 'InvalidParameterValue'],
    [{ HEIGHT: '0x10' }, 'InvalidParameterValue'],
    [{ DPI: 'high' }, 'InvalidParameterValue'],
    [{ BGCOLOR: 'red' }, 'InvalidParameterValue'],
    [{ TRANSPARENT: 'perhaps' }, 'InvalidParameterValue'],
    [{ SERVICE: 'WFS' }, 'InvalidParameterValue'],
    [{ WIDTH: 1001 }, 'LimitExceeded'],
    [{ LAYERS: 'results,results,results,results' }, 'LimitExceeded'],
    [{ BBOX: undefined }, 'MissingParameterValue'],
    [{ LAYERS: undefined }, 'MissingParameterValue'],
    [{ LAYERS: 'record' }, 'MissingParameterValue'],
    [{ REQUEST: undefined }, 'MissingParameterValue'],
    [{ REQUEST: 'DescribeLayer' }, 'OperationNotSupported'],
  ])('with %o gets %s', async (parameters, code) => {
    expect(await exceptionOf(await session.map(parameters))).toBe(`400 ${code}`);
  });

  it('for results without a session is told what it lacks', async () => {
    expect(await exceptionOf(await wmsClient(`${maps.url}/wms`).map({}))).toBe('400 MissingParameterValue');
  });

  it('has its value named as text, with the fix', async () => {
    const report = parseXml(await (await session.map({ LAYERS: '<b>&]]>' })).text());
    expect(textAt(report, 'ServiceException')).toBe(
      'There is no layer "<b>&]]>". Choose from results, results_county, record, basemap.',
    );
  });

  it.each([
    ['1.3.0', 'INIMAGE', 'BLANK'],
    ['1.1.1', 'application/vnd.ogc.se_inimage', 'application/vnd.ogc.se_blank'],
  ])('in %s can be answered in the image, or with a blank one', async (VERSION, inImage, blank) => {
    const bad = { VERSION, LAYERS: 'nowhere', WIDTH: 200, HEIGHT: 100 };
    const response = await session.map({ ...bad, EXCEPTIONS: inImage });
    expect([response.status, response.headers.get('cache-control')]).toEqual([200, 'no-store']);
    expect(await imageOf(response)).toMatchObject({ width: 200, height: 100, ink: expect.anything() });
    expect(await session.image({ ...bad, EXCEPTIONS: blank })).toMatchObject({
      width: 200,
      height: 100,
      ink: undefined,
    });
    expect(
      (await session.image({ ...bad, EXCEPTIONS: blank, TRANSPARENT: 'FALSE', BGCOLOR: '0x0000FF' })).hex(
        5,
        5,
      ),
    ).toBe('#0000ff');
  });

  it('is answered in XML when the image itself is what is wrong', async () => {
    expect(await exceptionOf(await session.map({ WIDTH: 50_000, EXCEPTIONS: 'INIMAGE' }))).toBe(
      '400 LimitExceeded',
    );
  });
});

describe('an odd but lawful box', () => {
  it.each([
    ['EPSG:27700', '-1e10,-1e10,1e10,1e10'],
    ['EPSG:27700', '401004.999,201554.999,401005.001,201555.001'],
    ['EPSG:27700', '-1e9,201554,1e9,201556'],
    ['EPSG:3857', '-1e9,6700000,1e9,6700002'],
    ['CRS:84', '-720,-360,720,360'],
    ['CRS:84', '-2,40,-1.999999,70'],
    ['EPSG:29902', '5e8,5e8,6e8,6e8'],
  ])('in %s, %s, is drawn', async (CRS, BBOX) => {
    for (const style of ['points', 'clusters', 'heatmap']) {
      expect((await session.image({ CRS, BBOX, LAYERS: 'basemap,results', STYLES: `,${style}` })).width).toBe(
        256,
      );
    }
  });
});

describe('a map that cannot be known', () => {
  const failure = () => Promise.reject(new Error('redis://secret@store is down'));
  it.each([
    ['an expired session', () => maps.add(() => undefined), '410 SessionExpired'],
    ['a store that cannot be read', () => maps.add(failure), '503 Unavailable'],
    ['pages that cannot be read', () => maps.add([layerOf('a', [P], { pages: failure })]), '503 Unavailable'],
    [
      'damaged pages',
      () => maps.add([layerOf('a', [], { pages: async () => [packPoints([P]).subarray(0, 20)] })]),
      '500 InternalError',
    ],
  ])('through %s is an uncached exception, never a blank tile', async (_, open, expected) => {
    const broken = open();
    const requests = [
      broken.map({}),
      broken.map({ EXCEPTIONS: 'BLANK' }),
      broken.ask({ REQUEST: 'GetCapabilities' }),
      fetch(`${broken.tiles}/27700/0/2/5.png`),
    ];
    for (const response of await Promise.all(requests)) {
      expect([response.headers.get('cache-control'), response.headers.get('etag')]).toEqual([
        'no-store',
        null,
      ]);
      expect(await response.clone().text()).not.toContain('secret');
      expect(await exceptionOf(response)).toBe(expected);
    }
  });

  it('is drawn as soon as the store is back', async () => {
    const layer = layerOf('a', [P]);
    const pages = [failure, layer.pages];
    const flaky = maps.add([{ ...layer, pages: () => pages.shift()() }]);
    expect((await flaky.map({})).status).toBe(503);
    expect((await flaky.image({})).centre).toEqual([100, 100]);
  });
});

it('tells a client over its rate how long to wait', async () => {
  const response = await session.map({ EXCEPTIONS: 'INIMAGE' }, { 'x-wait': '2.5' });
  expect([response.headers.get('retry-after'), await exceptionOf(response)]).toEqual([
    '3',
    '429 TooManyRequests',
  ]);
});
