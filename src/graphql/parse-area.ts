// Checks a study area, which is any GeoJSON with a buffer, and puts it on the British Grid.
import { encloses, type Box, type Extent } from '../../core/geo/box.ts';
import { convertVerticesInSteps } from '../../core/geo/convert-parts.ts';
import { crsNamed, type Crs } from '../../core/geo/crs.ts';
import { packGeometry } from '../../core/geo/geometry.ts';
import { allPlausible, NEAR_BRITAIN } from '../../core/geo/location.ts';
import { extentOf, type Parts } from '../../core/geo/parts.ts';
import { GeometryFault, memberOf, readGeoJson, TooManyVertices } from '../../core/geo/read-geojson.ts';
import { repairInSteps } from '../../core/geo/repair.ts';
import { areaShape, regionOf, type AreaShape } from '../../core/geo/shape.ts';
import { inTurn } from '../../core/in-turn.ts';
import { InputError, quote } from '../../core/input-error.ts';
import { atOnce, inSlices, type Steps } from '../../core/steps.ts';
import type { GqlAreaInput, GqlSearchInput } from './generated.ts';

const MOST_BUFFER_METRES = 200_000;
/** The lettered squares of the British Grid. */
const BRITISH_SQUARES: Extent = { minX: 0, minY: 0, maxX: 700_000, maxY: 1_300_000 };

/** An operation may use one variable in many searches. It is converted and indexed once. */
const parsed = new WeakMap<object, { crs: Crs; geometry: AreaShape['geometry'] }>();

export function parseArea(input: GqlAreaInput, maxVertices: number): AreaShape {
  const bufferMetres = input.bufferMetres ?? 0;
  if (bufferMetres < 0 || bufferMetres > MOST_BUFFER_METRES) {
    throw refusal(`cannot have a buffer of ${bufferMetres} metres. Give from 0 to ${MOST_BUFFER_METRES}.`);
  }
  const { json, crs } = sourceOf(input);
  const known = parsed.get(json);
  const geometry = known?.crs === crs ? known.geometry : atOnce(geometryOf(json, crs, maxVertices));
  parsed.set(json, { crs, geometry });
  if (bufferMetres > 0 && geometry.crs === 'WGS84') {
    throw refusal('reaches too far from Britain for a buffer to be measured. Leave out bufferMetres.');
  }
  return areaShape(geometry, bufferMetres);
}

/**
 * Checks, converts and indexes a search's study areas, in slices of time, so that a large one does not
 * keep other requests waiting. `parseArea` then finds the work done.
 */
export async function prepareAreas(input: GqlSearchInput, maxVertices: number): Promise<void> {
  for (const area of areasIn(input)) {
    const { json, crs } = sourceOf(area);
    if (parsed.has(json)) continue;
    const geometry = await inSlices(geometryOf(json, crs, maxVertices));
    parsed.set(json, { crs, geometry });
    await inTurn(() => regionOf(areaShape(geometry)).figure.edges);
  }
}

function areasIn({ where, allOf, anyOf, not }: GqlSearchInput): GqlAreaInput[] {
  const groups = [...(allOf ?? []), ...(anyOf ?? []), ...(not ? [not] : [])];
  return [...(where?.area ? [where.area] : []), ...groups.flatMap(areasIn)];
}

function sourceOf(input: GqlAreaInput): { json: object; crs: Crs } {
  const json: unknown = input.geometry;
  if (typeof json === 'object' && json !== null) return { json, crs: systemOf(json, input.crs ?? 'WGS84') };
  throw refusal('must be a GeoJSON object, not text or a number.');
}

function* geometryOf(json: unknown, crs: Crs, maxVertices: number): Steps<AreaShape['geometry']> {
  const parts = yield* readParts(json, crs, maxVertices);
  if (crs !== 'WEB_MERCATOR') return yield* inPlane(parts, crs);
  return yield* inPlane(yield* convertVerticesInSteps(parts, crs, 'WGS84'), 'WGS84');
}

function* inPlane(parts: Parts, crs: Crs): Steps<AreaShape['geometry']> {
  const reachesAbroad = (crs === 'WGS84' || crs === 'OSGB36') && !encloses(NEAR_BRITAIN, extentOf(parts));
  const plane = reachesAbroad ? 'WGS84' : 'BRITISH_GRID';
  return packGeometry(yield* convertVerticesInSteps(parts, crs, plane), plane);
}

function* readParts(json: unknown, crs: Crs, maxVertices: number): Steps<Parts> {
  try {
    const parts = readGeoJson(json, maxVertices);
    checkRange(extentOf(parts), crs);
    yield;
    return yield* repairInSteps(parts, crs);
  } catch (error) {
    if (error instanceof TooManyVertices) {
      throw new InputError(
        'LIMIT_EXCEEDED',
        `The area has more than the limit of ${maxVertices} vertices. Simplify it.`,
      );
    }
    if (!(error instanceof GeometryFault)) throw error;
    throw refusal(`cannot be used: ${error.message}. Give valid GeoJSON points, lines or polygons.`);
  }
}

/** GIS programs name the system in a `crs` member when it is not WGS84. That stands in for the default. */
function systemOf(json: unknown, stated: Box['crs']): Crs {
  const name = memberOf(memberOf(memberOf(json, 'crs'), 'properties'), 'name');
  if (typeof name !== 'string' || stated !== 'WGS84') return stated;
  const named = crsNamed(name);
  if (named) return named;
  throw refusal(`is in ${quote(name)}. Convert it to WGS84, or to the British or Irish grid.`);
}

/** These mistakes would otherwise search the wrong place, and quietly find nothing. */
function checkRange(extent: Extent, crs: Crs): void {
  const { minX, minY, maxX, maxY } = extent;
  const exchanged = { minX: minY, minY: minX, maxX: maxY, maxY: maxX };
  const fault = (advice: string): InputError =>
    refusal(`runs from ${minX}, ${minY} to ${maxX}, ${maxY}, ${advice}`);
  const couldBeDegrees = allPlausible(extent, 'WGS84');
  if (crs === 'WGS84' || crs === 'OSGB36') {
    if (!couldBeDegrees)
      throw fault('which look like metres, not degrees. Add crs: BRITISH_GRID or IRISH_GRID.');
    if (encloses(NEAR_BRITAIN, exchanged)) {
      throw fault('so latitude and longitude look swapped. GeoJSON puts longitude first.');
    }
    return;
  }
  if (couldBeDegrees) throw fault('which look like degrees, not metres. Use crs: WGS84.');
  if (!allPlausible(extent, crs))
    throw fault(`which is out of range for ${crs}. Give metres east and north.`);
  if (crs === 'BRITISH_GRID' && minX > BRITISH_SQUARES.maxX && encloses(BRITISH_SQUARES, exchanged)) {
    throw fault(
      'so easting and northing look swapped. Put the easting first, or use WGS84 for a place far out at sea.',
    );
  }
}

function refusal(predicate: string): InputError {
  return new InputError('BAD_LOCATION', `The area ${predicate}`);
}
