import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { siblingModule } from '../core/sibling-module.ts';
import { indexesOf, type Drawing, type Part } from './draw/drawing.ts';
import { findHits, type HitJob } from './draw/find-hits.ts';
import { loadSharp } from './draw/load-sharp.ts';
import { render } from './draw/render.ts';
import { pixelLattice, type View } from './geometry/view.ts';
import { showsSquares } from './index/areas-in-view.ts';
import { buildIndex, type IndexJob } from './index/build-index.ts';
import type { PointIndex } from './index/point-index.ts';
import { roughCount } from './index/points-in.ts';
import type * as MapWorker from './map-worker.ts';
import { PackedPoints } from './pack-points.ts';
import { ServiceException } from './service-exception.ts';

/** The longest that the event loop is given over to one job, in microseconds, by rough estimate. */
const QUICK = 2000;
/** Counted in tiles: the largest image weighs as much as 32. */
const MOST_WAITING = 512;
const IDLE_MS = 60_000;

/**
 * Does quick jobs at once, as handing them over would take longer, and the rest on worker threads, which
 * start when they are needed and end when they are idle. Indexes pass between threads without being copied.
 */
export class Workshop {
  #pool: Promise<Piscina> | undefined;
  #waiting = 0;

  async buildIndex(job: IndexJob): Promise<PointIndex> {
    const perPoint = job.projection === 'IRISH_GRID' ? 5 : 0.5;
    const pages = job.pages.map((page) => new PackedPoints(page));
    const cost = pages.reduce((sum, { count, extentCount }) => sum + count * perPoint + extentCount * 200, 0);
    return cost <= QUICK ? buildIndex(job) : this.#run('buildIndex', job);
  }

  render(drawing: Drawing): Promise<Uint8Array> {
    const { parts, view, format } = drawing;
    const perPoint = format.startsWith('image/') ? 0.05 : 2;
    const cost = parts.reduce(
      (sum, part) => sum + costOf(part.kind, indexesOf(part), view, perPoint),
      view.width * view.height * 0.005,
    );
    return cost <= QUICK ? render(drawing) : this.#run('render', drawing);
  }

  async findHits(job: HitJob): Promise<ReturnType<typeof findHits>> {
    const cost = costOf(job.kind, job.indexes, job.view, 0.2);
    return cost <= QUICK ? findHits(job) : this.#run('findHits', job);
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
  }

  async #run<Result>(name: keyof typeof MapWorker, job: IndexJob | Drawing | HitJob): Promise<Result> {
    const weight = 'view' in job ? Math.ceil((job.view.width * job.view.height) / 2 ** 19) : 1;
    if (this.#waiting > 0 && this.#waiting + weight > MOST_WAITING) {
      throw new ServiceException('Unavailable', 'Too many maps are waiting to be drawn. Try again shortly.', {
        retryAfter: 2,
      });
    }
    this.#waiting += weight;
    try {
      const pool = await (this.#pool ??= startPool());
      return (await pool.run(job, { name })) as Result;
    } finally {
      this.#waiting -= weight;
    }
  }
}

async function startPool(): Promise<Piscina> {
  // sharp's libraries must be held by the main thread, or they are unloaded when a worker ends.
  const [{ Piscina }] = await Promise.all([import('piscina'), loadSharp()]);
  return new Piscina({
    filename: siblingModule(import.meta.url, 'map-worker').href,
    minThreads: 0,
    // With only one, a poster would hold up every tile.
    maxThreads: Math.max(2, Math.min(4, availableParallelism() - 1)),
    idleTimeout: IDLE_MS,
  });
}

function costOf(kind: Part['kind'], indexes: readonly PointIndex[], view: View, perPoint: number): number {
  if (kind !== 'points' && kind !== 'record') return Infinity;
  const lattice = pixelLattice(view, 16);
  let cost = 0;
  for (const index of indexes) {
    const points = roughCount(index, lattice);
    const areas = index.extentRecords.length + (showsSquares(index, view) ? points : 0);
    if (points + areas > 0)
      cost += points * perPoint * view.scale + areas * 5 + view.width * view.height * 0.002;
  }
  return cost;
}
