// Decides how each record appears at a sheet's scale, and which spot its number points to.
import { centreOf, encloses, intersection, padded, type Extent } from '../../../core/geo/box.ts';
import { Figure } from '../../../core/geo/figure.ts';
import { extentOf, NO_PARTS, positionsOf, type Parts } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import type { FigureRecord } from '../figure-job.ts';
import type { Ground } from './ground.ts';
import { onPaper, type Sheet } from './sheet.ts';

export interface Mark {
  readonly record: FigureRecord;
  /** Its lines and polygons on paper, if they are large enough to be seen. */
  readonly outline: Parts | undefined;
  /** Where its symbols go. */
  readonly symbols: readonly Position[];
  /** The spot that its number belongs to. It is on the record, and on the map. */
  readonly anchor: Position;
  /** How far the anchor is inside the outline. A number that fits there is written on the spot. */
  readonly room: number;
  /** Whether it is only a box around the record, or a point that may be visibly far from it. */
  readonly isApproximate: boolean;
}

/** In millimetres. */
export const SYMBOL_RADIUS = 0.8;
const SMALLEST_OUTLINE = 2;
/** A six-figure grid reference, which is what most records have, is good to this. */
const USUAL_PRECISION_METRES = 100;
/** The roomiest spot in an outline is sought among this many rows and columns. */
const SAMPLES = 9;

/** A record that has no position, or none on the map, has no mark. */
export function marksOf({ records }: Ground, sheet: Sheet): Mark[] {
  return records.flatMap(({ record, parts }) => markOf(record, onPaper(parts, sheet), sheet) ?? []);
}

export function isRough({ location, bounds, geometry }: FigureRecord): boolean {
  if (geometry) return false;
  return bounds !== undefined || (location?.precision ?? 0) > USUAL_PRECISION_METRES;
}

function markOf(record: FigureRecord, parts: Parts, { frame }: Sheet): Mark | undefined {
  const extent = extentOf(parts);
  const visible = intersection(extent, padded(frame, -1));
  if (!visible) return undefined;
  if (Math.max(extent.maxX - extent.minX, extent.maxY - extent.minY) < SMALLEST_OUTLINE) {
    const anchor = centreOf(visible);
    const isApproximate = !record.bounds && isRough(record);
    return { record, outline: undefined, symbols: [anchor], anchor, room: 0, isApproximate };
  }

  const spot = roomiestSpot(new Figure(parts), visible);
  if (!spot) return undefined;
  const isOnlyPoints = parts.lines.length + parts.polygons.length === 0;
  const outline = isOnlyPoints ? undefined : { ...parts, points: NO_PARTS.points };
  const symbols = positionsOf(parts.points).filter((point) => holds(frame, point));
  return { record, outline, symbols, ...spot, isApproximate: isRough(record) };
}

/** The visible spot that is furthest inside a figure. Where none is inside, one on it, near its middle. */
function roomiestSpot(figure: Figure, visible: Extent): Pick<Mark, 'anchor' | 'room'> | undefined {
  const { minX, minY, maxX, maxY } = visible;
  const [middleX, middleY] = centreOf(visible);
  let best: { anchor: Position; room: number; merit: number } | undefined;
  for (let sample = 0; sample < SAMPLES ** 2; sample++) {
    const x = minX + ((maxX - minX) * ((sample % SAMPLES) + 0.5)) / SAMPLES;
    const y = minY + ((maxY - minY) * (Math.floor(sample / SAMPLES) + 0.5)) / SAMPLES;
    const edge = figure.nearestPosition([x, y]);
    if (!edge) continue;
    const isInside = figure.contains([x, y]);
    const anchor: Position = isInside ? [x, y] : edge;
    if (!holds(padded(visible, 0.01), anchor)) continue;
    const toFrame = Math.min(x - minX, maxX - x, y - minY, maxY - y);
    const room = isInside ? Math.min(toFrame, Math.hypot(edge[0] - x, edge[1] - y)) : 0;
    const merit = room - Math.hypot(anchor[0] - middleX, anchor[1] - middleY) / 1000;
    if (!best || merit > best.merit) best = { anchor, room, merit };
  }
  return best && { anchor: best.anchor, room: best.room };
}

export function holds(extent: Extent, [x, y]: Position): boolean {
  return encloses(extent, { minX: x, minY: y, maxX: x, maxY: y });
}
