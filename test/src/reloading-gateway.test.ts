import { once } from 'node:events';
import { connect } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SignJWT } from 'jose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { defineProtocol } from '../../providers/protocol.ts';
import { commonSettings } from '../../providers/settings.ts';
import { resolveConfig } from '../../src/config/resolve-config.ts';
import { ReloadingGateway } from '../../src/reloading-gateway.ts';
import { clientOf, PATIENT_WITH_REDIS } from '../support/gateway.ts';
import { keptLog } from '../support/log.ts';
import { describeWith, SLOW_SUITE } from '../support/needs.ts';
import { startRedis } from '../support/redis.ts';
import { barrows, codeOf, holdCalls, scripted } from '../support/scripted.ts';

const BARROW = { text: 'barrow' };
const LONG = { timeout: 20_000 };
const auth = { secret: 'a secret of at least thirty-two characters' };
const entry = (id, settings) => ({ id, protocol: 'scripted', ...settings });
const RESTRICTED = { auth, providers: [entry('a', { registeredOnly: true })] };

/** A gateway whose `reload` takes what the file would then hold. `made` follows each provider that it has made. */
async function reloading(first = {}, script = undefined) {
  const made = [];
  const create = () => {
    const life = { isClosed: false };
    const provider = scripted(barrows(3), { script, close: async () => void (life.isClosed = true) });
    made.push(Object.assign(life, { provider: new WeakRef(provider) }));
    return provider;
  };
  const protocols = [defineProtocol({ name: 'scripted', settings: commonSettings, create })];
  const log = keptLog();
  let file = first;
  const gateway = await ReloadingGateway.open(
    () => resolveConfig({ providers: [entry('a')], drainSeconds: 0, ...file }, { protocols }),
    { logStream: log, redisTimeLimits: PATIENT_WITH_REDIS },
  );
  onTestFinished(() => gateway.close());
  const client = clientOf(await gateway.listen({ port: 0, host: '127.0.0.1' }));
  return {
    ...client,
    log,
    made,
    close: () => gateway.close(),
    stillOpen: () => made.filter(({ isClosed }) => !isClosed).length,
    session: async (id) => (await client.data(`{ session(id: "${id}", until: FETCHED) { total } }`)).session,
    reload(next = first) {
      file = next;
      return gateway.reload();
    },
  };
}

describe('a reload', () => {
  it('applies new providers, limits and auth, and says what changed', async () => {
    const gateway = await reloading();
    await gateway.reload({ providers: [entry('a'), entry('b')], limits: { pageSize: 2 }, auth });
    expect(await gateway.search(BARROW, 'total')).toEqual({ total: 6 });
    const page = '{ search(query: { text: "barrow" }) { records(first: 3) { nodes { uid } } } }';
    expect((await gateway.graphql(page)).errors).toHaveLength(1);
    expect(codeOf(await gateway.graphql('{ __typename }', {}, { authorization: 'Bearer x' }))).toBe(
      'UNAUTHENTICATED',
    );
    expect(gateway.log.saying('configuration reloaded')).toMatchObject([
      { changed: ['providers', 'limits', 'auth'], storeKept: true },
    ]);
  });

  it('keeps nothing that was cached from a provider that it restricts', async () => {
    const gateway = await reloading({ auth });
    const record = '{ record(provider: "a", uid: "b0") { title } }';
    const old = await gateway.search(
      BARROW,
      'id records { nodes { title } } map { tileUrl } exportUrl(format: CSV)',
    );
    const addresses = [old.map.tileUrl.replace('{z}/{x}/{y}', '0/0/0'), old.exportUrl];
    const served = () => Promise.all(addresses.map(async (url) => (await fetch(url)).ok));
    expect(await served()).toEqual([true, true]);
    await gateway.data(record);
    await gateway.reload(RESTRICTED);

    expect([await gateway.session(old.id), await served()]).toEqual([null, [false, false]]);
    expect(await gateway.search(BARROW, 'records { nodes { title } }')).toEqual({ records: { nodes: [] } });
    expect(codeOf(await gateway.graphql(record))).toBe('UNAUTHENTICATED');
    const token = await new SignJWT({ sub: '7' })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(auth.secret));
    const headers = { authorization: `Bearer ${token}` };
    expect(await gateway.search(BARROW, 'total', { headers })).toEqual({ total: 3 });
  });

  it.each([
    ['a bad setting', { limits: { depth: 0 } }, 'limits.depth'],
    ['a bad provider', { providers: [entry('a'), entry('a')] }, 'already taken'],
    ['a missing key file', { auth: { publicKey: 'missing.pem', urlSecret: auth.secret } }, 'auth.publicKey'],
  ])('keeps the old configuration after %s, and takes the next good one', async (_, bad, reason) => {
    const gateway = await reloading();
    const { id } = await gateway.search(BARROW, 'id');
    await gateway.reload(bad);
    expect(gateway.log.saying('not reloaded')).toMatchObject([
      { level: 'error', reason: expect.stringContaining(reason) },
    ]);
    expect([await gateway.session(id), gateway.stillOpen()]).toEqual([{ total: 3 }, 1]);
    await gateway.reload({ providers: [entry('a'), entry('b')] });
    expect(await gateway.search(BARROW, 'total')).toEqual({ total: 6 });
  });

  it('keeps sessions and counters, until the cache’s settings change', async () => {
    const gateway = await reloading();
    const { id } = await gateway.search(BARROW, 'id');
    await gateway.reload({ title: 'Renamed' });
    await expect.poll(gateway.stillOpen, LONG).toBe(1);
    expect(await gateway.session(id)).toEqual({ total: 3 });
    expect(await (await fetch(`${gateway.url}/metrics`)).text()).toContain(
      'operation="search",outcome="ok"} 1',
    );
    await gateway.reload({ cache: { memoryMb: 8 } });
    expect(await gateway.session(id)).toBeNull();
  });

  it('lets a request and a subscription that are under way finish', async () => {
    const calls = holdCalls(2);
    const gateway = await reloading({}, calls.script);
    const request = gateway.search({ text: 'barrow 1' }, 'total');
    const { id } = await gateway.search(BARROW, 'id', { until: 'STARTED' });
    const query = encodeURIComponent(`subscription { searchProgress(id: "${id}") { total } }`);
    const events = await fetch(`${gateway.url}/graphql?query=${query}`, {
      headers: { accept: 'text/event-stream' },
    });
    await calls.full;
    await Promise.all([gateway.reload({ cache: { memoryMb: 8 } }), gateway.reload()]);
    await expect.poll(gateway.stillOpen, LONG).toBe(2);
    calls.release();
    expect([await request, await events.text()]).toEqual([
      { total: 1 },
      expect.stringMatching(/"total":3.*event: complete/s),
    ]);
    await expect.poll(gateway.stillOpen, LONG).toBe(1);
  });

  it('carries on a search that no request was waiting for', async () => {
    const calls = holdCalls(1);
    const gateway = await reloading({}, calls.script);
    const finish = await gateway.start(BARROW);
    await calls.full;
    await gateway.reload();
    await expect.poll(gateway.stillOpen, LONG).toBe(1);
    calls.release();
    expect(await finish('total exact')).toEqual({ total: 3, exact: true });
  });

  it('gives a request only drainSeconds once access has changed, even by a later reload', async () => {
    const calls = holdCalls(1);
    const gateway = await reloading({}, calls.script);
    const request = gateway.search(BARROW).catch(() => 'cut off');
    await calls.full;
    await gateway.reload();
    await gateway.reload(RESTRICTED);
    expect([await request, gateway.log.saying('cut off').length]).toEqual(['cut off', 1]);
  });

  it('does not wait for pipelined requests whose client has gone', SLOW_SUITE, async () => {
    const calls = holdCalls(2);
    const gateway = await reloading({}, calls.script);
    const socket = connect(new URL(gateway.url).port, '127.0.0.1');
    await once(socket, 'connect');
    for (const text of ['barrow', 'henge']) {
      const query = encodeURIComponent(`{ search(query: { text: "${text}" }) { total } }`);
      socket.write(`GET /graphql?query=${query} HTTP/1.1\r\nhost: a\r\napollo-require-preflight: 1\r\n\r\n`);
    }
    await calls.full;
    await gateway.reload();
    socket.destroy();
    await expect.poll(gateway.stillOpen, LONG).toBe(1);
  });

  it('drops no request, and leaves nothing behind, however often it happens', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const gateway = await reloading();
    const use = async () => {
      const { total, map } = await gateway.search(
        BARROW,
        'total records { nodes { title } } map { tileUrl }',
      );
      const tile = await fetch(map.tileUrl.replace('{z}/{x}/{y}', '0/0/0'));
      await tile.arrayBuffer();
      return [total, tile.status, (await (await fetch(`${gateway.url}/metrics`)).text()).length > 0];
    };
    for (let round = 0; round < 6; round++) {
      const [before, , after] = await Promise.all([use(), gateway.reload(), use()]);
      expect([before, after]).toEqual(Array(2).fill([3, 200, true]));
    }
    await use();
    const reachable = () => (collect(), gateway.made.filter(({ provider }) => provider.deref()).length);
    await expect.poll(reachable, { ...LONG, interval: 200 }).toBe(1);
  });

  it('leaves nothing open when the gateway closes meanwhile', async () => {
    const gateway = await reloading();
    const reloaded = gateway.reload();
    await Promise.resolve();
    await Promise.all([reloaded, gateway.close(), gateway.reload()]);
    expect([gateway.made.length, gateway.stillOpen()]).toEqual([2, 0]);
  });
});

describeWith(['redis-server'], 'a reload with Redis', () => {
  it('takes a new prefix, and closes the connection that it replaces', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const gateway = await reloading({ redis: redis.url });
    const { id } = await gateway.search(BARROW, 'id');
    await gateway.reload({ redis: redis.url, redisPrefix: 'other:' });
    expect(await gateway.session(id)).toBeNull();
    await gateway.reload();
    expect(await gateway.session(id)).toEqual({ total: 3 });
    // The gateway's connection, and the one that asks.
    await expect.poll(() => redis.command('INFO', 'clients'), LONG).toContain('connected_clients:2\r');
  });
});
