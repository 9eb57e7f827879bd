// Outlines as well-known text, which MIDAS and Dublin Core carry.
import { parseWkt } from '../../core/columns/parse-wkt.ts';
import { crsNamed } from '../../core/geo/crs.ts';
import { partsIn, type Geometry } from '../../core/geo/geometry.ts';
import { positionsOf, type Path } from '../../core/geo/parts.ts';
import { formatDecimal } from './dataset-extent.ts';
import { UNKNOWN_SYSTEM, type DrawnShape } from './drawn-extent.ts';

/** PostGIS names the system before the text as "SRID=27700;", and GeoSPARQL as an address in angle brackets. */
const START =
  /^(?:SRID=(\d+); ?|<([^<> ]{1,200})> ?)?(?=(?:MULTI)?(?:POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?(?:ZM?|M)? ?\()/i;
const VERTEX = /([(,] ?)(-?[\d.]+) (-?[\d.]+)/g;

const SYSTEM_ADDRESSES = {
  BRITISH_GRID: '<http://www.opengis.net/def/crs/EPSG/0/27700> ',
  IRISH_GRID: '<http://www.opengis.net/def/crs/EPSG/0/29903> ',
  WGS84: '',
} as const;

export function looksLikeWkt(text: string): boolean {
  return START.test(text);
}

/** @param srs the name of its system, where that is given apart from the text. */
export function readWkt(text: string, srs?: string): DrawnShape {
  const [prefix = '', srid, address] = START.exec(text) ?? [];
  const name = address ?? (Number(srid) > 0 ? srid : srs);
  const crs = name ? crsNamed(name) : undefined;
  if (name && !crs) return UNKNOWN_SYSTEM;

  // Only GeoSPARQL follows EPSG in putting latitude first.
  const isLatitudeFirst = /\/(4326|4258|4277)$/.test(address ?? '');
  const body = text.slice(prefix.length);
  const wkt = isLatitudeFirst ? body.replace(VERTEX, '$1$3 $2') : body;
  const json = parseWkt(wkt);
  if (json) return { json, crs };
  const coordinates = [...wkt.matchAll(VERTEX)].map(([, , x, y]) => [Number(x), Number(y)]);
  return { json: { type: 'MultiPoint', coordinates }, crs, fault: 'its WKT could not be read' };
}

/** In the geometry's own system, with easting or longitude first. */
export function writeWkt(geometry: Geometry): string {
  const { points, lines, polygons } = partsIn(geometry, geometry.crs);
  const members = [
    tagged(
      'POINT',
      positionsOf(points).map((point) => listed([point.map(formatDecimal).join(' ')])),
    ),
    tagged('LINESTRING', lines.map(pathText)),
    tagged(
      'POLYGON',
      polygons.map((rings) => listed(rings.map(pathText))),
    ),
  ].flat();
  return members.length > 1 ? `GEOMETRYCOLLECTION ${listed(members)}` : members.join('');
}

/** A GeoSPARQL literal, which names its own system unless that is longitude and latitude. */
export function writeWktLiteral(geometry: Geometry): string {
  return SYSTEM_ADDRESSES[geometry.crs] + writeWkt(geometry);
}

/** One geometry for all the parts of a kind, or none if there are no such parts. */
function tagged(kind: string, parts: readonly string[]): string[] {
  return parts.length > 1 ? [`MULTI${kind} ${listed(parts)}`] : parts.map((part) => `${kind} ${part}`);
}

function pathText(path: Path): string {
  return listed(positionsOf(path).map(([x, y]) => `${formatDecimal(x)} ${formatDecimal(y)}`));
}

function listed(items: readonly string[]): string {
  return `(${items.join(',')})`;
}
