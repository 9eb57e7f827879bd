import type { View } from '../geometry/view.ts';
import { findClusters } from '../index/find-clusters.ts';
import { INK } from './colour.ts';
import { dot, DOT_RADIUS } from './dot.ts';
import type { ColouredIndex } from './drawing.ts';
import { textMask } from './lettering.ts';
import { blankRaster, paint, paste, type Picture, type Raster } from './picture.ts';
import { ring } from './ring.ts';

/** In CSS pixels. */
const TYPE_SIZE = 10.5;
/** However few points a provider has in a cluster, it gets this share of the ring. */
const LEAST_SHARE = 0.04;

/** Each cluster is its count in a ring, which is shared among the providers' colours. A lone point is a dot. */
export function drawClusters(layers: readonly ColouredIndex[], view: View): Raster | undefined {
  const { clusters } = findClusters(
    layers.map(({ index }) => index),
    view,
  );
  if (clusters.length === 0) return undefined;
  const raster = blankRaster(view);
  const colours = layers.map(({ colour }) => colour);
  for (const { x, y, counts } of clusters) {
    const symbol = clusterSymbol(counts, colours, view.scale);
    paste(raster, symbol, x - (symbol.width >> 1), y - (symbol.height >> 1));
  }
  return raster;
}

/** In CSS pixels. A cluster's symbol grows with each tenfold increase in its count, up to a limit. */
const RADIUS = { base: 9.5, perTenfold: 2.7, largest: 21.5 };

/** In CSS pixels. */
export function clusterRadius(total: number): number {
  if (total === 1) return DOT_RADIUS;
  const grown = RADIUS.base + RADIUS.perTenfold * Math.log10(total);
  // A symbol is centred on the middle of a pixel, so the extra half puts its rim on a pixel's edge.
  return Math.min(RADIUS.largest, Math.round(grown) + 0.5);
}

export function clusterSymbol(counts: readonly number[], colours: readonly string[], scale: number): Picture {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const arcs = colours.flatMap((colour, at) =>
    counts[at] ? { colour, share: Math.max(LEAST_SHARE, counts[at] / total) } : [],
  );
  if (total === 1 && arcs[0]) return dot(arcs[0].colour, scale);
  const symbol = ring(arcs, clusterRadius(total), scale);
  const label = textMask(shortCount(total), TYPE_SIZE * scale);
  paint(symbol, label, (symbol.width - label.width) / 2, (symbol.height - label.height) / 2, INK);
  return symbol;
}

/** Exact up to 9999, and then as 12k or 1.2M. */
function shortCount(count: number): string {
  if (count < 10_000) return String(count);
  return count < 999_500 ? `${Math.round(count / 1000)}k` : `${(count / 1e6).toFixed(1)}M`;
}
