// Land and sea, from the coastline that ships with the product.
import { boxIn, intersection, overlaps, padded, type Extent } from '../../../core/geo/box.ts';
import { convert } from '../../../core/geo/crs.ts';
import { NEAR_BRITAIN } from '../../../core/geo/location.ts';
import { extentOf, NO_PARTS, pathOf, type Path } from '../../../core/geo/parts.ts';
import type { Position } from '../../../core/geo/position.ts';
import { xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { readAsset } from '../../../tiles/draw/read-asset.ts';
import { onPaper, type Sheet } from '../layout/sheet.ts';
import { rectangle, shape } from './svg.ts';

const UNITS_PER_DEGREE = 1e4;
const METRES_PER_DEGREE = 111_000;
/** Detail finer than this, in millimetres on paper, is left out before it is converted. */
const FINEST = 0.2;

let stored: number[][] | undefined;

export function drawCoast(sheet: Pick<Sheet, 'frame' | 'view' | 'scale' | 'grid'>): XmlContent {
  stored ??= readAsset('coastline').rings;
  const step = (FINEST * sheet.scale) / 1000 / METRES_PER_DEGREE;
  const { view, grid } = sheet;
  const surroundings = boxIn({ ...padded(view, (view.maxX - view.minX) / 2), crs: grid }, 'WGS84');
  const bounds = (surroundings && intersection(surroundings, NEAR_BRITAIN)) ?? NEAR_BRITAIN;
  const rings = stored
    .map((ring) => thinned(ring, step, bounds))
    .filter((ring) => ring.length > 3)
    .map((ring) => pathOf(ring.map((position) => convert(position, 'WGS84', sheet.grid))))
    .filter((ring) => overlaps(extentAround(ring), sheet.view));
  // A ring inside another is a lake, so they are all filled as one polygon.
  const land = onPaper({ ...NO_PARTS, polygons: rings.length > 0 ? [rings] : [] }, sheet);
  return xml(
    'g',
    {},
    rectangle(sheet.frame, { fill: '#e3eef4' }),
    shape(land, { fill: '#fff', stroke: '#93afc0', 'stroke-width': 0.12 }),
  );
}

/** A stored ring in degrees. What lies beyond some bounds is pressed against their edge. */
function thinned(ring: readonly number[], step: number, { minX, minY, maxX, maxY }: Extent): Position[] {
  const kept: Position[] = [];
  for (let at = 0, east = 0, north = 0; at < ring.length; at += 2) {
    east += ring[at] ?? 0;
    north += ring[at + 1] ?? 0;
    const x = Math.max(minX, Math.min(maxX, east / UNITS_PER_DEGREE));
    const y = Math.max(minY, Math.min(maxY, north / UNITS_PER_DEGREE));
    const last = kept.at(-1);
    if (!last || Math.hypot(x - last[0], y - last[1]) >= step) kept.push([x, y]);
  }
  return kept;
}

function extentAround(ring: Path): Extent {
  return extentOf({ ...NO_PARTS, lines: [ring] });
}
