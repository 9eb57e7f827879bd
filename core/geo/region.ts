// All that lies within some distance of a figure. The buffer is never made into a polygon, so its curves are exact.
import { centreOf, halvesOf, isPoint, padded, type Extent } from './box.ts';
import { Figure } from './figure.ts';
import type { Position } from './position.ts';
import { rimOf } from './rim.ts';
import { along, lengthOf, segmentBetween, squaredDistanceTo, type Segment } from './segment.ts';

/** Where a box lies. `unsure` means that only a closer look at what is in the box can tell. */
export type Placing = 'inside' | 'outside' | 'unsure';

/** Outlines are kept to the centimetre, so one that strays no more than this outside a region is still within it. */
const SLACK_METRES = 0.02;
/** Rounding in the arithmetic must not put a point on an edge outside it. */
const ROUNDING_METRES = 1e-6;

const QUARTERINGS = 8;

export class Region {
  readonly figure: Figure;
  readonly #buffer: number;
  readonly #slack: number;
  /** How near to the figure something must come to touch the region. */
  readonly #reach: number;
  #rim: Figure | undefined;

  /** `buffer` is in the plane's units, and `metre` is about how many of those make a metre. */
  constructor(figure: Figure, buffer: number, metre: number) {
    this.figure = figure;
    this.#buffer = buffer;
    this.#slack = SLACK_METRES * metre;
    this.#reach = buffer + ROUNDING_METRES * metre;
  }

  /** A quick look, which settles every point and most boxes that are clear of the region's edge. */
  place(box: Extent): Placing {
    const { edges } = this.figure;
    const centre = centreOf(box);
    const hasEdgeIn = (area: Extent): boolean => edges.some(area, () => true);
    if (this.figure.contains(centre) && (isPoint(box) || !hasEdgeIn(box))) return 'inside';
    const toCorner = Math.hypot(box.maxX - box.minX, box.maxY - box.minY) / 2;
    if (toCorner < this.#reach && edges.reaches(segmentBetween(centre), this.#reach - toCorner))
      return 'inside';
    return isPoint(box) || !hasEdgeIn(padded(box, this.#reach)) ? 'outside' : 'unsure';
  }

  touches(other: Figure): boolean {
    return this.figure.reaches(other, this.#reach);
  }

  /** Whether all of another figure lies in the region. It may run along the region's edge. */
  covers(other: Figure): boolean {
    if (other.someSegment((segment) => this.#strays(segment))) return false;
    if (other.parts.polygons.length === 0 || this.#isOneRing()) return true;
    // Its outline is inside, but may go right round a gap in the region. The rim runs just within every gap.
    return !this.#hasGapIn(other, other.extent, this.#buffer > 0 ? QUARTERINGS : 0);
  }

  /** The rim of an intricate region is long, so cells that plainly hold no gap are first ruled out without it. */
  #hasGapIn(other: Figure, cell: Extent, quarterings: number): boolean {
    const isClearOfOther = !other.edges.some(cell, () => true) && !other.contains(centreOf(cell));
    if (isClearOfOther || this.place(cell) === 'inside') return false;
    if (quarterings > 0 && cell.maxX - cell.minX + cell.maxY - cell.minY > this.#buffer / 4) {
      return halvesOf(cell)
        .flatMap(halvesOf)
        .some((quarter) => this.#hasGapIn(other, quarter, quarterings - 1));
    }
    this.#rim ??= new Figure(rimOf(this.figure.parts, this.#buffer + 2 * this.#slack));
    return this.#rim.edges.some(cell, (segment) => this.#strays(segment, other));
  }

  /** A lone ring with no buffer has no gaps. */
  #isOneRing(): boolean {
    const { polygons, lines } = this.figure.parts;
    return this.#buffer === 0 && lines.length === 0 && polygons.length === 1 && polygons[0]?.length === 1;
  }

  /**
   * Whether some position on a segment is outside the region and, if `within` is given, inside that figure.
   * A segment that cannot be settled whole is halved.
   */
  #strays(segment: Segment, within?: Figure): boolean {
    const { edges } = this.figure;
    const middle = along(segment, 0.5);
    const reach = this.#buffer + this.#slack;
    const isInside = this.figure.contains(middle);
    if (isInside && !edges.reaches(segment, 0)) return false;
    // Most segments in a wide buffer are well inside it, and the first edge that shows so is enough.
    const spare = reach - lengthOf(segment) / 2;
    if (spare > 0 && edges.reaches(segmentBetween(middle), spare)) return false;
    const counts = within?.contains(middle) ?? true;
    if (!counts && !within?.edges.reaches(segment, 0)) return false;

    // If both ends are near enough to one edge, then so is everything between them.
    const near = edges.nearest(segmentBetween(middle), reach)?.edge;
    const ends: Position[] = [along(segment, 0), along(segment, 1)];
    if (near && ends.every(([x, y]) => squaredDistanceTo(near, x, y) <= reach * reach)) return false;
    if (counts && !isInside && !near) return true;
    if (lengthOf(segment) <= this.#slack) return false;
    return ends.some((end) => this.#strays(segmentBetween(end, middle), within));
  }
}
