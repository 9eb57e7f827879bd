import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { FallbackStore } from '../../../src/store/fallback-store.ts';
import { MemoryStore } from '../../../src/store/memory-store.ts';

const LONG = { timeout: 5000 };

/** A store whose shared side has just come back, takes a moment over each write, and tells of each as it is sent. */
function recovering(onWrite = undefined) {
  const shared = new MemoryStore(2 ** 24);
  const remote = {
    healthy: false,
    set: async (key, value, ttlMs) => (onWrite?.(key), await sleep(5), shared.set(key, value, ttlMs)),
    close: () => shared.close(),
  };
  const store = new FallbackStore(remote, new MemoryStore(2 ** 24), pino({ level: 'silent' }));
  remote.healthy = true;
  onTestFinished(() => store.close());
  return { store, valueOf: async (key) => (await shared.get(key))?.toString() };
}

it('goes back to the shared store while writes keep coming faster than it can send them', async () => {
  const { store, valueOf } = recovering();
  let written = 0;
  const load = setInterval(() => void store.set(`key ${written++}`, 'value', 60_000), 1);
  onTestFinished(() => clearInterval(load));
  await expect.poll(() => store.healthy, LONG).toBe(true);
  const keys = Array.from({ length: written }, (_, n) => `key ${n}`);
  await expect.poll(() => Promise.all(keys.map(valueOf)), LONG).toEqual(keys.map(() => 'value'));
});

it('sends a value that changed while its last was on the way', async () => {
  const changes = ['new'];
  const { store, valueOf } = recovering((key) => {
    if (key === 'state' && changes.length > 0) void store.set(key, changes.pop(), 60_000);
  });
  await store.set('state', 'old', 60_000);
  await expect.poll(() => valueOf('state'), LONG).toBe('new');
});
