import type { Path } from '../geometry/rings.ts';
import type { Mask } from './picture.ts';

/** Draws an anti-aliased line along a path. Overlaps do not darken, so the order of paths does not matter. */
export function stroke(mask: Mask, path: Path, lineWidth: number, ends: 'open' | 'closed' = 'closed'): void {
  const reach = lineWidth / 2 + 0.5;
  for (let at = ends === 'closed' ? 0 : 2; at < path.length; at += 2) {
    const before = (at === 0 ? path.length : at) - 2;
    strokeSegment(mask, path[before] ?? 0, path[before + 1] ?? 0, path[at] ?? 0, path[at + 1] ?? 0, reach);
  }
}

/** Moves a path whose sides are all upright or level onto pixel centres, where its line is sharp. */
export function sharpened(path: Path): Path {
  const isSquare = path.every(
    (x, at) => at < 2 || at % 2 === 1 || x === path[at - 2] || path[at + 1] === path[at - 1],
  );
  return isSquare ? path.map((value) => Math.floor(value) + 0.5) : path;
}

function strokeSegment(mask: Mask, ax: number, ay: number, bx: number, by: number, reach: number): void {
  const { width, height, cover } = mask;
  const west = Math.max(0, Math.floor(Math.min(ax, bx) - reach));
  const east = Math.min(width - 1, Math.floor(Math.max(ax, bx) + reach));
  if (west > east) return;
  const north = Math.max(0, Math.floor(Math.min(ay, by) - reach));
  const south = Math.min(height - 1, Math.floor(Math.max(ay, by) + reach));
  const dx = bx - ax;
  const dy = by - ay;
  const squared = dx * dx + dy * dy;
  // How far to either side of the line's crossing of a row its ink can lie.
  const spread = dy === 0 ? Infinity : (reach * Math.sqrt(squared)) / Math.abs(dy) + 1;

  for (let y = north; y <= south; y++) {
    const fromY = y + 0.5 - ay;
    const crossing = dy === 0 ? ax : ax + (fromY * dx) / dy;
    const last = Math.min(east, crossing + spread);
    for (let x = Math.max(west, Math.floor(crossing - spread)); x <= last; x++) {
      const fromX = x + 0.5 - ax;
      const along = Math.max(0, Math.min(1, (fromX * dx + fromY * dy) / (squared || 1)));
      const distance = Math.sqrt((fromX - along * dx) ** 2 + (fromY - along * dy) ** 2);
      const ink = Math.min(1, reach - distance) * 255;
      if (ink > (cover[y * width + x] ?? 0)) cover[y * width + x] = ink;
    }
  }
}
