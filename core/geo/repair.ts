// Puts right what can safely be put right in a polygon, and names what cannot.
import { atOnce, type Steps } from '../steps.ts';
import { encloses } from './box.ts';
import { isInDegrees, metreIn, type Crs } from './crs.ts';
import { Figure } from './figure.ts';
import {
  isClosed,
  NO_PARTS,
  positionAt,
  rewound,
  signedArea,
  vertexCount,
  type Parts,
  type Path,
} from './parts.ts';
import type { Position } from './position.ts';
import { GeometryFault } from './read-geojson.ts';
import { along, boxOf, crossingShare, segmentBetween, squaredDistanceOfEnds } from './segment.ts';

/** Rings that only touch may seem to cross by this much once their vertices have been rounded. */
const ROUNDING_METRES = 0.05;
/** Real outlines need a few comparisons for each vertex. */
const COMPARISONS_PER_VERTEX = 20;
const COMPARISONS_BESIDES = 1000;
/** Sorting rings into shells and holes compares each with every other. */
const MOST_RINGS = 2000;
const EDGES_IN_A_STEP = 1000;

/**
 * Closes open rings, sorts each polygon's rings into shells and holes, and winds them as GeoJSON asks. So a
 * format that lists rings without grouping them, as shapefiles do, can give them all as one polygon.
 * @throws GeometryFault for a polygon that crosses itself.
 */
export function repaired(parts: Parts, crs: Crs): Parts {
  return atOnce(repairInSteps(parts, crs));
}

export function* repairInSteps(parts: Parts, crs: Crs): Steps<Parts> {
  const polygons: Path[][] = [];
  for (const given of parts.polygons) {
    if (given.length > MOST_RINGS) throw new GeometryFault(`a polygon has more than ${MOST_RINGS} rings`);
    const rings = given.map(closed);
    const crossing = yield* findCrossing(rings, ROUNDING_METRES * metreIn(crs));
    if (crossing) {
      const place = crossing.map((ordinate) => ordinate.toFixed(isInDegrees(crs) ? 6 : 1)).join(', ');
      throw new GeometryFault(`a polygon crosses itself at ${place}`);
    }
    yield;
    const sorted = rings.length === 1 ? [rings] : yield* nested(rings);
    polygons.push(...sorted.map(rewound));
  }
  return { ...parts, polygons };
}

function closed(ring: Path): Path {
  const whole = new Float64Array(ring.length + (isClosed(ring) ? 0 : 2));
  whole.set(ring);
  whole.set(ring.subarray(0, 2), whole.length - 2);
  if (whole.length / 2 < 4) throw new GeometryFault('a ring has fewer than three corners');
  return whole;
}

function figureOf(rings: readonly Path[]): Figure {
  return new Figure({ ...NO_PARTS, polygons: [rings] });
}

/**
 * A place where two edges cross. The search is given up for a polygon whose edges nearly all pass near each other.
 * Such a polygon still has a meaning: a place is inside if it is ringed an odd number of times.
 */
function* findCrossing(rings: readonly Path[], tolerance: number): Steps<Position | undefined> {
  const polygon = figureOf(rings);
  let allowance = COMPARISONS_BESIDES + COMPARISONS_PER_VERTEX * vertexCount(polygon.parts);
  let crossing: Position | undefined;
  for (const ring of rings) {
    for (let end = 1; end < ring.length / 2; end++) {
      const segment = segmentBetween(positionAt(ring, end - 1), positionAt(ring, end));
      const isSettled = polygon.edges.some(boxOf(segment), (edge) => {
        allowance--;
        const share = crossingShare(segment, edge);
        if (share !== undefined && squaredDistanceOfEnds(segment, edge) > tolerance ** 2) {
          crossing = along(segment, share);
        }
        return crossing !== undefined || allowance <= 0;
      });
      if (isSettled) return crossing;
      if (end % EDGES_IN_A_STEP === 1) yield;
    }
  }
  return undefined;
}

/** A ring is a hole if the smallest ring around it is a shell. Any other ring is a shell. */
function* nested(rings: readonly Path[]): Steps<Path[][]> {
  const largestFirst = rings
    .map((ring) => ({ ring, area: Math.abs(signedArea(ring)) }))
    .sort((a, b) => b.area - a.area);
  const placed: { figure: Figure; polygon?: Path[] }[] = [];
  for (const { ring } of largestFirst) {
    const figure = figureOf([ring]);
    // A hole may touch its shell at a vertex, so a position part of the way along an edge is tried.
    const [ax = 0, ay = 0, bx = 0, by = 0] = ring;
    const onRing = along({ ax, ay, bx, by }, 0.5);
    const around = placed.findLast(
      (other) => encloses(other.figure.extent, figure.extent) && other.figure.contains(onRing),
    );
    around?.polygon?.push(ring);
    placed.push({ figure, polygon: around?.polygon ? undefined : [ring] });
    yield;
  }
  return placed.map(({ polygon }) => polygon).filter((polygon) => polygon !== undefined);
}
