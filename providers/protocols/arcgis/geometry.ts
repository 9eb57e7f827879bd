import { keptBoxAround, outlineOf, type Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import type { EsriFeature, LayerInfo } from './messages.ts';

/** An extent's sides curve when it is converted, so each is followed in this many steps. */
const EXTENT_STEPS = 8;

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
  const crs = crsNamed(String(wkid));
  return crs && keptBoxAround(outlineOf({ minX, minY, maxX, maxY }, EXTENT_STEPS), crs);
}

/** Rings are left ungrouped. They are sorted into shells and holes when the record is made. */
export function asGeoJson(geometry: EsriFeature['geometry']): unknown {
  if (!geometry) return undefined;
  const { x, y, points, paths, rings } = geometry;
  if (paths) return { type: 'MultiLineString', coordinates: paths };
  if (rings) return { type: 'Polygon', coordinates: rings };
  return { type: 'MultiPoint', coordinates: points ?? [[x, y]] };
}
