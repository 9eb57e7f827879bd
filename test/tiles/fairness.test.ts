import { Piscina } from 'piscina';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { render } from '../../tiles/draw/render.ts';
import { MapService } from '../../tiles/map-service.ts';
import { stopClocks } from '../support/clock.ts';
import { gate, never } from '../support/scripted.ts';
import { bytesOf, layerOf, P, startMaps } from './maps.ts';

let maps;
beforeAll(async () => {
  const clientOf = ({ headers }) => headers['x-client'] ?? 'a';
  maps = await startMaps({ clientOf, limits: { cascadeTimeoutMs: 3_600_000 } });
});
afterAll(() => maps.stop());

const POSTER = 1100;

function spyOn(object, name) {
  const spy = vi.spyOn(object, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

/** Holds each poster as it reaches a thread. `ask` resolves once the server has joined the work for one. */
function holdPosters() {
  const [free, held, { run }] = [gate(), [], Piscina.prototype];
  onTestFinished(free.open);
  spyOn(Piscina.prototype, 'run').mockImplementation(async function (job, options) {
    if (job.view?.width >= POSTER) await (held.push(job), free.opened);
    return run.call(this, job, options);
  });
  const askers = spyOn(MapService.prototype, 'askerOf').mock.results;
  const ask = async ({ wmsUrl }, width, client = 'a') => {
    const [leaving, number] = [new AbortController(), askers.length];
    const url = `${wmsUrl}?REQUEST=GetMap&LAYERS=results&CRS=EPSG:27700&BBOX=0,0,700000,700000&WIDTH=${width}&HEIGHT=${POSTER}`;
    const status = fetch(url, { signal: leaving.signal, headers: { 'x-client': client } }).then(
      (reply) => reply.status,
      () => 'gone',
    );
    await expect.poll(() => askers.length, { interval: 5, timeout: 20_000 }).toBe(number + 1);
    const leave = async () => {
      leaving.abort();
      await expect
        .poll(() => askers[number].value.signal.aborted, { interval: 5, timeout: 20_000 })
        .toBe(true);
    };
    return { status, leave };
  };
  const widths = (expected) =>
    expect.poll(() => held.map(({ view }) => view.width), { timeout: 20_000 }).toEqual(expected);
  return { free, held, ask, widths };
}

it('serves tiles, legends, clicks and another client’s poster while one client’s posters are held', async () => {
  const session = maps.add([layerOf('a', [P])]);
  const { ask, widths, free } = holdPosters();
  const posters = [];
  for (const width of [1101, 1102, 1103, 1104, 1105]) posters.push(await ask(session, width));
  posters.push(await ask(session, 1200, 'b'));
  await widths([1101, 1200]);
  const small = await Promise.all([
    session.map({ STYLES: 'heatmap' }),
    session.ask({ REQUEST: 'GetLegendGraphic', LAYER: 'results' }),
    session.info({ STYLES: 'clusters', I: 100, J: 100 }),
  ]);
  expect(small.map(({ status }) => status)).toEqual([200, 200, 200]);
  free.open();
  expect(await Promise.all(posters.map(({ status }) => status))).toEqual(Array(6).fill(200));
});

it('stops an abandoned poster, whether running or queued, but not one that another client still wants', async () => {
  const session = maps.add([layerOf('a', [P])]);
  const { ask, widths, free, held } = holdPosters();
  const running = await ask(session, 1101);
  await widths([1101]);
  const [queued, shared, stays] = [
    await ask(session, 1102),
    await ask(session, 1103),
    await ask(session, 1103, 'b'),
  ];
  for (const poster of [running, queued, shared]) await poster.leave();
  await expect(render(held[0])).rejects.toThrow('abandoned');
  free.open();
  expect(await stays.status).toBe(200);
  await widths([1101, 1103]);
});

it('stops asking for a provider’s picture when the client goes', async () => {
  const signals = [];
  const session = maps.add([
    layerOf('remote', [{ uid: 'x' }], { picture: (_, signal) => (signals.push(signal), never()) }),
  ]);
  const tile = await holdPosters().ask(session, 10);
  await tile.leave();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});

it('still asks a provider for tiles after it was too slow for a poster', async () => {
  stopClocks();
  const impatient = await startMaps({ limits: { cascadeTimeoutMs: 20 } });
  onTestFinished(impatient.stop);
  const widths = [];
  const remote = layerOf('remote', [{ uid: 'x' }], { picture: ({ width }) => (widths.push(width), never()) });
  const session = impatient.add([layerOf('own', [P]), remote]);
  for (const side of [POSTER, 256]) await bytesOf(await session.map({ WIDTH: side, HEIGHT: side }));
  expect(widths).toEqual([POSTER, 256]);
});

it('treats a layer that is named many times as named once, at the top', async () => {
  const session = maps.add([layerOf('a', [P])]);
  const etagOf = async (LAYERS) => (await session.map({ LAYERS })).headers.get('etag');
  expect(await etagOf(Array(16).fill('results,basemap').join())).toBe(await etagOf('results,basemap'));
  expect(await etagOf('results,basemap,results')).toBe(await etagOf('basemap,results'));
  expect(await session.uids({ LAYERS: 'results,results', I: 100, J: 100 })).toEqual(['P']);
});
