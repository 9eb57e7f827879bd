import { expect, it } from 'vitest';
import { projectionOf } from '../../../../toolkit/read/formats/projection.ts';

/** As R saves a system that it was given only the parameters of. */
const unnamed = (spheroid, easting, northing, meridian) =>
  `PROJCS["unknown",GEOGCS["GCS_unknown",DATUM["D_unknown",SPHEROID["${spheroid}"]]],PROJECTION["Transverse_Mercator"],` +
  `PARAMETER["False_Easting",${easting}.0],PARAMETER["False_Northing",${northing}.0],PARAMETER["Central_Meridian",${meridian}.0]]`;

it.each([
  ['BRITISH_GRID', unnamed('Airy_1830', 400_000, -100_000, -2)],
  ['IRISH_GRID', unnamed('Airy_Modified', 200_000, 250_000, -8)],
  ['IRISH_TM', unnamed('GRS_1980', 600_000, 750_000, -8)],
])('knows %s by its parameters', (crs, wkt) => expect(projectionOf('sites.shp', wkt)).toEqual({ crs }));

it('refuses another projection on the same spheroid', () => {
  expect(() => projectionOf('sites.shp', unnamed('Airy_1830', 0, 0, -2))).toThrow(/cannot be converted/);
});
