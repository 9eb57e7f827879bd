// Remembers what has been drawn where on a sheet, as a raster of small cells, so that labels can keep clear of it.
import type { Extent } from '../../../core/geo/box.ts';
import { positionsOf, type Parts } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import { clipLine } from '../../../tiles/geometry/clip.ts';

/** What may be in a cell. Each is one bit. */
export const INK = { symbol: 1, label: 2, leader: 4, line: 8 } as const;

export class Occupancy {
  readonly #cellsPerMm: number;
  readonly #columns: number;
  readonly #rows: number;
  readonly #cells: Uint8Array;

  constructor(width: number, height: number, cellsPerMm: number) {
    this.#cellsPerMm = cellsPerMm;
    this.#columns = Math.ceil(width * this.#cellsPerMm);
    this.#rows = Math.ceil(height * this.#cellsPerMm);
    this.#cells = new Uint8Array(this.#columns * this.#rows);
  }

  fill(box: Extent, ink: number): void {
    const { left, right, top, bottom } = this.#cellsOf(box);
    for (let row = top; row <= bottom; row++) {
      for (let at = row * this.#columns + left; at <= row * this.#columns + right; at++)
        this.#cells[at] = (this.#cells[at] ?? 0) | ink;
    }
  }

  /** The line is two cells thick, so that another cannot slip through it on the diagonal. */
  stroke(from: Position, to: Position, ink: number): void {
    const half = 0.5 / this.#cellsPerMm;
    this.#walk(from, to, (x, y) => {
      this.fill({ minX: x - half, minY: y - half, maxX: x + half, maxY: y + half }, ink);
    });
  }

  /** Draws the parts of some lines and rings that are on the sheet. An edge may run for metres beyond it. */
  strokeAll({ lines, polygons }: Parts, ink: number): void {
    const side = Math.max(this.#columns, this.#rows) / this.#cellsPerMm;
    const paths = [...lines, ...polygons.flat()].flatMap((path) => clipLine(positionsOf(path), 0, side));
    for (const path of paths) path.forEach((to, at) => this.stroke(path[at - 1] ?? to, to, ink));
  }

  /** Whether any of some inks is in a box. */
  holds(box: Extent, inks: number): boolean {
    const { left, right, top, bottom } = this.#cellsOf(box);
    for (let row = top; row <= bottom; row++) {
      for (let at = row * this.#columns + left; at <= row * this.#columns + right; at++)
        if ((this.#cells[at] ?? 0) & inks) return true;
    }
    return false;
  }

  /** How many millimetres of a line run over an ink. */
  lengthOver(from: Position, to: Position, ink: number): number {
    let steps = 0;
    this.#walk(from, to, (x, y) => {
      const at = Math.floor(y * this.#cellsPerMm) * this.#columns + Math.floor(x * this.#cellsPerMm);
      if ((this.#cells[at] ?? 0) & ink) steps++;
    });
    return steps / this.#cellsPerMm;
  }

  #cellsOf({ minX, minY, maxX, maxY }: Extent): Record<'left' | 'right' | 'top' | 'bottom', number> {
    return {
      left: Math.max(0, Math.floor(minX * this.#cellsPerMm)),
      right: Math.min(this.#columns - 1, Math.floor(maxX * this.#cellsPerMm)),
      top: Math.max(0, Math.floor(minY * this.#cellsPerMm)),
      bottom: Math.min(this.#rows - 1, Math.floor(maxY * this.#cellsPerMm)),
    };
  }

  #walk([x, y]: Position, [endX, endY]: Position, visit: (x: number, y: number) => void): void {
    const steps = Math.ceil(Math.hypot(endX - x, endY - y) * this.#cellsPerMm) || 1;
    for (let step = 0; step <= steps; step++)
      visit(x + ((endX - x) * step) / steps, y + ((endY - y) * step) / steps);
  }
}

export function around([x, y]: Position, reach: number): Extent {
  return { minX: x - reach, minY: y - reach, maxX: x + reach, maxY: y + reach };
}
