import Circle from 'ol/geom/Circle.js';
import type Geometry from 'ol/geom/Geometry.js';
import { fromExtent } from 'ol/geom/Polygon.js';
import { useMemo } from 'preact/hooks';
import { DEFAULT_RANGE, type Criteria } from '../address/criteria.ts';
import { pointOf, readBox } from '../address/search-variables.ts';
import { Locate } from '../api/generated.ts';
import { request } from '../api/request.ts';
import { afterTyping, useLoad } from '../api/use-load.ts';

/** The circle and the box that some criteria name. What cannot be read is not drawn; the search will say why. */
export function useArea({ near = '', range = DEFAULT_RANGE, box = '' }: Criteria): Geometry[] {
  const { data, loading } = useLoad(near, async (signal) => {
    if (near.trim() === '') return undefined;
    await afterTyping(signal);
    return (await request(Locate, { point: pointOf(near) }, signal)).locate;
  });
  const centre = loading ? undefined : data;
  return useMemo(() => {
    const shapes: Geometry[] = [];
    const corners = readBox(box);
    if (corners) shapes.push(fromExtent([corners.minX, corners.minY, corners.maxX, corners.maxY]));
    if (centre?.easting != null && centre.northing !== null && Number(range) > 0) {
      shapes.push(new Circle([centre.easting, centre.northing], Number(range)));
    }
    return shapes;
  }, [centre, range, box]);
}
