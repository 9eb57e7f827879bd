// Outlines, such as coasts and records' extents: how they are stored, and how they become paths in pixels.
import type { Position } from '../../core/geo/position.ts';
import { across, down, type Lattice } from './view.ts';

/** Closed outlines in an index's steps, in arrays that workers share. */
export interface Rings {
  /** x, y, x, y... */
  readonly vertices: Int32Array;
  /** Where each ring starts in `vertices`, and then where the last ends. */
  readonly starts: Uint32Array;
  /** minX, minY, maxX and maxY of each ring. */
  readonly boxes: Int32Array;
}

/** x, y, x, y... in pixels. */
export type Path = readonly number[];

export function sharedMemory(bytes: number): SharedArrayBuffer {
  return new SharedArrayBuffer(bytes);
}

/** Each ring is x, y, x, y... in steps. */
export function packRings(rings: readonly (readonly number[])[]): Rings {
  const length = rings.reduce((sum, ring) => sum + ring.length, 0);
  const vertices = new Int32Array(sharedMemory(4 * length));
  const starts = new Uint32Array(sharedMemory(4 * (rings.length + 1)));
  const boxes = new Int32Array(sharedMemory(16 * rings.length));
  let end = 0;
  for (const [number, ring] of rings.entries()) {
    let minX = Infinity;
    let minY = Infinity;
    let maxX = -Infinity;
    let maxY = -Infinity;
    for (let at = 0; at < ring.length; at += 2) {
      const x = Math.round(ring[at] ?? 0);
      const y = Math.round(ring[at + 1] ?? 0);
      vertices[end] = x;
      vertices[end + 1] = y;
      end += 2;
      minX = Math.min(minX, x);
      minY = Math.min(minY, y);
      maxX = Math.max(maxX, x);
      maxY = Math.max(maxY, y);
    }
    boxes.set([minX, minY, maxX, maxY], 4 * number);
    starts[number + 1] = end;
  }
  return { vertices, starts, boxes };
}

/** The rings that come within `margin` cells of a lattice and are at least `smallest` cells wide or high. */
export function ringsInView({ boxes }: Rings, lattice: Lattice, margin: number, smallest: number): number[] {
  const found = [];
  for (let at = 0; at < boxes.length; at += 4) {
    const left = across(lattice, boxes[at] ?? 0);
    const right = across(lattice, boxes[at + 2] ?? 0);
    if (right < -margin || left > lattice.columns + margin) continue;
    const bottom = down(lattice, boxes[at + 1] ?? 0);
    const top = down(lattice, boxes[at + 3] ?? 0);
    if (bottom < -margin || top > lattice.rows + margin) continue;
    if (snap(Math.max(right - left, bottom - top)) >= smallest) found.push(at / 4);
  }
  return found;
}

/** A ring in pixels, without vertices that are too close to tell apart. */
export function pathOf({ vertices, starts }: Rings, ring: number, lattice: Lattice): Path {
  const path = [];
  let lastX = Infinity;
  let lastY = Infinity;
  for (let at = starts[ring] ?? 0, end = starts[ring + 1] ?? 0; at < end; at += 2) {
    const x = snap(across(lattice, vertices[at] ?? 0));
    const y = snap(down(lattice, vertices[at + 1] ?? 0));
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
    path.push(x, y);
    lastX = x;
    lastY = y;
  }
  return path;
}

/** To a sixteenth of a pixel. Sums of these are exact, so an edge is drawn the same in every tile it crosses. */
export function snap(pixels: number): number {
  return Math.floor(pixels * 16 + 0.5) / 16;
}

export function positionsOf(path: Path): Position[] {
  return Array.from({ length: path.length / 2 }, (_, at) => [path[2 * at] ?? 0, path[2 * at + 1] ?? 0]);
}

/** A position is inside a path if a line drawn east from it crosses the path an odd number of times. */
export function pathHolds(path: Path, [x, y]: Position): boolean {
  const corners = positionsOf(path);
  const crossings = corners.filter(([ax, ay], at) => {
    const [bx, by] = corners.at(at - 1) ?? [ax, ay];
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return crossings.length % 2 === 1;
}
