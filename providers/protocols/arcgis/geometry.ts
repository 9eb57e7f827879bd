import { boxAround, type Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import { fromMercator } from '../../../core/geo/web-mercator.ts';
import type { EsriFeature, LayerInfo } from './messages.ts';

const WEB_MERCATOR = [3857, 102100];

/**
 * The system to ask in. A layer that is stored on a national grid is asked on that grid, whatever its
 * map is drawn in, since a server may reproject without the datum shift.
 */
export function workingSystem({ sourceSpatialReference, extent }: LayerInfo): {
  crs: Box['crs'];
  wkid: number;
} {
  const wkid = sourceSpatialReference ?? extent?.spatialReference ?? 0;
  const crs = crsNamed(String(wkid));
  return crs === 'BRITISH_GRID' || crs === 'IRISH_GRID' ? { crs, wkid } : { crs: 'WGS84', wkid: 4326 };
}

export function extentOf({ extent }: LayerInfo): Box | undefined {
  if (!extent || extent.xmin >= extent.xmax || extent.ymin >= extent.ymax) return undefined;
  const { xmin: minX, ymin: minY, xmax: maxX, ymax: maxY, spatialReference: wkid = 0 } = extent;
  if (WEB_MERCATOR.includes(wkid)) {
    return boxAround([fromMercator([minX, minY]), fromMercator([maxX, maxY])], 'WGS84');
  }
  const crs = crsNamed(String(wkid));
  return crs && crs !== 'OSGB36' ? { minX, minY, maxX, maxY, crs } : undefined;
}

/** Rings are left ungrouped. They are sorted into shells and holes when the record is made. */
export function asGeoJson(geometry: EsriFeature['geometry']): unknown {
  if (!geometry) return undefined;
  const { x, y, points, paths, rings } = geometry;
  if (paths) return { type: 'MultiLineString', coordinates: paths };
  if (rings) return { type: 'Polygon', coordinates: rings };
  return { type: 'MultiPoint', coordinates: points ?? [[x, y]] };
}
