// Estimates how long a piece of map work will take, so that worker-pool.ts can decide where it runs.
import { indexesOf, type Drawing, type Part } from './draw/drawing.ts';
import type { HitJob } from './draw/find-hits.ts';
import { pixelLattice, type View } from './geometry/view.ts';
import { showsSquares } from './index/areas-in-view.ts';
import type { IndexJob } from './index/build-index.ts';
import type { PointIndex } from './index/point-index.ts';
import { roughCount } from './index/points-in.ts';
import { PackedPoints } from './pack-points.ts';

/** A quick job is not worth handing to a thread. A small one is a tile's work, and a large one a poster's. */
export type JobSize = 'quick' | 'small' | 'large';

const QUICK_MICROSECONDS = 2000;
const LARGE_INDEX_MICROSECONDS = 1_000_000;
/** The largest XYZ tile. A larger image is a large job, and so is one whose layers come to more than eight of it. */
const TILE_PIXELS = 1024 * 1024;
const LARGE_LAYER_PIXELS = 8 * TILE_PIXELS;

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

/** Points this many CSS pixels outside a view are counted too, because their symbols may reach into it. */
const SYMBOL_MARGIN = 16;

export function sizeOfIndexing({ pages, projection }: IndexJob): JobSize {
  const perPoint = projection === 'IRISH_GRID' ? COST.indexIrishPoint : COST.indexPoint;
  const cost = pages
    .map((page) => new PackedPoints(page))
    .reduce((sum, { count, extentCount }) => sum + count * perPoint + extentCount * COST.indexExtent, 0);
  if (cost <= QUICK_MICROSECONDS) return 'quick';
  return cost <= LARGE_INDEX_MICROSECONDS ? 'small' : 'large';
}

export function sizeOfDrawing({ parts, view, format }: Drawing): JobSize {
  const perPoint = format.startsWith('image/') ? COST.drawPoint : COST.writeVectorPoint;
  let cost = view.width * view.height * COST.encodePixel;
  for (const part of parts) cost += costOf(part.kind, indexesOf(part), view, perPoint);
  if (cost <= QUICK_MICROSECONDS) return 'quick';
  const layers = parts.reduce((sum, part) => sum + Math.max(1, indexesOf(part).length), 0);
  return isLarge(view, layers) ? 'large' : 'small';
}

export function sizeOfHitTest({ kind, indexes, view }: HitJob): JobSize {
  return costOf(kind, indexes, view, COST.hitTestPoint) <= QUICK_MICROSECONDS ? 'quick' : 'small';
}

export function isLarge({ width, height }: View, layers: number): boolean {
  return width * height > TILE_PIXELS || width * height * layers > LARGE_LAYER_PIXELS;
}

/**
 * The estimated microseconds for one part of a map. Only points and single records are ever counted as quick.
 */
function costOf(kind: Part['kind'], indexes: readonly PointIndex[], view: View, perPoint: number): number {
  if (kind !== 'points' && kind !== 'record') return Infinity;
  const lattice = pixelLattice(view, Math.ceil(SYMBOL_MARGIN * view.scale));
  let cost = 0;
  for (const index of indexes) {
    const points = roughCount(index, lattice);
    // A square reaches into the view from far outside it, so any of the points may have one to draw.
    const areas = index.extentRecords.length + (showsSquares(index, view) ? index.records.length : 0);
    if (points + areas === 0) continue;
    const pointsCost = points * perPoint * view.scale;
    const areasCost = areas * COST.drawArea;
    const pixelsCost = view.width * view.height * COST.layerPixel;
    cost += pointsCost + areasCost + pixelsCost;
  }
  return cost;
}
