// Repeats a call that a provider has put off because it is busy, after the pause that it asked for.
import { setTimeout as sleep } from 'node:timers/promises';
import { ProviderBusy } from '../provider-error.ts';

/** Where a provider names no time, the pause starts at this and doubles. */
const FIRST_PAUSE_MS = 1000;
/** Six doubling pauses come to just over a minute, which is how long most quotas last. */
const MAX_PAUSES = 6;

/**
 * Makes a call, and makes it again after each pause that will be over before the time `until`. The call is told
 * how long has gone in pauses, so that they need not count against its own deadline.
 * @throws ProviderBusy when a pause would last too long, or the provider asks for too many.
 */
export async function waitOutPauses<T>(
  call: (pausedMs: number) => Promise<T>,
  until: number,
  signal?: AbortSignal,
): Promise<T> {
  let pausedMs = 0;
  for (let pauses = 0; ; pauses++) {
    try {
      return await call(pausedMs);
    } catch (error) {
      if (!(error instanceof ProviderBusy) || pauses === MAX_PAUSES) throw error;
      const pauseMs = error.pauseMs ?? FIRST_PAUSE_MS * 2 ** pauses;
      if (Date.now() + pauseMs >= until) throw error;
      await sleep(pauseMs, undefined, { signal });
      pausedMs += pauseMs;
    }
  }
}
