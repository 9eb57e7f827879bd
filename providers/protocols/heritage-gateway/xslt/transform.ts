import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { bulkhead } from 'cockatiel';
import { z } from 'zod';
import { siblingModule } from '../../../../core/sibling-module.ts';
import { ProviderError } from '../../../provider-error.ts';

export interface TransformJob {
  readonly stylesheet: string;
  readonly document: string;
  readonly baseUrl: string | undefined;
}

const MAX_WORKERS = 2;
const IDLE_MS = 30_000;

const turns = bulkhead(MAX_WORKERS, Infinity);
const idle = new Map<Worker, NodeJS.Timeout>();

/** Runs a provider's stylesheet in a worker, and sanitises what it writes. A worker that fails is never reused. */
export function transform(job: TransformJob, timeoutMs: number, signal: AbortSignal): Promise<string> {
  return turns.execute(async () => {
    signal.throwIfAborted();
    const reused = takeIdle();
    const worker = reused ?? startWorker();
    const overdue = new AbortController();
    let timer;
    try {
      if (!reused) await once(worker, 'message', { signal });
      timer = setTimeout(() => overdue.abort(), timeoutMs);
      worker.postMessage(job);
      const reply = await once(worker, 'message', { signal: AbortSignal.any([signal, overdue.signal]) });
      keepIdle(worker);
      return z.string().parse(reply[0]);
    } catch (cause) {
      void worker.terminate();
      signal.throwIfAborted();
      const fault = overdue.signal.aborted ? `took longer than ${timeoutMs} ms` : 'could not be run';
      throw new ProviderError(`The provider's stylesheet ${fault}.`, { cause });
    } finally {
      clearTimeout(timer);
    }
  });
}

function startWorker(): Worker {
  const worker = new Worker(siblingModule(import.meta.url, 'transform-worker'), {
    resourceLimits: { maxOldGenerationSizeMb: 128, stackSizeMb: 16 },
  });
  // An error between jobs, or after one was given up, must not take the gateway down.
  return worker.on('error', () => retire(worker));
}

function takeIdle(): Worker | undefined {
  const [worker] = idle.keys();
  if (!worker) return undefined;
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  worker.ref();
  return worker;
}

function keepIdle(worker: Worker): void {
  worker.unref();
  idle.set(worker, setTimeout(() => retire(worker), IDLE_MS).unref());
}

function retire(worker: Worker): void {
  idle.delete(worker);
  void worker.terminate();
}
