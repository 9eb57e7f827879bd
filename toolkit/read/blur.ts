// Blurring a record: moving it to the centre of a grid square, and taking out whatever else would place it.
import { POSITION_ROLES, type ColumnMapping } from '../../core/columns/column-mapping.ts';
import { columnKey, POSITION_NAMES } from '../../core/columns/role-clues.ts';
import { centreOf } from '../../core/geo/box.ts';
import { locate, type Location } from '../../core/geo/location.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { METRES_PER_DEGREE } from './nearby-numbers.ts';
import { isTooLongToSearch, PositionStripper } from './position-stripper.ts';

/** Columns that count rows: in a table sorted by position, a row's neighbours would give it away. */
export const ROW_COUNTER = /^(objectid|fid|ogcfid|gid|oid|row|rowid|rownumber)$/;
const PINPOINTING_NAME =
  /postcode|eircode|what3words|w3w|address|geohash|pluscode|gps|coord|gridref|ngr$|easting|northing|latitude|longitude|^(lat|long?)(deg|min|sec)|findspot|fieldname/;
/** A parish would narrow down a larger square than this. */
const PARISH_METRES = 2000;
/** Its figures are random, and would now and then pass for a position. */
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;

/**
 * A record that says only which square of a grid it is in. It moves to the centre, the same way every time,
 * so that no number of searches narrows it down. Each part that it keeps is named here, so any other is dropped.
 */
export function blur(record: HeritageRecord, metres: number, mapping: ColumnMapping): HeritageRecord {
  const location = blurredLocation(record, metres);
  const stripper = new PositionStripper(location, metres);
  const strip = (text: string | undefined): string | undefined => text && stripper.strip(text);
  const isClean = (text = ''): boolean => stripper.isClean(text);
  const types = stripList(record.types, stripper);
  const isNamedByPlace = mapping.roles.title?.some((column) => isPinpointing(column, mapping));
  return {
    uid: record.uid,
    entity: strip(record.entity),
    title: isNamedByPlace ? types[0] : strip(record.title),
    summary: strip(record.summary),
    description: strip(record.description),
    types,
    periods: stripList(record.periods, stripper),
    spans: record.spans,
    places: record.places.filter(
      ({ kind, name }) =>
        kind !== 'LOCALITY' && (kind !== 'PARISH' || metres <= PARISH_METRES) && isClean(name),
    ),
    people: stripList(record.people, stripper),
    grade: record.grade,
    listed: record.listed,
    dates: record.dates,
    location,
    url: isClean(record.url) ? record.url : undefined,
    images: record.images?.filter(({ url, alt }) => isClean(url) && isClean(alt)),
    rights: strip(record.rights),
    identifiers: record.identifiers?.filter(({ value }) => !/[A-Z]/i.test(value) || isClean(value)),
    sources: record.sources && stripList(record.sources, stripper),
    fields: record.fields
      ?.filter(({ name, value }) => !givesPosition(name, mapping) && !stripper.isHalfReference(value))
      .map(({ name, value }) => ({ name, value: stripper.strip(value) })),
  };
}

/** What blurring takes from a record that a publisher would not expect to lose, as clauses for the report. */
export function blurringDoubts({
  title,
  summary,
  description,
  sources = [],
  fields = [],
}: HeritageRecord): string[] {
  const texts = [title, summary, description, ...sources, ...fields.map(({ value }) => value)];
  return texts.some((text) => text !== undefined && isTooLongToSearch(text))
    ? ['a text is too long to search for positions, so all of it is withheld from everyone']
    : [];
}

/** Whether a record's uid has a position written into it, as in "SU123456-01". */
export function revealsPosition(record: HeritageRecord, metres: number): boolean {
  return !new PositionStripper(blurredLocation(record, metres), metres).isClean(record.uid.replace(UUID, ''));
}

/** Whether a column's role or name says that it places a record, so that no blurred record may show it. */
export function givesPosition(column: string, mapping: ColumnMapping): boolean {
  const key = columnKey(column);
  return isPinpointing(column, mapping) || [ROW_COUNTER, ...POSITION_NAMES].some((name) => name.test(key));
}

function isPinpointing(column: string, { roles }: ColumnMapping): boolean {
  const placing = [...POSITION_ROLES, 'locality' as const].flatMap((role) => roles[role] ?? []);
  // A pair of cells that could not be read is kept under both names.
  const isMapped = placing.some((name) => column === name || column.startsWith(`${name}, `));
  return isMapped || PINPOINTING_NAME.test(columnKey(column));
}

/** A list was split at its commas or semicolons, and a position may have been cut in two with it. */
function stripList(items: readonly string[], stripper: PositionStripper): readonly string[] {
  const stripped = items.map((item) => stripper.strip(item));
  const mayBeCut = items.length > 1 && !stripper.isClean(items.join(', '));
  return mayBeCut ? stripped.filter((item) => !/\p{Nd}/u.test(item)) : stripped;
}

function blurredLocation({ location, bounds }: HeritageRecord, metres: number): Location | undefined {
  const exact = location ?? (bounds && locate(centreOf(bounds), bounds.crs));
  return exact && squareOf(exact, metres);
}

function squareOf(exact: Location, metres: number): Location | undefined {
  const precision = Math.max(metres, exact.precision ?? 0);
  const centre = (value: number, size: number): number => (Math.floor(value / size) + 0.5) * size;
  const { easting, northing } = exact;
  if (easting !== undefined && northing !== undefined) {
    return locate([centre(easting, metres), centre(northing, metres)], 'BRITISH_GRID', precision);
  }
  const height = metres / METRES_PER_DEGREE;
  const latitude = centre(exact.latitude, height);
  return locate(
    [centre(exact.longitude, height / Math.cos((latitude * Math.PI) / 180)), latitude],
    'WGS84',
    precision,
  );
}
