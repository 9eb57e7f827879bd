// Decides where each piece of map work runs. It estimates how long a job will take, and keeps long ones off
// the event loop. MapService is its caller, and map-worker.ts is what its threads load.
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

/** A job estimated to take no more than this many microseconds runs on the event loop. */
const QUICK_MICROSECONDS = 2000;

/** Rough costs, in microseconds. They need only be good enough to tell a quick job from a slow one. */
const COST = {
  indexPoint: 0.5,
  /** Irish Grid positions are not stored, so each must be converted. */
  indexIrishPoint: 5,
  indexExtent: 200,
  drawPoint: 0.05,
  writeVectorPoint: 2,
  hitTestPoint: 0.2,
  drawArea: 5,
  /** Paid for each pixel of each layer that has something in view. */
  layerPixel: 0.002,
  encodePixel: 0.005,
};

/** Points this many pixels outside a view are counted too, because their symbols may reach into it. */
const SYMBOL_MARGIN = 16;

/** A waiting job weighs one for each of this many pixels, so a tile weighs 1 and the largest image 32. */
const PIXELS_PER_WEIGHT = 2 ** 19;
const MAX_WAITING_WEIGHT = 512;
const IDLE_MS = 60_000;

/**
 * Does quick jobs at once, as handing them over would take longer, and the rest on worker threads, which
 * start when they are needed and end when they are idle. Indexes pass between threads without being copied.
 */
export class WorkerPool {
  #pool: Promise<Piscina> | undefined;
  #waiting = 0;

  async buildIndex(job: IndexJob): Promise<PointIndex> {
    const perPoint = job.projection === 'IRISH_GRID' ? COST.indexIrishPoint : COST.indexPoint;
    const pages = job.pages.map((page) => new PackedPoints(page));
    const cost = pages.reduce(
      (sum, { count, extentCount }) => sum + count * perPoint + extentCount * COST.indexExtent,
      0,
    );
    return cost <= QUICK_MICROSECONDS ? buildIndex(job) : this.#run('buildIndex', job);
  }

  render(drawing: Drawing): Promise<Uint8Array> {
    const { parts, view, format } = drawing;
    const perPoint = format.startsWith('image/') ? COST.drawPoint : COST.writeVectorPoint;
    let cost = view.width * view.height * COST.encodePixel;
    for (const part of parts) cost += costOf(part.kind, indexesOf(part), view, perPoint);
    return cost <= QUICK_MICROSECONDS ? render(drawing) : this.#run('render', drawing);
  }

  async findHits(job: HitJob): Promise<ReturnType<typeof findHits>> {
    const cost = costOf(job.kind, job.indexes, job.view, COST.hitTestPoint);
    return cost <= QUICK_MICROSECONDS ? findHits(job) : this.#run('findHits', job);
  }

  async close(): Promise<void> {
    const pool = await this.#pool;
    await pool?.destroy();
  }

  async #run<Result>(name: keyof typeof MapWorker, job: IndexJob | Drawing | HitJob): Promise<Result> {
    const weight = 'view' in job ? Math.ceil((job.view.width * job.view.height) / PIXELS_PER_WEIGHT) : 1;
    if (this.#waiting > 0 && this.#waiting + weight > MAX_WAITING_WEIGHT) {
      throw new ServiceException('Unavailable', 'Too many maps are waiting to be drawn. Try again shortly.', {
        retryAfter: 2,
      });
    }
    this.#waiting += weight;
    try {
      this.#pool ??= startPool();
      const pool = await this.#pool;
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

/**
 * The estimated microseconds for one part of a map. Only points and single records are ever counted as quick.
 */
function costOf(kind: Part['kind'], indexes: readonly PointIndex[], view: View, perPoint: number): number {
  if (kind !== 'points' && kind !== 'record') return Infinity;
  const lattice = pixelLattice(view, SYMBOL_MARGIN);
  let cost = 0;
  for (const index of indexes) {
    const points = roughCount(index, lattice);
    const areas = index.extentRecords.length + (showsSquares(index, view) ? points : 0);
    if (points + areas === 0) continue;
    const pointsCost = points * perPoint * view.scale;
    const areasCost = areas * COST.drawArea;
    const pixelsCost = view.width * view.height * COST.layerPixel;
    cost += pointsCost + areasCost + pixelsCost;
  }
  return cost;
}
