// Fills outlines by scan lines. `add` marks where each edge crosses each row of pixels. `finish` then runs
// along each row adding up the marks, which gives the winding number: how many outlines surround the pixel.
import type { Path } from '../geometry/rings.ts';
import type { Size } from './picture.ts';

/**
 * Finds how many closed paths hold the centre of each pixel. Only their edges are visited, so a path that
 * covers the whole picture costs no more than a small one.
 */
export class PathFiller {
  readonly #size: Size;
  /** How the winding number changes from each pixel to the next, row after row. */
  readonly changes: Int32Array;

  /** `spare` is memory to work in, which is used if there is enough of it. */
  constructor(size: Size, spare?: Int32Array) {
    this.#size = size;
    const length = size.width * size.height;
    this.changes =
      spare && spare.length >= length ? spare.subarray(0, length).fill(0) : new Int32Array(length);
  }

  /** A path that runs the other way round takes away, which makes a hole. */
  add(path: Path, weight = 1): void {
    for (let at = 0, before = path.length - 2; at < path.length; before = at, at += 2) {
      const ax = path[before] ?? 0;
      const ay = path[before + 1] ?? 0;
      const bx = path[at] ?? 0;
      const by = path[at + 1] ?? 0;
      // An edge that runs down adds its weight and one that runs up subtracts it. A level edge crosses no row.
      if (ay < by) this.#addEdge(ax, ay, bx, by, weight);
      else if (by < ay) this.#addEdge(bx, by, ax, ay, -weight);
    }
  }

  /** The total weight over each pixel, row after row. The filler is then spent. */
  finish(): Int32Array {
    const depths = this.changes;
    for (let at = 0, winding = 0; at < depths.length; at++) {
      winding += depths[at] ?? 0;
      depths[at] = winding < 0 ? -winding : winding;
    }
    return depths;
  }

  #addEdge(topX: number, topY: number, bottomX: number, bottomY: number, weight: number): void {
    const { width, height } = this.#size;
    const first = topY > 0 ? Math.ceil(topY - 0.5) : 0;
    const end = bottomY < height ? Math.ceil(bottomY - 0.5) : height;
    if (first >= end) return;
    const slope = (bottomX - topX) / (bottomY - topY);
    // The whole part is kept out of the rounding, so that the result does not depend on where the tile starts.
    const whole = Math.floor(topX);
    for (let y = first | 0; y < end; y++) {
      // Mark the first pixel whose centre is to the right of the edge. An edge left of the picture marks
      // column 0. One to the right of it marks the start of the next row, which brings the winding back to 0.
      const x = whole + Math.ceil(topX - whole + (y + 0.5 - topY) * slope - 0.5);
      const at = y * width + (x > width ? width : x > 0 ? x | 0 : 0);
      if (at < this.changes.length) this.changes[at] = (this.changes[at] ?? 0) + weight;
    }
  }
}
