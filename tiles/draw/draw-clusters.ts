import type { View } from '../geometry/view.ts';
import { findClusters } from '../index/find-clusters.ts';
import { faded, hexColour, INK, mixed, outlineFor, over, WHITE, type Colour } from './colour.ts';
import { discCover, dot, DOT_RADIUS } from './dot.ts';
import type { ColouredIndex } from './drawing.ts';
import { textMask } from './lettering.ts';
import { blankRaster, paint, paste, type Picture, type Raster } from './picture.ts';

/** In CSS pixels. */
const RING_WIDTH = 4;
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

/** In CSS pixels. */
export function clusterRadius(total: number): number {
  return total === 1 ? DOT_RADIUS : Math.min(21.5, Math.round(9.5 + 2.7 * Math.log10(total)) + 0.5);
}

export function clusterSymbol(counts: readonly number[], colours: readonly string[], scale: number): Picture {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const present = colours.flatMap((colour, at) =>
    counts[at] ? { colour, share: Math.max(LEAST_SHARE, counts[at] / total) } : [],
  );
  if (total === 1 && present[0]) return dot(present[0].colour, scale);

  const radius = clusterRadius(total) * scale;
  const reach = Math.ceil(radius - 0.5);
  const symbol = blankRaster({ width: 2 * reach + 1, height: 2 * reach + 1 });
  const ringColour = ringOf(present);
  for (let y = -reach, at = 0; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++, at += 4) {
      const distance = Math.sqrt(x * x + y * y);
      const [edge, middle] = [
        discCover(radius, distance),
        discCover(radius - (RING_WIDTH + 0.75) * scale, distance),
      ];
      if (edge === 0) continue;
      if (middle === 1) {
        symbol.rgba.fill(255, at, at + 4);
        continue;
      }
      const fill = ringColour(Math.atan2(-x, y) / (2 * Math.PI) + 0.5, 2 * Math.PI * distance);
      const ring = mixed(outlineFor(fill), fill, discCover(radius - 0.75 * scale, distance));
      symbol.rgba.set(faded(over(faded(WHITE, middle), ring), edge), at);
    }
  }
  const label = textMask(shortCount(total), TYPE_SIZE * scale);
  paint(symbol, label, reach - (label.width >> 1), reach - (label.height >> 1), INK);
  return symbol;
}

/** The colour at some turn clockwise from the top, blended over one pixel where two arcs meet. */
function ringOf(
  parts: readonly { colour: string; share: number }[],
): (turn: number, circumference: number) => Colour {
  const whole = parts.reduce((sum, { share }) => sum + share, 0);
  let turned = 0;
  const arcs = parts.map(({ colour, share }) => ({
    colour: hexColour(colour),
    start: turned,
    end: (turned += share / whole),
  }));
  return (turn, circumference) => {
    const at = Math.max(
      0,
      arcs.findLastIndex(({ start }) => start <= turn),
    );
    const [arc, before, after] = [arcs[at], arcs.at(at - 1), arcs[(at + 1) % arcs.length]];
    if (!arc || !before || !after) return WHITE;
    const [fromStart, toEnd] = [turn - arc.start, arc.end - turn];
    const overlap = 0.5 - Math.min(fromStart, toEnd) * circumference;
    return overlap > 0 ? mixed(arc.colour, (fromStart < toEnd ? before : after).colour, overlap) : arc.colour;
  };
}

/** Exact up to 9999, and then as 12k or 1.2M. */
function shortCount(count: number): string {
  if (count < 10_000) return String(count);
  return count < 999_500 ? `${Math.round(count / 1000)}k` : `${(count / 1e6).toFixed(1)}M`;
}
