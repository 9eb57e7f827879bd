import sharp from 'sharp';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { layerColour } from '../../tiles/layer-colour.ts';
import { exceptionOf, imageOf, layerOf, P, startMaps } from './maps.ts';
import { stopClocks } from '../support/clock.ts';

let maps;
beforeAll(async () => {
  // Only the test of a silent provider has a time limit that can be reached.
  maps = await startMaps({ limits: { cascadeTimeoutMs: 3_600_000 } });
});
afterAll(() => maps.stop());

const wash = (background) =>
  sharp({ create: { width: 64, height: 64, channels: 4, background } })
    .png()
    .toBuffer();
const drawnBy = (id, picture) => layerOf(id, [{ uid: 'unlocated' }], { picture });

it('lays a provider’s own picture among the layers, asking for the view that was asked of us', async () => {
  const asked = [];
  const green = await wash('#00ff00');
  const session = maps.add([
    layerOf('own', [P]),
    drawnBy('remote', async (request) => (asked.push(request), green)),
  ]);

  const image = await session.image({ LAYERS: 'basemap,results' });
  expect([image.hex(5, 250), image.hex(100, 100)]).toEqual(['#00ff00', layerColour(0)]);
  expect(
    (await session.image({ LAYERS: 'results_own,results_remote', FORMAT: 'image/webp' })).hex(100, 100),
  ).toBe('#00ff00');
  await session.image({
    LAYERS: 'record',
    provider: 'remote',
    uid: 'unlocated',
    CRS: 'EPSG:4326',
    BBOX: '50,-2,51,-1',
  });

  const view = { crs: 'EPSG:27700', bbox: [400000, 200000, 402560, 202560], width: 256, height: 256 };
  expect(asked).toEqual([
    { ...view, layer: 'selection' },
    { ...view, layer: 'all' },
    { ...view, layer: 'single', uid: 'unlocated', crs: 'EPSG:4326', bbox: [-2, 50, -1, 51] },
  ]);
});

it('never serves a stale copy of one', async () => {
  const pictures = [await wash('#00ff00'), await wash('#0000ff')];
  const session = maps.add([drawnBy('changing', async () => pictures.shift())]);
  const first = await session.map({});
  expect(first.headers.get('cache-control')).toBe('public, no-cache');
  expect(
    (await imageOf(await session.map({}, { 'if-none-match': first.headers.get('etag') }))).hex(5, 5),
  ).toBe('#0000ff');
});

it.each([
  ['fails', () => Promise.reject(new Error('No route'))],
  ['sends an exception', async () => Buffer.from('<ServiceExceptionReport/>')],
  ['sends SVG', async () => Buffer.from('<svg width="9" height="9"><rect width="9" height="9"/></svg>')],
  ['sends half a picture', async () => (await wash('#00ff00')).subarray(0, 90)],
])('draws the rest, uncached and with a notice, when a provider %s', async (_, picture) => {
  const session = maps.add([layerOf('own', [P]), drawnBy('broken', picture)]);
  const response = await session.map({});
  expect([response.headers.get('cache-control'), response.headers.get('lychgate-notice')]).toEqual([
    'no-store',
    'The broken record is missing from this map.',
  ]);
  expect((await imageOf(response)).ink).toEqual({ left: 96, top: 96, right: 104, bottom: 104 });
  expect(await exceptionOf(await session.map({ LAYERS: 'results_broken' }))).toBe('503 Unavailable');
});

it('gives up on a silent provider, and does not wait for it on the next tile', async () => {
  stopClocks();
  const impatient = await startMaps({ limits: { cascadeTimeoutMs: 20 } });
  onTestFinished(impatient.stop);
  const signals = [];
  const session = impatient.add([
    layerOf('own', [P]),
    drawnBy('silent', (_, signal) => new Promise(() => signals.push(signal))),
  ]);
  expect((await session.image({})).centre).toEqual([100, 100]);
  expect((await session.image({})).centre).toEqual([100, 100]);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});
