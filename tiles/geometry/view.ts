// Converts between the ground and an image. Positions on the ground are in steps, the whole-number units of
// about a centimetre that projection.ts defines.
import type { Extent } from '../../core/geo/box.ts';
import { PROJECTIONS, type ProjectionName } from './projection.ts';

/** What an image shows. Plain data, so that it can go to a worker. */
export interface View {
  readonly projection: ProjectionName;
  readonly box: Extent;
  readonly width: number;
  readonly height: number;
  /** Pixels to a CSS pixel: 2 on a HiDPI screen. */
  readonly scale: number;
}

/** Columns and rows of cells laid over a map, measured in an index's steps. Rows run southwards. */
export interface Lattice {
  readonly left: number;
  readonly top: number;
  /** Cells to a step. */
  readonly perX: number;
  readonly perY: number;
  readonly columns: number;
  readonly rows: number;
}

/** Puts a point that is exactly on a cell's edge in the same cell, however a tile's arithmetic rounds. */
export const NUDGE = 1e-6;

/** A view's pixels, and `margin` more on every side for symbols that reach in from outside. */
export function pixelLattice({ projection, box, width, height }: View, margin = 0): Lattice {
  const { steps } = PROJECTIONS[projection];
  const perX = width / ((box.maxX - box.minX) * steps);
  const perY = height / ((box.maxY - box.minY) * steps);
  return {
    left: box.minX * steps - margin / perX,
    top: box.maxY * steps + margin / perY,
    perX,
    perY,
    columns: width + 2 * margin,
    rows: height + 2 * margin,
  };
}

/** How many cells from the left edge a position lies, with the fraction. */
export function across({ left, perX }: Lattice, x: number): number {
  return (x - left) * perX + NUDGE;
}

export function down({ top, perY }: Lattice, y: number): number {
  return (top - y) * perY + NUDGE;
}

/** Ground metres to a CSS pixel. */
export function groundResolution({ projection, box, width, height, scale }: View): number {
  const pixelArea = ((box.maxX - box.minX) / width) * ((box.maxY - box.minY) / height);
  return Math.sqrt(pixelArea) * PROJECTIONS[projection].metresPerUnit * scale;
}

/**
 * The nearest of a fixed ladder of sizes, eight to a doubling. Whatever depends on the scale of a map goes
 * through this, so that tiles whose boxes were rounded differently still agree.
 */
export function onLadder(size: number): number {
  return 2 ** (Math.round(Math.log2(size) * 8) / 8);
}

/** For an image that is not a map, such as a legend. */
export function imageView({ width, height }: Pick<View, 'width' | 'height'>, scale: number): View {
  return {
    projection: 'BRITISH_GRID',
    box: { minX: 0, minY: 0, maxX: width, maxY: height },
    width,
    height,
    scale,
  };
}
