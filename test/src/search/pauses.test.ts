import { expect, it, onTestFinished, vi } from 'vitest';
import { ProviderBusy } from '../../../providers/provider-error.ts';
import { commonSettings } from '../../../providers/settings.ts';
import { CallGuard } from '../../../src/search/call/call-guard.ts';
import { MemoryStore } from '../../../src/store/memory-store.ts';

function guardWith(settings) {
  const store = new MemoryStore(1_000_000);
  onTestFinished(() => store.close());
  const metrics = { providerCallSeconds: { startTimer: () => vi.fn() }, providerCalls: { inc: vi.fn() } };
  const services = { store, metrics, log: { warn: vi.fn() }, closing: new AbortController().signal };
  return new CallGuard(commonSettings.parse({ id: 'a', protocol: 'any', ...settings }), services, () =>
    Promise.reject(new Error('It is down.')),
  );
}

it("makes a call again after a pause that is longer than the call's own deadline", async () => {
  // The clock moves only with the pause, so a busy machine cannot use up the deadline.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const call = vi.fn().mockResolvedValue('page');
  call.mockImplementationOnce(async () => {
    clock.mockReturnValue(100);
    throw new ProviderBusy(100);
  });
  expect(await guardWith({ timeoutMs: 50 }).run('search', call, { deadline: 50, waitUntil: 60_000 })).toBe(
    'page',
  );
});

it('does not take a busy provider for a broken one', async () => {
  const guard = guardWith({});
  const call = () => Promise.reject(new ProviderBusy(600_000));
  for (let calls = 0; calls < 6; calls++)
    await expect(guard.run('search', call, { deadline: Date.now() + 60_000 })).rejects.toThrow(
      'a pause of 600 s',
    );
  expect(guard.resting).toBe(false);
});
