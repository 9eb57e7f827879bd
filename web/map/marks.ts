import { asArray } from 'ol/color.js';
import type { Coordinate } from 'ol/coordinate.js';
import { boundingExtent, getCenter } from 'ol/extent.js';
import Feature from 'ol/Feature.js';
import type Geometry from 'ol/geom/Geometry.js';
import GeometryCollection from 'ol/geom/GeometryCollection.js';
import LinearRing from 'ol/geom/LinearRing.js';
import MultiLineString from 'ol/geom/MultiLineString.js';
import MultiPoint from 'ol/geom/MultiPoint.js';
import Point from 'ol/geom/Point.js';
import Polygon, { fromExtent } from 'ol/geom/Polygon.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorSource from 'ol/source/Vector.js';
import CircleStyle from 'ol/style/Circle.js';
import Fill from 'ol/style/Fill.js';
import Stroke from 'ol/style/Stroke.js';
import Style from 'ol/style/Style.js';
import type { Entry } from '../api/generated.ts';
import type { Tool } from '../form/draft.ts';
import { fromGeoJson, type Path, type Shape } from '../site/shape.ts';
import { extentOf } from './grid.ts';

const INK = '#1f3a32';

/** A site is edged in red, as it is on a planning application. */
export const SITE_COLOUR = '#c8102e';

/** The white edge that sets a line off from whatever it crosses. */
const CASING = new Style({ stroke: new Stroke({ color: 'white', width: 5 }) });

const SITE = [
  CASING,
  new Style({
    stroke: new Stroke({ color: SITE_COLOUR, width: 2.5 }),
    fill: new Fill({ color: `${SITE_COLOUR}14` }),
    image: new CircleStyle({
      radius: 4,
      fill: new Fill({ color: 'white' }),
      stroke: new Stroke({ color: SITE_COLOUR, width: 2 }),
    }),
  }),
];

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

export function siteMark(shape: Shape): Feature {
  return mark(geometryOf(shape), SITE);
}

/** What a tool has drawn so far, carried on to where the pointer is. None before its first corner. */
export function sketchMarks(tool: Tool | undefined, corners: Coordinate[], pointer?: Coordinate): Feature[] {
  const [first] = corners;
  if (!first) return [];
  const path = pointer ? [...corners, pointer] : corners;
  if (tool === 'box') return [areaMark(fromExtent(boundingExtent(path))), ringMark(first)];
  const drawn = tool === 'polygon' ? new Polygon([[...path, first]]) : new MultiLineString([path]);
  return [mark(new GeometryCollection([drawn, new MultiPoint(corners)]), SITE)];
}

/** A record's own points, lines and polygons, from GeoJSON on the grid. */
export function outlineMark(geoJson: unknown, colour: string): Feature {
  const [red = 0, green = 0, blue = 0] = asArray(colour);
  const fill = new Fill({ color: [red, green, blue, 0.3] });
  const stroke = new Stroke({ color: INK, width: 2 });
  const image = new CircleStyle({ radius: 4, fill, stroke });
  return mark(geometryOf(fromGeoJson(geoJson)), [CASING, new Style({ fill, stroke, image })]);
}

/** A record's outline, or else its box, and its point. None if it has no place on the grid. */
export function recordMarks({ location, bounds, geometry, provider }: Entry): Feature[] {
  const extent = extentOf(bounds);
  const box = extent ? [areaMark(fromExtent(extent))] : [];
  const marks = geometry ? [outlineMark(geometry, provider.colour)] : box;
  if (location?.easting == null || location.northing === null) return marks;
  const fill = new Fill({ color: provider.colour });
  const dot = new Style({ image: new CircleStyle({ radius: 6, fill, stroke: new Stroke({ color: INK }) }) });
  return [...marks, mark(new Point([location.easting, location.northing]), [...RING, dot])];
}

function geometryOf({ points, lines, polygons }: Shape): Geometry {
  const filled = polygons.flatMap(nested);
  return new GeometryCollection([...filled, new MultiLineString(lines), new MultiPoint(points)]);
}

/** A shapefile lists its rings without saying which are holes. A hole is a ring that lies in a larger polygon. */
function nested(rings: readonly Path[]): Polygon[] {
  const largestFirst = rings
    .map((ring) => new LinearRing(ring))
    .sort((one, other) => Math.abs(other.getArea()) - Math.abs(one.getArea()));
  const polygons: Polygon[] = [];
  for (const ring of largestFirst) {
    // Rings may touch at a corner, so the place that is tested is the middle of an edge.
    const corners = ring.getCoordinates();
    const onEdge = getCenter(boundingExtent(corners.slice(0, 2)));
    const around = polygons.find((polygon) => polygon.intersectsCoordinate(onEdge));
    if (around) around.appendLinearRing(ring);
    else polygons.push(new Polygon([corners]));
  }
  return polygons;
}

function mark(geometry: Geometry, style: Style | Style[]): Feature {
  const feature = new Feature(geometry);
  feature.setStyle(style);
  return feature;
}
