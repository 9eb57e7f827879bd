import type { Path } from '../geometry/rings.ts';
import type { Mask } from './picture.ts';

const SOLID = 255;
/** How much of its reach a fine line loses for each pixel that it runs past the end of a segment. */
const TAPER = 0.6;

/** Draws an anti-aliased line along a path. Overlaps do not darken, so the order of paths does not matter. */
export function stroke(mask: Mask, path: Path, lineWidth: number, ends: 'open' | 'closed' = 'closed'): void {
  const reach = lineWidth / 2 + 0.5;
  for (let at = ends === 'closed' ? 0 : 2; at < path.length; at += 2) {
    const before = (at === 0 ? path.length : at) - 2;
    strokeSegment(mask, path[before] ?? 0, path[before + 1] ?? 0, path[at] ?? 0, path[at + 1] ?? 0, reach);
  }
}

/**
 * Draws an open path as `stroke` does, in about half the time, but with rougher ends to its segments. That shows
 * only in a line of more than a pixel or two.
 */
export function strokeFinely(mask: Mask, path: Path, lineWidth: number): void {
  const { width, height, cover } = mask;
  const reach = lineWidth / 2 + 0.5;
  for (let at = 2; at < path.length; at += 2) {
    // Each segment is walked along the axis on which it is longer. `u` is that axis, and `v` the other.
    const dx = (path[at] ?? 0) - (path[at - 2] ?? 0);
    const dy = (path[at + 1] ?? 0) - (path[at - 1] ?? 0);
    const isLevel = Math.abs(dx) >= Math.abs(dy);
    const startU = path[isLevel ? at - 2 : at - 1] ?? 0;
    const startV = path[isLevel ? at - 1 : at - 2] ?? 0;
    const lengthU = isLevel ? dx : dy;
    const slope = lengthU === 0 ? 0 : (isLevel ? dy : dx) / lengthU;
    const endU = (isLevel ? width : height) - 1;
    const endV = (isLevel ? height : width) - 1;
    const strideU = isLevel ? 1 : width;
    const strideV = isLevel ? width : 1;

    // A sloping line is thicker along `v` than it is straight across.
    const stretch = Math.sqrt(1 + slope * slope);
    const inkPerPixel = SOLID / stretch;
    const back = lengthU < 0 ? lengthU : 0;
    const ahead = lengthU < 0 ? 0 : lengthU;
    const first = Math.floor(startU + back);
    const last = Math.floor(startU + ahead);
    if (first > endU) continue;
    // The whole part is kept out of the arithmetic, so that the ink does not depend on where the tile starts.
    const wholeV = Math.floor(startV);
    const fractionV = startV - wholeV;
    const fullInk = reach * SOLID;
    for (let u = first > 0 ? first | 0 : 0; u <= last && u <= endU; u++) {
      const fromStart = u + 0.5 - startU;
      const along = fromStart < back ? back : fromStart > ahead ? ahead : fromStart;
      const crossing = fractionV + along * slope;
      const step = Math.floor(crossing);
      const middle = wholeV + step;
      if (middle < -1 || middle > endV + 1) continue;

      // The line inks the pixel that it passes through and the one to either side. Beyond either end it tapers, so
      // that a sharp corner does not grow a spike.
      const v = middle | 0;
      const pixel = u * strideU + v * strideV;
      const peak = fullInk - TAPER * SOLID * Math.abs(fromStart - along);
      const offCentre = (crossing - step - 0.5) * inkPerPixel;
      if (v > 0) darken(cover, pixel - strideV, (peak - inkPerPixel - offCentre) | 0);
      if (v >= 0 && v <= endV) darken(cover, pixel, (peak - Math.abs(offCentre)) | 0);
      if (v < endV) darken(cover, pixel + strideV, (peak - inkPerPixel + offCentre) | 0);
    }
  }
}

/**
 * Raises a pixel's cover to some ink, up to solid. It does not branch, because a processor cannot foresee which is
 * the greater: `n >> 31` has every bit set if `n` is negative, and none if it is not.
 */
function darken(cover: Uint8Array, pixel: number, ink: number): void {
  const before = cover[pixel] ?? 0;
  const gain = ink - before;
  const greater = before + (gain & ~(gain >> 31));
  cover[pixel] = greater | ((SOLID - greater) >> 31);
}

/** Moves a path whose sides are all upright or level onto pixel centres, where its line is sharp. */
export function sharpened(path: Path): Path {
  const isSquare = path.every(
    (x, at) => at < 2 || at % 2 === 1 || x === path[at - 2] || path[at + 1] === path[at - 1],
  );
  return isSquare ? path.map((value) => Math.floor(value) + 0.5) : path;
}

/** Inks each pixel whose centre is within `reach` of a segment. Most of an outline's time is spent here. */
function strokeSegment(mask: Mask, ax: number, ay: number, bx: number, by: number, reach: number): void {
  const { width, height, cover } = mask;
  const west = Math.max(0, Math.ceil(Math.min(ax, bx) - reach - 0.5));
  const east = Math.min(width - 1, Math.floor(Math.max(ax, bx) + reach - 0.5));
  const north = Math.max(0, Math.ceil(Math.min(ay, by) - reach - 0.5));
  const south = Math.min(height - 1, Math.floor(Math.max(ay, by) + reach - 0.5));
  if (west > east || north > south) return;
  const dx = bx - ax;
  const dy = by - ay;
  const squared = dx * dx + dy * dy;
  const perSquared = 1 / (squared || 1);
  // How far the line moves from one row to the next, and how far to either side of it its ink can lie in a row.
  const slope = dy === 0 ? 0 : dx / dy;
  const spread = dy === 0 ? Infinity : (reach * Math.sqrt(squared)) / Math.abs(dy);

  // `| 0` tells the compiler that these are whole numbers, and comparisons are quicker here than Math.min.
  for (let y = north | 0; y <= south; y++) {
    const fromY = y + 0.5 - ay;
    const crossing = ax + fromY * slope - 0.5;
    const first = crossing - spread > west ? Math.ceil(crossing - spread) : west;
    const last = crossing + spread < east ? crossing + spread : east;
    if (first > last) continue;
    const row = y * width;
    for (let x = first | 0; x <= last; x++) {
      const before = cover[row + x] ?? 0;
      if (before === SOLID) continue;
      const fromX = x + 0.5 - ax;
      const share = (fromX * dx + fromY * dy) * perSquared;
      const along = share < 0 ? 0 : share > 1 ? 1 : share;
      const offX = fromX - along * dx;
      const offY = fromY - along * dy;
      const ink = (reach - Math.sqrt(offX * offX + offY * offY)) * SOLID;
      if (ink > before) cover[row + x] = ink < SOLID ? ink : SOLID;
    }
  }
}
