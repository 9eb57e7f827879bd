// Points, lines and polygons as flat typed arrays: the form in which they are measured, converted and drawn.
import type { Extent } from './box.ts';
import type { Position } from './position.ts';

/** A run of positions, as x, y, x, y and so on. */
export type Path = Float64Array;

/** Any mixture of points, lines and polygons, all in one system. */
export interface Parts {
  /** Every separate point. */
  readonly points: Path;
  readonly lines: readonly Path[];
  /** Each is its outer ring and then its holes. A ring ends where it starts. Polygons may touch or overlap. */
  readonly polygons: readonly (readonly Path[])[];
}

export const NO_PARTS: Parts = { points: new Float64Array(), lines: [], polygons: [] };

export function pathOf(positions: readonly (readonly number[])[]): Path {
  const path = new Float64Array(positions.length * 2);
  positions.forEach((position, index) => {
    path[index * 2] = position[0] ?? NaN;
    path[index * 2 + 1] = position[1] ?? NaN;
  });
  return path;
}

export function positionAt(path: Path, index: number): Position {
  return [path[index * 2] ?? NaN, path[index * 2 + 1] ?? NaN];
}

export function positionsOf(path: Path): [x: number, y: number][] {
  const positions: [number, number][] = [];
  for (let at = 0; at < path.length; at += 2) positions.push([path[at] ?? NaN, path[at + 1] ?? NaN]);
  return positions;
}

/** The parts of some GeoJSON polygons, given as a MultiPolygon's co-ordinates. */
export function polygonParts(polygons: readonly (readonly (readonly (readonly number[])[])[])[]): Parts {
  return { ...NO_PARTS, polygons: polygons.map((rings) => rings.map(pathOf)) };
}

export function pathsOf({ points, lines, polygons }: Parts): Path[] {
  return [points, ...lines, ...polygons.flat()];
}

export function mapPaths({ points, lines, polygons }: Parts, change: (path: Path) => Path): Parts {
  return {
    points: change(points),
    lines: lines.map((line) => change(line)),
    polygons: polygons.map((rings) => rings.map((ring) => change(ring))),
  };
}

export function vertexCount(parts: Parts): number {
  return pathsOf(parts).reduce((count, path) => count + path.length / 2, 0);
}

/** The box around some parts. With no parts it is inside out, and so overlaps nothing. */
export function extentOf(parts: Parts): Extent {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of pathsOf(parts)) {
    for (let at = 0; at < path.length; at += 2) {
      minX = Math.min(minX, path[at] ?? NaN);
      maxX = Math.max(maxX, path[at] ?? NaN);
      minY = Math.min(minY, path[at + 1] ?? NaN);
      maxY = Math.max(maxY, path[at + 1] ?? NaN);
    }
  }
  return { minX, minY, maxX, maxY };
}

export function isClosed(ring: Path): boolean {
  return ring[0] === ring.at(-2) && ring[1] === ring.at(-1);
}

/** The area that a closed ring holds: positive if it runs anticlockwise, and negative if clockwise. */
export function signedArea(ring: Path): number {
  // Heights are taken from the first vertex, so that a small ring far from the origin keeps its figures.
  const base = ring[1] ?? 0;
  let twice = 0;
  for (let at = 2; at < ring.length; at += 2) {
    const width = (ring[at - 2] ?? 0) - (ring[at] ?? 0);
    twice += width * ((ring[at - 1] ?? 0) - base + ((ring[at + 1] ?? 0) - base));
  }
  return twice / 2;
}

/** A polygon wound as GeoJSON asks: its outer ring anticlockwise, and its holes clockwise. */
export function rewound(rings: readonly Path[]): Path[] {
  return rings.map((ring, index) => {
    const isOuter = index === 0;
    const isAnticlockwise = signedArea(ring) >= 0;
    return isOuter === isAnticlockwise ? ring : pathOf(positionsOf(ring).reverse());
  });
}
