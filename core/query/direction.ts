// Which way a record lies from what was searched around. It follows the line along which measure.ts measures.
import { centreOf } from '../geo/box.ts';
import { convertParts } from '../geo/convert-parts.ts';
import { convert, type Crs } from '../geo/crs.ts';
import { gridDistance } from '../geo/distance.ts';
import { Figure } from '../geo/figure.ts';
import { figureIn, type Footprint } from '../geo/footprint.ts';
import { localGridAt } from '../geo/local-grid.ts';
import type { Position } from '../geo/position.ts';
import { along, nearestShare, type Segment } from '../geo/segment.ts';
import { planeOf, type Shape } from '../geo/shape.ts';
import { measuredShape, originOf } from './measure.ts';
import type { Query } from './query.ts';

const COMPASS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'] as const;

export type Direction = (typeof COMPASS)[number] | 'within';

/** `distance` is what `measureFrom` gives for the same record. */
export type Compass = (record: Footprint, distance: number | undefined) => Direction | undefined;

/** Vertices are rounded, so a record that is drawn on the site's very edge may seem to be this far from it. */
const ROUNDING_METRES = 0.05;

const compasses = new WeakMap<Shape, Compass>();

/**
 * Gives the compass point from the nearest part of the site to the nearest part of a record, so that a record beside
 * a long route lies to one side of it, and not along it. Undefined for a query that has no one area.
 */
export function directionFrom(query: Query): Compass | undefined {
  const shape = measuredShape(query);
  if (!shape) return undefined;
  const compass = compasses.get(shape) ?? compassAt(shape);
  compasses.set(shape, compass);
  return compass;
}

function compassAt(shape: Shape): Compass {
  const plane = planeOf(shape);
  const origin = originOf(shape);
  // In Ireland the British Grid's north is up to 7° from that of the local maps, and of the figure.
  const grid = localGridAt(convert(centreOf(origin.extent), plane, 'WGS84'));
  let inDegrees: Figure | undefined;

  return (record, distance) => {
    if (distance === undefined) return undefined;
    if (distance < ROUNDING_METRES) return 'within';
    const onGrid = plane === 'WGS84' ? undefined : shortestLine(origin, figureIn(record, plane));
    if (onGrid) return pointOfCompass(convertLine(onGrid, plane, grid), 1);
    inDegrees ??= new Figure(convertParts(origin.parts, plane, 'WGS84'));
    const line = shortestLine(inDegrees, figureIn(record, 'WGS84'));
    // A degree of longitude is shorter than one of latitude.
    return line && pointOfCompass(line, Math.cos((line[0][1] * Math.PI) / 180));
  };
}

type Line = readonly [from: Position, to: Position];

function convertLine([start, end]: Line, from: Crs, to: Crs): Line {
  return [convert(start, from, to), convert(end, from, to)];
}

function pointOfCompass([from, to]: Line, eastingScale: number): Direction | undefined {
  const turns = Math.atan2((to[0] - from[0]) * eastingScale, to[1] - from[1]) / (2 * Math.PI);
  return COMPASS.at(Math.round(turns * COMPASS.length));
}

/** Between two figures that do not meet. Undefined if either is empty. */
function shortestLine(from: Figure, to: Figure): Line | undefined {
  let least = Infinity;
  let line: Line | undefined;
  to.someSegment((segment) => {
    const nearest = from.edges.nearest(segment, least);
    if (nearest) {
      least = nearest.distance;
      line = lineBetween(nearest.edge, segment);
    }
    return false;
  });
  return line;
}

/** The shortest line between two segments that do not cross starts or finishes at an end of one of them. */
function lineBetween(from: Segment, to: Segment): Line {
  const footOn = (segment: Segment, end: Position): Position => along(segment, nearestShare(segment, ...end));
  const lines = [0, 1].flatMap((share): Line[] => [
    [along(from, share), footOn(to, along(from, share))],
    [footOn(from, along(to, share)), along(to, share)],
  ]);
  return lines.reduce((best, line) => (gridDistance(...line) < gridDistance(...best) ? line : best));
}
