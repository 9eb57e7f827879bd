import dns from 'node:dns';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeCertificate } from '../../support/certificates.ts';
import { keptLog } from '../../support/log.ts';
import { describeWith, SLOW_SUITE } from '../../support/needs.ts';
import { startCluster, startSentinelOf } from '../../support/redis-layouts.ts';
import { startRedis } from '../../support/redis.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';

const BARROW = { text: 'barrow' };
const LONG = { timeout: 20_000 };
const named = ({ port }) => `localhost:${port}`;
const health = async ({ url }) => (await (await fetch(`${url}/healthz`)).json()).status;
const instance = (config, options) => gatewayOver({ a: scripted(barrows(3)) }, config, options);
const sessionAt = async (gateway, id) => (await gateway.data(`{ session(id: "${id}") { total } }`)).session;

async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

/** One instance can open another's session only if both have reached Redis. */
async function expectSharing(config) {
  const [first, second] = await Promise.all([instance(config), instance(config)]);
  for (const gateway of [first, second]) await expect.poll(() => health(gateway), LONG).toBe('ok');
  const { id } = await first.search(BARROW, 'id');
  expect(await sessionAt(second, id)).toEqual({ total: 3 });
}

describeWith(['redis-server', 'openssl'], 'Redis that accepts only TLS', () => {
  let folder, tls, stranger;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'lychgate-certificates-'));
    tls = makeCertificate(folder, 'localhost');
    stranger = makeCertificate(folder, 'elsewhere.example');
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const sentinel = async (tls, host) => {
    const master = await started(startRedis({ tls }));
    return {
      name: 'cache',
      sentinels: [named(await started(startSentinelOf(master, { tls, host })))],
      tls: true,
    };
  };
  const cluster = async (tls, args) => ({
    cluster: (await started(startCluster({ tls, args }))).nodes.map(named),
    tls: true,
  });
  const BY_NAME = [
    '--cluster-announce-hostname',
    'localhost',
    '--cluster-preferred-endpoint-type',
    'hostname',
  ];
  const LAYOUTS = {
    'one server': async (tls) => (await started(startRedis({ tls }))).url,
    'a Sentinel that announces names': (tls) => sentinel(tls, 'localhost'),
    'a Sentinel that announces addresses': (tls) => sentinel(tls, '127.0.0.1'),
    'a Cluster that announces names': (tls) => cluster(tls, BY_NAME),
    'a Cluster that announces addresses': (tls) => cluster(tls, []),
  };

  async function expectRefusal(config, reason) {
    const logStream = keptLog();
    const gateway = await instance({ ...config, logLevel: 'warn' }, { logStream });
    await expect.poll(() => logStream.saying(reason), LONG).not.toEqual([]);
    expect(await health(gateway)).toBe('degraded');
  }

  it.each(Object.keys(LAYOUTS))('is used as %s, but only if its authority is trusted', async (layout) => {
    const redis = await LAYOUTS[layout](tls);
    await expectSharing({ redis, redisCaFile: tls.caFile });
    await expectRefusal({ redis, redisCaFile: stranger.caFile }, 'certificate');
  });

  it('is refused when its certificate is for another host', async () => {
    const server = await started(startRedis({ tls: stranger }));
    for (const redis of [
      server.url,
      { cluster: [named(server)], tls: true },
      { cluster: [`127.0.0.1:${server.port}`], tls: true },
      { name: 'cache', sentinels: [named(server)], tls: true },
    ]) {
      await expectRefusal({ redis, redisCaFile: stranger.caFile }, 'does not match');
    }
  });
});

describe('finding Redis', SLOW_SUITE, () => {
  describeWith(['redis-server'], 'past a fault', () => {
    it('asks the next sentinel when the first is frozen', async () => {
      const master = await started(startRedis());
      const sentinels = await Promise.all([
        started(startSentinelOf(master)),
        started(startSentinelOf(master)),
      ]);
      process.kill(sentinels[0].pid, 'SIGSTOP');
      await expectSharing({ redis: { name: 'cache', sentinels: sentinels.map(named) } });
    });

    it('uses the other seeds when one has no address', async () => {
      const { lookup } = dns;
      const missing = Object.assign(new Error('getaddrinfo ENOTFOUND gone.invalid'), { code: 'ENOTFOUND' });
      const spy = vi.spyOn(dns, 'lookup').mockImplementation((name, ...rest) => {
        if (name === 'gone.invalid') process.nextTick(rest.at(-1), missing);
        else lookup(name, ...rest);
      });
      onTestFinished(() => spy.mockRestore());
      const { nodes } = await started(startCluster());
      await expectSharing({ redis: { cluster: ['gone.invalid:6379', named(nodes[0])] } });
    });
  });
});

describeWith(['redis-server'], 'redisPrefix', () => {
  it('keeps deployments on one Redis apart, and by default adds nothing', async () => {
    const redis = await started(startRedis());
    const plain = await instance({ redis: redis.url });
    const staging = await instance({ redis: redis.url, redisPrefix: 'staging:' });
    const searches = [];
    for (const gateway of [plain, staging])
      searches.push(await gateway.search(BARROW, 'id results { cached }'));

    expect(searches[1].results).toEqual([{ cached: false }]);
    expect([await sessionAt(staging, searches[0].id), await sessionAt(plain, searches[1].id)]).toEqual([
      null,
      null,
    ]);
    const starts = (await redis.command('KEYS', '*')).map((key) => key.replace(/:v\d+:.*/, ''));
    expect(new Set(starts)).toEqual(new Set(['lychgate', 'staging:lychgate']));
    await expectSharing({ redis: redis.url, redisPrefix: 'staging:' });
  });
});

it.each([
  ['rediss://localhost', 'missing.pem', 'redisCaFile: "missing.pem" cannot be read as certificates'],
  ['rediss://localhost', 'package.json', 'redisCaFile: "package.json" cannot be read as certificates'],
  ['redis://localhost', 'ca.pem', 'redisCaFile: Redis is set to be reached in plain text'],
])('refuses %s with the authority %s', async (redis, redisCaFile, message) => {
  await expect(instance({ redis, redisCaFile })).rejects.toThrow(message);
});
