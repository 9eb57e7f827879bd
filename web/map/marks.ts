import type { Coordinate } from 'ol/coordinate.js';
import Feature from 'ol/Feature.js';
import type Geometry from 'ol/geom/Geometry.js';
import Point from 'ol/geom/Point.js';
import { fromExtent } from 'ol/geom/Polygon.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorSource from 'ol/source/Vector.js';
import CircleStyle from 'ol/style/Circle.js';
import Fill from 'ol/style/Fill.js';
import Stroke from 'ol/style/Stroke.js';
import Style from 'ol/style/Style.js';
import type { Entry } from '../api/generated.ts';
import { extentOf } from './grid.ts';

const INK = '#1f3a32';

const AREA = new Style({
  stroke: new Stroke({ color: INK, width: 1.5, lineDash: [6, 5] }),
  fill: new Fill({ color: `${INK}0d` }),
});

const RING = [
  new Style({ image: new CircleStyle({ radius: 12, stroke: new Stroke({ color: 'white', width: 5 }) }) }),
  new Style({ image: new CircleStyle({ radius: 12, stroke: new Stroke({ color: INK, width: 2 }) }) }),
];

/** What the page draws for itself, over the gateway's pictures. */
export function marksLayer(marks: readonly Feature[] = []): VectorLayer<VectorSource> {
  return new VectorLayer({ source: new VectorSource({ features: [...marks] }) });
}

export function areaMark(geometry: Geometry): Feature {
  return mark(geometry, AREA);
}

export function ringMark(position: Coordinate): Feature {
  return mark(new Point(position), RING);
}

/** A record's extent and point. None if it has no place on the grid. */
export function recordMarks({ location, bounds, provider }: Entry): Feature[] {
  const extent = extentOf(bounds);
  const marks = extent ? [areaMark(fromExtent(extent))] : [];
  if (location?.easting == null || location.northing === null) return marks;
  const fill = new Fill({ color: provider.colour });
  const dot = new Style({ image: new CircleStyle({ radius: 6, fill, stroke: new Stroke({ color: INK }) }) });
  return [...marks, mark(new Point([location.easting, location.northing]), [...RING, dot])];
}

function mark(geometry: Geometry, style: Style | Style[]): Feature {
  const feature = new Feature(geometry);
  feature.setStyle(style);
  return feature;
}
