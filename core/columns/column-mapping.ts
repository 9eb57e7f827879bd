import { z } from 'zod';
import { crsNamed, type Crs } from '../geo/crs.ts';
import type { DateOrder } from './parse-date.ts';

/** What a column can be to a record. */
export const ROLES = [
  'uid',
  'entity',
  'title',
  'otherNames',
  'summary',
  'description',
  'types',
  'periods',
  'from',
  'to',
  'years',
  'county',
  'district',
  'parish',
  'locality',
  'people',
  'grade',
  'listed',
  'updated',
  'easting',
  'northing',
  'longitude',
  'latitude',
  'wkt',
  'gridRef',
  'precision',
  'url',
  'images',
  'rights',
  'sources',
] as const;

export type Role = (typeof ROLES)[number];

export const POSITION_ROLES: readonly Role[] = [
  'easting',
  'northing',
  'longitude',
  'latitude',
  'wkt',
  'gridRef',
];

/** One row, by column name. A cell is text, a number, a date, a list of those, or empty. */
export type Row = Readonly<Record<string, unknown>>;

/** A system in metres. */
export type Projected = Exclude<Crs, 'WGS84' | 'OSGB36'>;

/**
 * What showed which system a table's metres are in. With `unsettled` there is a rival, and a note that names it.
 * With `none` there are no metres, or they fit nothing better than the British Grid.
 */
export type GridEvidence =
  'stated' | 'second position' | 'column name' | 'size' | 'counties' | 'land' | 'unsettled' | 'none';

/** What a column leaves unsaid in its cells of years. */
export interface YearStyle {
  /** From its name. `BP` is uncalibrated. */
  readonly era?: 'BC' | 'BP' | 'cal BP';
  /** Points mark its thousands, as in "-2.200". */
  readonly isGrouped: boolean;
  /** Its numbers up to 21 are centuries. */
  readonly hasCenturies?: boolean;
}

/** Why a role has its columns: the user said so, their names did, the ends of their names did, or their values. */
export type RoleEvidence = 'stated' | 'name' | 'part of name' | 'values';

/** How to read a table's rows as records. Plain JSON. */
export interface ColumnMapping {
  /** The columns that feed each role. A role with one value takes the first that is filled. */
  readonly roles: Readonly<Partial<Record<Role, readonly string[]>>>;
  readonly evidence: Readonly<Partial<Record<Role, RoleEvidence>>>;
  /** The columns that stay on the record as `fields`. */
  readonly others: readonly string[];
  /** Those of `others` that hold words, which a search for text will not find. */
  readonly unsearched: readonly string[];
  /** Columns of numbers in a national register. */
  readonly registers: readonly { readonly register: string; readonly column: string }[];
  /** The system of the eastings and northings, and of any geometry in metres. */
  readonly grid: Projected;
  readonly gridEvidence: GridEvidence;
  /** The datum of the latitudes and longitudes, and of any geometry in degrees. */
  readonly datum: Extract<Crs, 'WGS84' | 'OSGB36'>;
  readonly dateOrder: DateOrder;
  /** By column, for those that have one. */
  readonly yearStyles?: Readonly<Record<string, YearStyle>>;
  /** Each guess that could be wrong, with its reason, as a sentence. */
  readonly notes: readonly string[];
}

/** YAML reads a column called 2024 as a number. */
const columnName = z.union([z.string(), z.number().transform(String)]);

/** One column's name or a list of them. Nothing, or an empty list, names no column. */
export const columnNames = z
  .union([columnName, z.array(columnName), z.null()], 'Expected the name of a column, or a list of names.')
  .transform((names) => (names === null ? [] : [names].flat()));

/** `{ uid: HERNo, types: [Type1, Type2], summary: [] }`: what is named here is not guessed. */
export const columnOverrides = z.partialRecord(z.enum(ROLES), columnNames);

/** A reference system, by its EPSG code or its name. */
export const crsSetting = z.union([z.string(), z.number()]).transform((name, context) => {
  const crs = crsNamed(String(name));
  if (!crs)
    context.addIssue(
      'Expected EPSG:27700 (British Grid), 29903 (Irish Grid), 2157 (Irish Transverse Mercator), ' +
        '3857 (Web Mercator), 4326 (WGS84) or 4277 (OSGB36).',
    );
  return crs;
});

export type ColumnOverrides = z.output<typeof columnOverrides>;
