import { boxOnlyField } from '../box-only.ts';
import { overlaps, padded } from '../geo/box.ts';
import { crsNamed, isInDegrees, type Crs } from '../geo/crs.ts';
import { locate, locateSquare, type Location } from '../geo/location.ts';
import type { Position } from '../geo/position.ts';
import { extentIn, type Footprint } from '../geo/shape.ts';
import { cellText } from './cell-text.ts';
import type { ColumnMapping, Row } from './column-mapping.ts';
import { findGridRef } from './find-grid-ref.ts';
import { geometryFootprint, type DrawnFootprint } from './geometry-footprint.ts';
import { parseDecimal, parseDegrees, parseMetres } from './parse-number.ts';
import { parseWkt } from './parse-wkt.ts';
import { pairIn } from './recognise-systems.ts';

/** Told of a cell that is filled but cannot be read as what its column holds. */
export type Complain = (column: string, value: string, expected: string) => void;

export interface RowGeometry {
  /** GeoJSON, as it arrived. */
  readonly geometry?: unknown;
  /** The geometry's system. By default the mapping's datum for degrees and its grid for metres. */
  readonly crs?: Crs;
  /** How many degrees the geometry may lie from the row's grid co-ordinates without overruling them. */
  readonly geometrySlack?: number;
}

/** About 10 m in degrees: more than converting between datums can move a point. */
const DATUM_SLACK = 1.5e-4;
/** A WKT column has no more authority than the others, and may mark another spot on a large site. */
const SITE_SLACK = 0.1;
/** Where 0,0 falls on the British Grid, the Irish Grid and Irish Transverse Mercator. Each is in the open sea. */
const FALSE_ORIGINS: readonly Position[] = [
  [-7.557, 49.7665],
  [-10.863, 51.2185],
  [-15.8173, 46.4882],
];
/** In degrees. Programs that ignore the datum put an origin about 100 m from those that do not. */
const ORIGIN_SLACK = 0.002;

/**
 * Where a row is. Grid co-ordinates come first, as other forms are usually derived from them; then geometry,
 * degrees and last a grid reference. Geometry overrules co-ordinates that lie away from it.
 */
export function readPosition(
  mapping: ColumnMapping,
  row: Row,
  { geometry, crs, geometrySlack = DATUM_SLACK }: RowGeometry,
  complain: Complain,
): Footprint {
  const { roles, grid, datum } = mapping;
  const pair = (
    xs: readonly string[] | undefined,
    ys: readonly string[] | undefined,
    system: Crs,
  ): Location | undefined => {
    if (!xs || !ys) return undefined;
    const position = pairIn(row, xs, ys, ordinateParser(system));
    const location = position && !(system === grid && isStandIn(position)) && locate(position, system);
    if (location) return location;
    const columns = [...xs, ...ys];
    const cells = columns.map((column) => cellText(row[column]) ?? '');
    if (cells.some((cell) => Number(cell) !== 0))
      complain(columns.join(', '), cells.join(', '), 'a position');
    return undefined;
  };

  const surveyed = pair(roles.easting, roles.northing, grid);
  const drawn = geometry ? geometryFootprint(geometry, mapping, crs) : readWkt(mapping, row, complain);
  const slack = geometry ? geometrySlack : SITE_SLACK;
  if (drawn?.fault) {
    const { name, value } = boxOnlyField(drawn.fault);
    complain(name, value, 'an outline');
  }
  if (drawn && !isFalseOrigin(drawn.location))
    return surveyed && liesNear(surveyed, drawn, slack) ? { ...drawn, location: surveyed } : drawn;
  const given = surveyed ?? pair(roles.longitude, roles.latitude, datum);
  return { location: given && !isFalseOrigin(given) ? given : readGridRef(mapping, row, complain) };
}

/** A register that writes 0,0 for a site with no position exports it in degrees like any other. */
function isFalseOrigin(location: Location | undefined): boolean {
  if (!location) return false;
  const { longitude, latitude } = location;
  return FALSE_ORIGINS.some(
    ([x, y]) => Math.abs(longitude - x) < ORIGIN_SLACK && Math.abs(latitude - y) < ORIGIN_SLACK,
  );
}

function ordinateParser(system: Crs): (text: string) => number | undefined {
  if (isInDegrees(system)) return parseDegrees;
  return system === 'WEB_MERCATOR' ? parseMercator : parseMetres;
}

/** Web Mercator's axis runs through Greenwich, so "-612.345" is a fraction there, and has no thousands mark. */
function parseMercator(text: string): number | undefined {
  return text.includes('.') ? (parseDecimal(text) ?? parseMetres(text)) : parseMetres(text);
}

/** What is typed when there is no position, or figures cut short. Each would fall in the open sea. */
function isStandIn([x, y]: Position): boolean {
  return x === 0 || y === 0 || (x === 999_999 && y >= x) || (Math.abs(x) < 10_000 && Math.abs(y) < 10_000);
}

function liesNear({ longitude: x, latitude: y }: Location, footprint: Footprint, slack: number): boolean {
  const extent = extentIn(footprint, 'WGS84');
  return extent !== undefined && overlaps(padded(extent, slack), { minX: x, minY: y, maxX: x, maxY: y });
}

function readWkt(mapping: ColumnMapping, row: Row, complain: Complain): DrawnFootprint | undefined {
  for (const column of mapping.roles.wkt ?? []) {
    const text = cellText(row[column]);
    if (text === undefined || /EMPTY$/i.test(text)) continue;
    const srid = /^SRID=([1-9]\d*)/i.exec(text)?.[1];
    const crs = srid === undefined ? undefined : crsNamed(srid);
    const isForeign = srid !== undefined && !crs;
    const footprint = !isForeign && geometryFootprint(parseWkt(text), mapping, crs);
    if (footprint) return footprint;
    complain(column, text, isForeign ? 'in WGS84, Web Mercator or a British or Irish grid' : 'a geometry');
  }
  return undefined;
}

function readGridRef({ roles }: ColumnMapping, row: Row, complain: Complain): Location | undefined {
  for (const column of roles.gridRef ?? []) {
    const text = cellText(row[column]);
    if (text === undefined) continue;
    const square = findGridRef(text);
    if (square) return locateSquare(square);
    complain(column, text, 'a grid reference');
  }
  return undefined;
}
