import { request } from 'undici';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { tileJsonUrl, tileUrl } from '../../tiles/map-urls.ts';
import { bytesOf, exceptionOf, imageOf, layerOf, P, startMaps } from './maps.ts';

let maps, session;
beforeAll(async () => {
  maps = await startMaps();
  session = maps.add([layerOf('county', [P])]);
});
afterAll(() => maps.stop());

const fill = (template, z, x, y) => template.replace('{z}/{x}/{y}', `${z}/${x}/${y}`);

it('puts a point in its pixel of Ordnance Survey’s grid', async () => {
  // At zoom 7 a pixel is 7 m, counted from -238375, 1376256.
  const [x, y] = [Math.floor((401005 + 238375) / 7), Math.floor((1376256 - 201555) / 7)];
  const tile = await fetch(fill(tileUrl(maps.url, session.id, 'BRITISH_GRID', 'PNG'), 7, x >> 8, y >> 8));
  expect((await imageOf(tile)).centre).toEqual([x % 256, y % 256]);
});

it('puts a point in its pixel of Web Mercator, at either density', async () => {
  const { longitude, latitude } = P.location;
  const sine = Math.sin((latitude * Math.PI) / 180);
  const shares = [longitude / 360 + 0.5, 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI)];
  for (const [suffix, side] of [
    ['', 256],
    ['@2x', 512],
  ]) {
    const [x, y] = shares.map((share) => Math.floor(share * side * 2 ** 14));
    const tile = await imageOf(
      await fetch(`${session.tiles}/3857/14/${Math.floor(x / side)}/${Math.floor(y / side)}${suffix}.png`),
    );
    expect([tile.width, tile.centre]).toEqual([side, [x % side, y % side]]);
  }
});

it('draws what WMS draws, in any layers and style', async () => {
  const tile = await fetch(`${session.tiles}/27700/0/2/5.png?layers=basemap,results&style=heatmap`);
  const map = await session.map({
    LAYERS: 'basemap,results',
    STYLES: ',heatmap',
    BBOX: '220377,0,449753,229376',
  });
  expect(await bytesOf(tile)).toEqual(await bytesOf(map));
});

it('serves the base map without a session', async () => {
  const response = await fetch(`${maps.url}/tiles/basemap/3857/0/0/0.png`);
  expect([response.headers.get('cache-control'), (await imageOf(response)).hex(140, 112)]).toEqual([
    'public, max-age=86400',
    '#f8f6f0',
  ]);
});

it('describes its tiles in TileJSON, keeping the choice of style', async () => {
  const document = await (
    await fetch(`${tileJsonUrl(maps.url, session.id, 'BRITISH_GRID', 'PNG')}?style=clusters`)
  ).json();
  expect(document).toMatchObject({
    tilejson: '3.0.0',
    tiles: [`${session.tiles}/27700/{z}/{x}/{y}.png?style=clusters`],
    crs: 'EPSG:27700',
    origin: [-238375, 1376256],
  });
  expect(document.resolutions.slice(0, 10)).toEqual([896, 448, 224, 112, 56, 28, 14, 7, 3.5, 1.75]);
  const [west, south, east, north] = document.bounds;
  const { longitude, latitude } = P.location;
  expect(
    west < longitude && longitude < east && south < latitude && latitude < north && east - west < 0.1,
  ).toBe(true);

  const vector = await (await fetch(tileJsonUrl(maps.url, session.id, 'WEB_MERCATOR', 'MVT'))).json();
  expect(vector.vector_layers.map(({ id }) => id)).toEqual(['results', 'extents', 'outlines', 'area']);
});

it('compresses a vector tile only for a client that can read that', async () => {
  const url = `${session.tiles}/3857/0/0/0.mvt`;
  const [compressed, plain] = [await fetch(url), await request(url)];
  expect([compressed.headers.get('content-encoding'), plain.headers['content-encoding']]).toEqual([
    'gzip',
    undefined,
  ]);
  expect(Buffer.from(await plain.body.arrayBuffer())).toEqual(await bytesOf(compressed));
});

it.each([
  ['3857/1/2/0.png', '404 TileNotFound'],
  ['3857/23/0/0.png', '404 TileNotFound'],
  ['27700/0/5/0.png', '404 TileNotFound'],
  ['27700/0/-1/0.png', '404 TileNotFound'],
  ['4326/0/0/0.png', '404 TileNotFound'],
  ['3857/0/0/0.gif', '404 TileNotFound'],
  ['3857/0/0/0.png?style=stars', '400 StyleNotDefined'],
  ['3857/0/0/0.mvt?style=heatmap', '400 InvalidFormat'],
])('refuses %s', async (path, expected) => {
  expect(await exceptionOf(await fetch(`${session.tiles}/${path}`))).toBe(expected);
});
