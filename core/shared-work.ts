import { setMaxListeners } from 'node:events';

interface Job<T> {
  readonly result: Promise<T>;
  readonly stop: AbortController;
  askers: number;
}

/** Work that is done once for all who ask at the same time, and that stops when the last of them has gone. */
export class SharedWork<T> {
  readonly #underWay = new Map<string, Job<T>>();

  /**
   * Joins the work that a key names, or starts it. `work` is given a signal that aborts when every asker's
   * has. An asker with no signal never leaves.
   */
  async join(
    key: string,
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    signal?.throwIfAborted();
    const job = this.#underWay.get(key) ?? this.#start(key, work);
    const leave = (): void => {
      job.askers--;
      if (job.askers > 0) return;
      // Whoever asks next must start afresh, and not join work that is about to fail.
      this.#underWay.delete(key);
      job.stop.abort();
    };
    job.askers++;
    signal?.addEventListener('abort', leave);
    try {
      return await job.result;
    } finally {
      signal?.removeEventListener('abort', leave);
    }
  }

  #start(key: string, work: (signal: AbortSignal) => Promise<T>): Job<T> {
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const result = work(stop.signal).finally(() => {
      if (!stop.signal.aborted) this.#underWay.delete(key);
    });
    const job = { result, stop, askers: 0 };
    this.#underWay.set(key, job);
    return job;
  }
}
