// The part of an index that holds records' true shapes. build-outlines.ts makes it, and outlines-in-view.ts
// queries it. An outline is all of one record's geometry, and a path is one of its rings, lines or points.

/** What a path is. A polygon is an outer ring, which runs anticlockwise, and then its holes, which run clockwise. */
export const PATH = { point: 0, line: 1, outer: 2, hole: 3 } as const;

/** How many children a node of the tree has. */
export const TREE_BRANCHING = 8;

/** In about 9 bytes a vertex, in memory that workers share. Positions and lengths are in the projection's steps. */
export interface Outlines {
  /** x, y, x, y... of every path. */
  readonly vertices: Int32Array;
  /** For each vertex, the size class of the detail that would be lost without it. */
  readonly ranks: Uint8Array;

  /** Each path's first vertex, and then where the last path ends. */
  readonly firstVertices: Uint32Array;
  /** Each path's kind, from `PATH`. */
  readonly kinds: Uint8Array;
  /** minX, minY, maxX and maxY of each path. */
  readonly pathBoxes: Int32Array;

  /** Each outline's first path, and then where the last outline ends. */
  readonly firstPaths: Uint32Array;
  /** Each outline's record, numbered through all pages. */
  readonly records: Uint32Array;
  /** The size class of each outline's largest path. */
  readonly largestPaths: Uint8Array;
  /** The length of all each outline's edges. */
  readonly lengths: Float32Array;
  /** Its first level has a node for each outline, and its last has one for them all. Empty when there are none. */
  readonly tree: readonly TreeLevel[];
}

export interface TreeLevel {
  /** minX, minY, maxX and maxY of each node. */
  readonly boxes: Int32Array;
  /** The size class of the largest outline under each node. */
  readonly largest: Uint8Array;
}

const CLASSES_PER_DOUBLING = 8;
export const LARGEST_CLASS = 255;

/**
 * A length in steps as one byte, on the same ladder as `onLadder`. Sizes are compared by their classes, so that
 * tiles whose boxes were rounded differently still agree on what to draw.
 */
export function sizeClass(steps: number): number {
  return Math.max(0, Math.min(LARGEST_CLASS, Math.round(Math.log2(steps) * CLASSES_PER_DOUBLING)));
}

export function arraysOf({ tree, ...arrays }: Outlines): ArrayBufferView[] {
  return [...Object.values(arrays), ...tree.flatMap(({ boxes, largest }) => [boxes, largest])];
}
