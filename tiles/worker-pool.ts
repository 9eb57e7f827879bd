// Decides where and when each piece of map work runs. job-cost.ts says how large a job is, MapService is the
// caller, and map-worker.ts is what the threads load.
import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { FairQueue, type Asker } from '../core/fair-queue.ts';
import type { Footprint } from '../core/geo/footprint.ts';
import { siblingModule } from '../core/sibling-module.ts';
import { inSlice } from '../core/time-slices.ts';
import type { Drawing } from './draw/drawing.ts';
import { findHits, type HitJob } from './draw/find-hits.ts';
import { loadSharp } from './draw/load-sharp.ts';
import { render } from './draw/render.ts';
import { buildIndex, type IndexJob } from './index/build-index.ts';
import type { PointIndex } from './index/point-index.ts';
import { sizeOfDrawing, sizeOfHitTest, sizeOfIndexing, sizeOfTracing, type JobSize } from './job-cost.ts';
import type * as MapWorker from './map-worker.ts';
import { ServiceException } from './service-exception.ts';
import { raise, stopFlag } from './stop-flag.ts';
import { traceArea, type AreaLayer } from './study-area.ts';

const SMALL_THREADS = Math.max(2, Math.min(4, availableParallelism() - 1));
/** A client may use only one, so that another's poster need not wait for all of theirs. */
const LARGE_THREADS = 2;
const IDLE_MS = 60_000;

/** How many jobs of each size may wait. */
const WAITING = { small: { perClient: 512, inAll: 4096 }, large: { perClient: 32, inAll: 256 } };

/**
 * Does quick jobs on the event loop, and the rest on worker threads, which start when they are needed and end
 * when they are idle. Small and large jobs have threads of their own, so a tile never waits for a poster.
 * Indexes pass between threads without being copied.
 */
export class WorkerPool {
  readonly #queues = { small: queueFor('small', SMALL_THREADS), large: queueFor('large', LARGE_THREADS) };
  #pool: Promise<Piscina> | undefined;

  buildIndex(job: IndexJob, asker: Asker): Promise<PointIndex> {
    const size = sizeOfIndexing(job);
    return size === 'quick' ? here(asker, () => buildIndex(job)) : this.#run('buildIndex', job, size, asker);
  }

  render(drawing: Drawing, asker: Asker): Promise<Uint8Array> {
    const size = sizeOfDrawing(drawing);
    return size === 'quick' ? here(asker, () => render(drawing)) : this.#run('render', drawing, size, asker);
  }

  traceArea(layer: AreaLayer, asker: Asker): Promise<Footprint[]> {
    const size = sizeOfTracing(layer);
    return size === 'quick'
      ? here(asker, () => traceArea(layer))
      : this.#run('traceArea', layer, size, asker);
  }

  findHits(job: HitJob, asker: Asker): Promise<ReturnType<typeof findHits>> {
    const size = sizeOfHitTest(job);
    return size === 'quick' ? here(asker, () => findHits(job)) : this.#run('findHits', job, size, asker);
  }

  async close(): Promise<void> {
    const pool = await this.#pool;
    await pool?.destroy();
  }

  #run<Result>(
    name: keyof typeof MapWorker,
    job: IndexJob | Drawing | HitJob | AreaLayer,
    size: Exclude<JobSize, 'quick'>,
    asker: Asker,
  ): Promise<Result> {
    return this.#queues[size].run(asker, async () => {
      this.#pool ??= startPool();
      const pool = await this.#pool;
      // A long buffer is one call to a library, which looks at no flag, so its thread is ended to stop it.
      if (name === 'traceArea' && size === 'large')
        return (await pool.run(job, { name, signal: asker.signal })) as Result;

      // Any other thread is only asked to stop, because ending one while libvips works can end the process.
      asker.signal.throwIfAborted();
      const stop = stopFlag();
      const askToStop = (): void => raise(stop);
      asker.signal.addEventListener('abort', askToStop);
      try {
        return (await pool.run({ ...job, stop }, { name })) as Result;
      } finally {
        asker.signal.removeEventListener('abort', askToStop);
      }
    });
  }
}

/** A queue for map jobs of one size. */
export function queueFor(size: Exclude<JobSize, 'quick'>, places: number): FairQueue {
  const refusal = (): Error =>
    new ServiceException('Unavailable', 'Too many maps are waiting to be drawn. Try again shortly.', {
      retryAfter: 2,
    });
  const placesPerClient = size === 'large' ? 1 : places;
  return new FairQueue({ places, placesPerClient, waiting: { ...WAITING[size], refusal } });
}

/** Many quick jobs add up, so they too wait when the event loop's time is spent. */
function here<T>({ client, signal }: Asker, job: () => T | Promise<T>): Promise<T> {
  return inSlice(client, () => {
    signal.throwIfAborted();
    return job();
  });
}

async function startPool(): Promise<Piscina> {
  // sharp's libraries must be held by the main thread, or they are unloaded when a worker ends.
  const [{ Piscina }] = await Promise.all([import('piscina'), loadSharp()]);
  return new Piscina({
    filename: siblingModule(import.meta.url, 'map-worker').href,
    minThreads: 0,
    maxThreads: SMALL_THREADS + LARGE_THREADS,
    idleTimeout: IDLE_MS,
  });
}
