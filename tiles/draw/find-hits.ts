// Finds the records under a clicked pixel, for GetFeatureInfo. It uses the same symbol sizes as drawing does,
// so that what can be clicked is what can be seen.
import { clusterRadius } from './draw-clusters.ts';
import { HEAT_RADIUS } from './draw-heat.ts';
import { TARGET_RADIUS } from './draw-record.ts';
import { DOT_RADIUS } from './dot.ts';
import type { Style } from './drawing.ts';
import { pathHolds, type Path } from '../geometry/rings.ts';
import { across, down, pixelLattice, type View } from '../geometry/view.ts';
import { areasInView } from '../index/areas-in-view.ts';
import { findClusters } from '../index/find-clusters.ts';
import type { PointIndex } from '../index/point-index.ts';
import { pointsIn } from '../index/points-in.ts';

export interface HitJob {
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
/** Puts areas after points. */
const AREA_RANK = 1e9;

type Offer = (layer: number, record: number, rank: number) => void;

/** The records drawn at a pixel: the nearest points, and then the smallest areas. `matched` counts them all. */
export function findHits({ indexes, kind, view, limit }: HitJob): { hits: Hit[]; matched: number } {
  const best: (Hit & { rank: number })[] = [];
  let matched = 0;
  const offer: Offer = (layer, record, rank) => {
    matched++;
    if (rank >= (best[limit - 1]?.rank ?? Infinity)) return;
    best.splice(best.findLastIndex((hit) => hit.rank <= rank) + 1, 0, { layer, record, rank });
    best.length = Math.min(limit, best.length);
  };
  if (kind === 'clusters') offerCluster(indexes, view, offer);
  // The top layer goes first, so that it wins a tie.
  else
    for (const [layer, index] of [...indexes.entries()].reverse())
      offerSymbols(index, layer, kind, view, offer);
  return { hits: best.map(({ layer, record }) => ({ layer, record })), matched };
}

function offerSymbols(
  index: PointIndex,
  layer: number,
  kind: keyof typeof RADII,
  view: View,
  offer: Offer,
): void {
  const radius = RADII[kind] * view.scale;
  const pixels = pixelLattice(view);
  const offered = new Set<number>();
  pointsIn(index, pixelLattice(view, Math.ceil(radius)), (point, x, y) => {
    const dx = across(pixels, x);
    const dy = down(pixels, y);
    if (Math.floor(dx) ** 2 + Math.floor(dy) ** 2 > radius ** 2) return;
    const record = index.records[point] ?? 0;
    offered.add(record);
    offer(layer, record, (dx - 0.5) ** 2 + (dy - 0.5) ** 2);
  });
  if (kind === 'heatmap') return;
  areasInView(index, view, (path, _, record) => {
    if (!offered.has(record) && pathHolds(path, [0.5, 0.5]))
      offer(layer, record, AREA_RANK + perimeter(path));
  });
}

function offerCluster(indexes: readonly PointIndex[], view: View, offer: Offer): void {
  const { clusters, lattice } = findClusters(indexes, view);
  const cluster = clusters.find(
    ({ x, y, total }) => Math.hypot(x, y) <= (clusterRadius(total) + SLACK) * view.scale,
  );
  if (!cluster) return;
  const cells = new Set(cluster.cells);
  const pixels = pixelLattice(view);
  for (const [layer, index] of indexes.entries()) {
    pointsIn(index, lattice, (point, x, y) => {
      if (!cells.has(Math.floor(down(lattice, y)) * lattice.columns + Math.floor(across(lattice, x)))) return;
      offer(layer, index.records[point] ?? 0, across(pixels, x) ** 2 + down(pixels, y) ** 2);
    });
  }
}

function perimeter(path: Path): number {
  return path.reduce((sum, value, at) => sum + Math.abs(value - (path.at(at - 2) ?? 0)), 0);
}
