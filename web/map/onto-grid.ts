// Puts a site on the British Grid for drawing. The page has no projections of its own: it asks the gateway where
// nine positions across the site lie, and interpolates between them. Searches use the site's own co-ordinates.
import { boundingExtent, buffer, containsExtent } from 'ol/extent.js';
import { LocateNine, type PointInput } from '../api/generated.ts';
import { request } from '../api/request.ts';
import {
  looksLikeDegrees,
  mapPositions,
  verticesOf,
  type Position,
  type Shape,
  type System,
} from '../site/shape.ts';
import { itmToIrishGrid } from '../site/itm-to-irish-grid.ts';
import { GRID } from './grid.ts';

/** In either degrees or metres. It keeps the nine apart around a lone point, or a line that runs due north. */
const MARGIN = 0.001;

/** Undefined if it does not lie on the map. */
export async function ontoGrid(
  shape: Shape,
  system: System,
  signal?: AbortSignal,
): Promise<Shape | undefined> {
  if (looksLikeDegrees(shape) !== (system === 'wgs84')) return undefined;
  if (system === 'itm') return ontoGrid(mapPositions(shape, itmToIrishGrid), 'irish', signal);
  const moved = system === 'british' ? shape : await interpolated(shape, system, signal);
  return moved && containsExtent(GRID.getExtent(), boundingExtent(verticesOf(moved))) ? moved : undefined;
}

async function interpolated(shape: Shape, system: System, signal?: AbortSignal): Promise<Shape | undefined> {
  const [minX = 0, minY = 0, maxX = 0, maxY = 0] = buffer(boundingExtent(verticesOf(shape)), MARGIN);
  const [midX, midY] = [(minX + maxX) / 2, (minY + maxY) / 2];
  const at = (x: number, y: number): PointInput =>
    system === 'wgs84'
      ? { wgs84: { longitude: x, latitude: y } }
      : { irishGrid: { easting: x, northing: y } };
  const { sw, s, se, w, c, e, nw, n, ne } = await request(
    LocateNine,
    {
      ...{ sw: at(minX, minY), s: at(midX, minY), se: at(maxX, minY) },
      ...{ w: at(minX, midY), c: at(midX, midY), e: at(maxX, midY) },
      ...{ nw: at(minX, maxY), n: at(midX, maxY), ne: at(maxX, maxY) },
    },
    signal,
  );
  const rows = [
    [sw, s, se],
    [w, c, e],
    [nw, n, ne],
  ];
  if (rows.flat().some(({ easting }) => easting === null)) return undefined;
  const eastings = rows.map((row) => row.map(({ easting }) => easting ?? 0));
  const northings = rows.map((row) => row.map(({ northing }) => northing ?? 0));

  return mapPositions(shape, ([x, y]): Position => {
    const across = (x - midX) / (maxX - midX);
    const up = (y - midY) / (maxY - midY);
    const between = (table: number[][]): number =>
      parabola(
        table.map((row) => parabola(row, across)),
        up,
      );
    return [between(eastings), between(northings)];
  });
}

/** The curve that takes these three values at -1, 0 and 1. */
function parabola([before = 0, middle = 0, after = 0]: readonly number[], at: number): number {
  return middle + (at * (after - before)) / 2 + at ** 2 * ((before + after) / 2 - middle);
}
