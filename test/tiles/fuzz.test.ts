import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { bytesOf, layerOf, P, site, startMaps } from './maps.ts';

let maps, session;
beforeAll(async () => {
  maps = await startMaps({ limits: { maxSize: 512 } });
  const bounds = { minX: 400_100, minY: 200_100, maxX: 402_000, maxY: 202_000, crs: 'BRITISH_GRID' };
  session = maps.add([layerOf('a', [P, site('Q', 401_500, 201_500, { precision: 1000, bounds })])]);
});
afterAll(() => maps.stop());

const NUMBERS = [0, 1, -1, 0.5, 90, -90, 180, 1e-7, 1e-320, 400_000, 402_560, 2e7, -1e10, 1e10, 1e308, NaN];
const number = fc.constantFrom(...NUMBERS);
const nonsense = fc.oneof(
  number,
  fc.string({ unit: 'grapheme' }),
  fc.constantFrom('__proto__', 'constructor', '\0', '<&', ',,'),
);
/** Mostly a value that means something, so that a request gets past its first check. */
const mostly = (...values) =>
  fc.oneof({ arbitrary: fc.constantFrom(...values), weight: 24 }, { arbitrary: nonsense, weight: 1 });
const range = fc.tuple(number, number).map((pair) => pair.sort((a, b) => a - b));
const box = fc.tuple(range, range).map(([x, y]) => [x[0], y[0], x[1], y[1]].join());
const layers = mostly('results', 'results_a', 'results,basemap', 'record', 'results,record');
const style = mostly('', '', 'points', 'clusters', 'heatmap');

async function statusesOf(requests, count, send) {
  const statuses = new Set();
  for (const request of fc.sample(requests, count)) {
    const reply = await send(request);
    await bytesOf(reply);
    expect(reply.status, JSON.stringify(request)).toBeLessThan(500);
    statuses.add(reply.status);
  }
  return [...statuses];
}

it('answers any WMS parameters with a map or a refusal', async () => {
  const parameters = fc.record({
    REQUEST: mostly('GetMap', 'GetMap', 'GetFeatureInfo', 'GetLegendGraphic', 'GetCapabilities'),
    VERSION: mostly('1.3.0', '1.1.1'),
    LAYERS: layers,
    QUERY_LAYERS: layers,
    LAYER: layers,
    STYLES: style,
    CRS: mostly('EPSG:27700', 'EPSG:3857', 'EPSG:4326', 'CRS:84', 'EPSG:29902'),
    BBOX: fc.oneof(box, box, mostly('400000,200000,402560,202560')),
    WIDTH: mostly(1, 7, 64),
    HEIGHT: mostly(1, 7, 64),
    FORMAT: mostly('image/png', 'image/jpeg', 'image/webp'),
    BGCOLOR: mostly('', '0x102030'),
    DPI: mostly('', '', 1, 600),
    EXCEPTIONS: mostly('XML', 'XML', 'INIMAGE', 'BLANK'),
    INFO_FORMAT: mostly('text/plain', 'text/html', 'application/json', 'text/xml'),
    FEATURE_COUNT: mostly(1, 100),
    I: mostly(0),
    J: mostly(0),
    UID: mostly('P', 'Q'),
  });
  expect(await statusesOf(parameters, 300, session.ask)).toEqual(expect.arrayContaining([200, 400]));
});

it('answers any tile address with a tile or a refusal', async () => {
  const place = mostly(0, 0, 0, 1, 2, 99_999_999);
  const address = fc
    .tuple(
      mostly(27700, 3857),
      mostly(0, 1, 15, 22, 99),
      place,
      place,
      mostly('.png', '.mvt', '@2x.png', '@4x.png'),
      layers,
      style,
    )
    .map((parts) => parts.map(encodeURIComponent))
    .map(
      ([grid, z, x, y, ending, names, styles]) =>
        `${grid}/${z}/${x}/${y}${ending}?layers=${names}&style=${styles}&uid=Q`,
    );
  const statuses = await statusesOf(address, 150, (path) => fetch(`${session.tiles}/${path}`));
  expect(statuses).toEqual(expect.arrayContaining([200, 400, 404]));
});
