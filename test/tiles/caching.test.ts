import { afterAll, beforeAll, expect, it } from 'vitest';
import { bytesOf, exceptionOf, layerOf, P, sceneOf, site, startMaps } from './maps.ts';

let maps, forgetful;
beforeAll(async () => {
  maps = await startMaps();
  // With no indexes kept, pages are read for exactly those maps that are drawn.
  forgetful = await startMaps({ limits: { indexCacheBytes: 0, tileCacheBytes: 64_000 } });
});
afterAll(() => Promise.all([maps.stop(), forgetful.stop()]));

const header = async (pending, name) => (await pending).headers.get(name);

it('answers 304 to a client that holds the map, even from an instance that never drew it', async () => {
  const layer = layerOf('a', [P]);
  const etag = await header(maps.add([layer]).map({}), 'etag');
  const response = await forgetful.add([layer]).map({}, { 'if-none-match': `"other", W/${etag}` });
  expect([response.status, await response.text(), response.headers.get('etag'), layer.loads]).toEqual([
    304,
    '',
    etag,
    1,
  ]);
});

it('gives each different map its own ETag', async () => {
  const layer = layerOf('a', [P]);
  const session = maps.add([layer]);
  const changes = [
    {},
    { STYLES: 'heatmap' },
    { DPI: 192 },
    { FORMAT: 'image/webp' },
    { TRANSPARENT: 'FALSE' },
    { WIDTH: 255 },
    { CRS: 'EPSG:29902' },
    { BBOX: '400000,200000,402560,202561' },
  ];
  const responses = [
    ...changes.map((change) => session.map(change)),
    maps.add([{ ...layer, colourIndex: 3 }]).map({}),
  ];
  expect(new Set(await Promise.all(responses.map((response) => header(response, 'etag')))).size).toBe(
    responses.length,
  );
});

it('shares tiles between equal searches, and draws once for many who ask together', async () => {
  const layer = layerOf('a', [P]);
  const tiles = await Promise.all(
    Array.from({ length: 20 }, async () => bytesOf(await forgetful.add([layer]).map({}))),
  );
  expect([new Set(tiles.map(String)).size, layer.loads]).toEqual([1, 1]);
});

it('reads a layer’s pages once for all its tiles', async () => {
  const layer = layerOf('a', [P]);
  const session = maps.add([layer]);
  await Promise.all([100, 200, 300].map((WIDTH) => session.image({ WIDTH })));
  await session.image({ STYLES: 'heatmap' });
  expect(layer.loads).toBe(1);
});

it('forgets the oldest tiles when its bytes are spent', async () => {
  const layer = layerOf('a', [P]);
  const session = forgetful.add([layer]);
  for (let WIDTH = 101; WIDTH <= 200; WIDTH++) await bytesOf(await session.map({ WIDTH }));
  await session.map({ WIDTH: 200 });
  expect(layer.loads).toBe(100);
  await session.map({ WIDTH: 101 });
  expect(layer.loads).toBe(101);
});

it('keeps nothing of a map whose points are still arriving, and shows them as they come', async () => {
  const first = layerOf('a', [P]);
  let scene = sceneOf([first], { arriving: true });
  const session = forgetful.add(() => scene);
  const early = await session.map({});
  expect([early.headers.get('cache-control'), early.headers.get('lychgate-notice')]).toEqual([
    'no-store',
    'Points are still arriving.',
  ]);
  await session.map({});
  expect(first.loads).toBe(2);

  scene = sceneOf([layerOf('a', [P, site('Q', 402005, 202005)])]);
  expect((await session.map({}, { 'if-none-match': early.headers.get('etag') })).status).toBe(200);
  expect((await session.image({})).ink).toEqual({ left: 96, top: 51, right: 204, bottom: 104 });
});

it('lets clients keep a map no longer than its session, and a private one only to themselves', async () => {
  const control = (more) =>
    header(
      maps.add([layerOf('a', [P])], { expires: Date.now() + 600_000, ...more }).map({}),
      'cache-control',
    );
  expect(await control({})).toMatch(/^public, max-age=(5\d\d|600)$/);
  expect(await control({ private: true })).toMatch(/^private, max-age=/);
  expect(await control({ notice: 'Devon failed.' })).toBe('public, no-cache');
});

it('says why a map is incomplete, in a header that any text is safe in', async () => {
  const notice = 'Môn: 50% lost\r\nset-cookie: a=b';
  const response = await maps.add([], { notice }).map({});
  expect([
    decodeURIComponent(response.headers.get('lychgate-notice')),
    response.headers.get('set-cookie'),
  ]).toEqual([notice, null]);
});

it('does not serve a cached tile, or a 304, once the session has expired', async () => {
  let scene = sceneOf([layerOf('a', [P])]);
  const session = maps.add(() => scene);
  const etag = await header(session.map({}), 'etag');
  scene = undefined;
  expect(await exceptionOf(await session.map({}, { 'if-none-match': etag }))).toBe('410 SessionExpired');
});

it('goes on answering while a poster is drawn', async () => {
  const session = maps.add([layerOf('a', [P])]);
  await session.image({ STYLES: 'heatmap' });
  let isDrawn = false;
  const poster = session
    .map({ LAYERS: 'basemap,results', STYLES: ',heatmap', WIDTH: 2000, HEIGHT: 2000 })
    .finally(() => (isDrawn = true));
  let answered = 0;
  for (; !isDrawn; answered++) await bytesOf(await session.map({}));
  expect((await poster).status).toBe(200);
  expect(answered).toBeGreaterThan(10);
});
