// Reads where an ISO 19139 record is, from the boxes, points and outlines among its extents.
import type { DrawnFootprint } from '../../../core/columns/geometry-footprint.ts';
import { keptBoxAround, type Box } from '../../../core/geo/box.ts';
import { isPlausible, locate, type Location } from '../../../core/geo/location.ts';
import type { Position } from '../../../core/geo/position.ts';
import { attribute, select, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { degreesBoxes, footprintOf } from '../dataset-extent.ts';
import { drawnFootprint, type DrawnShape } from '../drawn-extent.ts';
import { readGml } from './read-gml.ts';
import { BOUNDS_ID } from './terms.ts';

/** A point or an outline is more exact than the box in degrees that must come with it. */
export function readExtent(extents: readonly XmlElement[], precision: number | undefined): DrawnFootprint {
  const stated = footprintOf(
    select(extents, 'geographicElement/EX_GeographicBoundingBox').flatMap(readBoxes),
  );
  const shapes: DrawnShape[] = [];
  const gridBoxes: (Box | undefined)[] = [];
  for (const polygon of select(extents, 'geographicElement/EX_BoundingPolygon')) {
    const isExcluded = /^(false|0)$/.test(textAt(polygon, 'extentTypeCode') ?? '');
    if (isExcluded) return { ...stated, fault: 'its extent is given by the areas that it leaves out' };
    for (const element of select(polygon, 'polygon/*')) {
      const shape = readGml(element, stated.bounds);
      if (attribute(element, 'id')?.startsWith(BOUNDS_ID)) gridBoxes.push(boxOf(shape));
      else shapes.push(shape);
    }
  }

  const points = shapes.filter(({ json }) => json?.type === 'Point');
  const drawn = drawnFootprint(shapes.filter((shape) => !points.includes(shape)));
  const boxed = gridBoxes.some(Boolean) ? footprintOf(gridBoxes) : stated;
  const isDrawnBetter = drawn.geometry ?? (drawn.bounds && !boxed.bounds);
  const footprint = isDrawnBetter ? drawn : { ...boxed, fault: drawn.fault };
  return { ...footprint, location: readPoint(points, precision) ?? footprint.location };
}

function boxOf({ json, crs }: DrawnShape): Box | undefined {
  if (json?.type !== 'Polygon' || !crs || crs === 'OSGB36') return undefined;
  return keptBoxAround(json.coordinates.flat().map(positionOf), crs);
}

/** A point given both on the grid and in degrees is taken as it stands, so that neither is rounded again. */
function readPoint(shapes: readonly DrawnShape[], precision: number | undefined): Location | undefined {
  const points = shapes.flatMap(({ json, crs }) => {
    if (json?.type !== 'Point' || !crs) return [];
    const position = positionOf(json.coordinates);
    return isPlausible(position, crs) ? { crs, position } : [];
  });
  const [grid, degrees] = ['BRITISH_GRID', 'WGS84'].map(
    (system) => points.find(({ crs }) => crs === system)?.position,
  );
  if (grid && degrees && points.length === 2) {
    return { longitude: degrees[0], latitude: degrees[1], easting: grid[0], northing: grid[1], precision };
  }
  const [point] = points;
  return point && locate(point.position, point.crs, precision);
}

function positionOf([x = NaN, y = NaN]: readonly number[]): Position {
  return [x, y];
}

function readBoxes(box: XmlElement): Box[] {
  return degreesBoxes(
    textAt(box, 'westBoundLongitude'),
    textAt(box, 'southBoundLatitude'),
    textAt(box, 'eastBoundLongitude'),
    textAt(box, 'northBoundLatitude'),
  );
}
