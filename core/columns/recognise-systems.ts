// Finds the reference systems of a table's positions, by gathering what its rows say of where they are.
import { convert, isInDegrees, type Crs } from '../geo/crs.ts';
import { isNearBritain, isPlausible, locateSquare } from '../geo/location.ts';
import type { Position } from '../geo/position.ts';
import { quote } from '../input-error.ts';
import { cellText } from './cell-text.ts';
import type { ColumnMapping, ColumnOverrides, Row } from './column-mapping.ts';
import { islandOfCounty } from './county-names.ts';
import { findGridRef } from './find-grid-ref.ts';
import { firstVertex } from './geometry-footprint.ts';
import { parseDegrees, parseMetres } from './parse-number.ts';
import { recogniseGrid, SAME_SITE, type GridFinding, type Sighting } from './recognise-grid.ts';

type Systems = Pick<ColumnMapping, 'roles' | 'grid' | 'gridEvidence' | 'datum' | 'notes'>;
type Roles = ColumnMapping['roles'];

export interface SystemOptions {
  readonly overrides?: ColumnOverrides;
  /** The system that the user names. */
  readonly crs?: Crs;
  /** The system that the file or service gives for its geometry. */
  readonly declaredCrs?: Crs;
  /** The GeoJSON geometry of each row of the sample, or of the first of them. */
  readonly geometries?: readonly unknown[];
}

/** Converting more positions than this would only be slower. */
const ROWS_SIGHTED = 300;
const MARITIME = /wreck|maritime|vessel|ukho|seabed|obstruction|sunk|offshore/i;

/** Decides which grid and datum a table's co-ordinates are in, and whether its degrees are the wrong way round. */
export function recogniseSystems(given: Roles, sample: readonly Row[], options: SystemOptions): Systems {
  const { overrides, crs = options.declaredCrs } = options;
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
  const { grid, evidence, note } = findGrid(roles, sample, options);
  if (note) notes.push(note);
  const onOsgb = crs ? crs === 'OSGB36' : /osgb/i.test(roles.latitude?.[0] ?? '');
  return { roles, grid, gridEvidence: evidence, datum: onOsgb ? 'OSGB36' : 'WGS84', notes };
}

/** Whether most rows agree with their grid references only once their longitudes are moved west of Greenwich. */
export function degreesAreAstray(roles: Roles, sample: readonly Row[]): boolean {
  const verdicts = sample.slice(0, ROWS_SIGHTED).flatMap((row) => {
    const [longitude] = pairIn(row, roles.longitude, roles.latitude, parseDegrees) ?? [];
    const square = longitude === undefined ? undefined : findGridRef(textOf(row, roles.gridRef));
    const located = square && locateSquare(square);
    if (!located || longitude === undefined) return [];
    const isAt = (degrees: number): boolean => Math.abs(degrees - located.longitude) < SAME_SITE;
    return isAt(-longitude) && !isAt(longitude);
  });
  return verdicts.filter(Boolean).length * 2 > verdicts.length;
}

function findGrid(roles: Roles, sample: readonly Row[], options: SystemOptions): GridFinding {
  const { crs, declaredCrs: declared, geometries = [] } = options;
  if (crs && !isInDegrees(crs)) return { grid: crs, evidence: 'stated' };
  // A table may be sorted by place, or have positions in only a few rows, so those that have them are spread over.
  const placed = sample.flatMap((row, index) => {
    const vertex = firstVertex(geometries[index]) ?? wktVertex(textOf(row, roles.wkt));
    const surveyed = pairIn(row, roles.easting, roles.northing, parseMetres);
    const metres = surveyed ?? vertex;
    if (!metres || isPlausible(metres, 'WGS84')) return [];
    return [{ row, metres, vertex: surveyed && vertex }];
  });
  const stride = Math.ceil(placed.length / ROWS_SIGHTED);
  const chosen = placed.filter((_, index) => index % stride === 0);
  const sightings = chosen.map(({ row, metres, vertex }): Sighting => ({
    metres,
    elsewhere: secondPosition(row, roles) ?? (vertex && vertexInDegrees(vertex, declared)),
    island: islandOfCounty(textOf(row, roles.county)) ?? islandOfCounty(textOf(row, roles.district)),
  }));
  const names = Object.keys(sample[0] ?? {});
  const atSea = chosen.filter(({ row }) =>
    MARITIME.test(textOf(row, roles.types) + textOf(row, roles.title)),
  );
  return recogniseGrid({
    sightings,
    heading: roles.easting?.[0] ?? roles.wkt?.[0] ?? '',
    declared,
    hasTownlands: names.some((name) => /townland|^tland/i.test(name)),
    isMaritime: names.some((name) => MARITIME.test(name)) || atSea.length * 4 > chosen.length,
  });
}

function secondPosition(row: Row, roles: Roles): Position | undefined {
  const reference = findGridRef(textOf(row, roles.gridRef));
  const square = reference && locateSquare(reference);
  return square
    ? [square.longitude, square.latitude]
    : pairIn(row, roles.longitude, roles.latitude, parseDegrees);
}

function vertexInDegrees(vertex: Position, declared: Crs | undefined): Position | undefined {
  if (isPlausible(vertex, 'WGS84')) return vertex;
  return declared && isPlausible(vertex, declared) ? convert(vertex, declared, 'WGS84') : undefined;
}

/** Of WKT that does not name its system. */
function wktVertex(wkt: string): Position | undefined {
  const [, x, y] = /^[A-Z ]{5,40}\([( ]*(-?[\d.]+) (-?[\d.]+)/i.exec(wkt) ?? [];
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
