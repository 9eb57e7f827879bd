import type { Box } from '../core/geo/box.ts';
import { extentIn, type Footprint } from '../core/geo/shape.ts';
import type { Steps } from '../core/steps.ts';

const ROWS_PER_STEP = 512;

/**
 * Every record's box in one system, packed four numbers to a row. One pass over it answers any area exactly,
 * and gives the bounds of any set of matches, without a record being parsed.
 */
export class Extents {
  readonly crs: Box['crs'];
  #numbers: Float64Array;
  #length: number;

  constructor(crs: Box['crs'], stored = new ArrayBuffer(0)) {
    this.crs = crs;
    this.#numbers = new Float64Array(stored);
    this.#length = this.#numbers.length;
  }

  get packed(): Float64Array {
    return this.#numbers.subarray(0, this.#length);
  }

  add(footprint: Footprint): void {
    if (this.#length === this.#numbers.length) {
      const grown = new Float64Array(this.#length * 2 + 4096);
      grown.set(this.#numbers);
      this.#numbers = grown;
    }
    const box = extentIn(footprint, this.crs);
    // NaN fails every comparison, so a row with no box is in no area.
    this.#numbers[this.#length++] = box?.minX ?? NaN;
    this.#numbers[this.#length++] = box?.minY ?? NaN;
    this.#numbers[this.#length++] = box?.maxX ?? NaN;
    this.#numbers[this.#length++] = box?.maxY ?? NaN;
  }

  has(row: number): boolean {
    return !Number.isNaN(this.#at(row, 0));
  }

  /** Visits each row whose box overlaps an area's. */
  *eachOverlapping(area: Box, visit: (row: number, box: Box) => void): Steps<void> {
    for (let row = 0; row * 4 < this.#length; row++) {
      if (row % ROWS_PER_STEP === 0) yield;
      const [minX, maxX] = [this.#at(row, 0), this.#at(row, 2)];
      if (!(minX <= area.maxX && maxX >= area.minX)) continue;
      const [minY, maxY] = [this.#at(row, 1), this.#at(row, 3)];
      if (minY <= area.maxY && maxY >= area.minY) visit(row, { minX, minY, maxX, maxY, crs: this.crs });
    }
  }

  around(rows: Iterable<number>): Box | undefined {
    let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const row of rows) {
      if (!this.has(row)) continue;
      minX = Math.min(minX, this.#at(row, 0));
      minY = Math.min(minY, this.#at(row, 1));
      maxX = Math.max(maxX, this.#at(row, 2));
      maxY = Math.max(maxY, this.#at(row, 3));
    }
    return minX <= maxX ? { minX, minY, maxX, maxY, crs: this.crs } : undefined;
  }

  #at(row: number, side: number): number {
    return this.#numbers[row * 4 + side] ?? NaN;
  }
}
