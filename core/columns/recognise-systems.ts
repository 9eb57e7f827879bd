import { convert, type Crs } from '../geo/crs.ts';
import { isNearBritain, isPlausible, locateSquare } from '../geo/location.ts';
import type { Position } from '../geo/position.ts';
import { quote } from '../input-error.ts';
import { cellText } from './cell-text.ts';
import type { ColumnMapping, ColumnOverrides, Row } from './column-mapping.ts';
import { findGridRef } from './find-grid-ref.ts';
import { parseDegrees, parseMetres } from './parse-number.ts';

type Systems = Pick<ColumnMapping, 'roles' | 'grid' | 'datum' | 'notes'>;
type Roles = ColumnMapping['roles'];

/** Northern Ireland in Irish Grid metres. The same numbers on the British Grid cover north Wales and the sea. */
const ULSTER = { minX: 185_000, minY: 305_000, maxX: 370_000, maxY: 455_000 };
const ULSTER_COUNTY = /^(co\.? |county )?(antrim|armagh|down|fermanagh|(london)?derry|tyrone)$/i;

/** Decides which grid and datum a table's co-ordinates are in, and whether its degrees are the wrong way round. */
export function recogniseSystems(
  given: Roles,
  sample: readonly Row[],
  { crs, overrides }: { readonly crs?: Crs; readonly overrides?: ColumnOverrides },
): Systems {
  const notes: string[] = [];
  let roles = given;
  const degrees = sample
    .map((row) => pairIn(row, roles.longitude, roles.latitude, parseDegrees))
    .filter((pair) => pair !== undefined);
  const swapped = degrees.filter(([x, y]) => isNearBritain([y, x])).length > degrees.length / 2;
  if (swapped && !overrides?.longitude && !overrides?.latitude) {
    roles = { ...roles, longitude: roles.latitude, latitude: roles.longitude };
    notes.push(
      `${quote(roles.latitude?.[0] ?? '')} holds British latitudes and ${quote(roles.longitude?.[0] ?? '')} ` +
        'longitudes, so they were exchanged. To keep them as they are, name them in the mapping.',
    );
  }
  const grid = crs === 'BRITISH_GRID' || crs === 'IRISH_GRID' ? crs : recogniseGrid(roles, sample, notes);
  const onOsgb = crs ? crs === 'OSGB36' : /osgb/i.test(roles.latitude?.[0] ?? '');
  return { roles, grid, datum: onOsgb ? 'OSGB36' : 'WGS84', notes };
}

function recogniseGrid(roles: Roles, sample: readonly Row[], notes: string[]): ColumnMapping['grid'] {
  if (/irish|^ig|ig$/i.test(roles.easting?.[0]?.replace(/\W|_/g, '') ?? '')) return 'IRISH_GRID';
  const rows = sample.flatMap((row) => {
    const metres =
      pairIn(row, roles.easting, roles.northing, parseMetres) ?? firstVertex(textOf(row, roles.wkt));
    return metres && isPlausible(metres, 'BRITISH_GRID') ? [{ row, metres }] : [];
  });

  // A row that also gives its position in another form settles the matter.
  for (const { row, metres } of rows.slice(0, 200)) {
    const reference = findGridRef(textOf(row, roles.gridRef));
    const square = reference && locateSquare(reference);
    const other = square
      ? [square.longitude, square.latitude]
      : pairIn(row, roles.longitude, roles.latitude, parseDegrees);
    const agreed = (['BRITISH_GRID', 'IRISH_GRID'] as const).find((grid) => {
      const [x, y] = convert(metres, grid, 'WGS84');
      return Math.hypot(x - (other?.[0] ?? NaN), y - (other?.[1] ?? NaN)) < 0.1;
    });
    if (agreed) return agreed;
  }

  const nearlyAll = (test: (found: (typeof rows)[number]) => boolean): boolean =>
    rows.filter(test).length > rows.length * 0.95;
  const { minX, minY, maxX, maxY } = ULSTER;
  if (nearlyAll(({ metres: [x, y] }) => x > minX && x < maxX && y > minY && y < maxY)) {
    const hasTownlands = roles.locality?.some((column) => /townland/i.test(column));
    if (hasTownlands || rows.some(({ row }) => ULSTER_COUNTY.test(textOf(row, roles.county)))) {
      notes.push(
        "The table's places are Irish, so its co-ordinates were read as Irish Grid. If they are British " +
          'National Grid, set the crs to EPSG:27700.',
      );
      return 'IRISH_GRID';
    }
    notes.push(
      'The co-ordinates would fit Northern Ireland on the Irish Grid, but were read as British ' +
        'National Grid. If they are Irish, set the crs to EPSG:29903.',
    );
  } else if (nearlyAll(({ metres: [x, y] }) => x < 100_000 && y < 100_000)) {
    notes.push(
      'The co-ordinates are so small that they fall on or around Scilly. If they are the figures of grid ' +
        'references, join them to their letters in one column.',
    );
  }
  return 'BRITISH_GRID';
}

/** Of WKT in metres that does not name its system. */
function firstVertex(wkt: string): Position | undefined {
  const [, x, y] = /^[A-Z ]+[( ]+(\d{4,})[.\d]* (\d{4,})/i.exec(wkt) ?? [];
  return x === undefined ? undefined : [Number(x), Number(y)];
}

function textOf(row: Row, columns: readonly string[] = []): string {
  return cellText(row[columns[0] ?? '']) ?? '';
}

/** The position in a pair of columns. Undefined when either is not a number, or both are 0, which means "none". */
export function pairIn(
  row: Row,
  xs: readonly string[] | undefined,
  ys: readonly string[] | undefined,
  parse: (text: string) => number | undefined,
): Position | undefined {
  const [x, y] = [parse(textOf(row, xs)), parse(textOf(row, ys))];
  return x === undefined || y === undefined || (x === 0 && y === 0) ? undefined : [x, y];
}
