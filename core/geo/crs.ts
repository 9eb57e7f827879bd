import proj4 from 'proj4';
import { shiftFromOsgb36, shiftToOsgb36, type ShiftGrid } from './ostn15.ts';
import type { Position } from './position.ts';
import { fromMercator, toMercator } from './web-mercator.ts';

/** The systems in which boxes and outlines are kept. What comes in any other is converted to WGS84. */
export type KeptCrs = 'BRITISH_GRID' | 'IRISH_GRID' | 'WGS84';

/** OSGB36 is latitude and longitude on the British Grid's own datum, about 110 m from WGS84. */
export type Crs = KeptCrs | 'OSGB36' | 'IRISH_TM' | 'WEB_MERCATOR';

export const CRS_TITLES: Readonly<Record<Crs, string>> = {
  BRITISH_GRID: 'British National Grid',
  IRISH_GRID: 'Irish Grid',
  IRISH_TM: 'Irish Transverse Mercator',
  WEB_MERCATOR: 'Web Mercator',
  WGS84: 'WGS84',
  OSGB36: 'OSGB36',
};

export const EPSG_CODES: Readonly<Record<Crs, number>> = {
  BRITISH_GRID: 27700,
  IRISH_GRID: 29903,
  IRISH_TM: 2157,
  WEB_MERCATOR: 3857,
  WGS84: 4326,
  OSGB36: 4277,
};

const NATIONAL_GRID =
  '+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy +units=m';
const OSGB36_DEGREES = '+proj=longlat +ellps=airy';
const OSGB36_HELMERT = '+towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489';
const IRISH_GRID =
  '+proj=tmerc +lat_0=53.5 +lon_0=-8 +k=1.000035 +x_0=200000 +y_0=250000 +ellps=mod_airy +units=m ' +
  '+towgs84=482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15';
const IRISH_TM = '+proj=tmerc +lat_0=53.5 +lon_0=-8 +k=0.99982 +x_0=600000 +y_0=750000 +ellps=GRS80 +units=m';

/** The local ellipsoids lie about this far above WGS84's. Allowing for it makes a round trip exact to 1 mm. */
const ELLIPSOID_HEIGHT = 50;

interface Projection {
  fromWgs84(position: Position): Position;
  toWgs84(position: Position): Position;
}

function projection(definition: string): Projection {
  const converter = proj4('WGS84', definition);
  return {
    fromWgs84([x, y]) {
      const projected = converter.forward({ x, y, z: ELLIPSOID_HEIGHT });
      return [projected.x, projected.y];
    },
    toWgs84([x, y]) {
      const degrees = converter.inverse({ x, y });
      return [degrees.x, degrees.y];
    },
  };
}

const helmert = {
  BRITISH_GRID: projection(`${NATIONAL_GRID} ${OSGB36_HELMERT}`),
  OSGB36: projection(`${OSGB36_DEGREES} ${OSGB36_HELMERT}`),
};

const projections: Record<Crs, Projection> = {
  ...helmert,
  IRISH_GRID: projection(IRISH_GRID),
  IRISH_TM: projection(IRISH_TM),
  WEB_MERCATOR: { fromWgs84: toMercator, toWgs84: fromMercator },
  WGS84: { fromWgs84: (position) => position, toWgs84: (position) => position },
};

let ostn15: ShiftGrid | undefined;

/** The OSTN15 grid in use, which is good to 2 cm. Without it the Helmert shift is used, good to 5 m. */
export function ostn15InUse(): ShiftGrid | undefined {
  return ostn15;
}

/** Makes every later conversion in this thread use the grid where it reaches or, given none, Helmert alone. */
export function useOstn15(grid: ShiftGrid | undefined): void {
  ostn15 = grid;
  Object.assign(projections, grid ? projectionsThrough(grid) : helmert);
}

function projectionsThrough(grid: ShiftGrid): typeof helmert {
  const mercator = proj4(OSGB36_DEGREES, NATIONAL_GRID);
  const degrees: Projection = {
    fromWgs84: (position) => shiftToOsgb36(grid, position) ?? helmert.OSGB36.fromWgs84(position),
    toWgs84: (position) => shiftFromOsgb36(grid, position) ?? helmert.OSGB36.toWgs84(position),
  };
  return {
    OSGB36: degrees,
    BRITISH_GRID: {
      fromWgs84(position) {
        const [x, y] = degrees.fromWgs84(position);
        const projected = mercator.forward({ x, y });
        return [projected.x, projected.y];
      },
      toWgs84([x, y]) {
        const unprojected = mercator.inverse({ x, y });
        return degrees.toWgs84([unprojected.x, unprojected.y]);
      },
    },
  };
}

export function convert(position: Position, from: Crs, to: Crs): Position {
  return from === to ? position : projections[to].fromWgs84(projections[from].toWgs84(position));
}

export function isKept(crs: Crs): crs is KeptCrs {
  return crs === 'BRITISH_GRID' || crs === 'IRISH_GRID' || crs === 'WGS84';
}

export function isInDegrees(crs: Crs): crs is 'WGS84' | 'OSGB36' {
  return crs === 'WGS84' || crs === 'OSGB36';
}

/** About how many of a system's units make a metre, going north. Good enough for a tolerance, but not for a distance. */
export function metreIn(crs: Crs): number {
  return isInDegrees(crs) ? 1 / 111_000 : 1;
}

const CRS_NAMES: readonly (readonly [Crs, RegExp])[] = [
  ['OSGB36', /(^|\D)4277$/],
  ['BRITISH_GRID', /(^|\D)(27700|7405)$|^(osgb.?(19)?(36)?|bng|ngr|british.(national.)?grid)$/i],
  ['IRISH_GRID', /(^|\D)2990[023]$|^(osi|osni|irish.(national.)?grid)$/i],
  ['IRISH_TM', /(^|\D)2157$|^(itm|irish.transverse.mercator)$/i],
  ['WEB_MERCATOR', /(^|\D)(3857|900913|102100)$|^(web|pseudo).?mercator$/i],
  ['WGS84', /(^|\D)(4326|4258)$|(crs|wgs).?84$|^(ll|etrs.?89)$/i],
];

/** The system that a name such as "EPSG:27700", an OGC URN or "OSGB" stands for. */
export function crsNamed(name: string): Crs | undefined {
  return CRS_NAMES.find(([, pattern]) => pattern.test(name.trim()))?.[0];
}
