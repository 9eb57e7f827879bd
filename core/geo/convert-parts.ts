// Moves points, lines and polygons from one reference system to another.
import type { Steps } from '../steps.ts';
import { encloses } from './box.ts';
import { convert, isInDegrees, metreIn, type Crs } from './crs.ts';
import { isNearBritain, NEAR_BRITAIN } from './location.ts';
import {
  extentOf,
  mapPaths,
  pathOf,
  pathsOf,
  positionAt,
  positionsOf,
  type Parts,
  type Path,
} from './parts.ts';
import { along, lengthOf, segmentBetween } from './segment.ts';
import { turf } from './turf.ts';

/**
 * A straight edge is curved in another system. Like other GIS software, this ignores that for edges of ordinary
 * length. A longer one, such as the side of a survey at sea, is followed in steps.
 */
const LONG_EDGE_METRES = 50_000;
const STEP_METRES = 2000;
const MOST_STEPS = 64;
/** So that an outline made only of long edges does not grow without bound. */
const STEPS_IN_A_PATH = 2000;
const VERTICES_BETWEEN_PAUSES = 1000;

/** Converts each vertex, and adds none. */
export function convertVertices(parts: Parts, from: Crs, to: Crs): Parts {
  if (from === to) return parts;
  return mapPaths(parts, (path) => pathOf(positionsOf(path).map((position) => convert(position, from, to))));
}

/** The same, for parts that may be too large to convert without a pause. */
export function* convertVerticesInSteps(parts: Parts, from: Crs, to: Crs): Steps<Parts> {
  if (from === to) return parts;
  const converted = mapPaths(parts, (path) => path.slice());
  for (const path of pathsOf(converted)) {
    for (let vertex = 0; vertex < path.length / 2; vertex++) {
      path.set(convert(positionAt(path, vertex), from, to), vertex * 2);
      if (vertex % VERTICES_BETWEEN_PAUSES === 0) yield;
    }
  }
  return converted;
}

/** The same ground in another system. Going to a national grid, only what is near Britain is kept. */
export function convertParts(parts: Parts, from: Crs, to: Crs): Parts {
  if (from === to) return parts;
  const kept = isInDegrees(from) && !isInDegrees(to) ? nearBritain(parts) : parts;
  const followed = mapPaths(kept, (path) => withLongEdgesDivided(path, metreIn(from)));
  return convertVertices({ ...followed, points: kept.points }, from, to);
}

function withLongEdgesDivided(path: Path, metre: number): Path {
  const count = path.length / 2;
  const mostSteps = Math.min(MOST_STEPS, Math.floor(STEPS_IN_A_PATH / count));
  if (mostSteps < 2 || count < 2) return path;
  const positions = [positionAt(path, 0)];
  for (let end = 1; end < count; end++) {
    const edge = segmentBetween(positionAt(path, end - 1), positionAt(path, end));
    const metres = lengthOf(edge) / metre;
    const steps = metres > LONG_EDGE_METRES ? Math.min(mostSteps, Math.ceil(metres / STEP_METRES)) : 1;
    for (let step = 1; step < steps; step++) positions.push(along(edge, step / steps));
    positions.push(positionAt(path, end));
  }
  return pathOf(positions);
}

/** Cuts away, from parts in degrees, all that is too far from Britain for a national grid to mean anything. */
function nearBritain(parts: Parts): Parts {
  if (encloses(NEAR_BRITAIN, extentOf(parts))) return parts;
  const { minX, minY, maxX, maxY } = NEAR_BRITAIN;
  const clip = (type: 'MultiLineString' | 'Polygon', paths: readonly Path[]): Path[] => {
    const whole = { type, coordinates: paths.map(positionsOf) };
    const { geometry } = turf('bboxClip')(whole, [minX, minY, maxX, maxY]);
    if (geometry.type === 'LineString') return [pathOf(geometry.coordinates)];
    return geometry.type === 'MultiPolygon' ? [] : geometry.coordinates.map(pathOf);
  };
  return {
    points: pathOf(positionsOf(parts.points).filter(isNearBritain)),
    lines: clip('MultiLineString', parts.lines),
    polygons: parts.polygons.map((rings) => clip('Polygon', rings)).filter((rings) => rings.length > 0),
  };
}
