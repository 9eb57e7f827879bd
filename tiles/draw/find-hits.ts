// Finds the records under a clicked pixel, for GetFeatureInfo. It uses the same symbol sizes as drawing does,
// so that what can be clicked is what can be seen.
import { clusterRadius } from './draw-clusters.ts';
import { HEAT_RADIUS } from './draw-heat.ts';
import { TARGET_RADIUS } from './draw-markers.ts';
import { fillSketch, strokeSketch, WIDTHS } from './draw-outlines.ts';
import { DOT_RADIUS } from './dot.ts';
import type { Style } from './drawing.ts';
import { PathFiller } from './path-filler.ts';
import { blankMask } from './picture.ts';
import { pathHolds, type Path } from '../geometry/rings.ts';
import { across, down, pixelLattice, type View } from '../geometry/view.ts';
import { areasInView } from '../index/areas-in-view.ts';
import { dotsIn } from '../index/dots-in.ts';
import { findClusters } from '../index/find-clusters.ts';
import { OutlinesInView, type Sketch } from '../index/outlines-in-view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { pointsIn } from '../index/points-in.ts';
import { throwIfStopped, type StopFlag, type Stoppable } from '../stop-flag.ts';

export interface HitJob extends Stoppable {
  readonly indexes: readonly PointIndex[];
  readonly kind: Style | 'record';
  /** Of just the pixel that was clicked. */
  readonly view: View;
  readonly limit: number;
}

export interface Hit {
  /** Which of the indexes. */
  readonly layer: number;
  readonly record: number;
}

/** In CSS pixels: how far beyond a symbol a click still counts. */
const SLACK = 2;
const RADII = { points: DOT_RADIUS + SLACK, record: TARGET_RADIUS + SLACK, heatmap: HEAT_RADIUS };
/** Puts lines after points, and areas after lines. */
const LINE_RANK = 1e9;
/** A click is on a line if the line covers at least this much of its pixel, out of 255. */
const LEAST_COVER = 128;

/** Puts a record of one index forward. The lowest rank comes first. */
type Offer = (record: number, rank: number) => void;

/**
 * The records drawn at a pixel: the nearest points, then lines, and then the smallest areas. `matched` counts
 * them all.
 */
export function findHits({ indexes, kind, view, limit, stop }: HitJob): { hits: Hit[]; matched: number } {
  const best: (Hit & { rank: number })[] = [];
  let matched = 0;
  const offerIn =
    (layer: number): Offer =>
    (record, rank) => {
      matched++;
      if (rank >= (best[limit - 1]?.rank ?? Infinity)) return;
      best.splice(best.findLastIndex((hit) => hit.rank <= rank) + 1, 0, { layer, record, rank });
      best.length = Math.min(limit, best.length);
    };
  if (kind === 'clusters') offerCluster(indexes, view, offerIn);
  // A cluster's symbol hides what is under it.
  const isHidden = matched > 0;
  // The top layer goes first, so that it wins a tie.
  for (const [layer, index] of isHidden ? [] : [...indexes.entries()].reverse()) {
    for (const [record, rank] of ranksIn(index, kind, view, stop)) offerIn(layer)(record, rank);
  }
  return { hits: best.map(({ layer, record }) => ({ layer, record })), matched };
}

/** The rank of each of an index's records that is under the click. One that is there twice takes the better. */
function ranksIn(index: PointIndex, kind: HitJob['kind'], view: View, stop?: StopFlag): Map<number, number> {
  const ranks = new Map<number, number>();
  const offer: Offer = (record, rank) => ranks.set(record, Math.min(rank, ranks.get(record) ?? Infinity));
  if (kind !== 'clusters') offerSymbols(index, kind, view, offer);
  if (kind !== 'heatmap') offerOutlines(index, view, offer, stop);
  if (kind === 'points' || kind === 'record') {
    areasInView(index, view, (path, _, record) => {
      if (pathHolds(path, [0.5, 0.5])) offer(record, LINE_RANK + perimeter(path));
    });
  }
  return ranks;
}

function offerSymbols(index: PointIndex, kind: keyof typeof RADII, view: View, offer: Offer): void {
  const radius = RADII[kind] * view.scale;
  const offerIfNear = (record: number, x: number, y: number): void => {
    if (Math.floor(x) ** 2 + Math.floor(y) ** 2 <= radius ** 2)
      offer(record, (x - 0.5) ** 2 + (y - 0.5) ** 2);
  };
  if (kind !== 'heatmap') {
    dotsIn(index, view, Math.ceil(radius), offerIfNear);
    return;
  }
  // A heat map is made of every record's point, whether or not it has an outline.
  const pixels = pixelLattice(view);
  pointsIn(index, pixelLattice(view, Math.ceil(radius)), (point, x, y) =>
    offerIfNear(index.records[point] ?? 0, across(pixels, x), down(pixels, y)),
  );
}

function offerOutlines(index: PointIndex, view: View, offer: Offer, stop?: StopFlag): void {
  const shown = new OutlinesInView(index.outlines, view, (WIDTHS.line + SLACK) * view.scale);
  for (const outline of shown.numbers) {
    throwIfStopped(stop);
    const sketch = shown.sketch(outline);
    if (!sketch || !coversPixel(sketch, view)) continue;
    const size = sketch.polygons.length > 0 ? shown.girth(outline) : 0;
    offer(index.outlines.records[outline] ?? 0, LINE_RANK + size);
  }
}

/** Draws a sketch on the one pixel of a view. A polygon's edge has no slack, or a small hole could not be missed. */
function coversPixel(sketch: Sketch, view: View): boolean {
  const filler = new PathFiller(view);
  fillSketch(filler, sketch);
  const mask = blankMask(view);
  strokeSketch(mask, sketch, WIDTHS.edge * view.scale, (WIDTHS.line + 2 * SLACK) * view.scale);
  return filler.finish()[0] !== 0 || (mask.cover[0] ?? 0) >= LEAST_COVER;
}

function offerCluster(indexes: readonly PointIndex[], view: View, offerIn: (layer: number) => Offer): void {
  const { clusters, lattice } = findClusters(indexes, view);
  const cluster = clusters.find(
    ({ x, y, total }) => Math.hypot(x, y) <= (clusterRadius(total) + SLACK) * view.scale,
  );
  if (!cluster) return;
  const cells = new Set(cluster.cells);
  const pixels = pixelLattice(view);
  for (const [layer, index] of indexes.entries()) {
    const offer = offerIn(layer);
    pointsIn(index, lattice, (point, x, y) => {
      if (!cells.has(Math.floor(down(lattice, y)) * lattice.columns + Math.floor(across(lattice, x)))) return;
      offer(index.records[point] ?? 0, across(pixels, x) ** 2 + down(pixels, y) ** 2);
    });
  }
}

function perimeter(path: Path): number {
  return path.reduce((sum, value, at) => sum + Math.abs(value - (path.at(at - 2) ?? 0)), 0);
}
