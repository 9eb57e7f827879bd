// Groups nearby points for the `clusters` style. Each tile works alone, so every step depends only on what is
// nearby and on cells that are fixed to the ground. Neighbouring tiles then agree at their edges.
import { across, down, onLadder, pixelLattice, type Lattice, type View } from '../geometry/view.ts';
import type { PointIndex } from './point-index.ts';
import { tally } from './tally.ts';

export interface Cluster {
  /** The pixel that it is drawn on. */
  readonly x: number;
  readonly y: number;
  /** How many points it has from each index. */
  readonly counts: readonly number[];
  readonly total: number;
  /** The cells of the lattice whose points it holds. */
  readonly cells: readonly number[];
}

/** In CSS pixels. */
const CELL_SIZE = 16;
/** In cells: no two clusters are nearer than this, which keeps their symbols apart. */
const SPACING = 2.9;
/**
 * Each round looks twice the spacing further, so a fixed number of them bounds how far away a point can
 * affect a tile. That is what lets each tile find the same clusters as its neighbours.
 */
const ROUNDS = 3;
const MARGIN = Math.ceil(SPACING) * (2 * ROUNDS + 4) + 2;

interface Cell {
  readonly number: number;
  /** The mean of its points, in steps. */
  readonly x: number;
  readonly y: number;
  readonly counts: readonly number[];
  readonly total: number;
  /** Of the cells close enough to compete with it. */
  readonly rivals: Cell[];
  state: 'open' | 'leads' | 'follows';
}

/**
 * The clusters in and just around a view. Points are counted into cells fixed to the ground; the fullest cell
 * in each neighbourhood leads a cluster, and every other cell joins the nearest leader.
 */
export function findClusters(
  indexes: readonly PointIndex[],
  view: View,
): { clusters: Cluster[]; lattice: Lattice } {
  const pixels = pixelLattice(view);

  // Count the points into cells.
  const lattice = groundLattice(pixels, CELL_SIZE * view.scale);
  const cells = countCells(indexes, lattice);
  const apart = (a: Cell, b: Cell): number =>
    Math.sqrt(((a.x - b.x) * lattice.perX) ** 2 + ((a.y - b.y) * lattice.perY) ** 2);
  const within = (cell: Cell, distance: number): Cell[] =>
    cellsAround(cell, Math.ceil(distance), cells, lattice).filter((other) => apart(cell, other) < distance);

  // Two cells are rivals if they are too close for both to have a symbol.
  const occupied = cells.filter((cell) => cell !== undefined);
  for (const cell of occupied) cell.rivals.push(...within(cell, SPACING));

  // In each round, an open cell that beats all its open rivals becomes a leader, and they become followers.
  for (let round = 0; round < ROUNDS; round++) {
    const leaders = occupied.filter(
      (cell) =>
        cell.state === 'open' && !cell.rivals.some((rival) => rival.state === 'open' && beats(rival, cell)),
    );
    for (const leader of leaders) {
      for (const rival of leader.rivals) rival.state = 'follows';
      leader.state = 'leads';
    }
  }

  // Each cell joins the nearest leader. One that is still open looks twice as far, and otherwise stands
  // alone.
  const members = new Map<Cell, Cell[]>();
  for (const cell of occupied) {
    const nearby = cell.state === 'open' ? within(cell, 2 * SPACING) : cell.rivals;
    const [leader = cell] = nearby
      .filter(({ state }) => state === 'leads')
      .sort((a, b) => apart(cell, a) - apart(cell, b));
    members.set(leader, [...(members.get(leader) ?? []), cell]);
  }

  // Add up each cluster, place it on its leader, and keep those whose symbols could reach into the view.
  const reach = 2 * CELL_SIZE * view.scale;
  const clusters = [...members]
    .sort(([a], [b]) => a.number - b.number)
    .map(([leader, group]) => ({
      x: Math.floor(across(pixels, leader.x)),
      y: Math.floor(down(pixels, leader.y)),
      counts: indexes.map((_, layer) => group.reduce((sum, { counts }) => sum + (counts[layer] ?? 0), 0)),
      total: group.reduce((sum, { total }) => sum + total, 0),
      cells: group.map(({ number }) => number),
    }))
    .filter(({ x, y }) => x > -reach && y > -reach && x < view.width + reach && y < view.height + reach);
  return { clusters, lattice };
}

/** Cells of about `size` pixels over a view and its margin, with their edges at fixed places on the ground. */
function groundLattice({ left, top, perX, perY, columns, rows }: Lattice, size: number): Lattice {
  const width = onLadder(size / perX);
  const height = onLadder(size / perY);
  return {
    left: (Math.floor(left / width) - MARGIN) * width,
    top: (Math.ceil(top / height) + MARGIN) * height,
    perX: 1 / width,
    perY: 1 / height,
    columns: Math.ceil(columns / perX / width) + 2 * MARGIN + 1,
    rows: Math.ceil(rows / perY / height) + 2 * MARGIN + 1,
  };
}

function countCells(indexes: readonly PointIndex[], lattice: Lattice): (Cell | undefined)[] {
  const length = lattice.columns * lattice.rows;
  const sums = new Float64Array(2 * length);
  const tallies = indexes.map((index) => tally([index], lattice, sums).counts.slice());
  return Array.from({ length }, (_, number) => {
    const total = tallies.reduce((sum, counts) => sum + (counts[number] ?? 0), 0);
    if (total === 0) return undefined;
    const x = (sums[2 * number] ?? 0) / total;
    const y = (sums[2 * number + 1] ?? 0) / total;
    return {
      number,
      x,
      y,
      counts: tallies.map((counts) => counts[number] ?? 0),
      total,
      rivals: [],
      state: 'open',
    };
  });
}

function cellsAround(
  { number }: Cell,
  reach: number,
  cells: readonly (Cell | undefined)[],
  { columns, rows }: Lattice,
): Cell[] {
  const column = number % columns;
  const row = Math.floor(number / columns);
  const found = [];
  for (let y = Math.max(0, row - reach); y <= Math.min(rows - 1, row + reach); y++) {
    for (let x = Math.max(0, column - reach); x <= Math.min(columns - 1, column + reach); x++) {
      const other = cells[y * columns + x];
      if (other && other.number !== number) found.push(other);
    }
  }
  return found;
}

/**
 * The fuller cell wins, and a hash of the position settles a tie. If the position itself settled it, evenly
 * spread points would produce only one leader in each round.
 */
function beats(a: Cell, b: Cell): boolean {
  const luck = ({ x, y }: Cell): number => Math.imul(Math.imul(x, 0x9e3779b1) ^ y, 0x85ebca6b);
  return (a.total - b.total || luck(a) - luck(b) || a.number - b.number) > 0;
}
