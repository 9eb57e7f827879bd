// Finds the reference system that a shapefile or GeoPackage describes in well-known text.
import type { Position } from 'geojson';
import proj4 from 'proj4';
import type { Crs } from '../../../core/geo/crs.ts';
import { quote } from '../../../core/input-error.ts';
import { badFile } from './table.ts';

/** The names that Esri and GDAL give these systems. MapInfo gives none, so a grid is also known by its false origin. */
const SYSTEMS: readonly (readonly [Crs, RegExp])[] = [
  [
    'BRITISH_GRID',
    /^(COMPD_CS|PROJCS).*(British.National.Grid|(OSGB|Great.Britain.1936|Airy.1830).*400000.*-100000)/is,
  ],
  [
    'IRISH_GRID',
    /^PROJCS(.*Irish.(National.)?Grid|(?=.*meridian",-8\b).*easting",200000\b.*northing",250000\b)/is,
  ],
  [
    'IRISH_TM',
    /^PROJCS(.*Irish.Transverse.Mercator|(?=.*meridian",-8\b).*easting",600000\b.*northing",750000\b)/is,
  ],
  ['WEB_MERCATOR', /^PROJCS.*(Pseudo|Web).Mercator/is],
  ['OSGB36', /^GEOGCS.*(OSGB|Great.Britain.1936)/is],
  ['WGS84', /^GEOGCS.*(WGS|ETRS).?(19)?8[49]/is],
];
/** Datums within a metre of WGS84, so that a projection of one needs no shift. */
const MODERN_DATUM = /(WGS|ETRS).?(19)?8[49]|IRENET/i;
/** Real definitions are well under this, and the patterns above are slow on long text. */
const LONGEST_DEFINITION = 2500;

export interface Projection {
  readonly crs?: Crs;
  /** Takes a position as it is stored to `crs`. */
  readonly convert?: (position: Position) => Position;
}

/** @throws InputError for a system that cannot be converted. */
export function projectionOf(name: string, definition: string): Projection {
  if (definition === '') return {};
  const wkt = definition.slice(0, LONGEST_DEFINITION);
  const crs = SYSTEMS.find(([, pattern]) => pattern.test(wkt))?.[0];
  if (crs) return { crs };
  const refusal = (cause?: unknown): Error =>
    badFile(
      name,
      `is in ${quote(/"(.*?)"/.exec(wkt)?.[1] ?? wkt)}, which cannot be converted here. Convert it with ogr2ogr -t_srs EPSG:4326.`,
      cause,
    );
  if (!MODERN_DATUM.test(wkt)) throw refusal();
  try {
    const converter = proj4(wkt, 'WGS84');
    return { crs: 'WGS84', convert: (position) => converter.forward(position) };
  } catch (error) {
    throw refusal(error);
  }
}
