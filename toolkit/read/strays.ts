// Finds the rows of a local table that lie far from all the rest, as a mistyped figure or grid letter puts them.
import type { Position } from '../../core/geo/position.ts';

export interface Strays {
  readonly count: number;
  /** The uid of one that anyone may see. */
  readonly example?: string;
}

interface Cell {
  readonly position: Position;
  count: number;
  example?: string;
}

export const STRAY_KM = 200;
/** A table is local if this share of it lies within `LOCAL_KM` of its busiest cell. */
const LOCAL_SHARE = 0.8;
const LOCAL_KM = 100;
const CELLS_TO_A_DEGREE = 4;
const CELLS_ROUND_THE_WORLD = 360 * CELLS_TO_A_DEGREE;
/** The length of a degree at Britain's latitudes. */
const DEGREE_KM = { east: 66, north: 111 };

/** Counts positions by the cell that they lie in, so that it need not keep them all. */
export class StrayTally {
  readonly #cells = new Map<number, Cell>();

  add(position: Position, uid: string | undefined): void {
    const [x, y] = position;
    const key = Math.floor(y * CELLS_TO_A_DEGREE) * CELLS_ROUND_THE_WORLD + Math.floor(x * CELLS_TO_A_DEGREE);
    const cell = this.#cells.get(key) ?? { position, count: 0 };
    if (cell.count === 0) this.#cells.set(key, cell);
    cell.count++;
    cell.example ??= uid;
  }

  get strays(): Strays | undefined {
    const cells = [...this.#cells.values()].sort((a, b) => b.count - a.count);
    const [busiest] = cells;
    if (!busiest) return undefined;
    const beyond = (km: number): Cell[] => cells.filter((cell) => kmBetween(cell, busiest) > km);
    const far = beyond(STRAY_KM);
    const [count, outside] = [total(far), total(beyond(LOCAL_KM))];
    const isLocal = total(cells) - outside >= total(cells) * LOCAL_SHARE;
    // A table that only thins out with distance has more rows on the way than far off.
    const hasGap = outside - count < count;
    return isLocal && hasGap ? { count, example: far.find(({ example }) => example)?.example } : undefined;
  }
}

function total(cells: readonly Cell[]): number {
  return cells.reduce((sum, { count }) => sum + count, 0);
}

function kmBetween({ position: a }: Cell, { position: b }: Cell): number {
  return Math.hypot((a[0] - b[0]) * DEGREE_KM.east, (a[1] - b[1]) * DEGREE_KM.north);
}
