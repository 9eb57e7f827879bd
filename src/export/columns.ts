import { boxIn, type Box } from '../../core/geo/box.ts';
import { formatGridRef } from '../../core/geo/grid-ref.ts';
import { localGridRef } from '../../core/geo/local-grid.ts';
import type { Location } from '../../core/geo/location.ts';
import type { Direction } from '../../core/query/direction.ts';
import type { HeritageRecord, PlaceKind } from '../../core/record.ts';
import type { YearSpan } from '../../core/time/years.ts';
import type { Source } from '../search/call/source.ts';
import type { ExportOptions } from './formats.ts';
import type { RecordShape } from './record-shape.ts';

/** One record of an export, with what is known of it from its search. */
export interface ExportRow {
  readonly record: HeritageRecord;
  readonly source: Source;
  /** Its location, or the centre of its bounds, as on the map. */
  readonly point: Location | undefined;
  /** Its geometry, in the system of the format that is being written. */
  readonly shape: RecordShape | undefined;
  readonly years: YearSpan | undefined;
  readonly number: number | undefined;
  readonly distance: number | undefined;
  readonly direction: Direction | undefined;
  /** The ids of the records that were collapsed into it. */
  readonly sameAs: readonly string[];
  /** When the copy that it comes from was harvested. Undefined if the provider itself was asked. */
  readonly harvestedAt: string | undefined;
  readonly notice: string | undefined;
}

export type Cell = string | number | undefined;

export interface Column {
  readonly name: string;
  readonly type: 'TEXT' | 'INTEGER' | 'REAL' | 'DATE';
  readonly cell: (row: ExportRow) => Cell;
}

/** What a format writes. */
export interface Table {
  readonly columns: readonly Column[];
  readonly pages: AsyncIterable<readonly ExportRow[]>;
  /** Why it is not the whole answer. */
  readonly notice: string | undefined;
  /** Whether its rows' shapes may be other than points. */
  readonly outlines: boolean;
}

function column(name: string, type: Column['type'], cell: Column['cell']): Column {
  return { name, type, cell };
}

function listed(values: readonly string[]): Cell {
  return values.join('; ') || undefined;
}

function places(kind: PlaceKind): Column {
  return column(kind.toLowerCase(), 'TEXT', ({ record }) =>
    listed(record.places.filter((place) => place.kind === kind).map(({ name }) => name)),
  );
}

function gridRefOf({ record: { location } }: ExportRow): Cell {
  if (location?.easting === undefined || location.northing === undefined) return undefined;
  return formatGridRef([location.easting, location.northing], 'BRITISH_GRID', location.precision);
}

function extentOf(bounds: Box | undefined): Cell {
  const box = bounds && boxIn(bounds, 'WGS84');
  return (
    box &&
    `BOX(${[box.minX, box.minY].map(degrees).join(' ')}, ${[box.maxX, box.maxY].map(degrees).join(' ')})`
  );
}

function degrees(value: number): number {
  return Number(value.toFixed(7));
}

const DISTANCE = column('distance_m', 'INTEGER', ({ distance }) => distance && Math.round(distance));
const GRID_REF = column('grid_ref', 'TEXT', gridRefOf);
/** A gazetteer goes with a figure, which in Ireland is on the Irish Grid. */
const LOCAL_GRID_REF = column(
  'grid_ref',
  'TEXT',
  ({ record }) => record.location && localGridRef(record.location),
);

const COLUMNS: readonly Column[] = [
  column('id', 'TEXT', ({ source, record }) => `${source.id}:${record.uid}`),
  column('provider', 'TEXT', ({ source }) => source.id),
  column('provider_title', 'TEXT', ({ source }) => source.title),
  column('uid', 'TEXT', ({ record }) => record.uid),
  column('title', 'TEXT', ({ record }) => record.title),
  column('summary', 'TEXT', ({ record }) => record.summary ?? record.description),
  column('entity', 'TEXT', ({ record }) => record.entity),
  column('types', 'TEXT', ({ record }) => listed(record.types)),
  column('periods', 'TEXT', ({ record }) => listed(record.periods)),
  column('year_from', 'INTEGER', ({ years }) => years?.from),
  column('year_to', 'INTEGER', ({ years }) => years?.to),
  places('COUNTY'),
  places('DISTRICT'),
  places('PARISH'),
  places('LOCALITY'),
  column('people', 'TEXT', ({ record }) => listed(record.people)),
  column('grade', 'TEXT', ({ record }) => record.grade),
  column('listed', 'DATE', ({ record }) => record.listed),
  column('identifiers', 'TEXT', ({ record: { identifiers = [] } }) =>
    listed(identifiers.map(({ name, value }) => `${name} ${value}`)),
  ),
  GRID_REF,
  column('easting', 'REAL', ({ point }) => point?.easting),
  column('northing', 'REAL', ({ point }) => point?.northing),
  column('longitude', 'REAL', ({ point }) => point && degrees(point.longitude)),
  column('latitude', 'REAL', ({ point }) => point && degrees(point.latitude)),
  column('precision_m', 'REAL', ({ point }) => point?.precision),
  column('extent', 'TEXT', ({ record }) => extentOf(record.bounds)),
  DISTANCE,
  column('url', 'TEXT', ({ record }) => record.url),
  column('rights', 'TEXT', ({ source, record }) => record.rights ?? source.profile.rights),
];

/** A gazetteer is read by its numbers, so these come first. */
const NUMBERED_COLUMNS: readonly Column[] = [
  column('number', 'INTEGER', ({ number }) => number),
  DISTANCE,
  column('direction', 'TEXT', ({ direction }) => direction),
  ...COLUMNS.filter((each) => each !== DISTANCE).map((each) => (each === GRID_REF ? LOCAL_GRID_REF : each)),
];

const SHAPE = column('shape', 'TEXT', ({ shape }) => shape?.kind);
const SAME_AS = column('same_as', 'TEXT', ({ sameAs }) => listed(sameAs));
const HARVESTED_AT = column('harvested_at', 'TEXT', ({ harvestedAt }) => harvestedAt);

/** On every row, so that it outlives sorting, filtering and pasting elsewhere. */
export const NOTICE = column('notice', 'TEXT', ({ notice }) => notice);

export function columnsFor(
  { numbered, outlines, collapse }: ExportOptions,
  hasCopies: boolean,
): readonly Column[] {
  return [
    ...(numbered ? NUMBERED_COLUMNS : COLUMNS),
    ...(outlines ? [SHAPE] : []),
    ...(collapse ? [SAME_AS] : []),
    ...(hasCopies ? [HARVESTED_AT] : []),
    NOTICE,
  ];
}
