// A provider can be sent only a box. Around a route or some scattered sites, one box would be nearly all waste.
import {
  boxAround,
  encloses,
  halvesOf,
  intersection,
  outlineOf,
  padded,
  type Box,
  type Extent,
} from './box.ts';
import type { Figure } from './figure.ts';
import { along, boxOf, type Segment } from './segment.ts';
import { regionOf, type AreaShape } from './shape.ts';

/** Each halving can double the number of boxes, so there are at most 16. */
const MOST_HALVINGS = 4;
/** One more request is reckoned to cost a provider as much as searching 50 km² for nothing. */
const REQUEST_SQUARE_METRES = 50e6;
/** Several boxes are used only if they cost less than this share of what one would. */
const WORTHWHILE_SHARE = 0.6;
/** Neighbouring boxes overlap by this much, so that rounding loses nothing between them. */
const MARGIN_METRES = 1;

const known = new WeakMap<AreaShape, readonly Box[]>();

/** Boxes that between them hold the whole area and its buffer. There is only one unless more save a good deal. */
export function coveringBoxes(shape: AreaShape): readonly Box[] {
  const boxes = known.get(shape) ?? chooseBoxes(shape);
  known.set(shape, boxes);
  return boxes;
}

function chooseBoxes(shape: AreaShape): Box[] {
  const { crs } = shape.box;
  if (crs === 'WGS84' || costOf([shape.box]) < 2 * REQUEST_SQUARE_METRES) return [shape.box];
  const { figure } = regionOf(shape);
  const cheapest = (cell: Extent, halvings: number): Extent[] => {
    const held = extentWithin(figure, cell);
    if (!held) return [];
    const whole = [padded(held, shape.bufferMetres + MARGIN_METRES)];
    if (halvings === 0) return whole;
    const pieces = halvesOf(held).flatMap((half) => cheapest(half, halvings - 1));
    return costOf(pieces) < costOf(whole) ? pieces : whole;
  };
  const boxes = cheapest(figure.extent, MOST_HALVINGS).map((box) => ({ ...box, crs }));
  return costOf(boxes) < WORTHWHILE_SHARE * costOf([shape.box]) ? boxes : [shape.box];
}

function costOf(boxes: readonly Extent[]): number {
  const areaOf = ({ minX, minY, maxX, maxY }: Extent): number => (maxX - minX) * (maxY - minY);
  return boxes.reduce((cost, box) => cost + areaOf(box) + REQUEST_SQUARE_METRES, 0);
}

/** The box around as much of a figure as lies in a cell. */
function extentWithin(figure: Figure, cell: Extent): Extent | undefined {
  const inside = outlineOf(cell, 1).filter((corner) => figure.contains(corner));
  let held = boxAround(inside, 'BRITISH_GRID');
  figure.edges.some(cell, (edge) => {
    if (held && encloses(held, boxOf(edge))) return false;
    const ends = sharesWithin(edge, padded(cell, MARGIN_METRES)).map((share) => along(edge, share));
    if (held) ends.push([held.minX, held.minY], [held.maxX, held.maxY]);
    held = boxAround(ends, 'BRITISH_GRID');
    return false;
  });
  return held && intersection(held, cell);
}

/** How far along a segment it enters and leaves a box that its own box overlaps. Empty if it passes by. */
function sharesWithin({ ax, ay, bx, by }: Segment, { minX, minY, maxX, maxY }: Extent): number[] {
  const between = (from: number, to: number, low: number, high: number): [number, number] => {
    if (from === to) return [0, 1];
    const [atLow, atHigh] = [(low - from) / (to - from), (high - from) / (to - from)];
    return [Math.min(atLow, atHigh), Math.max(atLow, atHigh)];
  };
  const [across, up] = [between(ax, bx, minX, maxX), between(ay, by, minY, maxY)];
  const [enters, leaves] = [Math.max(0, across[0], up[0]), Math.min(1, across[1], up[1])];
  return enters <= leaves ? [enters, leaves] : [];
}
