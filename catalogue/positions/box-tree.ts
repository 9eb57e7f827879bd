// Finds boxes that are kept in curve order. Each run of a few boxes has one box around it, as has each run of
// those, and so on up to one. A search settles a whole run at a time wherever its box is clear of the area's edge.
import type { Extent } from '../../core/geo/box.ts';
import type { Placing } from '../../core/geo/region.ts';

/** Boxes as four numbers each: minX, minY, maxX and maxY. They are NaN for something that has no box. */
export type Boxes = Float64Array;
export const BOX_SIZE = 4;

const RUN_LENGTH = 8;

/** The boxes from `start` up to `end`, and where the box around them lies. */
export interface Run {
  readonly start: number;
  readonly end: number;
  readonly placing: Placing;
}

export class BoxTree {
  readonly #count: number;
  /** From the shortest runs upwards. The last has one box. */
  readonly #levels: Boxes[];

  /** @param around gives the box around those from `start` up to `end`, if any of them has a box. */
  constructor(count: number, around: (start: number, end: number) => Extent | undefined) {
    this.#count = count;
    let level = boxesAroundRuns(count, around);
    this.#levels = [level];
    while (level.length > BOX_SIZE) {
      const below = level;
      level = boxesAroundRuns(below.length / BOX_SIZE, (start, end) => boxAroundRun(below, start, end));
      this.#levels.push(level);
    }
  }

  /** The runs that are not outside an area. One that is `unsure` is short, and its boxes must be tried singly. */
  *runs(place: (box: Extent) => Placing): Generator<Run, void> {
    const waiting = [{ depth: this.#levels.length - 1, node: 0 }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { depth, node } = next;
      const level = this.#levels[depth];
      const box = level && boxAt(level, node);
      const placing = box ? place(box) : 'outside';
      if (placing === 'outside') continue;
      if (placing === 'inside' || depth === 0) {
        const length = RUN_LENGTH ** (depth + 1);
        yield { start: node * length, end: Math.min(this.#count, (node + 1) * length), placing };
        continue;
      }
      for (let child = RUN_LENGTH - 1; child >= 0; child--) {
        waiting.push({ depth: depth - 1, node: node * RUN_LENGTH + child });
      }
    }
  }
}

export function hasBoxAt(boxes: Boxes, at: number): boolean {
  return !Number.isNaN(boxes[at * BOX_SIZE] ?? NaN);
}

export function boxAt(boxes: Boxes, at: number): Extent | undefined {
  if (!hasBoxAt(boxes, at)) return undefined;
  const first = at * BOX_SIZE;
  return {
    minX: boxes[first] ?? NaN,
    minY: boxes[first + 1] ?? NaN,
    maxX: boxes[first + 2] ?? NaN,
    maxY: boxes[first + 3] ?? NaN,
  };
}

export function setBoxAt(boxes: Boxes, at: number, box: Extent | undefined): void {
  const first = at * BOX_SIZE;
  boxes[first] = box?.minX ?? NaN;
  boxes[first + 1] = box?.minY ?? NaN;
  boxes[first + 2] = box?.maxX ?? NaN;
  boxes[first + 3] = box?.maxY ?? NaN;
}

function boxesAroundRuns(count: number, around: (start: number, end: number) => Extent | undefined): Boxes {
  const runs = Math.ceil(count / RUN_LENGTH);
  const boxes = new Float64Array(runs * BOX_SIZE);
  for (let run = 0; run < runs; run++) {
    setBoxAt(boxes, run, around(run * RUN_LENGTH, Math.min(count, (run + 1) * RUN_LENGTH)));
  }
  return boxes;
}

/** A box across the date line has its sides the other way round, so each number may be a least or a greatest. */
export function boxAroundRun(boxes: Boxes, start: number, end: number): Extent | undefined {
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (let at = start * BOX_SIZE; at < end * BOX_SIZE; at += 2) {
    // NaN fails every comparison, and so is passed over.
    const x = boxes[at] ?? NaN;
    const y = boxes[at + 1] ?? NaN;
    if (x < box.minX) box.minX = x;
    if (x > box.maxX) box.maxX = x;
    if (y < box.minY) box.minY = y;
    if (y > box.maxY) box.maxY = y;
  }
  return box.minX <= box.maxX ? box : undefined;
}
