// Every call to a provider passes through here, so that a slow or failing provider holds up nothing else,
// and so that the gateway never overloads one.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  BrokenCircuitError,
  circuitBreaker,
  CircuitState,
  ConsecutiveBreaker,
  handleWhen,
  type CircuitBreakerPolicy,
} from 'cockatiel';
import { ProviderBusy, ProviderError } from '../../../providers/provider-error.ts';
import type { CommonSettings } from '../../../providers/settings.ts';
import { waitOutPauses } from '../../../providers/transport/wait-out-pauses.ts';
import { CallSlots } from './call-slots.ts';
import type { Services } from './services.ts';

/** After this many failures in a row the circuit breaker opens, and the provider is left alone for a while. */
const FAILURES_TO_OPEN = 5;
const REST_MS = 5000;
const RETRY_PAUSE_MS = 50;
/** A timer set for longer than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a call to a provider is for. Logs and metrics show it as `operation`. */
export type CallKind = 'describe' | 'search' | 'details' | 'render' | 'map';

export class ProviderTimeout extends ProviderError {
  /** False when the time went in the gateway's own queue, which says nothing of the provider's health. */
  readonly providerAtFault: boolean;

  constructor(providerAtFault: boolean) {
    super('The provider did not answer in time.');
    this.providerAtFault = providerAtFault;
  }
}

/** What stands around every call to one provider: a concurrency cap, a deadline, a circuit breaker and one retry. */
export class CallGuard {
  readonly #settings: CommonSettings;
  readonly #services: Services;
  readonly #slots: CallSlots;
  /** One for each kind of call, so that a broken stylesheet or map does not stop searches. */
  readonly #breakers = new Map<CallKind, CircuitBreakerPolicy>();

  constructor(settings: CommonSettings, services: Services) {
    this.#settings = settings;
    this.#services = services;
    this.#slots = new CallSlots(services.store, settings.id, settings.concurrency);
  }

  /** Whether searches are being held back because the provider keeps failing. */
  get resting(): boolean {
    const neededForSearches: CallKind[] = ['describe', 'search'];
    return neededForSearches.some((name) => this.#breakers.get(name)?.state === CircuitState.Open);
  }

  /**
   * Runs a call, which has the provider's `timeoutMs` once it starts, and until `deadline` in all. If the
   * provider asks for a pause that will be over before `waitUntil`, the call gives up its slot and is made
   * again afterwards. Pauses put its deadline back, though not past `waitUntil`.
   * @throws ProviderError, whatever the adapter threw.
   */
  async run<T>(
    operation: CallKind,
    deadline: number,
    call: (signal: AbortSignal) => Promise<T>,
    waitUntil = deadline,
  ): Promise<T> {
    const { log, metrics, closing } = this.#services;
    const provider = this.#settings.id;
    const stopClock = metrics.providerCallSeconds.startTimer({ provider, operation });
    try {
      const latest = Math.max(deadline, waitUntil);
      const attempt = (pausedMs: number): Promise<T> =>
        this.#breaker(operation).execute(() => this.#inSlot(Math.min(deadline + pausedMs, latest), call));
      const result = await waitOutPauses(attempt, latest, closing);
      metrics.providerCalls.inc({ provider, operation, outcome: 'ok' });
      return result;
    } catch (error) {
      closing.throwIfAborted();
      if (error instanceof BrokenCircuitError) {
        metrics.providerCalls.inc({ provider, operation, outcome: 'held' });
        throw new ProviderError('The provider has been failing, and will be tried again shortly.');
      }
      metrics.providerCalls.inc({
        provider,
        operation,
        outcome: error instanceof ProviderTimeout ? 'timeout' : 'error',
      });
      log.warn({ provider, operation, err: error }, 'provider call failed');
      throw error instanceof ProviderError
        ? error
        : new ProviderError("The provider's reply could not be read.", { cause: error });
    } finally {
      stopClock();
    }
  }

  /** Waits for one of the provider's slots, and then makes the call in the time that is left. */
  async #inSlot<T>(deadline: number, call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { timeoutMs } = this.#settings;
    const release = await this.#within(deadline - Date.now(), false, (signal) => this.#slots.take(signal));
    try {
      const allowedMs = Math.min(timeoutMs, deadline - Date.now());
      // A call that spent most of its time queueing here gave the provider no fair chance to answer.
      const hadFairChance = allowedMs > timeoutMs / 2;
      return await this.#within(allowedMs, hadFairChance, (signal) =>
        // The race ends the call on time even if an operator's own adapter ignores its signal.
        Promise.race([withOneRetry(call, signal), rejectionOnAbort(signal)]),
      );
    } finally {
      void release();
    }
  }

  /** Runs work with a signal that aborts after `ms`, or when the gateway closes. */
  async #within<T>(
    ms: number,
    providerAtFault: boolean,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { closing } = this.#services;
    closing.throwIfAborted();
    if (ms <= 0) throw new ProviderTimeout(false);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, Math.min(ms, LONGEST_TIMER_MS));
    closing.addEventListener('abort', abort);
    try {
      return await work(controller.signal);
    } catch (error) {
      throw controller.signal.aborted ? new ProviderTimeout(providerAtFault) : error;
    } finally {
      clearTimeout(timer);
      closing.removeEventListener('abort', abort);
    }
  }

  #breaker(operation: CallKind): CircuitBreakerPolicy {
    let breaker = this.#breakers.get(operation);
    if (!breaker) {
      breaker = circuitBreaker(handleWhen(showsIllHealth), {
        halfOpenAfter: REST_MS,
        breaker: new ConsecutiveBreaker(FAILURES_TO_OPEN),
      });
      this.#breakers.set(operation, breaker);
    }
    return breaker;
  }
}

/** Whether a failure counts towards opening the breaker. A provider that is busy, or declines one search, is not ill. */
function showsIllHealth(error: Error): boolean {
  if (error instanceof ProviderBusy) return false;
  if (error instanceof ProviderTimeout) return error.providerAtFault;
  return !(error instanceof ProviderError && error.unsupported);
}

async function withOneRetry<T>(call: (signal: AbortSignal) => Promise<T>, signal: AbortSignal): Promise<T> {
  try {
    return await call(signal);
  } catch (error) {
    if (!(error instanceof ProviderError && error.transient)) throw error;
    await sleep(RETRY_PAUSE_MS, undefined, { signal });
    return call(signal);
  }
}

async function rejectionOnAbort(signal: AbortSignal): Promise<never> {
  await once(signal, 'abort');
  throw new Error('The call was abandoned.');
}
