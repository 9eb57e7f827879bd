// Leaves a provider alone while it is broken. Failures alone do not show that it is, since a healthy provider may
// fail on one odd word, and a visitor could repeat that word to shut it off for everyone. So after a run of failures
// the breaker makes a call of its own that ought to work, and opens only if that fails too.

/** After this many failures in a row, the provider is tested. */
const FAILURES_BEFORE_TEST = 4;
const REST_MS = 5000;

export class CircuitOpen extends Error {}

export interface HealthChecks {
  /** Makes a call that ought to work. */
  test(): Promise<unknown>;
  /** Whether an error may be a sign that the provider is broken. */
  isSymptom(error: unknown): boolean;
}

export class CircuitBreaker {
  readonly #checks: HealthChecks;
  #failures = 0;
  /** When the next call may be tried. Undefined while the breaker is closed. */
  #restingUntil: number | undefined;
  #testing: Promise<void> | undefined;
  /** The first call after a rest, which the others wait for. */
  #trial: Promise<unknown> | undefined;

  constructor(checks: HealthChecks) {
    this.#checks = checks;
  }

  get isOpen(): boolean {
    return this.#restingUntil !== undefined;
  }

  /** @throws CircuitOpen, without making the call, while the provider is being rested. */
  async run<T>(call: () => Promise<T>): Promise<T> {
    while (this.#trial) await this.#trial;
    if (this.#restingUntil === undefined) return this.#watch(call);
    if (Date.now() < this.#restingUntil) throw new CircuitOpen();

    // The trial may be one of the calls that always fail, so the others also wait for the test that follows it.
    const result = this.#watch(call);
    this.#trial = result
      .catch(() => this.#testing)
      .finally(() => {
        this.#trial = undefined;
      });
    return result;
  }

  async #watch<T>(call: () => Promise<T>): Promise<T> {
    try {
      const result = await call();
      this.#close();
      return result;
    } catch (error) {
      if (this.#checks.isSymptom(error)) this.#noteFailure();
      throw error;
    }
  }

  #noteFailure(): void {
    this.#failures++;
    if (this.#failures < FAILURES_BEFORE_TEST) return;
    this.#testing ??= this.#test().finally(() => {
      this.#testing = undefined;
    });
  }

  async #test(): Promise<void> {
    try {
      await this.#checks.test();
      this.#close();
    } catch (error) {
      // A success since the test began has reset the count, and outweighs it.
      if (this.#checks.isSymptom(error) && this.#failures > 0) this.#restingUntil = Date.now() + REST_MS;
    }
  }

  #close(): void {
    this.#failures = 0;
    this.#restingUntil = undefined;
  }
}
