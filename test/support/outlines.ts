// Model-written outlines, small enough to reason about.
import { parseWkt } from '../../core/columns/parse-wkt.ts';
import { toGeoJson } from '../../core/geo/geojson.ts';

/** WKT on the British Grid, from WKT in which each number is hundreds of metres from 400000, 400000. */
export const onGrid = (wkt) => wkt.replace(/-?\d+/g, (number) => 400_000 + number * 100);

/** A triangle with a hole at 2,2, and a second part to the east. The corner of its box at 9,9 is empty. */
export const PARK = onGrid(
  'MULTIPOLYGON(((0 0,10 0,0 10,0 0),(1 1,1 3,3 3,3 1,1 1)),((12 0,14 0,14 2,12 0)))',
);
export const DYKE = onGrid('MULTILINESTRING((20 0,30 0,30 10),(20 5,20 10))');
export const MIXED = onGrid(
  'GEOMETRYCOLLECTION(POINT(40 0),LINESTRING(41 0,42 5),POLYGON((43 0,45 0,45 2,43 0)))',
);
export const BOW_TIE = onGrid('POLYGON((50 0,60 10,60 0,50 10,50 0))');

export const jsonOf = (wkt) => parseWkt(wkt);
export const outlineOf = ({ geometry }) => geometry && toGeoJson(geometry, geometry.crs);
