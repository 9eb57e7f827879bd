// Writes a map as a Mapbox vector tile. docs/maps.md lists its layers and their fields.
import { gzipSync } from 'node:zlib';
import { fromGeojsonVt, type Feature } from '@maplibre/vt-pbf';
import { pathOf as flatPath, signedArea } from '../../core/geo/parts.ts';
import { clipLine, clipRing, type Vertex } from '../geometry/clip.ts';
import { pathOf, positionsOf, ringsInView, type Path } from '../geometry/rings.ts';
import { across, down, pixelLattice, type View } from '../geometry/view.ts';
import { dotsIn } from '../index/dots-in.ts';
import { OutlinesInView } from '../index/outlines-in-view.ts';
import type { PointIndex } from '../index/point-index.ts';
import { tally, tallyUnoutlined } from '../index/tally.ts';
import { unpackPrecision } from '../pack-points.ts';
import { throwIfStopped, type StopFlag } from '../stop-flag.ts';
import { sketchesIn } from './draw-outlines.ts';
import type { ColouredIndex, Part } from './drawing.ts';

type Tags = Record<string, string | number>;

/** The format's numbers for kinds of geometry. */
const POINT = 1;
const LINE = 2;
const POLYGON = 3;

const EXTENT = 4096;
/** In pixels: how far beyond its edges a tile holds features, so that a client can draw symbols whole. */
const BUFFER = 16;
/** In pixels. A smaller extent is left out. */
const SMALLEST_EXTENT = 2;

/** The tile is gzipped. Its `results` layer has one point for each provider in each pixel, so its size is bounded. */
export function vectorTile(parts: readonly Part[], view: View, stop?: StopFlag): Uint8Array {
  const layers = parts.flatMap((part) => ('layers' in part && part.kind !== 'area' ? part.layers : []));
  const areas = parts.flatMap((part) => (part.kind === 'area' ? part.layers : []));
  const features = {
    results: layers.flatMap((layer) => pointsOf(layer, view)),
    extents: layers.flatMap((layer) => extentsOf(layer, view)),
    outlines: layers.flatMap((layer) => outlinesOf(layer, view, stop)),
    area: areas.flatMap((layer) => areaOf(layer, view, stop)),
  };
  throwIfStopped(stop);
  const filled = Object.entries(features).filter(([, list]) => list.length > 0);
  const tile = fromGeojsonVt(Object.fromEntries(filled.map(([name, list]) => [name, { features: list }])), {
    version: 2,
    extent: EXTENT,
  });
  return gzipSync(tile, { level: 3 });
}

function pointsOf({ id, colour, index }: ColouredIndex, view: View): Feature[] {
  const units = pixelLattice({ ...view, width: EXTENT, height: EXTENT });
  // A tally lasts only until the next, so this one is copied.
  const plain = index.sizes.length > 0 ? tallyUnoutlined(index, view, BUFFER).counts.slice() : undefined;
  const { counts, cells, firsts } = tally([index], pixelLattice(view, BUFFER));
  return Array.from(firsts, (point, at): Feature => {
    const x = Math.floor(across(units, index.positions[2 * point] ?? 0));
    const y = Math.floor(down(units, index.positions[2 * point + 1] ?? 0));
    const cell = cells[at] ?? 0;
    const count = counts[cell] ?? 0;
    const outlined = count - (plain?.[cell] ?? count);
    const precision = count === 1 ? unpackPrecision(index.precisions[point] ?? 0) : 0;
    return {
      type: POINT,
      geometry: [[x, y]],
      tags: {
        provider: id,
        colour,
        count,
        ...(precision > 0 && { precision }),
        ...(outlined > 0 && { outlined }),
      },
    };
  });
}

function extentsOf({ id, colour, index }: ColouredIndex, view: View): Feature[] {
  const units = pixelLattice({ ...view, width: EXTENT, height: EXTENT });
  const perPixel = EXTENT / view.width;
  return ringsInView(index.extents, units, BUFFER * perPixel, SMALLEST_EXTENT * perPixel).flatMap((ring) => {
    const inPixels = pathOf(index.extents, ring, units).map((value) => value / perPixel);
    return feature(POLYGON, polygonOf([inPixels], view), { provider: id, colour });
  });
}

function outlinesOf({ id, colour, index }: ColouredIndex, view: View, stop?: StopFlag): Feature[] {
  const tags = { provider: id, colour };
  const pixels = pixelLattice(view);
  const shown = new OutlinesInView(index.outlines, view, BUFFER);
  const points = shown.numbers.flatMap((outline) => {
    const dots: number[] = [];
    shown.partDots(outline, (x, y) => dots.push(across(pixels, x), down(pixels, y)));
    return pointsFeature(dots, view, tags);
  });
  return [...shapesOf(index, view, tags, stop), ...points];
}

function areaOf({ id, colour, index }: ColouredIndex, view: View, stop?: StopFlag): Feature[] {
  const tags = { part: id, colour };
  const dots: number[] = [];
  if (id === 'site') dotsIn(index, view, BUFFER, (_, x, y) => dots.push(x, y));
  return [...shapesOf(index, view, tags, stop), ...pointsFeature(dots, view, tags)];
}

/** One feature for each outline's polygons, and one for its lines. */
function shapesOf(index: PointIndex, view: View, tags: Tags, stop?: StopFlag): Feature[] {
  const [least, most] = limitsOf(view);
  const features = [];
  for (const { polygons, lines } of sketchesIn(index, view, 2 * BUFFER, stop)) {
    const rings = polygons.flatMap((polygon) => polygonOf(polygon, view));
    const stretches = lines
      .flatMap((line) => clipLine(inUnits(line, view), least, most).map(rounded))
      .filter((stretch) => stretch.length > 1);
    features.push(...feature(POLYGON, rings, tags), ...feature(LINE, stretches, tags));
  }
  return features;
}

function feature(type: typeof LINE | typeof POLYGON, geometry: Vertex[][], tags: Tags): Feature[] {
  return geometry.length > 0 ? [{ type, geometry, tags }] : [];
}

function pointsFeature(dots: Path, view: View, tags: Tags): Feature[] {
  const [least, most] = limitsOf(view);
  const geometry = rounded(inUnits(dots, view).filter((dot) => dot.every((at) => at >= least && at <= most)));
  return geometry.length > 0 ? [{ type: POINT, geometry, tags }] : [];
}

/** The rings of what the tile holds of a polygon. There are none if the tile lies outside it or in a hole. */
function polygonOf(rings: readonly Path[], view: View): Vertex[][] {
  const [least, most] = limitsOf(view);
  const [outer, ...holes] = rings.map((ring) => {
    // The format tells an outer ring from a hole by its running clockwise on the screen, so each is turned round.
    const clipped = clipRing(inUnits(ring, view).reverse(), least, most);
    const vertices = rounded([...clipped, ...clipped.slice(0, 1)]);
    return { vertices, area: signedArea(flatPath(vertices)) };
  });
  if (!outer) return [];
  // Rounding can flatten a sliver of a hole, or turn it inside out.
  const kept = [outer, ...holes.filter(({ area }) => area < 0)];
  return kept.reduce((sum, { area }) => sum + area, 0) > 0 ? kept.map(({ vertices }) => vertices) : [];
}

/** The least and the greatest co-ordinate that the tile holds, on either axis. */
function limitsOf({ width }: View): [number, number] {
  const margin = (BUFFER * EXTENT) / width;
  return [-margin, EXTENT + margin];
}

function inUnits(path: Path, { width }: View): Vertex[] {
  return positionsOf(path).map(([x, y]) => [(x * EXTENT) / width, (y * EXTENT) / width]);
}

/** In whole units, and with no vertex twice in a row, which the format forbids. */
function rounded(path: readonly Vertex[]): Vertex[] {
  const whole = path.map(([x, y]): Vertex => [Math.round(x), Math.round(y)]);
  return whole.filter(([x, y], at) => x !== whole[at - 1]?.[0] || y !== whole[at - 1]?.[1]);
}
