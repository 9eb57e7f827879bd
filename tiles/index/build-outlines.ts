// Builds the `Outlines` of an index: each record's paths are ranked for simplifying, and the records are then
// laid along a Hilbert curve under a tree of boxes.
import type { Extent } from '../../core/geo/box.ts';
import { extentOf, NO_PARTS, rewound, type Parts, type Path } from '../../core/geo/parts.ts';
import { sharedMemory } from '../geometry/rings.ts';
import { hilbertOrder } from './hilbert-order.ts';
import { PATH, sizeClass, TREE_BRANCHING, type Outlines, type TreeLevel } from './outlines.ts';
import { rankVertices } from './rank-vertices.ts';

/** One record's outline in steps, ready to be copied into an index. */
export interface PreparedOutline {
  readonly record: number;
  readonly paths: readonly PreparedPath[];
  readonly box: Extent;
  /** Its size class. */
  readonly size: number;
}

interface PreparedPath {
  readonly kind: number;
  readonly vertices: Int32Array;
  readonly ranks: Uint8Array;
  readonly box: Extent;
}

/** `parts` are in units, each of so many steps. Undefined if there are none, as when a projection shows none of them. */
export function prepareOutline(record: number, parts: Parts, steps: number): PreparedOutline | undefined {
  const boxOf = (some: Parts): Extent => inSteps(extentOf(some), steps);
  const prepare = (kind: number, path: Path): PreparedPath => {
    const vertices = new Int32Array(path.length);
    for (let at = 0; at < path.length; at++) vertices[at] = Math.round((path[at] ?? 0) * steps);
    return { kind, vertices, ranks: rankVertices(vertices), box: boxOf({ ...NO_PARTS, points: path }) };
  };
  const points = Array.from({ length: parts.points.length / 2 }, (_, at) =>
    parts.points.subarray(2 * at, 2 * at + 2),
  );
  const paths = [
    ...parts.polygons.flatMap((rings) =>
      rewound(rings).map((ring, at) => prepare(at === 0 ? PATH.outer : PATH.hole, ring)),
    ),
    ...parts.lines.map((line) => prepare(PATH.line, line)),
    ...points.map((point) => prepare(PATH.point, point)),
  ].filter(({ vertices }) => vertices.length > 0);
  const box = boxOf(parts);
  return paths.length > 0 ? { record, paths, box, size: sizeOf(box) } : undefined;
}

export function buildOutlines(unsorted: readonly PreparedOutline[]): Outlines {
  const corners = Int32Array.from(unsorted.flatMap(({ box }) => [box.minX, box.minY]));
  const outlines = [...hilbertOrder(corners)].flatMap((at) => unsorted[at] ?? []);
  const paths = outlines.flatMap((outline) => outline.paths);

  const firstVertices = runningTotals(paths.map(({ ranks }) => ranks.length));
  const vertexCount = firstVertices.at(-1) ?? 0;
  const vertices = new Int32Array(sharedMemory(8 * vertexCount));
  const ranks = new Uint8Array(sharedMemory(vertexCount));
  for (const [number, path] of paths.entries()) {
    const first = firstVertices[number] ?? 0;
    vertices.set(path.vertices, 2 * first);
    ranks.set(path.ranks, first);
  }
  const leaves = {
    boxes: shared(Int32Array, outlines.flatMap(edgesOf)),
    largest: shared(
      Uint8Array,
      outlines.map(({ size }) => size),
    ),
  };
  return {
    vertices,
    ranks,
    firstVertices,
    kinds: shared(
      Uint8Array,
      paths.map(({ kind }) => kind),
    ),
    pathBoxes: shared(Int32Array, paths.flatMap(edgesOf)),
    firstPaths: runningTotals(outlines.map((outline) => outline.paths.length)),
    records: shared(
      Uint32Array,
      outlines.map(({ record }) => record),
    ),
    largestPaths: shared(Uint8Array, outlines.map(largestPathOf)),
    lengths: shared(Float32Array, outlines.map(lengthOf)),
    tree: outlines.length > 0 ? treeOver(leaves) : [],
  };
}

function treeOver(level: TreeLevel): TreeLevel[] {
  if (level.largest.length === 1) return [level];
  const boxes: number[] = [];
  const largest: number[] = [];
  for (let first = 0; first < level.largest.length; first += TREE_BRANCHING) {
    const end = first + TREE_BRANCHING;
    // A box is two corners, so the box around some boxes is the box around those points.
    const corners = Float64Array.from(level.boxes.subarray(4 * first, 4 * end));
    boxes.push(...edgesOf({ box: extentOf({ ...NO_PARTS, points: corners }) }));
    largest.push(Math.max(...level.largest.subarray(first, end)));
  }
  return [level, ...treeOver({ boxes: shared(Int32Array, boxes), largest: shared(Uint8Array, largest) })];
}

function inSteps({ minX, minY, maxX, maxY }: Extent, steps: number): Extent {
  const whole = (units: number): number => Math.round(units * steps);
  return { minX: whole(minX), minY: whole(minY), maxX: whole(maxX), maxY: whole(maxY) };
}

function sizeOf({ minX, minY, maxX, maxY }: Extent): number {
  return sizeClass(Math.max(maxX - minX, maxY - minY));
}

function edgesOf({ box }: { readonly box: Extent }): number[] {
  return [box.minX, box.minY, box.maxX, box.maxY];
}

function largestPathOf({ paths }: PreparedOutline): number {
  return paths.reduce((largest, { box }) => Math.max(largest, sizeOf(box)), 0);
}

function lengthOf({ paths }: PreparedOutline): number {
  let length = 0;
  for (const { vertices } of paths) {
    for (let at = 2; at < vertices.length; at += 2) {
      const dx = (vertices[at] ?? 0) - (vertices[at - 2] ?? 0);
      const dy = (vertices[at + 1] ?? 0) - (vertices[at - 1] ?? 0);
      length += Math.sqrt(dx * dx + dy * dy);
    }
  }
  return length;
}

/** Zero, and then the sum of the counts so far after each of them. */
function runningTotals(counts: readonly number[]): Uint32Array {
  const totals = new Uint32Array(sharedMemory(4 * (counts.length + 1)));
  for (const [at, count] of counts.entries()) totals[at + 1] = (totals[at] ?? 0) + count;
  return totals;
}

/** Some numbers as a typed array in memory that workers share. */
function shared<Typed extends { set(values: readonly number[]): void }>(
  Kind: { new (buffer: SharedArrayBuffer): Typed; readonly BYTES_PER_ELEMENT: number },
  values: readonly number[],
): Typed {
  const array = new Kind(sharedMemory(Kind.BYTES_PER_ELEMENT * values.length));
  array.set(values);
  return array;
}
