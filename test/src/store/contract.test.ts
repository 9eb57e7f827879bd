import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { configSchema } from '../../../src/config/schema.ts';
import { MemoryStore } from '../../../src/store/memory-store.ts';
import { openStore } from '../../../src/store/open-store.ts';
import { RedisStore } from '../../../src/store/redis-store.ts';
import { PATIENT_WITH_REDIS } from '../../support/gateway.ts';
import { describeWith, SLOW_SUITE } from '../../support/needs.ts';
import { startCluster, startSentinel } from '../../support/redis-layouts.ts';
import { startRedis } from '../../support/redis.ts';

function keepsTheContract(open) {
  let store;
  beforeAll(async () => {
    store = await open();
    await vi.waitUntil(() => store.healthy, 20_000);
  });
  afterAll(() => store.close());

  it('gives back bytes and text as they were set, and nothing for another key', async () => {
    const bytes = Buffer.from([0, 255, 128, 13, 10]);
    await Promise.all([store.set('bytes', bytes, 60_000), store.set('text', 'Môn', 60_000)]);
    expect(await Promise.all(['bytes', 'text', 'other'].map((key) => store.get(key)))).toEqual([
      bytes,
      Buffer.from('Môn'),
      undefined,
    ]);
  });

  it('forgets a value and a claim when their time is up', async () => {
    await Promise.all([store.set('brief', 'x', 20), store.claim('claimed', 'first', 20)]);
    await sleep(60);
    expect([await store.get('brief'), await store.claim('claimed', 'second', 1000)]).toEqual([
      undefined,
      'second',
    ]);
  });

  it('lets one of many claims win', async () => {
    const winners = await Promise.all(
      Array.from({ length: 20 }, () => store.claim('race', randomUUID(), 60_000)),
    );
    expect(new Set(winners).size).toBe(1);
  });

  it('replaces or releases a claim only for whoever names its value', async () => {
    await store.claim('lease', 'a', 60_000);
    expect([
      await store.claim('lease', 'b', 60_000, 'x'),
      await store.claim('lease', 'b', 60_000, 'a'),
    ]).toEqual(['a', 'b']);
    await store.release('lease', 'a');
    expect(String(await store.get('lease'))).toBe('b');
    await store.release('lease', 'b');
    expect(await store.get('lease')).toBeUndefined();
  });
}

describe('the in-process store', () => {
  keepsTheContract(() => new MemoryStore(1_000_000));

  it('stays within its bytes by evicting the least recently used', async () => {
    const store = new MemoryStore(35_000);
    for (const key of ['a', 'b', 'c', 'a', 'd']) await store.set(key, Buffer.alloc(10_000), 60_000);
    const held = await Promise.all(
      ['a', 'b', 'c', 'd'].map(async (key) => (await store.get(key)) !== undefined),
    );
    expect(held).toEqual([true, false, true, true]);
  });
});

describeWith(['redis-server'], 'Redis', () => {
  let redis;
  beforeAll(async () => void (redis = await startRedis()));
  afterAll(() => redis.stop());

  describe('alone', () =>
    keepsTheContract(() => RedisStore.connect(`${redis.url}/1`, console.error, PATIENT_WITH_REDIS)));
  describe('with memory behind it', () =>
    keepsTheContract(() =>
      openStore(`${redis.url}/2`, 1_000_000, pino({ level: 'silent' }), PATIENT_WITH_REDIS),
    ));
});

describe('Redis on several servers', SLOW_SUITE, () => {
  for (const [name, start] of Object.entries({ Sentinel: startSentinel, Cluster: startCluster })) {
    describeWith(['redis-server'], name, () => {
      let layout;
      beforeAll(async () => void (layout = await start()));
      afterAll(() => layout.stop());
      keepsTheContract(() =>
        RedisStore.connect(configSchema.shape.redis.parse(layout.setting), console.error, PATIENT_WITH_REDIS),
      );
    });
  }
});
