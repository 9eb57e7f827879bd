import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { makeRecord } from '../../../core/record.ts';

/** A record with a geometry in British Grid metres. Its title is its uid. */
export const drawn = (uid, wkt, more = {}) =>
  makeRecord({
    uid,
    title: uid,
    ...geometryFootprint(parseWkt(wkt), { grid: 'BRITISH_GRID', datum: 'WGS84' }),
    ...more,
  });

export const SITE = 'POLYGON((400000 200000,400200 200000,400200 200100,400000 200100,400000 200000))';

export const around = (wkt = SITE, bufferMetres = 1000) => ({
  where: { area: { geometry: parseWkt(wkt), crs: 'BRITISH_GRID', bufferMetres } },
});

/** In no useful order. By distance from `SITE` they run well, road, park, stones, fort, wreck. */
export const MIXED = [
  drawn(
    'park',
    'POLYGON ((400500 199800,400900 199800,400900 200300,400500 200300,400500 199800),(400600 200000,400600 200100,400700 200100,400600 200000))',
  ),
  drawn('road', 'LINESTRING (399000 200300,400400 200300)'),
  makeRecord({
    uid: 'wreck',
    title: 'wreck',
    bounds: { minX: 399_200, minY: 199_400, maxX: 399_400, maxY: 199_500, crs: 'BRITISH_GRID' },
  }),
  drawn('well', 'POINT (400050 200050)'),
  drawn('stones', 'MULTIPOINT ((400100 199600),(400150 199550))'),
  drawn(
    'fort',
    'GEOMETRYCOLLECTION (POINT (399500 200050),POLYGON ((399300 200000,399400 200000,399400 200100,399300 200000)))',
  ),
];
