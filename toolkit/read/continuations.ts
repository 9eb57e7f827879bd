// Some systems, Arches among them, export one resource over several rows: the first has its title, and those that
// follow repeat its id and add further types, periods or outlines. This finds such rows and makes one record of them.
import { isDeepStrictEqual } from 'node:util';
import { cellText } from '../../core/columns/cell-text.ts';
import { POSITION_ROLES, type ColumnMapping, type Role } from '../../core/columns/column-mapping.ts';
import { geometryFootprint } from '../../core/columns/geometry-footprint.ts';
import type { RowReading } from '../../core/columns/read-row.ts';
import { toGeoJson } from '../../core/geo/geojson.ts';
import { makeRecord, withPeriodYears, type HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import type { RefusedRow, TableRow } from './formats/table.ts';
import type { TableSettings } from './table-settings.ts';

/** A record's first row, and any that continue it. */
export type Resource = readonly [first: TableRow, ...continuations: TableRow[]];

/** A resource is held whole. Rows beyond these start another, which is reported as a repeat. */
const MOST_ROWS = 1000;

export async function* resourcesOf(
  rows: AsyncIterable<TableRow | RefusedRow>,
  mapping: ColumnMapping,
  { version }: TableSettings,
): AsyncGenerator<Resource | RefusedRow> {
  // Under a mapping file of version 1, each row has been published with an id of its own.
  const mostRows = version === 1 ? 1 : MOST_ROWS;
  let resource: [TableRow, ...TableRow[]] | undefined;
  for await (const row of rows) {
    if ('refused' in row) {
      yield row;
    } else if (resource && resource.length < mostRows && continues(row, resource[0], mapping)) {
      resource.push(row);
    } else {
      if (resource) yield resource;
      resource = [row];
    }
  }
  if (resource) yield resource;
}

/** A row with a title of its own is another record, and so is one that is merely a copy or lies elsewhere. */
function continues(row: TableRow, first: TableRow, { roles }: ColumnMapping): boolean {
  const cellsFor = (role: Role, { cells }: TableRow): string[] =>
    (roles[role] ?? []).map((column) => cellText(cells[column])).filter((text) => text !== undefined);
  const [uid] = cellsFor('uid', row);
  if (uid === undefined || uid !== cellsFor('uid', first)[0]) return false;

  const [title] = cellsFor('title', row);
  const [firstTitle] = cellsFor('title', first);
  if (title !== firstTitle) return title === undefined;

  const positionOf = (each: TableRow): unknown[] => [
    ...POSITION_ROLES.flatMap((role) => cellsFor(role, each)),
    ...(each.geometry ? [each.geometry] : []),
  ];
  const position = positionOf(row);
  const isElsewhere = position.length > 0 && !isDeepStrictEqual(position, positionOf(first));
  return !isElsewhere && !isDeepStrictEqual(row.cells, first.cells);
}

/** Lists and prose are joined. Of what a record has only one of, such as a grade, the first is kept. */
export function combined(
  readings: readonly RowReading[],
  mapping: ColumnMapping,
  periods: Periods,
): RowReading {
  // Each row is dated alone, or one that gives years would hide another that names only a period.
  const records = readings.map(({ record }) => withPeriodYears(record, periods));
  const first = <K extends keyof HeritageRecord>(key: K): HeritageRecord[K] | undefined =>
    records.find((record) => record[key] !== undefined)?.[key];
  const all = <T>(listOf: (record: HeritageRecord) => readonly T[] | undefined): T[] | undefined => {
    const items = distinct(records.flatMap((record) => listOf(record) ?? []));
    return items.length > 0 ? items : undefined;
  };
  const prose = (key: 'summary' | 'description'): string | undefined =>
    all(({ [key]: text }) => (text === undefined ? [] : [text]))?.join(' ');
  const doubts = readings.flatMap((reading) => reading.doubts);
  for (const key of ['entity', 'grade', 'listed', 'url', 'rights'] as const) {
    if (new Set(records.flatMap((record) => record[key] ?? [])).size > 1)
      doubts.push(`the rows of one record differ in "${key}", and the first was kept`);
  }

  const { location, bounds, geometry } = footprintOf(records, mapping) ?? {};
  const record = makeRecord({
    uid: first('uid') ?? '',
    entity: first('entity'),
    title: first('title'),
    summary: prose('summary'),
    description: prose('description'),
    types: all(({ types }) => types),
    periods: all((each) => each.periods),
    spans: all(({ spans }) => spans),
    places: all(({ places }) => places),
    people: all(({ people }) => people),
    grade: first('grade'),
    listed: first('listed'),
    dates: first('dates'),
    location,
    bounds,
    geometry,
    url: first('url'),
    images: all(({ images }) => images),
    rights: first('rights'),
    identifiers: all(({ identifiers }) => identifiers),
    sources: all(({ sources }) => sources),
    fields: all(({ fields }) => fields),
  });
  return { record, problems: readings.flatMap(({ problems }) => problems), doubts: distinct(doubts) };
}

function footprintOf(
  records: readonly HeritageRecord[],
  mapping: ColumnMapping,
): Pick<HeritageRecord, 'location' | 'bounds' | 'geometry'> | undefined {
  const placed = records.find(({ location }) => location);
  const geometries = distinct(
    records.flatMap(({ location, geometry }) => {
      if (geometry) return toGeoJson(geometry, 'WGS84') ?? [];
      return location ? { type: 'Point', coordinates: [location.longitude, location.latitude] } : [];
    }),
  );
  if (geometries.length <= 1) return placed;
  const whole = geometryFootprint({ type: 'GeometryCollection', geometries }, mapping, 'WGS84');
  return { ...whole, location: placed?.location };
}

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}
