// Puts everything that a figure shows on one national grid, in metres.
import { centreOf, unionOf, type Box, type Extent } from '../../../core/geo/box.ts';
import { convert } from '../../../core/geo/crs.ts';
import { figureIn, reachesAbroad, type Footprint } from '../../../core/geo/footprint.ts';
import { localGridAt } from '../../../core/geo/local-grid.ts';
import { extentOf, type Parts } from '../../../core/geo/parts.ts';
import { enclosingBox, type Shape } from '../../../core/geo/shape.ts';
import { areaLayers, traceArea } from '../../../tiles/study-area.ts';
import type { FigureJob, FigureRecord } from '../figure-job.ts';

export type Grid = 'BRITISH_GRID' | 'IRISH_GRID';

export interface GroundArea {
  /** A `limit` is the edge of a circle, box or polygon that was searched, which is nobody's site. */
  readonly kind: 'site' | 'buffer' | 'limit' | 'excluded';
  readonly title: string;
  readonly parts: readonly Parts[];
}

export interface Ground {
  readonly grid: Grid;
  /** What the map must hold. */
  readonly extent: Extent;
  readonly areas: readonly GroundArea[];
  readonly records: readonly { readonly record: FigureRecord; readonly parts: Parts }[];
}

const BRITAIN: Extent = { minX: 0, minY: 0, maxX: 700_000, maxY: 1_230_000 };

export function groundOf(job: FigureJob): Ground {
  const grid = gridFor(job);
  const onGrid = (footprint: Footprint): Parts => figureIn(footprint, grid).parts;
  const traced = (kind: GroundArea['kind'], shapes: FigureJob['areas'], title: string): GroundArea[] =>
    areaLayers(shapes).map((layer) => {
      const parts = traceArea(layer).map(onGrid);
      const isBuffer = layer.id === 'buffer' && kind === 'site';
      return isBuffer
        ? { kind: 'buffer', title: `Study area (${layer.title.toLowerCase()})`, parts }
        : { kind, title, parts };
    });
  const sites = job.areas.filter(({ type }) => type === 'area');
  const limits = job.areas.filter(({ type }) => type !== 'area');
  const areas = [
    ...traced('limit', limits, 'Search area'),
    ...traced('site', sites, sites.every(isRoute) ? 'Route' : 'Site'),
    ...traced('excluded', job.excluded, 'Left out of the search'),
  ];
  const records = job.records.map((record) => ({ record, parts: onGrid(record) }));

  const searched = areas.filter(({ kind }) => kind !== 'excluded').flatMap(({ parts }) => parts);
  // One worldwide survey would otherwise shrink everything else to a dot.
  const framed = job.staysInAreas ? [] : records.filter(({ record }) => !reachesAbroad(record));
  const boxes = [...searched, ...framed.map(({ parts }) => parts)]
    .map((parts): Box => ({ ...extentOf(parts), crs: grid }))
    .filter(({ minX, maxX }) => minX <= maxX);
  return { grid, extent: unionOf(boxes, grid) ?? BRITAIN, areas, records };
}

export function isRoute(shape: Shape): boolean {
  return shape.type === 'area' && !shape.geometry.polygons && !shape.geometry.points;
}

/** A study in Ireland is drawn on the Irish Grid, as its readers' own maps are. */
function gridFor({ areas, records, staysInAreas }: FigureJob): Grid {
  const centres = areas.flatMap((shape) => {
    const box = enclosingBox(shape, 'BRITISH_GRID');
    return box ? [convert(centreOf(box), 'BRITISH_GRID', 'WGS84')] : [];
  });
  const points = (staysInAreas ? [] : records).flatMap(({ location }) =>
    location ? [[location.longitude, location.latitude] as const] : [],
  );
  const places = [...centres, ...points];
  const areIrish = places.every((place) => localGridAt(place) === 'IRISH_GRID');
  return places.length > 0 && areIrish ? 'IRISH_GRID' : 'BRITISH_GRID';
}
