// Douglas and Peucker's simplification, done once for every scale. Each vertex is given the tolerance at which
// it would be dropped, so a tile simplifies a path by skipping vertices, and all tiles of one scale skip the same.
import { LARGEST_CLASS, sizeClass } from './outlines.ts';

/**
 * A spiral or a zigzag splits next to its end every time, which would take time in the square of its vertices.
 * Beyond this depth a stretch is split in the middle instead. That keeps more vertices, and is no less accurate.
 */
const DEEPEST_FREE_SPLIT = 32;

/** The rank of each vertex of a path (x, y, x, y...). Its two ends are always kept. */
export function rankVertices(path: Int32Array): Uint8Array {
  const ranks = new Uint8Array(path.length / 2).fill(LARGEST_CLASS);
  rankBetween(path, ranks, 0, ranks.length - 1, 0);
  return ranks;
}

function rankBetween(path: Int32Array, ranks: Uint8Array, first: number, last: number, depth: number): void {
  if (last - first < 2) return;
  const startX = path[2 * first] ?? 0;
  const startY = path[2 * first + 1] ?? 0;
  const dx = (path[2 * last] ?? 0) - startX;
  const dy = (path[2 * last + 1] ?? 0) - startY;
  const perSquared = 1 / (dx * dx + dy * dy || 1);

  // Find the vertex that lies furthest from the straight edge between the ends.
  const middle = (first + last) >> 1;
  let furthest = middle;
  let greatest = 0;
  for (let vertex = first + 1; vertex < last; vertex++) {
    const x = (path[2 * vertex] ?? 0) - startX;
    const y = (path[2 * vertex + 1] ?? 0) - startY;
    const along = Math.max(0, Math.min(1, (x * dx + y * dy) * perSquared));
    const squared = (x - along * dx) * (x - along * dx) + (y - along * dy) * (y - along * dy);
    if (squared <= greatest) continue;
    greatest = squared;
    furthest = vertex;
  }

  // A vertex is kept only while both the ends that it was measured from are.
  const split = depth < DEEPEST_FREE_SPLIT ? furthest : middle;
  ranks[split] = Math.min(sizeClass(Math.sqrt(greatest)), ranks[first] ?? 0, ranks[last] ?? 0);
  rankBetween(path, ranks, first, split, depth + 1);
  rankBetween(path, ranks, split, last, depth + 1);
}
