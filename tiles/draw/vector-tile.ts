import { gzipSync } from 'node:zlib';
import { fromGeojsonVt, type Feature } from '@maplibre/vt-pbf';
import { pathOf, positionsOf, ringsInView } from '../geometry/rings.ts';
import { across, down, pixelLattice, type View } from '../geometry/view.ts';
import { tally } from '../index/tally.ts';
import { unpackPrecision } from '../pack-points.ts';
import type { ColouredIndex, Part } from './drawing.ts';

type Vertex = [x: number, y: number];

/** The format's numbers for kinds of geometry. */
const POINT = 1;
const POLYGON = 3;

const EXTENT = 4096;
/** In pixels: how far beyond its edges a tile holds features, so that a client can draw symbols whole. */
const BUFFER = 16;

/**
 * A Mapbox vector tile, gzipped. Its `results` layer has one point for each provider in each pixel, with a count of
 * the records there, so its size is bounded. `extents` has the records' bounds.
 */
export function vectorTile(parts: readonly Part[], view: View): Uint8Array {
  const layers = parts.flatMap((part) => ('layers' in part ? part.layers : []));
  const features = {
    results: layers.flatMap((layer) => pointsOf(layer, view)),
    extents: layers.flatMap((layer) => extentsOf(layer, view)),
  };
  const filled = Object.entries(features).filter(([, list]) => list.length > 0);
  const tile = fromGeojsonVt(Object.fromEntries(filled.map(([name, list]) => [name, { features: list }])), {
    version: 2,
    extent: EXTENT,
  });
  return gzipSync(tile, { level: 3 });
}

function pointsOf({ id, colour, index }: ColouredIndex, view: View): Feature[] {
  const units = pixelLattice({ ...view, width: EXTENT, height: EXTENT });
  const { counts, cells, firsts } = tally([index], pixelLattice(view, BUFFER));
  return Array.from(firsts, (point, at): Feature => {
    const x = Math.floor(across(units, index.positions[2 * point] ?? 0));
    const y = Math.floor(down(units, index.positions[2 * point + 1] ?? 0));
    const count = counts[cells[at] ?? 0] ?? 0;
    const precision = count === 1 ? unpackPrecision(index.precisions[point] ?? 0) : 0;
    return {
      type: POINT,
      geometry: [[x, y]],
      tags: { provider: id, colour, count, ...(precision > 0 && { precision }) },
    };
  });
}

function extentsOf({ id, colour, index }: ColouredIndex, view: View): Feature[] {
  const units = pixelLattice({ ...view, width: EXTENT, height: EXTENT });
  const perPixel = EXTENT / view.width;
  const margin = BUFFER * perPixel;
  return ringsInView(index.extents, units, margin, 2 * perPixel).flatMap((ring): Feature[] => {
    // An outer ring must run clockwise on the screen.
    let vertices = positionsOf(pathOf(index.extents, ring, units))
      .map(([x, y]): Vertex => [x, y])
      .reverse();
    for (const axis of [0, 1] as const)
      vertices = cut(cut(vertices, axis, -margin, 1), axis, EXTENT + margin, -1);
    const whole = vertices.map(([x, y]): Vertex => [Math.round(x), Math.round(y)]);
    if (whole.length < 3) return [];
    return [{ type: POLYGON, geometry: [[...whole, ...whole.slice(0, 1)]], tags: { provider: id, colour } }];
  });
}

/** The part of a ring on one side of a line: a step of Sutherland and Hodgman's clipping. */
function cut(ring: readonly Vertex[], axis: 0 | 1, edge: number, side: 1 | -1): Vertex[] {
  return ring.flatMap((to, at) => {
    const from = ring.at(at - 1) ?? to;
    const before = (from[axis] - edge) * side;
    const after = (to[axis] - edge) * side;
    const share = before / (before - after);
    const crossing: Vertex = [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
    return [...(before * after < 0 ? [crossing] : []), ...(after >= 0 ? [to] : [])];
  });
}
