// Writes points, boxes and outlines as GML 3.2, in which every geometry has an id of its own.
import { outlineOf, type Box } from '../../../core/geo/box.ts';
import { partsIn, type Geometry } from '../../../core/geo/geometry.ts';
import { pathOf, positionsOf, type Path } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import { formatDecimal } from '../dataset-extent.ts';
import { BOUNDS_ID } from './terms.ts';

type Crs = Box['crs'];

const EPSG = { BRITISH_GRID: 27700, IRISH_GRID: 29903, WGS84: 4326 } as const;

export function gmlPoint(position: Position, crs: Crs): XmlElement {
  return inSystem(point(`point-${EPSG[crs]}`, position, crs), crs);
}

export function gmlRectangle(box: Box, index: number): XmlElement {
  const ring = pathOf([...outlineOf(box, 1), [box.minX, box.minY]]);
  return inSystem(polygon(`${BOUNDS_ID}${EPSG[box.crs]}-${index + 1}`, [ring], box.crs), box.crs);
}

/** One element of the simplest type that holds the whole geometry. */
export function gmlOutline(geometry: Geometry): XmlElement {
  const { crs } = geometry;
  const { points, lines, polygons } = partsIn(geometry, crs);
  const kinds = [
    gathered(
      'Point',
      positionsOf(points).map((each, index) => point(`outline-point-${index + 1}`, each, crs)),
    ),
    gathered(
      'Curve',
      lines.map((each, index) => line(`outline-line-${index + 1}`, each, crs)),
    ),
    gathered(
      'Surface',
      polygons.map((each, index) => polygon(`outline-polygon-${index + 1}`, each, crs)),
    ),
  ].flat();
  const [whole = xml('gml:MultiGeometry', { 'gml:id': 'outline' })] = gathered('Geometry', kinds);
  return inSystem(whole, crs);
}

/** Several members as one aggregate, such as a MultiSurface. One, or none, is left as it is. */
function gathered(kind: string, members: readonly XmlElement[]): readonly XmlElement[] {
  if (members.length < 2) return members;
  const name = kind.toLowerCase();
  const wrapped = members.map((member) => xml(`gml:${name}Member`, {}, member));
  return [xml(`gml:Multi${kind}`, { 'gml:id': `outline-${name}` }, wrapped)];
}

function point(id: string, position: Position, crs: Crs): XmlElement {
  return xml('gml:Point', { 'gml:id': id }, xml('gml:pos', {}, positionText(position, crs)));
}

function line(id: string, path: Path, crs: Crs): XmlElement {
  return xml('gml:LineString', { 'gml:id': id }, positionList(path, crs));
}

function polygon(id: string, rings: readonly Path[], crs: Crs): XmlElement {
  const boundaries = rings.map((ring, index) =>
    xml(
      index === 0 ? 'gml:exterior' : 'gml:interior',
      {},
      xml('gml:LinearRing', {}, positionList(ring, crs)),
    ),
  );
  return xml('gml:Polygon', { 'gml:id': id }, boundaries);
}

function positionList(path: Path, crs: Crs): XmlElement {
  const texts = positionsOf(path).map((position) => positionText(position, crs));
  return xml('gml:posList', {}, texts.join(' '));
}

/** EPSG puts latitude first. */
function positionText([x, y]: Position, crs: Crs): string {
  return (crs === 'WGS84' ? [y, x] : [x, y]).map(formatDecimal).join(' ');
}

function inSystem(element: XmlElement, crs: Crs): XmlElement {
  return { ...element, attributes: { ...element.attributes, srsName: `urn:ogc:def:crs:EPSG::${EPSG[crs]}` } };
}
