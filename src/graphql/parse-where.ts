import type { Box } from '../../core/geo/box.ts';
import type { Crs } from '../../core/geo/crs.ts';
import {
  allPlausible,
  isPlausible,
  locate,
  locateGridRef,
  positionIn,
  type Location,
} from '../../core/geo/location.ts';
import { extentOf, isClosed, positionsOf, type Parts } from '../../core/geo/parts.ts';
import type { Position } from '../../core/geo/position.ts';
import { GeometryFault, memberOf, readGeoJson, TooManyVertices } from '../../core/geo/read-geojson.ts';
import { polygonShape, type Shape } from '../../core/geo/shape.ts';
import { InputError, quote } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import type { GqlBoxInput, GqlNearInput, GqlPointInput, GqlWhereInput } from './generated.ts';
import { parseArea } from './parse-area.ts';

const RANGES: Record<Box['crs'], string> = {
  BRITISH_GRID: 'Give metres east and north, such as 412245, 142195, or say which other system they are in.',
  IRISH_GRID: 'Give metres east and north, such as 333800, 374000.',
  WGS84: 'Give a longitude from -180 to 180 and a latitude from -90 to 90.',
};

export function parsePoint(point: GqlPointInput): Location {
  const { gridRef, britishGrid, irishGrid, wgs84 } = point;
  if (wgs84) return locateOrRefuse([wgs84.longitude, wgs84.latitude], 'WGS84');
  if (britishGrid) return locateOrRefuse([britishGrid.easting, britishGrid.northing], 'BRITISH_GRID');
  if (irishGrid) return locateOrRefuse([irishGrid.easting, irishGrid.northing], 'IRISH_GRID');
  const location = locateGridRef(gridRef);
  if (location) return location;
  throw new InputError(
    'BAD_GRID_REF',
    `${quote(gridRef)} is not a grid reference. Give its letters and an even number of figures, such as SU 142 850 or J 338 740.`,
  );
}

/** Each of the circle, box, polygon and study area that is given. */
export function parseShapes({ near, box, polygon, area }: GqlWhereInput, limits: Limits): Shape[] {
  const shapes = [
    near && parseCircle(near),
    box && parseBox(box),
    polygon == null ? null : parsePolygon(polygon, limits.polygonVertices),
    area && parseArea(area, limits.areaVertices),
  ];
  return shapes.filter((shape) => shape != null);
}

function locateOrRefuse(position: Position, crs: Box['crs'] & Crs): Location {
  const location = locate(position, crs);
  if (location) return location;
  throw new InputError('BAD_LOCATION', `${position.join(', ')} is not a place in ${crs}. ${RANGES[crs]}`);
}

function parseCircle({ point, metres }: GqlNearInput): Shape {
  if (metres <= 0)
    throw new InputError('BAD_LOCATION', `A range of ${metres} metres holds nothing. Give 1 or more.`);
  const location = parsePoint(point);
  const centre = positionIn(location, 'BRITISH_GRID');
  if (centre) return { type: 'circle', centre, metres };
  throw new InputError(
    'BAD_LOCATION',
    `Latitude ${location.latitude}, longitude ${location.longitude} is too far from Britain to search near. Check that the two are not swapped, or use a box in WGS84.`,
  );
}

function parseBox({ minX, minY, maxX, maxY, crs: given }: GqlBoxInput): Shape {
  const crs = given ?? 'BRITISH_GRID';
  const written = `The box ${minX}, ${minY} to ${maxX}, ${maxY}`;
  if (minX > maxX || minY > maxY) {
    throw new InputError(
      'BAD_LOCATION',
      `${written} is reversed. Put the south-west corner in minX and minY.`,
    );
  }
  if (!isPlausible([minX, minY], crs) || !isPlausible([maxX, maxY], crs)) {
    throw new InputError('BAD_LOCATION', `${written} is out of range for ${crs}. ${RANGES[crs]}`);
  }
  // As metres this would be a patch of sea off the Scilly Isles, and would quietly find nothing.
  if (crs !== 'WGS84' && isPlausible([minX, minY], 'WGS84') && isPlausible([maxX, maxY], 'WGS84')) {
    throw new InputError('BAD_LOCATION', `${written} looks like degrees. Add crs: WGS84.`);
  }
  return { type: 'box', box: { minX, minY, maxX, maxY, crs } };
}

function parsePolygon(value: unknown, maxVertices: number): Shape | undefined {
  try {
    // What a drawing tool hands over is usually a Feature.
    const parts = readGeoJson(memberOf(value, 'geometry') ?? value, maxVertices);
    checkPolygon(parts);
    const coordinates = parts.polygons.map((rings) => rings.map(positionsOf));
    return polygonShape({ type: 'MultiPolygon', coordinates });
  } catch (error) {
    if (error instanceof TooManyVertices) {
      throw new InputError(
        'LIMIT_EXCEEDED',
        `The polygon has too many vertices: the limit is ${maxVertices}. Simplify it.`,
      );
    }
    if (!(error instanceof GeometryFault)) throw error;
    throw new InputError(
      'BAD_LOCATION',
      `${quote(JSON.stringify(value))} is not a GeoJSON Polygon or MultiPolygon in WGS84, longitude first: ${error.message}.`,
    );
  }
}

function checkPolygon(parts: Parts): void {
  const rings = parts.polygons.flat();
  if (parts.points.length + parts.lines.length > 0) throw new GeometryFault('it holds points or lines');
  if (!rings.every(isClosed)) throw new GeometryFault('a ring must end where it starts');
  if (rings.some((ring) => ring.length / 2 < 4))
    throw new GeometryFault('a ring needs at least four positions');
  if (!allPlausible(extentOf(parts), 'WGS84')) {
    throw new GeometryFault(
      'its numbers are too large for degrees, and may be metres, which where.area takes',
    );
  }
}
