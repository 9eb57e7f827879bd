// The lines that run at a fixed distance outside some parts. Their buffer's boundary, and so the boundary of every
// gap in that buffer, is made of stretches of these lines. Other stretches lie inside the buffer.
import { NO_PARTS, pathOf, positionsOf, rewound, vertexCount, type Parts } from './parts.ts';
import type { Position } from './position.ts';

const FULL_TURN = 2 * Math.PI;
/** The most steps in which a whole circle is followed. Parts with many vertices get fewer, to bound the work. */
const CIRCLE_STEPS = 128;
const STEPS_IN_ALL = 100_000;

export function rimOf(parts: Parts, distance: number): Parts {
  const stepAngle = FULL_TURN / Math.max(4, Math.min(CIRCLE_STEPS, STEPS_IN_ALL / vertexCount(parts)));
  // Each part becomes a loop with the outside on its right. For a line, that is to its end and back.
  const loops = [
    ...positionsOf(parts.points).map((point) => [point]),
    ...parts.lines.map(positionsOf).map((line) => [...line, ...line.toReversed()]),
    ...parts.polygons.flatMap(rewound).map(positionsOf),
  ];
  return { ...NO_PARTS, lines: loops.map((loop) => pathOf(rightOf(loop, distance, stepAngle))) };
}

/** The closed line to the right of a loop, which swings in an arc around each vertex where the loop turns left. */
function rightOf(loop: readonly Position[], distance: number, stepAngle: number): Position[] {
  const distinct = loop.filter(([x, y], index) => x !== loop[index + 1]?.[0] || y !== loop[index + 1]?.[1]);
  // The last vertex repeats the first, unless the loop is a lone point.
  const vertices = distinct.length > 1 ? distinct.slice(0, -1) : distinct;
  const rim: Position[] = [];
  for (const [index, [x, y]] of vertices.entries()) {
    const [beforeX, beforeY] = vertices.at(index - 1) ?? [x, y];
    const [afterX, afterY] = vertices[(index + 1) % vertices.length] ?? [x, y];
    const arriving = Math.atan2(y - beforeY, x - beforeX);
    const leaving = Math.atan2(afterY - y, afterX - x);
    const turn = vertices.length === 1 ? FULL_TURN : turnBetween(arriving, leaving);
    const steps = Math.max(1, Math.ceil(turn / stepAngle));
    for (let step = 0; step <= steps; step++) {
      const heading = arriving + (turn * step) / steps;
      rim.push([x + distance * Math.sin(heading), y - distance * Math.cos(heading)]);
    }
  }
  return rim.concat(rim.slice(0, 1));
}

/** The angle from one heading to another, positive to the left. Turning right round counts as a turn to the left. */
function turnBetween(from: number, to: number): number {
  const leftwards = (to - from + FULL_TURN) % FULL_TURN;
  return leftwards > Math.PI + 1e-9 ? leftwards - FULL_TURN : leftwards;
}
