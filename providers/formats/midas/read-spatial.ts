import type { DrawnFootprint } from '../../../core/columns/geometry-footprint.ts';
import { centreOf, isPoint, keptBoxAround, type Box } from '../../../core/geo/box.ts';
import { crsNamed, type Crs } from '../../../core/geo/crs.ts';
import { isPlausible, locate, locateGridRef, type Location } from '../../../core/geo/location.ts';
import type { Position } from '../../../core/geo/position.ts';
import type { HeritageRecord, PlaceKind, PlaceName } from '../../../core/record.ts';
import { attribute, select, textAt, textsAt, type XmlElement } from '../../../core/xml/element.ts';
import { drawnFootprint, type DrawnShape } from '../drawn-extent.ts';
import { readWkt } from '../wkt.ts';

const PLACE_TYPES: readonly (readonly [PlaceKind, RegExp])[] = [
  ['PARISH', /parish|community/i],
  ['DISTRICT', /district|borough|unitary/i],
  ['COUNTY', /county/i],
];

/** What a MIDAS record's `spatial` elements say. A stated point outranks a shape, and that a grid reference. */
export function readSpatial(
  spatials: readonly XmlElement[],
): DrawnFootprint & Pick<HeritageRecord, 'places'> {
  const geometries = select(spatials, 'geometry/spatialappellation');
  const drawn = drawnFootprint(select(spatials, 'geometry//entity/wkt').flatMap(shapeOf));
  const stated = firstOf(select(spatials, 'geometry/boundingbox'), statedBox);
  const extent = drawn.geometry ? drawn.bounds : (stated ?? drawn.bounds);
  const points = geometries.flatMap((geometry) => quickpoint(geometry) ?? []);
  const location =
    (points.find(({ crs }) => crs === 'BRITISH_GRID') ?? points[0])?.location ??
    drawn.location ??
    (extent && locate(centreOf(extent), extent.crs)) ??
    firstOf(select(spatials, 'place//gridref'), (gridref) => locateGridRef(textAt(gridref) ?? ''));
  const bounds = extent && !isPoint(extent) ? extent : undefined;
  const { geometry, fault } = drawn;
  return { places: placeNames(select(spatials, 'place')), location, bounds, geometry, fault };
}

function shapeOf(wkt: XmlElement): DrawnShape[] {
  const text = textAt(wkt);
  return text === undefined || /EMPTY$/i.test(text) ? [] : [readWkt(text, attribute(wkt, 'srs'))];
}

function placeNames(places: readonly XmlElement[]): PlaceName[] {
  const names = new Map<string, PlaceName>();
  const add = (kind: PlaceKind, name: string | undefined): void => {
    if (name !== undefined) names.set(kind + name, { kind, name });
  };
  let summary: string | undefined;
  for (const place of places) {
    for (const location of select(place, 'namedplace/location')) {
      const type = attribute(location, 'type') ?? '';
      if (/^summary$/i.test(type)) summary ??= textAt(location);
      else add(PLACE_TYPES.find(([, pattern]) => pattern.test(type))?.[0] ?? 'LOCALITY', textAt(location));
    }
    for (const name of textsAt(place, 'address/city')) add('LOCALITY', name);
    for (const name of textsAt(place, 'address/county')) add('COUNTY', name);
  }
  // A summary only strings the other names together.
  if (names.size === 0) add('LOCALITY', summary);
  return [...names.values()];
}

function quickpoint(geometry: XmlElement): { crs: Crs; location: Location } | undefined {
  const [point] = select(geometry, 'quickpoint');
  const position: Position = [Number(textAt(point, 'x')), Number(textAt(point, 'y'))];
  const crs = systemOf(textAt(point, 'srs'), position);
  if (!crs) return undefined;
  const metres = Number(textAt(geometry, 'precision'));
  const precision = metres > 0 ? metres : undefined;
  const [longitude = NaN, latitude = NaN] = point?.attributes['lg:wgs84']?.split(' ').map(Number) ?? [];
  const location =
    crs === 'BRITISH_GRID' && isPlausible([longitude, latitude], 'WGS84')
      ? { longitude, latitude, easting: position[0], northing: position[1], precision }
      : locate(position, crs, precision);
  return location && { crs, location };
}

function statedBox(box: XmlElement): Box | undefined {
  const part = (name: string): string | undefined => textAt(box, name) ?? attribute(box, name);
  const corner = (x: string, y: string): Position => [Number(part(x)), Number(part(y))];
  return boxOf([corner('minx', 'miny'), corner('maxx', 'maxy')], part('srs'));
}

function boxOf(positions: readonly Position[], srs: string | undefined): Box | undefined {
  const crs = positions[0] && systemOf(srs, positions[0]);
  // Empty geometry is often written as zeros.
  const real = (position: Position): boolean => position[0] !== 0 || position[1] !== 0;
  if (!crs || !positions.some(real) || !positions.every((at) => isPlausible(at, crs))) return undefined;
  return keptBoxAround(positions, crs);
}

/** With no system named, numbers small enough to be degrees are degrees. An unknown system is not guessed at. */
function systemOf(srs: string | undefined, position: Position): Crs | undefined {
  const crs = srs ? crsNamed(srs) : isPlausible(position, 'WGS84') ? 'WGS84' : 'BRITISH_GRID';
  return crs && isPlausible(position, crs) ? crs : undefined;
}

function firstOf<T>(elements: XmlElement[], read: (element: XmlElement) => T | undefined): T | undefined {
  for (const element of elements) {
    const value = read(element);
    if (value !== undefined) return value;
  }
  return undefined;
}
