import { expect, it, onTestFinished, vi } from 'vitest';
import { FairQueue } from '../../core/fair-queue.ts';
import { pace } from '../../core/pace.ts';
import { SharedWork } from '../../core/shared-work.ts';
import { nextSlice } from '../../core/time-slices.ts';
import { gate } from '../support/scripted.ts';

const asker = (client, signal = new AbortController().signal) => ({ client, signal });

it('gives places to clients in turn, however many jobs each has waiting', async () => {
  const queue = new FairQueue({ places: 1, placesPerClient: 1 });
  const order = [];
  await Promise.all([...'aaaabc'].map((client) => queue.run(asker(client), async () => order.push(client))));
  expect(order.join('')).toBe('abcaaa');
});

it('keeps places for others, refuses only the client with too many waiting, and forgets one that left', async () => {
  const waiting = { inAll: 9, perClient: 1, refusal: () => new Error('Full') };
  const queue = new FairQueue({ places: 2, placesPerClient: 1, waiting });
  const leave = await queue.enter(asker('a'));
  const going = new AbortController();
  const abandoned = queue.enter(asker('a', going.signal));
  await expect(queue.enter(asker('a'))).rejects.toThrow('Full');
  expect(queue.tryEnter('b')).toBeDefined();
  going.abort();
  await expect(abandoned).rejects.toThrow('abandoned');
  leave();
  expect(queue.tryEnter('a')).toBeDefined();
});

it('stops shared work only when the last asker has gone, and starts afresh for the next', async () => {
  const [shared, finish, signals] = [new SharedWork(), gate(), []];
  const work = (signal) => (signals.push(signal), finish.opened);
  const askers = [new AbortController(), new AbortController()];
  for (const { signal } of askers) void shared.join('key', signal, work);
  const stopped = askers.map((each) => (each.abort(), signals[0].aborted));
  const next = shared.join('key', undefined, work);
  finish.open('done');
  expect([stopped, await next, signals.length]).toEqual([[false, true], 'done', 2]);
});

it('resumes owners in turn', async () => {
  const order = [];
  await Promise.all([...'aaab'].map((owner) => nextSlice(owner).then(() => order.push(owner))));
  expect(order.join('')).toBe('abaa');
});

it('lets many paced jobs do no more in one turn of the event loop than one job would', async () => {
  // Each step moves the clock on, so that the test does not depend on the machine.
  let [now, steps, most] = [performance.now(), 0, 0];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const jobs = Array.from({ length: 20 }, () => pace(1000, () => ((now += 0.1), steps++)));
  let before = 0;
  while (before < 20_000) {
    most = Math.max(most, steps - before);
    before = steps;
    await new Promise(setImmediate);
  }
  await Promise.all(jobs);
  expect(most).toBeLessThan(400);
});
