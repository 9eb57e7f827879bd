// Cuts rings and lines down to a square, for vector tiles.

export type Vertex = [x: number, y: number];

/** One side of the square: the axis that it crosses, where, and in which direction the inside lies. */
interface Side {
  readonly axis: 0 | 1;
  readonly edge: number;
  readonly inwards: 1 | -1;
}

/** Sutherland and Hodgman's clipping. */
export function clipRing(ring: Vertex[], least: number, most: number): Vertex[] {
  return sidesCrossed(ring, least, most).reduce(ringWithin, ring);
}

/** The stretches of a line that lie in the square. */
export function clipLine(line: Vertex[], least: number, most: number): Vertex[][] {
  return sidesCrossed(line, least, most).reduce(
    (stretches, side) => stretches.flatMap((stretch) => lineWithin(stretch, side)),
    [line],
  );
}

function sidesCrossed(path: readonly Vertex[], least: number, most: number): Side[] {
  const sides = ([0, 1] as const).flatMap((axis): Side[] => [
    { axis, edge: least, inwards: 1 },
    { axis, edge: most, inwards: -1 },
  ]);
  return sides.filter((side) => path.some((vertex) => depthIn(side, vertex) < 0));
}

function ringWithin(ring: readonly Vertex[], side: Side): Vertex[] {
  return ring.flatMap((to, at) => partWithin(ring.at(at - 1) ?? to, to, side));
}

function lineWithin(line: readonly Vertex[], side: Side): Vertex[][] {
  const stretches: Vertex[][] = [[]];
  for (const [at, to] of line.entries()) {
    stretches.at(-1)?.push(...partWithin(line[at - 1] ?? to, to, side));
    if (depthIn(side, to) < 0) stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

/** What one edge adds to a clipped path: where it crosses the side, if it does, and its end, if that is inside. */
function partWithin(from: Vertex, to: Vertex, side: Side): Vertex[] {
  const before = depthIn(side, from);
  const after = depthIn(side, to);
  const share = before / (before - after);
  const crossing: Vertex = [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
  return [...(before * after < 0 ? [crossing] : []), ...(after >= 0 ? [to] : [])];
}

function depthIn({ axis, edge, inwards }: Side, vertex: Vertex): number {
  return (vertex[axis] - edge) * inwards;
}
