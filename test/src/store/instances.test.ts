import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { RedisStore } from '../../../src/store/redis-store.ts';
import { PATIENT_WITH_REDIS } from '../../support/gateway.ts';
import { describeWith } from '../../support/needs.ts';
import { startRedis } from '../../support/redis.ts';
import { barrows, codeOf, gate, gatewayOver, holdCalls, never, scripted } from '../../support/scripted.ts';

const BARROW = { text: 'barrow' };
const MAP =
  'REQUEST=GetMap&VERSION=1.3.0&LAYERS=results&CRS=EPSG:27700&BBOX=399000,199000,403000,203000&WIDTH=64&HEIGHT=64&FORMAT=image/png';
const LONG = { timeout: 20_000 };

const health = async ({ url }) => (await (await fetch(`${url}/healthz`)).json()).status;
const uidsIn = async (gateway, id) => {
  const { session } = await gateway.data(
    `{ session(id: "${id}", until: FETCHED) { results { records(first: 1000) { nodes { uid } } } } }`,
  );
  return session.results[0].records.nodes.map(({ uid }) => uid);
};
const allUids = (count) => barrows(count).map(({ uid }) => uid);

/** Resolves when a gateway next asks Redis for a key of this kind, and finds that it has gone. */
function nextMissOf(kind) {
  const missed = gate();
  const { get } = RedisStore.prototype;
  const spy = vi.spyOn(RedisStore.prototype, 'get').mockImplementation(async function (key) {
    const value = await get.call(this, key);
    if (!value && key.includes(`:${kind}:`)) missed.open();
    return value;
  });
  onTestFinished(() => spy.mockRestore());
  return missed.opened;
}

describeWith(['redis-server'], 'gateways that share Redis', () => {
  let redis;
  beforeEach(async () => void (redis = await startRedis()));
  afterEach(() => redis.stop());

  const instance = (provider, options) => gatewayOver({ provider }, { redis: redis.url }, options);
  const two = (provider, options) => Promise.all([instance(provider, options), instance(provider, options)]);
  const evict = async (...kinds) => {
    for (const kind of kinds)
      await redis.command('DEL', ...(await redis.command('KEYS', `lychgate:v1:${kind}:*`)));
  };

  it('make one provider call for 50 identical searches at once, and none for a repeat', async () => {
    const calls = holdCalls(1);
    const provider = scripted(barrows(30), { script: calls.script });
    const gateways = await two(provider);
    const started = await Promise.all(Array.from({ length: 50 }, (_, n) => gateways[n % 2].start(BARROW)));
    calls.release();
    const searches = await Promise.all(started.map((finish) => finish('total', 'ANSWERED')));
    const repeat = await (
      await instance(provider)
    ).search(BARROW, 'results { total cached }', { until: 'ANSWERED' });
    expect([searches, repeat.results, provider.searches.length]).toEqual([
      Array(50).fill({ total: 30 }),
      [{ total: 30, cached: true }],
      1,
    ]);
  });

  it('serve each other’s pages and maps', async () => {
    const provider = scripted(barrows(700));
    const [a, b] = await two(provider);
    const { id } = await a.search(BARROW, 'id', { until: 'ANSWERED' });
    expect(await uidsIn(b, id)).toEqual(allUids(700));
    const maps = await Promise.all(
      [a, b].map(({ url }) => fetch(`${url}/wms/${id}?${MAP}`).then((reply) => reply.arrayBuffer())),
    );
    expect([Buffer.from(maps[0]).toString('latin1', 1, 4), maps[0]]).toEqual(['PNG', maps[1]]);
    expect(provider.searches.map(({ offset }) => offset)).toEqual([0, 19, 518]);
  });

  it('keep to a provider’s concurrency cap between them', async () => {
    const calls = holdCalls(3);
    const gateways = await two(scripted(barrows(16), { script: calls.script, settings: { concurrency: 3 } }));
    const started = await Promise.all(
      barrows(16).map(({ title }, n) => gateways[n % 2].start({ text: title })),
    );
    await calls.full;
    calls.release();
    const searches = await Promise.all(started.map((finish) => finish('total')));
    expect([calls.most, searches]).toEqual([3, Array(16).fill({ total: 1 })]);
  });

  it('carry on from where one that stopped had got to', async () => {
    const stuck = gate();
    const script = ({ offset }, page) => (offset < 30 ? page : (stuck.open(), never()));
    const provider = scripted(barrows(100), { script, settings: { pageSize: 10 } });
    const [a, b] = await two(provider);
    const { id } = await a.search(BARROW, 'id map { wmsUrl }', { until: 'ANSWERED' });
    await stuck.opened;
    provider.script = (_, page) => page;
    await a.stop();
    expect(await uidsIn(b, id)).toEqual(allUids(100));
    expect(provider.searches.map(({ offset }) => offset)).toEqual([
      0, 9, 18, 27, 36, 36, 45, 54, 63, 72, 81, 90,
    ]);
  });

  it.each(['records', 'points', 'set'])('fetch again when a %s key has been evicted', async (kind) => {
    const provider = scripted(barrows(100), { settings: { pageSize: 30 } });
    const [a, b] = await two(provider);
    const { id } = await a.search(BARROW, 'id');
    const [key] = await redis.command('KEYS', `lychgate:v1:${kind}:*`);
    expect(await redis.command('DEL', key)).toBe(1);
    expect(await uidsIn(b, id)).toEqual(allUids(100));
    const maps = await Promise.all(
      [a, b].map(({ url }) => fetch(`${url}/wms/${id}?${MAP}`).then((reply) => reply.arrayBuffer())),
    );
    expect(maps[1]).toEqual(maps[0]);
  });

  it('draw the same map at once when pages that were fetched in two stages have been evicted', async () => {
    const [a, b] = await two(scripted(barrows(100)));
    const { id } = await a.search(BARROW, 'id', { until: 'ANSWERED' });
    await uidsIn(a, id);
    const mapAt = async ({ url }) =>
      Buffer.from(await (await fetch(`${url}/wms/${id}?${MAP}`)).arrayBuffer());
    const before = await mapAt(a);
    await evict('records', 'points');
    expect((await mapAt(b)).toString('latin1')).toBe(before.toString('latin1'));
  });

  it('fetch again a page that was evicted while another was fetching the rest', async () => {
    const [stuck, free] = [gate(), gate()];
    const script = ({ offset }, page) => (offset === 0 ? page : (stuck.open(), free.opened.then(() => page)));
    const [a, b] = await two(scripted(barrows(20), { script, settings: { pageSize: 10 } }));
    const { id } = await a.search(BARROW, 'id map { wmsUrl }', { until: 'ANSWERED' });
    await stuck.opened;
    await evict('records');
    const missed = nextMissOf('records');
    const reply = b.data(
      `{ session(id: "${id}") { map { wmsUrl } results { records(first: 1) { nodes { uid } } } } }`,
    );
    await missed;
    free.open();
    expect((await reply).session.results).toEqual([{ records: { nodes: [{ uid: 'b0' }] } }]);
  });

  it('go on searching while Redis is frozen, and send it what it missed', async () => {
    const provider = scripted(barrows(3));
    const redisTimeLimits = { ...PATIENT_WITH_REDIS };
    const [a, b] = await two(provider, { redisTimeLimits });
    // The limit is short only while Redis cannot answer, so that no answer has to beat it.
    redis.freeze();
    redisTimeLimits.commandMs = 25;
    const { id, ...search } = await a.search(BARROW, 'id total exact');
    expect([search, await health(a)]).toEqual([{ total: 3, exact: true }, 'degraded']);
    expect(codeOf(await b.graphql(`{ session(id: "${id}") { total } }`))).toBe('STORE_UNAVAILABLE');
    const map = await fetch(`${b.url}/wms/${id}?${MAP}`);
    expect([map.headers.get('cache-control'), await map.text()]).toEqual([
      expect.stringContaining('no-store'),
      expect.stringContaining('ServiceException'),
    ]);

    redisTimeLimits.commandMs = PATIENT_WITH_REDIS.commandMs;
    redis.thaw();
    for (const gateway of [a, b]) await expect.poll(() => health(gateway), LONG).toBe('ok');
    expect([await uidsIn(b, id), provider.searches.length]).toEqual([allUids(3), 1]);
  });

  it('start and search with Redis down, and cache in it once it is up', async () => {
    await redis.stop();
    const gateway = await gatewayOver({ provider: scripted(barrows(3)) }, { redis: redis.url });
    expect([await gateway.search(BARROW), await health(gateway)]).toEqual([
      { total: 3, exact: true },
      'degraded',
    ]);

    const restarted = await startRedis({ port: redis.port });
    onTestFinished(() => restarted.stop());
    await expect.poll(() => health(gateway), LONG).toBe('ok');
    const { id } = await gateway.search({ text: 'barrow 1' }, 'id');
    expect(await restarted.command('EXISTS', `lychgate:v1:session:${id}`)).toBe(1);
  });

  it('know each other’s persisted queries', async () => {
    const [a, b] = await two(scripted([]));
    const sha256Hash = 'ecf4edb46db40b5132295c0291d62fb65d6759a9eedfa4d5d612dd5ec54a6b38';
    const send = async ({ url }, query) => {
      const body = JSON.stringify({ query, extensions: { persistedQuery: { version: 1, sha256Hash } } });
      return (
        await fetch(`${url}/graphql`, {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body,
        })
      ).json();
    };
    expect(codeOf(await send(b))).toBe('PERSISTED_QUERY_NOT_FOUND');
    await send(a, '{__typename}');
    await expect.poll(() => send(b), LONG).toEqual({ data: { __typename: 'Query' } });
  });
});
