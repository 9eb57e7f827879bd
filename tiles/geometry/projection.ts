// The four coordinate systems that maps can be drawn in.
import type { Extent } from '../../core/geo/box.ts';
import { convert, type Crs } from '../../core/geo/crs.ts';
import type { Position } from '../../core/geo/position.ts';
import { fromMercator, MERCATOR_LATITUDE, MERCATOR_RADIUS, toMercator } from '../../core/geo/web-mercator.ts';
import type { PointReader } from '../pack-points.ts';

export type ProjectionName = 'BRITISH_GRID' | 'IRISH_GRID' | 'WEB_MERCATOR' | 'WGS84';

/** A system that maps are drawn in. Positions are in its own units, x first. */
export interface Projection {
  readonly code: string;
  /** Indexes hold whole numbers of this many to a unit, which is about a centimetre. */
  readonly steps: number;
  /** Ground metres to a unit in the middle of Britain: one figure, so that neighbouring tiles agree. */
  readonly metresPerUnit: number;
  /** The longitudes and latitudes that it can show. */
  readonly domain: Extent;
  from(position: Position, crs: Crs): Position;
  toWgs84(position: Position): Position;
  /** NaN for a point that has no place in this system. */
  place(points: PointReader, point: number): Position;
  /** The steps that one metre of national grid east, and one of grid north, make at a position. */
  gridAxes(position: Position): readonly [east: Position, north: Position];
}

const RADIANS = Math.PI / 180;

/** A transverse Mercator grid folds over on itself far from its meridian. */
const GRID_DOMAIN = { minX: -40, minY: 30, maxX: 35, maxY: 78 };
const UPRIGHT = [
  [1, 0],
  [0, 1],
] as const;

function nationalGrid(grid: Crs, code: string, place: Projection['place']): Projection {
  return {
    code,
    steps: 100,
    metresPerUnit: 1,
    domain: GRID_DOMAIN,
    from: (position, crs) => convert(position, crs, grid),
    toWgs84: (position) => convert(position, grid, 'WGS84'),
    place,
    gridAxes: () => UPRIGHT,
  };
}

function degreesOf(points: PointReader, point: number): Position {
  return [points.longitude(point), points.latitude(point)];
}

/** Grid axes turned by the convergence of meridians, in a system with these units to a ground metre. */
function turnedAxes([longitude, latitude]: Position, perX: number, perY: number): [Position, Position] {
  // Grid north is true north only on the grid's central meridian: 8° W for the Irish Grid and 2° W for the British.
  const inIreland = latitude > 51.2 && latitude < 55.5 && longitude < (latitude < 55.25 ? -5.4 : -6);
  const centralMeridian = inIreland ? -8 : -2;
  const nearGrids = longitude > -11 && longitude < 4;
  const turn = nearGrids ? (longitude - centralMeridian) * RADIANS * Math.sin(latitude * RADIANS) : 0;
  const sin = Math.sin(turn);
  const cos = Math.cos(turn);
  return [
    [cos * perX, -sin * perY],
    [sin * perX, cos * perY],
  ];
}

export const PROJECTIONS: Readonly<Record<ProjectionName, Projection>> = {
  // Eastings are taken as packed, never worked out again, as only the main thread may have OSTN15.
  BRITISH_GRID: nationalGrid('BRITISH_GRID', 'EPSG:27700', (points, point) => [
    points.easting(point),
    points.northing(point),
  ]),
  IRISH_GRID: nationalGrid('IRISH_GRID', 'EPSG:29902', (points, point) =>
    Number.isNaN(points.easting(point))
      ? [NaN, NaN]
      : convert(degreesOf(points, point), 'WGS84', 'IRISH_GRID'),
  ),
  WEB_MERCATOR: {
    code: 'EPSG:3857',
    steps: 100,
    metresPerUnit: 0.59,
    domain: { minX: -180, minY: -MERCATOR_LATITUDE, maxX: 180, maxY: MERCATOR_LATITUDE },
    from: (position, crs) => toMercator(convert(position, crs, 'WGS84')),
    toWgs84: fromMercator,
    place: (points, point) =>
      Math.abs(points.latitude(point)) > MERCATOR_LATITUDE
        ? [NaN, NaN]
        : toMercator(degreesOf(points, point)),
    gridAxes(position) {
      const stretch = Math.cosh(position[1] / MERCATOR_RADIUS);
      return turnedAxes(fromMercator(position), stretch, stretch);
    },
  },
  WGS84: {
    code: 'EPSG:4326',
    steps: 1e7,
    metresPerUnit: 85_000,
    domain: { minX: -180, minY: -90, maxX: 180, maxY: 90 },
    from: (position, crs) => convert(position, crs, 'WGS84'),
    toWgs84: (position) => position,
    place: degreesOf,
    gridAxes(position) {
      const perMetre = 1 / (MERCATOR_RADIUS * RADIANS);
      return turnedAxes(position, perMetre / Math.max(0.01, Math.cos(position[1] * RADIANS)), perMetre);
    },
  },
};
