// The standard has every position and box in longitude and latitude. A server that is not told its data's system
// reprojects nothing and sends grid metres, so this finds out what the numbers are, and how to send a box.
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { crsNamed, isKept } from '../../../core/geo/crs.ts';
import { extentIn, type Footprint } from '../../../core/geo/shape.ts';
import type { Feature } from '../../families/features/feature-service.ts';

export interface Positions {
  /** The geometry's system, if it is not degrees. Absent too for metres that may be on any of several grids. */
  readonly crs?: Grid | 'unknown';
  /** The system in which the server takes a box. Absent if no box can safely be sent. */
  readonly boxCrs?: Box['crs'];
}

interface Evidence {
  readonly sample: readonly Feature[];
  /** As the collection declares it, in degrees. */
  readonly extent: Box | undefined;
  readonly storageCrs: string | undefined;
  /** Whether the server finds anything with a position in a box. */
  readonly findsIn: (box: Box) => Promise<boolean>;
}

const GRIDS = ['BRITISH_GRID', 'IRISH_GRID', 'IRISH_TM', 'WEB_MERCATOR'] as const;
type Grid = (typeof GRIDS)[number];

const EXTENT_SLACK_DEGREES = 0.1;
const TRIAL_MARGIN = { degrees: 0.003, metres: 10 };

export async function readPositions({ sample, extent, storageCrs, findsIn }: Evidence): Promise<Positions> {
  const geometries = sample.map(({ geometry }) => geometry).filter(Boolean);
  const inMetres = geometries.filter(isInMetres);
  if (inMetres.length * 2 <= geometries.length) return { boxCrs: 'WGS84' };

  const declared = storageCrs === undefined ? undefined : crsNamed(storageCrs);
  // A claim to be in degrees is the server's default, and is plainly wrong. Any other claim is believed.
  const candidates = GRIDS.filter(
    (grid) => storageCrs === undefined || declared === 'WGS84' || declared === grid,
  );
  const fitting = candidates.flatMap((grid) => {
    // Any numbers at all could be Web Mercator, so it needs a claim or an extent to support it.
    if (grid === 'WEB_MERCATOR' && declared !== grid && !extent) return [];
    const footprints = inMetres.flatMap((each) => geometryFootprint(each, { grid, datum: 'WGS84' }) ?? []);
    const footprint = footprints.find((each) => declared === grid || liesIn(each, extent));
    return footprint ? { grid, footprint } : [];
  });
  const [only, another] = fitting;
  if (!only) return { crs: 'unknown' };
  if (another) return {};

  for (const boxCrs of [only.grid, 'WGS84' as const].filter(isKept)) {
    const box = extentIn(only.footprint, boxCrs);
    const margin = boxCrs === 'WGS84' ? TRIAL_MARGIN.degrees : TRIAL_MARGIN.metres;
    if (box && (await findsIn(padded(box, margin)))) return { crs: only.grid, boxCrs };
  }
  return { crs: only.grid };
}

/** Whether a geometry's first vertex is beyond the range of degrees. */
function isInMetres(geometry: unknown): boolean {
  const [, x, y] = /\[(-?[\d.]+),(-?[\d.]+)/.exec(JSON.stringify(geometry)) ?? [];
  return Math.max(Math.abs(Number(x)), Math.abs(Number(y))) > 360;
}

function liesIn(footprint: Footprint, extent: Box | undefined): boolean {
  const own = extentIn(footprint, 'WGS84');
  return !extent || (own !== undefined && overlaps(padded(extent, EXTENT_SLACK_DEGREES), own));
}
