// The geometry that stands for a record in a file.
import type { Geometry as GeoJson } from 'geojson';
import { stepsAlong, type Box } from '../../core/geo/box.ts';
import { boxParts, type Footprint } from '../../core/geo/footprint.ts';
import { toGeoJson } from '../../core/geo/geojson.ts';
import { packGeometry, type Geometry } from '../../core/geo/geometry.ts';
import { positionIn, type Location } from '../../core/geo/location.ts';
import { NO_PARTS } from '../../core/geo/parts.ts';

export interface RecordShape {
  /** A `box` is all that some providers give of an extent, and must not be taken for a surveyed outline. */
  readonly kind: 'outline' | 'box' | 'point';
  readonly geometry: GeoJson;
}

/** Undefined for no point, or one that is too far from Britain for a grid. */
export function pointShape(point: Location | undefined, crs: Box['crs']): RecordShape | undefined {
  const position = point && positionIn(point, crs);
  return position && { kind: 'point', geometry: { type: 'Point', coordinates: [...position] } };
}

/** A record's own geometry, or else its box. Undefined if it has neither, or reaches too far from Britain for a grid. */
export function extendedShape({ geometry, bounds }: Footprint, crs: Box['crs']): RecordShape | undefined {
  const own = geometry ?? (bounds && boxGeometry(bounds, crs));
  const json = own && toGeoJson(own, crs);
  return json && { kind: geometry ? 'outline' : 'box', geometry: json };
}

function boxGeometry(box: Box, crs: Box['crs']): Geometry | undefined {
  const { minX, minY, maxX, maxY } = box;
  const crossesDateLine = minX > maxX;
  if (crossesDateLine || (minX === maxX && minY === maxY)) return undefined;
  if (minX === maxX || minY === maxY) {
    return packGeometry({ ...NO_PARTS, lines: [Float64Array.of(minX, minY, maxX, maxY)] }, box.crs);
  }
  // A box's sides are straight only in its own system.
  return packGeometry(boxParts(box, box.crs === crs ? 1 : stepsAlong(box)), box.crs);
}
