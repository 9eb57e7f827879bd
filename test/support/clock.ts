import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished, vi } from 'vitest';

/**
 * Stops the clocks that expiry reads until the test ends, and gives a function that moves them on by a number of
 * seconds. Timers are left alone.
 */
export function stopClocks() {
  let aheadMs = 0;
  for (const clock of [Date, performance]) {
    const stoppedAt = clock.now();
    const spy = vi.spyOn(clock, 'now').mockImplementation(() => stoppedAt + aheadMs);
    onTestFinished(() => spy.mockRestore());
  }
  return async (seconds) => {
    aheadMs += seconds * 1000;
    // lru-cache remembers the time until a 1 ms timer fires. This timer is set later, and so fires after that one.
    await sleep(1);
  };
}
