// Every call to a provider passes through here, so that a slow or failing provider holds up nothing else,
// and so that the gateway never overloads one.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ProviderBusy, ProviderError } from '../../../providers/provider-error.ts';
import type { CommonSettings } from '../../../providers/settings.ts';
import { waitOutPauses } from '../../../providers/transport/wait-out-pauses.ts';
import type { Release } from '../../store/lease.ts';
import { CallSlots } from './call-slots.ts';
import { CircuitBreaker, CircuitOpen } from './circuit-breaker.ts';
import type { Services } from './services.ts';

const RETRY_PAUSE_MS = 50;
/** A timer set for longer than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a call to a provider is for. Logs and metrics show it as `operation`. */
export type CallKind = 'describe' | 'search' | 'details' | 'render' | 'map';

type Call<T> = (signal: AbortSignal) => Promise<T>;

export interface CallLimits {
  /** When the call must have ended, with its time in the queue. */
  readonly deadline: number;
  /**
   * If the provider asks for a pause that will be over by this time, the call gives up its slot and is made again
   * afterwards. Pauses put the deadline back, though not past this.
   */
  readonly waitUntil?: number;
  /** Aborts when nobody wants the answer any more. */
  readonly abandoned?: AbortSignal;
}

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
  readonly #breaker: CircuitBreaker;

  /** `trialCall` should work whenever the provider is well. It is made to test a provider that keeps failing. */
  constructor(settings: CommonSettings, services: Services, trialCall: Call<unknown>) {
    this.#settings = settings;
    this.#services = services;
    this.#slots = new CallSlots(services.store, settings.id, settings.concurrency);
    this.#breaker = new CircuitBreaker({
      // The trial may queue behind calls that are timing out, and must still get its own full time.
      test: () => this.#inSlot(Infinity, trialCall),
      isSymptom: showsIllHealth,
    });
  }

  /** Whether calls are being held back because the provider keeps failing. */
  get resting(): boolean {
    return this.#breaker.isOpen;
  }

  /** For a harvest, which has its own deadlines and retries but shares the cap on calls. */
  takeSlot(signal: AbortSignal): Promise<Release> {
    return this.#slots.take(signal);
  }

  /**
   * Runs a call, which has the provider's `timeoutMs` once it starts.
   * @throws ProviderError, whatever the adapter threw, unless the call was abandoned.
   */
  async run<T>(
    operation: CallKind,
    call: Call<T>,
    { deadline, waitUntil = deadline, abandoned }: CallLimits,
  ): Promise<T> {
    const { log, metrics, closing } = this.#services;
    const provider = this.#settings.id;
    const stopClock = metrics.providerCallSeconds.startTimer({ provider, operation });
    try {
      const latest = Math.max(deadline, waitUntil);
      const attempt = (pausedMs: number): Promise<T> =>
        this.#breaker.run(() => this.#inSlot(Math.min(deadline + pausedMs, latest), call, abandoned));
      const result = await waitOutPauses(attempt, latest, closing);
      metrics.providerCalls.inc({ provider, operation, outcome: 'ok' });
      return result;
    } catch (error) {
      closing.throwIfAborted();
      abandoned?.throwIfAborted();
      if (error instanceof CircuitOpen) {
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
  async #inSlot<T>(deadline: number, call: Call<T>, abandoned?: AbortSignal): Promise<T> {
    const { timeoutMs } = this.#settings;
    const release = await this.#within(deadline - Date.now(), false, abandoned, (signal) =>
      this.#slots.take(signal),
    );
    try {
      const allowedMs = Math.min(timeoutMs, deadline - Date.now());
      // A call that spent most of its time queueing here gave the provider no fair chance to answer.
      const hadFairChance = allowedMs > timeoutMs / 2;
      return await this.#within(allowedMs, hadFairChance, abandoned, (signal) =>
        // The race ends the call on time even if an operator's own adapter ignores its signal.
        Promise.race([withOneRetry(call, signal), rejectionOnAbort(signal)]),
      );
    } finally {
      void release();
    }
  }

  /** Runs work with a signal that aborts after `ms`, when the call is abandoned, or when the gateway closes. */
  async #within<T>(
    ms: number,
    providerAtFault: boolean,
    abandoned: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { closing } = this.#services;
    closing.throwIfAborted();
    if (ms <= 0 || abandoned?.aborted) throw new ProviderTimeout(false);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, Math.min(ms, LONGEST_TIMER_MS));
    closing.addEventListener('abort', abort);
    abandoned?.addEventListener('abort', abort);
    try {
      return await work(controller.signal);
    } catch (error) {
      throw controller.signal.aborted ? new ProviderTimeout(providerAtFault && !abandoned?.aborted) : error;
    } finally {
      clearTimeout(timer);
      closing.removeEventListener('abort', abort);
      abandoned?.removeEventListener('abort', abort);
    }
  }
}

/** Whether a failure counts towards opening the breaker. A provider that is busy, or declines one search, is not ill. */
function showsIllHealth(error: unknown): boolean {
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
