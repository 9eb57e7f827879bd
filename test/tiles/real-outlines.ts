import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { convert } from '../../core/geo/crs.ts';

// The benchmark uses this too, and so cannot load support/needs.ts, which needs Vitest.
const folder = resolve(process.env.LYCHGATE_REFERENCE ?? join(import.meta.dirname, '../../../shared'));

/** Changes each position of a MultiPolygon's co-ordinates. */
export const mapPositions = (polygons, change) =>
  polygons.map((rings) => rings.map((ring) => ring.map(change)));

/** The outlines in a GeoJSON file of the reference data, as MultiPolygons' co-ordinates on the British Grid. */
export function realOutlines(file = 'records/he_parks_gardens.json') {
  const { features } = JSON.parse(readFileSync(join(folder, 'data', file), 'utf8'));
  return features.map(({ geometry: { type, coordinates } }) =>
    mapPositions(type === 'Polygon' ? [coordinates] : coordinates, (position) =>
      convert(position, 'WGS84', 'BRITISH_GRID').map((metres) => Math.round(metres * 100) / 100),
    ),
  );
}
