// Estimates how long a piece of map work will take, so that worker-pool.ts can decide where it runs.
import { indexesOf, type Drawing, type Part } from './draw/drawing.ts';
import type { HitJob } from './draw/find-hits.ts';
import { pixelLattice, type View } from './geometry/view.ts';
import { showsSquares } from './index/areas-in-view.ts';
import type { IndexJob } from './index/build-index.ts';
import { OutlinesInView } from './index/outlines-in-view.ts';
import type { PointIndex } from './index/point-index.ts';
import { roughCount } from './index/points-in.ts';
import { PackedPoints } from './pack-points.ts';
import type { AreaLayer } from './study-area.ts';

/** A quick job is not worth handing to a thread. A small one is a tile's work, and a large one a poster's. */
export type JobSize = 'quick' | 'small' | 'large';

const QUICK_MICROSECONDS = 3000;
/** Waking a thread for a drawing takes far longer than this if the threads have been idle and have ended. */
const QUICK_DRAWING_MICROSECONDS = 8000;
const LARGE_MICROSECONDS = 1_000_000;
/** The largest XYZ tile. A larger image is a large job, and so is one whose layers come to more than eight of it. */
const TILE_PIXELS = 1024 * 1024;
const LARGE_LAYER_PIXELS = 8 * TILE_PIXELS;

/** Rough costs, in microseconds. They need only be good enough to tell a quick job from a slow one. */
const COST = {
  indexPoint: 0.5,
  /** Irish Grid positions are not stored, so each must be converted. */
  indexIrishPoint: 5,
  indexExtent: 200,
  /** For each byte of the packed outlines, which take about five to a vertex. */
  indexOutlineByte: 0.3,
  /** Every point is counted into its pixel, and a dot is then drawn for each pixel that holds any. */
  countPoint: 0.01,
  drawDot: 0.05,
  writeVectorPoint: 2,
  hitTestPoint: 0.2,
  drawArea: 5,
  /** Paid for each ring, line and point of an outline in view. */
  outlinePath: 2,
  /** Paid for each vertex of an outline in view, though most are skipped. */
  outlineVertex: 0.01,
  /** Paid for each pixel along an outline's edges. */
  outlineEdgePixel: 0.05,
  /** Paid for each pixel of each layer that has something in view. */
  layerPixel: 0.002,
  encodePixel: 0.005,
};

/** Points this many CSS pixels outside a view are counted too, because their symbols may reach into it. */
const SYMBOL_MARGIN = 16;

/** Writing outlines into a vector tile takes about this many times as long as drawing them. */
const VECTOR_OUTLINE_FACTOR = 10;
/** The estimate itself must be quick, so it looks at no more outlines than this. More make a large job. */
const MOST_OUTLINES = 20_000;
/** A buffer around a shape of more characters than this, or about 200 vertices, can take a second. */
const SMALL_BUFFER_CHARACTERS = 1000;

export function sizeOfTracing({ id, shapes }: AreaLayer): JobSize {
  if (id === 'buffer') return JSON.stringify(shapes).length <= SMALL_BUFFER_CHARACTERS ? 'small' : 'large';
  const isPlain = shapes.length === 1 && shapes.every(({ type }) => type === 'circle' || type === 'box');
  return isPlain ? 'quick' : 'small';
}

export function sizeOfIndexing({ pages, projection }: IndexJob): JobSize {
  const perPoint = projection === 'IRISH_GRID' ? COST.indexIrishPoint : COST.indexPoint;
  let cost = 0;
  for (const page of pages) {
    const { count, extentCount, outlineBytes } = new PackedPoints(page);
    cost += count * perPoint + extentCount * COST.indexExtent + outlineBytes * COST.indexOutlineByte;
  }
  if (cost <= QUICK_MICROSECONDS) return 'quick';
  return cost <= LARGE_MICROSECONDS ? 'small' : 'large';
}

export function sizeOfDrawing({ parts, view, format }: Drawing): JobSize {
  const isImage = format.startsWith('image/');
  const pixels = view.width * view.height;
  const costOfPoints = (points: number): number =>
    isImage
      ? points * COST.countPoint + Math.min(points, pixels) * COST.drawDot
      : points * COST.writeVectorPoint;
  const outlined = parts.flatMap((part) => (part.kind === 'heatmap' ? [] : indexesOf(part)));
  const outlines = costOfOutlines(outlined, view) * (isImage ? 1 : VECTOR_OUTLINE_FACTOR);
  let cost = outlines + pixels * COST.encodePixel;
  for (const part of parts) cost += costOf(part.kind, indexesOf(part), view, costOfPoints);
  if (cost <= QUICK_DRAWING_MICROSECONDS) return 'quick';
  const layers = parts.reduce((sum, part) => sum + Math.max(1, indexesOf(part).length), 0);
  return isLarge(view, layers) || outlines > LARGE_MICROSECONDS ? 'large' : 'small';
}

export function sizeOfHitTest({ kind, indexes, view }: HitJob): JobSize {
  const cost =
    costOf(kind, indexes, view, (points) => points * COST.hitTestPoint) + costOfOutlines(indexes, view);
  return cost <= QUICK_MICROSECONDS ? 'quick' : 'small';
}

export function isLarge({ width, height }: View, layers: number): boolean {
  return width * height > TILE_PIXELS || width * height * layers > LARGE_LAYER_PIXELS;
}

/**
 * The estimated microseconds for one part of a map, without its outlines. Only points, single records and the
 * search's area are ever counted as quick.
 */
function costOf(
  kind: Part['kind'],
  indexes: readonly PointIndex[],
  view: View,
  costOfPoints: (points: number) => number,
): number {
  if (kind !== 'points' && kind !== 'record' && kind !== 'area') return Infinity;
  const lattice = pixelLattice(view, Math.ceil(SYMBOL_MARGIN * view.scale));
  let cost = 0;
  for (const index of indexes) {
    const points = roughCount(index, lattice);
    // A square reaches into the view from far outside it, so any of the points may have one to draw.
    const areas = index.extentRecords.length + (showsSquares(index, view) ? index.records.length : 0);
    if (points + areas === 0) continue;
    const pointsCost = costOfPoints(points) * view.scale;
    const areasCost = areas * COST.drawArea;
    const pixelsCost = view.width * view.height * COST.layerPixel;
    cost += pointsCost + areasCost + pixelsCost;
  }
  return cost;
}

/** The estimated microseconds to draw the outlines that a view shows as more than a dot. */
function costOfOutlines(indexes: readonly PointIndex[], view: View): number {
  const { perX, perY } = pixelLattice(view);
  let cost = 0;
  let allowed = MOST_OUTLINES;
  for (const { outlines } of indexes) {
    const { numbers } = new OutlinesInView(outlines, view, SYMBOL_MARGIN * view.scale, allowed);
    allowed -= numbers.length;
    if (allowed <= 0) return Infinity;
    if (numbers.length > 0) cost += view.width * view.height * COST.layerPixel;
    const { firstPaths, firstVertices, lengths } = outlines;
    for (const outline of numbers) {
      const firstPath = firstPaths[outline] ?? 0;
      const endPath = firstPaths[outline + 1] ?? 0;
      const vertices = (firstVertices[endPath] ?? 0) - (firstVertices[firstPath] ?? 0);
      // However long an edge is, only the stretch that crosses the view is drawn.
      const edgePixels = Math.min(
        (lengths[outline] ?? 0) * Math.max(perX, perY),
        vertices * (view.width + view.height),
      );
      cost += (endPath - firstPath) * COST.outlinePath * view.scale;
      cost += vertices * COST.outlineVertex + edgePixels * COST.outlineEdgePixel * view.scale;
    }
  }
  return cost;
}
