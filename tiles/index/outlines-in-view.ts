// Decides how a view shows each record that has an outline. Drawing, vector tiles and clicks all ask here.
//
// While the whole outline is smaller than a dot, the record is its usual dot. While only its parts are, as with
// scattered barrows, each part is a dot. Once any part is larger, its lines and polygons are drawn as they are.
import { snap, type Path } from '../geometry/rings.ts';
import { across, down, pixelLattice, type Lattice, type View } from '../geometry/view.ts';
import { PATH, sizeClass, TREE_BRANCHING, type Outlines } from './outlines.ts';

/** In CSS pixels: the width of a dot. */
const SMALLEST_OUTLINE = 9;
/** In pixels: how far a simplified path may stray from the true one. */
const TOLERANCE = 0.35;

/** The sides of a view that a position lies beyond, as bits. */
const BEYOND = { left: 1, right: 2, top: 4, bottom: 8 } as const;

/** An outline's lines and polygons in pixels. Rings end where they start. Each is exact only near the view. */
export interface Sketch {
  /** Each is its outer ring, anticlockwise as it is seen, and then its holes, clockwise. */
  readonly polygons: readonly (readonly Path[])[];
  readonly lines: readonly Path[];
}

/** The least size class that a view shows as more than one dot. */
export function smallestShown(view: View): number {
  const { perX, perY } = pixelLattice(view);
  return Math.max(1, sizeClass((SMALLEST_OUTLINE * view.scale) / Math.sqrt(perX * perY)));
}

/** The outlines that are more than one dot, and come within some pixels of a view. Each is named by its number. */
export class OutlinesInView {
  readonly numbers: number[] = [];
  readonly #outlines: Outlines;
  readonly #pixels: Lattice;
  readonly #margin: number;
  readonly #smallest: number;
  readonly #leastRank: number;

  /** It stops looking once it has found `most`. */
  constructor(outlines: Outlines, view: View, margin: number, most = Infinity) {
    this.#outlines = outlines;
    this.#pixels = pixelLattice(view);
    this.#margin = margin;
    this.#smallest = smallestShown(view);
    this.#leastRank = sizeClass(TOLERANCE / Math.max(this.#pixels.perX, this.#pixels.perY));
    this.#find(outlines.tree.length - 1, 0, most);
  }

  /** Undefined if the outline is shown only as dots, or none of its lines and polygons is near the view. */
  sketch(outline: number): Sketch | undefined {
    if (this.#isScattered(outline)) return undefined;
    const { firstPaths, kinds, pathBoxes } = this.#outlines;
    const polygons: Path[][] = [];
    const lines: Path[] = [];
    for (let path = firstPaths[outline] ?? 0; path < (firstPaths[outline + 1] ?? 0); path++) {
      const kind = kinds[path];
      if (kind === PATH.point || !this.#isNear(pathBoxes, path)) continue;
      const pixels = this.#inPixels(path);
      if (kind === PATH.line) lines.push(pixels);
      else if (kind === PATH.outer) polygons.push([pixels]);
      else polygons.at(-1)?.push(pixels);
    }
    return polygons.length + lines.length > 0 ? { polygons, lines } : undefined;
  }

  /** Visits each part of an outline that is shown as a dot. Its position is in steps, and may be outside the view. */
  partDots(outline: number, visit: (x: number, y: number, path: number) => void): void {
    const { firstPaths, kinds, pathBoxes } = this.#outlines;
    const isScattered = this.#isScattered(outline);
    for (let path = firstPaths[outline] ?? 0; path < (firstPaths[outline + 1] ?? 0); path++) {
      const isDot = isScattered ? kinds[path] !== PATH.hole : kinds[path] === PATH.point;
      if (!isDot) continue;
      const x = ((pathBoxes[4 * path] ?? 0) + (pathBoxes[4 * path + 2] ?? 0)) / 2;
      const y = ((pathBoxes[4 * path + 1] ?? 0) + (pathBoxes[4 * path + 3] ?? 0)) / 2;
      visit(x, y, path);
    }
  }

  /** The distance around an outline's box, in pixels. */
  girth(outline: number): number {
    const [minX = 0, minY = 0, maxX = 0, maxY = 0] =
      this.#outlines.tree[0]?.boxes.subarray(4 * outline) ?? [];
    return 2 * ((maxX - minX) * this.#pixels.perX + (maxY - minY) * this.#pixels.perY);
  }

  #isScattered(outline: number): boolean {
    return (this.#outlines.largestPaths[outline] ?? 0) < this.#smallest;
  }

  #find(height: number, node: number, most: number): void {
    const level = this.#outlines.tree[height];
    if (!level || node >= level.largest.length || this.numbers.length >= most) return;
    if ((level.largest[node] ?? 0) < this.#smallest || !this.#isNear(level.boxes, node)) return;
    if (height === 0) return void this.numbers.push(node);
    for (let child = 0; child < TREE_BRANCHING; child++)
      this.#find(height - 1, node * TREE_BRANCHING + child, most);
  }

  #isNear(boxes: Int32Array, box: number): boolean {
    const pixels = this.#pixels;
    const southWest = this.#beyond(
      across(pixels, boxes[4 * box] ?? 0),
      down(pixels, boxes[4 * box + 1] ?? 0),
    );
    const northEast = this.#beyond(
      across(pixels, boxes[4 * box + 2] ?? 0),
      down(pixels, boxes[4 * box + 3] ?? 0),
    );
    return (southWest & northEast) === 0;
  }

  #beyond(x: number, y: number): number {
    const margin = this.#margin;
    let sides = 0;
    if (x < -margin) sides |= BEYOND.left;
    else if (x > this.#pixels.columns + margin) sides |= BEYOND.right;
    if (y < -margin) sides |= BEYOND.top;
    else if (y > this.#pixels.rows + margin) sides |= BEYOND.bottom;
    return sides;
  }

  #inPixels(path: number): Path {
    const { vertices, ranks, firstVertices } = this.#outlines;
    const pixels = this.#pixels;
    const leastRank = this.#leastRank;
    const kept: number[] = [];
    let lastSides = 0;
    let sidesBefore = 0;
    for (let vertex = firstVertices[path] ?? 0, end = firstVertices[path + 1] ?? 0; vertex < end; vertex++) {
      if ((ranks[vertex] ?? 0) < leastRank) continue;
      const x = snap(across(pixels, vertices[2 * vertex] ?? 0));
      const y = snap(down(pixels, vertices[2 * vertex + 1] ?? 0));
      const sides = this.#beyond(x, y);
      // Of three vertices in a row beyond the same side, the middle one changes nothing that can be seen.
      if ((sides & lastSides & sidesBefore) !== 0) {
        kept[kept.length - 2] = x;
        kept[kept.length - 1] = y;
      } else {
        kept.push(x, y);
        sidesBefore = lastSides;
      }
      lastSides = sides;
    }
    return kept;
  }
}
