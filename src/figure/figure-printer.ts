// Turns a figure into a PNG, away from the event loop. A worker lays it out as SVG, and libvips then paints that on
// threads of its own. The worker never loads libvips, so it can safely be ended when its client goes.
import type { Piscina } from 'piscina';
import { siblingModule } from '../../core/sibling-module.ts';
import { loadSharp } from '../../tiles/draw/load-sharp.ts';
import { DOTS_PER_INCH, type ComposedFigure, type FigureJob } from './figure-job.ts';

export const FIGURE_THREADS = 2;
const IDLE_MS = 60_000;

export class FigurePrinter {
  #pool: Promise<Piscina<FigureJob, ComposedFigure>> | undefined;

  async print(job: FigureJob, signal: AbortSignal): Promise<{ png: Buffer; shortfalls: readonly string[] }> {
    this.#pool ??= startPool();
    const [pool, sharp] = await Promise.all([this.#pool, loadSharp()]);
    const { svg, shortfalls } = await pool.run(job, { name: 'composeFigure', signal });
    signal.throwIfAborted();
    // The SVG is our own, and one with many outlines is longer than libvips accepts from a stranger.
    const picture = sharp(Buffer.from(svg), { unlimited: true }).removeAlpha();
    return { png: await picture.withDensity(DOTS_PER_INCH).png().toBuffer(), shortfalls };
  }

  async close(): Promise<void> {
    const pool = await this.#pool;
    await pool?.destroy();
  }
}

async function startPool(): Promise<Piscina<FigureJob, ComposedFigure>> {
  const { Piscina } = await import('piscina');
  return new Piscina({
    filename: siblingModule(import.meta.url, 'figure-worker').href,
    minThreads: 0,
    maxThreads: FIGURE_THREADS,
    idleTimeout: IDLE_MS,
  });
}
