// Carries a record's geometry into the projection of a map.
import { encloses, padded, type Box, type Extent } from '../../core/geo/box.ts';
import { convertParts } from '../../core/geo/convert-parts.ts';
import { metreIn } from '../../core/geo/crs.ts';
import { partsIn, type Geometry } from '../../core/geo/geometry.ts';
import { NEAR_BRITAIN } from '../../core/geo/location.ts';
import { extentOf, mapPaths, vertexCount, type Parts, type Path } from '../../core/geo/parts.ts';
import type { Position } from '../../core/geo/position.ts';
import { MERCATOR_LATITUDE, toMercator } from '../../core/geo/web-mercator.ts';
import { PROJECTIONS, type Projection, type ProjectionName } from '../geometry/projection.ts';
import type { PackedPoints } from '../pack-points.ts';

type Move = (x: number, y: number) => Position;

/** Across a box of this side, interpolating a conversion is good to about a centimetre. */
const INTERPOLATED_METRES = 20_000;
/** Where the conversion is sampled along each axis, from the middle of the box, in half sides. */
const SAMPLES = [-1, 0, 1];

/** A packed point's geometry, in a projection's units. On a national grid it is only what is near Britain. */
export function projectOutline(
  geometry: Geometry,
  page: PackedPoints,
  point: number,
  name: ProjectionName,
): Parts {
  const { crs } = geometry;
  const parts = partsIn(geometry, crs);
  if (crs === name) return parts;
  if (crs === 'WGS84' && name === 'WEB_MERCATOR') return moved(parts, ontoMercator);

  const projection = PROJECTIONS[name];
  const [shiftX, shiftY] = shiftToExact(page, point, crs, projection);
  const extent = extentOf(parts);
  if (vertexCount(parts) > SAMPLES.length ** 2 && isSmoothAcross(extent, crs)) {
    const exactly: Move = (x, y) => {
      const projected = projection.from([x, y], crs);
      return [projected[0] + shiftX, projected[1] + shiftY];
    };
    // The metre to spare gives a width even to a line that runs due north.
    return moved(parts, interpolated(exactly, padded(extent, metreIn(crs))));
  }
  const converted =
    name === 'WEB_MERCATOR'
      ? moved(convertParts(parts, crs, 'WGS84'), ontoMercator)
      : convertParts(parts, crs, name);
  return moved(converted, (x, y) => [x + shiftX, y + shiftY]);
}

/**
 * A worker thread lacks OSTN15, the exact conversion, so its results may be a few metres out. The packed point
 * was converted exactly. This converts it again, and gives the difference, which holds for all that is near it.
 */
export function shiftToExact(
  page: PackedPoints,
  point: number,
  crs: Box['crs'],
  projection: Projection,
): Position {
  const [trueX, trueY] = projection.place(page, point);
  const anchor = PROJECTIONS[crs].place(page, point);
  if (Number.isNaN(trueX + anchor[0])) return [0, 0];
  const [x, y] = projection.from(anchor, crs);
  return [trueX - x, trueY - y];
}

function isSmoothAcross(extent: Extent, crs: Box['crs']): boolean {
  const metres = Math.max(extent.maxX - extent.minX, extent.maxY - extent.minY) / metreIn(crs);
  return metres <= INTERPOLATED_METRES && (crs !== 'WGS84' || encloses(NEAR_BRITAIN, extent));
}

/**
 * A quick stand-in for a conversion within a box. It fits parabolas through nine samples, because converting every
 * vertex would take several times as long as all the rest of indexing.
 */
function interpolated(convert: Move, { minX, minY, maxX, maxY }: Extent): Move {
  const [halfWidth, halfHeight] = [(maxX - minX) / 2, (maxY - minY) / 2];
  const samples = SAMPLES.flatMap((row) =>
    SAMPLES.map((column) => convert(minX + (column + 1) * halfWidth, minY + (row + 1) * halfHeight)),
  );
  const xs = Float64Array.from(samples, ([x]) => x);
  const ys = Float64Array.from(samples, ([, y]) => y);
  return (x, y) => {
    const column = (x - minX) / halfWidth - 1;
    const row = (y - minY) / halfHeight - 1;
    return [surface(xs, column, row), surface(ys, column, row)];
  };
}

/** The value between three rows of three samples. */
function surface(samples: Float64Array, column: number, row: number): number {
  const inRow = (first: number): number =>
    parabola(samples[first] ?? 0, samples[first + 1] ?? 0, samples[first + 2] ?? 0, column);
  return parabola(inRow(0), inRow(3), inRow(6), row);
}

/** The value at a place, on the parabola that has these values at -1, 0 and 1. */
function parabola(before: number, middle: number, after: number, place: number): number {
  return middle + (place * (after - before + place * (after - 2 * middle + before))) / 2;
}

/** What lies nearer a pole than Web Mercator reaches is pressed against its edge. */
function ontoMercator(longitude: number, latitude: number): Position {
  return toMercator([longitude, Math.max(-MERCATOR_LATITUDE, Math.min(MERCATOR_LATITUDE, latitude))]);
}

/** Moves every vertex, in place. */
function moved(parts: Parts, move: Move): Parts {
  return mapPaths(parts, (path): Path => {
    for (let at = 0; at < path.length; at += 2) {
      const position = move(path[at] ?? 0, path[at + 1] ?? 0);
      path[at] = position[0];
      path[at + 1] = position[1];
    }
    return path;
  });
}
