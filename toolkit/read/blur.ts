import { POSITION_ROLES, type ColumnMapping } from '../../core/columns/column-mapping.ts';
import { columnKey, POSITION_NAMES } from '../../core/columns/role-clues.ts';
import { centreOf } from '../../core/geo/box.ts';
import { parseGridRef } from '../../core/geo/grid-ref.ts';
import { locate, positionIn, type Location } from '../../core/geo/location.ts';
import type { HeritageRecord } from '../../core/record.ts';

const WITHHELD = '[withheld]';
const METRES_PER_DEGREE = 111_320;

/** Columns that count rows: in a table sorted by position, a row's neighbours would give it away. */
export const ROW_COUNTER = /^(objectid|fid|ogcfid|gid|oid|row|rowid|rownumber)$/;
const PINPOINTING_NAME =
  /postcode|what3words|w3w|address|geohash|pluscode|gps|coord|gridref|ngr$|easting|northing|latitude|longitude|findspot|fieldname/;
/** A parish or an Ordnance Survey quarter sheet would narrow down a larger square than this. */
const PARISH_METRES = 2000;
const SHEET_METRES = 5000;

const GRID_REF =
  /(?<![A-Za-z])[A-Z]{1,2}(?:[\s._-]|%20|\+)*\d{2,10}(?:(?:[\s.,/_+-]|%20)+\d{2,5})?(?:\s?[NS][EW]|[A-NP-Z])?(?![A-Za-z\d])/gi;
/** As in the HER number SU14SW101. */
const QUARTER_SHEET = /\b[A-Z]{2} ?\d\d ?[NS][EW]/gi;
const NUMBER = /\d{1,3}(?:,\d{3})+(?:\.\d+)?(?!\d)|-?\d{1,2}[.,]\d{3,}|\d+(?:\.\d+)?/g;
/** Positions in forms that need no checking against the record's own. */
const ANY_POSITION = [
  /\b(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*Z?M?\s*\([-\d\s.,()e]*\)/gi,
  /(?<![\d.])\d{6}(?:\.\d+)?[\s,;/EN]*\d{5,7}(?:\.\d+)?(?!\d)/g,
  /\d{1,3}\s?[°º]\s?\d[\d\s.'′’"″”]*[NSEW]?/g,
  /\b\d\d?(?:\.\d+|(?: \d\d?(?:\.\d+)?){1,2}) ?[NEW]\b/g,
  // A reference without its letters, a postcode, a plus code and a what3words address.
  /\b(?:\d{3} \d{3}|\d{4} \d{4}|\d{5}[ ,/]+\d{5})\b/g,
  /\b[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}\b|\b[a-z]{1,2}\d[a-z\d]? \d(?!st|nd|rd|th)[a-z]{2}\b/g,
  /\b[2-9CFGHJMPQRVWX]{4,8}\+[2-9CFGHJMPQRVWX]{2,3}\b/g,
  /(?:\/\/\/|w3w\.co\/|what3words\.com\/)\w+\.\w+\.\w+/g,
];

/**
 * A record that says only which square of a grid it is in. It moves to the centre, the same way every time,
 * so that no number of searches narrows it down; and whatever else might place it is taken out.
 */
export function blur(record: HeritageRecord, metres: number, { roles }: ColumnMapping): HeritageRecord {
  const positionColumns = POSITION_ROLES.flatMap((role) => roles[role] ?? []);
  const isNamedByPlace = roles.title?.some((column) => PINPOINTING_NAME.test(columnKey(column)));
  const exact = record.location ?? (record.bounds && locate(centreOf(record.bounds), record.bounds.crs));
  const location = exact && squareOf(exact, metres);
  const clean = withholder(location, metres);
  const cleanOptional = (text: string | undefined): string | undefined => text && clean(text);
  const isClean = (text: string | undefined): boolean => cleanOptional(text) === text;
  return {
    ...record,
    title: cleanOptional(isNamedByPlace ? record.types[0] : record.title),
    summary: cleanOptional(record.summary),
    description: cleanOptional(record.description),
    types: record.types.map(clean),
    periods: record.periods.map(clean),
    people: record.people.map(clean),
    places: record.places.filter(
      ({ kind, name }) =>
        kind !== 'LOCALITY' && (kind !== 'PARISH' || metres <= PARISH_METRES) && isClean(name),
    ),
    location,
    bounds: undefined,
    geometry: undefined,
    url: isClean(record.url) ? record.url : undefined,
    images: record.images?.filter(({ url, alt }) => isClean(url) && isClean(alt)),
    rights: cleanOptional(record.rights),
    identifiers: record.identifiers?.filter(({ value }) => !/[A-Z]/i.test(value) || isClean(value)),
    sources: record.sources?.map(clean),
    fields: record.fields
      ?.filter(
        ({ name, value }) =>
          !givesPosition(name, positionColumns) && !isShortOrdinate(value, location, metres),
      )
      .map(({ name, value }) => ({ name, value: clean(value) })),
  };
}

/** Whether a reference has a position written into it, as in "SU123456-01". */
export function revealsPosition({ uid, location }: HeritageRecord, metres: number): boolean {
  return withholder(location && squareOf(location, metres), metres)(uid) !== uid;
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

function givesPosition(name: string, positionColumns: readonly string[]): boolean {
  const key = columnKey(name);
  // A pair of cells that could not be read is kept under both names.
  const isMapped = positionColumns.some((column) => name === column || name.startsWith(`${column}, `));
  return isMapped || [ROW_COUNTER, PINPOINTING_NAME, ...POSITION_NAMES].some((pattern) => pattern.test(key));
}

/** Half of a grid reference in a column of its own: 1224 or 4122 for the easting 412245. */
function isShortOrdinate(text: string, centre: Location | undefined, metres: number): boolean {
  if (!/^\d{3,5}$/.test(text)) return false;
  const withinSquare = Number(text.padEnd(5, '0'));
  return [centre?.easting, centre?.northing].some(
    (ordinate = NaN) =>
      Math.abs((ordinate % 100_000) - withinSquare) <= metres ||
      Math.abs(ordinate - withinSquare * 10) <= metres,
  );
}

/**
 * Replaces the positions in a text. They are not rounded, as squares of two grids would cross in a smaller one.
 * Numbers are compared with the square's centre, or which were withheld would tell where in it the record is.
 */
function withholder(centre: Location | undefined, metres: number): (text: string) => string {
  const near = centre ? [centre.easting, centre.northing, ...(positionIn(centre, 'IRISH_GRID') ?? [])] : [];
  const margin = metres + 2000;
  const patterns = metres > SHEET_METRES ? [...ANY_POSITION, QUARTER_SHEET] : ANY_POSITION;
  const isOrdinate = (written: string): boolean => {
    if (/^-?\d{1,3}(\.\d{3,}|,\d{4,})$/.test(written)) return true;
    const value = Number(written.replaceAll(',', ''));
    if (!centre) return value >= 10_000 && value < 1_300_000;
    // "51,179" may be degrees with a decimal comma.
    const degrees = written.includes(',') ? [centre.latitude, Math.abs(centre.longitude)] : [];
    if (degrees.some((ordinate) => Math.abs(ordinate - value / 1000) <= (2 * margin) / METRES_PER_DEGREE))
      return true;
    return near.some(
      (ordinate) => ordinate !== undefined && Math.abs(ordinate - value) <= margin && value > 2200,
    );
  };
  return (text) => {
    if (!/\d|\/\w+\.\w+\.\w/.test(text)) return text;
    const withoutReferences = text.replace(GRID_REF, (found) => (isGridRef(found) ? WITHHELD : found));
    return patterns
      .reduce((rest, pattern) => rest.replace(pattern, WITHHELD), withoutReferences)
      .replace(NUMBER, (found) => (isOrdinate(found) ? WITHHELD : found));
  };
}

/** Mistyped references count, as they give as much away. "No 1234", "A303" and "AD 1066" do not. */
function isGridRef(text: string): boolean {
  const plain = text.replaceAll('%20', ' ');
  const [letters = ''] = /^[A-Z]+/i.exec(plain) ?? [];
  const figures = plain.replace(/\D/g, '').length;
  if (!parseGridRef(`${letters}11`)) return false;
  if (letters.length === 1 || letters !== letters.toUpperCase()) return figures >= 6;
  return figures >= 4 || /[A-Z]$/.test(plain);
}
