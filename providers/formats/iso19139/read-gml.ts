// Reads the points, lines and polygons of GML 2, 3.1 and 3.2. Arcs and other curves are not followed.
import type { Geometry as GeoJson } from 'geojson';
import { overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { crsNamed, isInDegrees } from '../../../core/geo/crs.ts';
import {
  attribute,
  elementsOf,
  select,
  selectOne,
  textAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { UNKNOWN_SYSTEM, type DrawnShape } from '../drawn-extent.ts';

type Positions = number[][];

/** How the numbers of one geometry make positions. */
interface Layout {
  readonly dimension: number;
  readonly isLatitudeFirst: boolean;
}

const POSITION_LISTS = /^(pos|poslist|coordinates|lowercorner|uppercorner)$/;
const LINES = /^(linestring|curve)$/;
const POLYGONS = /^(polygon|polygonpatch)$/;
const CURVED = /^(arc|circle|cubicspline|bspline|bezier|clothoid)/;
/** A stated box is often rounded to this many degrees. */
const BOX_ROUNDING = 0.1;

/** @param stated the box that the record gives in degrees, which shows which way round an outline's axes are. */
export function readGml(geometry: XmlElement, stated: Box | undefined): DrawnShape {
  const elements = [geometry, ...select(geometry, '//*')];
  const declared = (name: string): string[] => elements.flatMap((element) => attribute(element, name) ?? []);
  const systems = declared('srsName');
  const [system = 'EPSG:4326'] = systems;
  const crs = crsNamed(system);
  if (!crs || systems.some((other) => crsNamed(other) !== crs)) return UNKNOWN_SYSTEM;

  // EPSG puts latitude first, and OGC's own CRS84 does not. Many producers get that wrong.
  const dimension = Number(declared('srsDimension')[0]) === 3 ? 3 : 2;
  const usual = { dimension, isLatitudeFirst: isInDegrees(crs) && !/crs.?84$/i.test(system) };
  const exchanged = { dimension, isLatitudeFirst: !usual.isLatitudeFirst };
  const fitsBox = (layout: Layout): boolean => {
    const [[x = NaN, y = NaN] = []] = positionsIn(geometry, layout);
    return (
      stated !== undefined && overlaps(padded(stated, BOX_ROUNDING), { minX: x, minY: y, maxX: x, maxY: y })
    );
  };
  const layout = isInDegrees(crs) && !fitsBox(usual) && fitsBox(exchanged) ? exchanged : usual;
  if (systems.length === 0 && !fitsBox(layout)) return { fault: 'it does not name its reference system' };

  const geometries = geometriesIn(geometry, layout);
  const isCurved = elements.some(({ name }) => CURVED.test(name));
  if (isCurved || geometries.length === 0) {
    const coordinates = positionsIn(geometry, layout);
    return { json: { type: 'MultiPoint', coordinates }, crs, fault: 'its GML is of a kind that is not read' };
  }
  return { json: geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0], crs };
}

/**
 * A geometry with its numbers in the order in which they were written, for a caller that knows their system and
 * axis order. An arc becomes straight lines between the points that define it.
 */
export function gmlAsWritten(geometry: XmlElement): { json?: GeoJson; srsName?: string } {
  const elements = [geometry, ...select(geometry, '//*')];
  const declared = (name: string): string | undefined =>
    attribute(
      elements.find((element) => attribute(element, name)),
      name,
    );
  const dimension = Number(declared('srsDimension')) === 3 ? 3 : 2;
  const geometries = geometriesIn(geometry, { dimension, isLatitudeFirst: false });
  const json: GeoJson | undefined =
    geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0];
  return { json, srsName: declared('srsName') };
}

/** Looks through aggregates and their members for the simple geometries. */
function geometriesIn(element: XmlElement, layout: Layout): GeoJson[] {
  const { name } = element;
  if (name === 'point') return [{ type: 'Point', coordinates: positionsIn(element, layout)[0] ?? [] }];
  if (LINES.test(name)) return [{ type: 'LineString', coordinates: positionsIn(element, layout) }];
  if (name === 'envelope') return [rectangle(positionsIn(element, layout))];
  if (!POLYGONS.test(name)) return elementsOf(element).flatMap((child) => geometriesIn(child, layout));
  const rings = elementsOf(element).filter((child) => selectOne(child, '*'));
  const coordinates = rings.map((ring) => positionsIn(ring, layout)).filter((ring) => ring.length > 0);
  return [{ type: 'Polygon', coordinates }];
}

function rectangle([[west = NaN, south = NaN] = [], [east = NaN, north = NaN] = []]: Positions): GeoJson {
  const sides = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
  return { type: 'Polygon', coordinates: [sides] };
}

/** Every position at or below an element, in order, with easting or longitude first and no height. */
function positionsIn(element: XmlElement, layout: Layout): Positions {
  if (!POSITION_LISTS.test(element.name))
    return elementsOf(element).flatMap((child) => positionsIn(child, layout));
  const tuples = tuplesOf(element, layout.dimension);
  return tuples.map(([first = NaN, second = NaN]) =>
    layout.isLatitudeFirst ? [second, first] : [first, second],
  );
}

function tuplesOf(list: XmlElement, dimension: number): Positions {
  const words = textAt(list)?.replace(/ ?, ?/g, ',').split(' ') ?? [];
  if (list.name === 'coordinates') return words.map((tuple) => tuple.split(',').map(Number));
  const size = list.name === 'poslist' ? dimension : words.length;
  const tuples = [];
  for (let at = 0; at < words.length; at += size) tuples.push(words.slice(at, at + size).map(Number));
  return tuples;
}
