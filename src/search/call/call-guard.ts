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
import type { Logger } from 'pino';
import { ProviderError } from '../../../providers/provider-error.ts';
import type { CommonSettings } from '../../../providers/settings.ts';
import type { Metrics } from '../../metrics.ts';
import type { Store } from '../../store/store.ts';
import { CallSlots } from './call-slots.ts';

const FAILURES_TO_OPEN = 5;
const REST_MS = 5000;
const RETRY_PAUSE_MS = 50;
/** A timer set for longer than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export type Operation = 'describe' | 'search' | 'details' | 'render' | 'map';

export class ProviderTimeout extends ProviderError {
  /** False when the time went in the gateway's own queue, which says nothing of the provider's health. */
  readonly providerAtFault: boolean;

  constructor(providerAtFault: boolean) {
    super('The provider did not answer in time.');
    this.providerAtFault = providerAtFault;
  }
}

export interface Services {
  readonly store: Store;
  readonly log: Logger;
  readonly metrics: Metrics;
  /** Aborts when the gateway closes. */
  readonly closing: AbortSignal;
}

/** What stands around every call to one provider: a concurrency cap, a deadline, a circuit breaker and one retry. */
export class CallGuard {
  readonly #settings: CommonSettings;
  readonly #services: Services;
  readonly #slots: CallSlots;
  /** One for each operation, so that a broken stylesheet or map does not stop searches. */
  readonly #breakers = new Map<Operation, CircuitBreakerPolicy>();

  constructor(settings: CommonSettings, services: Services) {
    this.#settings = settings;
    this.#services = services;
    this.#slots = new CallSlots(services.store, settings.id, settings.concurrency);
  }

  /** Whether searches are being held back because the provider keeps failing. */
  get resting(): boolean {
    const operations: Operation[] = ['describe', 'search'];
    return operations.some((name) => this.#breakers.get(name)?.state === CircuitState.Open);
  }

  /**
   * Runs a call, which has the provider's `timeoutMs` once it starts, and until `deadline` in all.
   * @throws ProviderError, whatever the adapter threw.
   */
  async run<T>(
    operation: Operation,
    deadline: number,
    call: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { log, metrics, closing } = this.#services;
    const provider = this.#settings.id;
    const stopClock = metrics.providerCallSeconds.startTimer({ provider, operation });
    try {
      const result = await this.#breaker(operation).execute(() => this.#inSlot(deadline, call));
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

  async #inSlot<T>(deadline: number, call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { timeoutMs } = this.#settings;
    const release = await this.#within(deadline - Date.now(), false, (signal) => this.#slots.take(signal));
    try {
      const allowed = Math.min(timeoutMs, deadline - Date.now());
      return await this.#within(allowed, allowed > timeoutMs / 2, (signal) =>
        // An operator's own adapter may pay no heed to its signal.
        Promise.race([withOneRetry(call, signal), rejectionOnAbort(signal)]),
      );
    } finally {
      void release();
    }
  }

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

  #breaker(operation: Operation): CircuitBreakerPolicy {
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

function showsIllHealth(error: Error): boolean {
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
