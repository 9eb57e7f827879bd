import { NEAR_BRITAIN } from '../geo/location.ts';
import { parseGrade, webAddress } from '../record.ts';
import { words } from '../text/words.ts';
import { parseYear } from '../time/years.ts';
import { POSITION_ROLES, type Role } from './column-mapping.ts';
import { CUT_LENGTH, LAST_WORDS } from './column-names.ts';
import { findGridRef } from './find-grid-ref.ts';
import { parseDate } from './parse-date.ts';
import { parseDecimal, parseDegrees, parseDistance, parseMetres } from './parse-number.ts';
import { isPeriod } from './parse-phase.ts';
import { parseWkt } from './parse-wkt.ts';
import { isUncalibrated, parseYears } from './parse-years.ts';
import { parseDating } from './read-dating.ts';

/** What gives a column away. */
export interface Clue {
  readonly role: Role;
  /** Column names as `columnKey` gives them, the likeliest first. */
  readonly names: readonly RegExp[];
  /** Whether a value could play the role. A column is passed over unless half of its values could. */
  readonly fits?: (value: string) => boolean;
  /** Whether a value could play no other role, so that a column of them is taken whatever its name. */
  readonly betrays?: (value: string) => boolean;
  /** Whether a value is found in no other kind of column. One is enough, if half of the column fits. */
  readonly hallmark?: (value: string) => boolean;
  /** Its values are judged with the era and the thousands marks that their column gives them. */
  readonly holdsYears?: boolean;
  /** Takes every column that suits, not just the likeliest. */
  readonly several?: boolean;
}

/** The form in which column names are compared: "Site Name", "site_name" and "SITENAME" are one. */
export function columnKey(name: string): string {
  return words(name).join('');
}

const whole = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`));

const FLAG = /^(true|false|yes|no)$/i;
const isWordy = (value: string): boolean =>
  /\p{L}{2}/u.test(value) && !FLAG.test(value) && !webAddress(value);
const isLink = (value: string): boolean => webAddress(value) !== undefined;
const isPicture = (value: string): boolean => isLink(value) && /\.(jpe?g|png|webp|gif)$/i.test(value);
/** 9999 is an open end, and 2500 a year that has lost its BC. More is a spreadsheet's number for a day. */
function isYear(value: string): boolean {
  const first = value.split(/[;|]/).find((part) => part.trim() && Number(part) !== 0) ?? '';
  return (
    (parseYear(first) ?? (/\p{L}/u.test(first) ? parseYears(first)?.to : undefined) ?? Infinity) <= 10_000
  );
}
/** An age that says it is uncalibrated belongs among dates, though it cannot be read as one. */
function isDating(value: string): boolean {
  const spans = parseYears(value) ?? parseDating(value)?.spans[0];
  return spans ? (spans.to ?? Infinity) <= 2200 : isUncalibrated(value);
}
const isDate = (value: string): boolean =>
  Boolean(parseDate(value, 'day-first') ?? parseDate(value, 'month-first'));
const isWkt = (value: string): boolean => parseWkt(value) !== undefined;
const isDegrees = (value: string): boolean => Math.abs(parseDegrees(value) ?? Infinity) <= 180;
const isMetres = (value: string): boolean => Math.abs(parseMetres(value) ?? 0) > 180;
const isGridRef = (value: string): boolean => findGridRef(value) !== undefined;
const isFullGridRef = (value: string): boolean =>
  /\b[A-Z]{1,2} ?\d{3,5} ?\d{3,5}\b/i.test(value) && isGridRef(value);
const isBetween = (from: number, to: number) => (value: string) => {
  const number = parseDecimal(value) ?? 0;
  return number !== 0 && number >= from && number <= to;
};
const isFineDecimal = (from: number, to: number) => (value: string) =>
  isBetween(from, to)(value) && /[.,]\d{4}/.test(value);

const NUMBER = '(no|nr|num|number|id|uid|ref|reference|code)';
const THING = '(site|mon|monument|building|asset|record|object|find|feature|wreck|vessel|heritage)';
const GRID =
  '(os|osgb|osgb36|bng|ngr|grid|site|centroid|centre|central|map|irish|irishgrid|ig|itm|natgrid|nationalgrid|mercator|webmercator|point|geo)';
const ORDINATE =
  '(coord|coords|coordinate|cord|ord|ref|m|bng|osgb|osgb36|27700|ig|itm|2157|29902|29903|3857|mercator)';
const DEGREES = '(dd|deg|degrees|wgs84|wgs|etrs89|osgb36|4326)';
const AREA = '(name|names|nm)?';
const LISTING = '(list|listed|listing|lb|hb|listedbuilding|building|current|statutory|designation|des)';
const LONGITUDE = `(decimal|centroid|site|wgs84|fourfigure)?(longitude|long|lon|lng)${DEGREES}?`;
const LATITUDE = `(decimal|centroid|site|wgs84|fourfigure)?(latitude|lat)${DEGREES}?`;
const EASTING = `${GRID}?(eastings?|east)(x|${ORDINATE})?`;
const NORTHING = `${GRID}?(northings?|north)(y|${ORDINATE})?`;

/** Names that say "this is the reference", so that a few repeats are taken for mistakes. */
export const ID_NAMES = whole(
  `uid|monuid|(her|smr|mon|monument|site|record|resource|resourceinstance|asset|find|pref|primary)${NUMBER}|prn`,
  'id|identifier|reference|ref|refno|referencenumber|unique(id|ref|reference)',
  `listentry${NUMBER}?|nhle${NUMBER}?|sam${NUMBER}|nprn|hobuid|canmoreid|desref`,
);

/** Names that are believed only of a column without repeats. Row counters, which exports renumber, come last. */
export const LIKELY_ID_NAMES = whole(
  `(?!(object|f|ogcf|g|o|street|house|phone)${NUMBER}$|.*href$).*${NUMBER}|key`,
  'objectid|fid|ogcfid|gid|oid',
);

/** Co-ordinates whose values belie their names. */
export const MISNOMERS: readonly Clue[] = [
  { role: 'longitude', names: whole(EASTING), fits: isBetween(NEAR_BRITAIN.minX, NEAR_BRITAIN.maxX) },
  { role: 'latitude', names: whole(NORTHING), fits: isBetween(NEAR_BRITAIN.minY, NEAR_BRITAIN.maxY) },
  { role: 'easting', names: whole(LONGITUDE), fits: isBetween(1000, 700_000) },
  { role: 'northing', names: whole(LATITUDE), fits: isBetween(1000, 1_300_000) },
];

/** They choose first, and both or neither: an X or a Y alone may be metres with a thousands mark. */
export const DEGREE_CLUES: readonly Clue[] = [
  { role: 'longitude', names: whole(LONGITUDE, `${GRID}?x${ORDINATE}?`), fits: isDegrees },
  { role: 'latitude', names: whole(LATITUDE, `${GRID}?y${ORDINATE}?`), fits: isDegrees },
];

/** In the order in which roles choose their columns. */
export const CLUES: readonly Clue[] = [
  { role: 'easting', names: whole(EASTING, `${GRID}?[xe]${ORDINATE}?`), fits: isMetres },
  { role: 'northing', names: whole(NORTHING, `${GRID}?[yn]${ORDINATE}?`), fits: isMetres },
  { role: 'wkt', names: whole('wkt|geometry|geom|thegeom|shape', 'point'), fits: isWkt, betrays: isWkt },
  {
    role: 'gridRef',
    names: whole(`(${GRID}|national|nat)?(ngr|gridref|gridreference|mapref)|osgr|osref|grid|gr`),
    fits: isGridRef,
    betrays: isFullGridRef,
  },
  {
    role: 'precision',
    names: whole('(position|positional|location|ngr)?(precision|accuracy)(m|metres)?'),
    fits: (value) => parseDistance(value) !== undefined,
  },
  { role: 'entity', names: whole('entity|entitytype'), fits: isWordy },
  {
    role: 'title',
    names: whole(
      'title',
      'name|(site|mon|monument)name',
      `${THING}(name|title)`,
      'nmrsname|destitle|prefname|preferredname|label|heading',
      'site|monument',
    ),
    fits: isWordy,
  },
  { role: 'summary', names: whole(`${THING}?(summary|abstract)|(short|brief)desc(ription)?`), fits: isWordy },
  {
    role: 'description',
    names: whole(
      `(${THING}|full|long)?(description|descriptio|descr|desc)`,
      'details|text',
      'notes?|comments?|remarks',
    ),
    fits: isWordy,
  },
  {
    role: 'types',
    names: whole(
      `(?!record)(${THING}|specific|broad|general|edited|artefact)?types?\\d?|montypedesc`,
      `${THING}?(classification|class)|category|subjects?|keywords?|objects?|artefact|recordtypes?`,
    ),
    fits: isWordy,
    several: true,
  },
  {
    role: 'periods',
    names: whole(
      `(${THING}|broad|main|time|general)?periods?(from|to|start|end)?(name|\\d)?|(from|to|start|end)period|era`,
    ),
    fits: (value) => isWordy(value) || isPeriod(value),
    betrays: isPeriod,
    several: true,
  },
  {
    role: 'from',
    names: whole('(year|date|century)?(from|start|begin|earliest)(year|date|century)?(ad)?|min(year|date)'),
    fits: isYear,
    holdsYears: true,
  },
  {
    role: 'to',
    names: whole('(year|date|century)?(to|end|latest)(year|date|century)?(ad)?|max(year|date)'),
    fits: isYear,
    holdsYears: true,
  },
  {
    role: 'listed',
    names: whole(
      '(date|year)?(first)?(listed?|designated|scheduled|registered)(on|date)?',
      '(list|listing|designation|desig|sched|scheduling|reg)date|dateof(listing|designation)',
    ),
    fits: isDate,
  },
  {
    role: 'updated',
    names: whole('(date)?(last)?(updated?|modified|amended|amend|revised|edited)(date|on|at)?'),
    fits: isDate,
  },
  {
    role: 'years',
    names: whole('years?|when|range|daterange|dates?|dating|(year|date)?built|constructiondate'),
    fits: isDating,
    holdsYears: true,
  },
  {
    role: 'county',
    names: whole(`(county|counties)${AREA}`, '(historic|ceremonial|old)county'),
    fits: isWordy,
  },
  {
    role: 'district',
    names: whole(
      `(district|borough|districtborough|unitaryauthority|unitary)${AREA}`,
      `(local(planning)?auth(ority)?|council|councilarea|localcouncil|lpa|lad|lgd)${AREA}`,
    ),
    fits: isWordy,
    several: true,
  },
  {
    role: 'parish',
    names: whole(`(civil)?parish(es)?${AREA}`, 'community|parbur|(parish(or)?)?burgh'),
    fits: isWordy,
  },
  {
    role: 'locality',
    names: whole(
      `(locality|town|village|city|townlands?|place|settlement|location|address|street|barony|findspot|(place|where)found|foundat|knownas)${AREA}`,
    ),
    fits: (value) => isWordy(value) && !isFullGridRef(value) && !isWkt(value) && !value.startsWith('{"'),
    several: true,
  },
  {
    role: 'people',
    names: whole(
      '(associated)?(people|persons?)|architects?|builders?|designers?|creators?|surnames?|who|(person)?commemorate[sd]',
    ),
    fits: isWordy,
    several: true,
  },
  {
    role: 'grade',
    names: whole(`${LISTING}?(grade|grading)`, `${LISTING}?(category|cat)`),
    fits: (value) => parseGrade(value) !== undefined,
    hallmark: (value) => /^(grade )?(II\*|B\+)$/i.test(value),
  },
  {
    role: 'images',
    names: whole('(image|photo|picture|thumbnail|depiction)s?(url|link)?\\d?'),
    fits: isLink,
    betrays: isPicture,
    several: true,
  },
  {
    role: 'url',
    names: whole(`${THING}?(url|uri|link)`, 'hyperlink|weblink|website|webpage|web'),
    fits: isLink,
    betrays: isLink,
  },
  { role: 'rights', names: whole('rights|licen[cs]e|copyright') },
  { role: 'sources', names: whole('sources?|bibliography|references|citations?'), fits: isWordy },
];

/** They choose after the title, which one of them may have to serve as. */
export const OTHER_NAMES: Clue = {
  role: 'otherNames',
  names: whole(
    `(alt|alternate|alternative|other|former|previous|roman|latin|ancient|welsh|irish|gaelic)${THING}?(name|title)s?\\d?|aka|alias(es)?|alsoknownas`,
  ),
  fits: isWordy,
  several: true,
};

const SHORTEST_STUMP = 2;

/** A column's key, with its last word made whole if it was cut short: "CurrentGra" gives "currentgrade". */
export function uncutKey(name: string): string {
  const key = columnKey(name);
  if (name.length !== CUT_LENGTH || isKnownColumnName(name)) return key;
  const completions = LAST_WORDS.flatMap((word) => {
    const lengths = Array.from(word, (_, length) => length).slice(SHORTEST_STUMP);
    return lengths
      .filter((length) => key.endsWith(word.slice(0, length)))
      .map((length) => key + word.slice(length));
  });
  return completions.find(isKnownColumnName) ?? key;
}

/** For a table with no position that any name or other value gives away. */
export const LAST_RESORTS: readonly Clue[] = [
  { role: 'latitude', names: [], betrays: isFineDecimal(49, 61) },
  { role: 'longitude', names: [], betrays: isFineDecimal(-11, 2) },
];

/** Whether a column of this name could be recognised, which tells a header from the lines around it. */
export function isKnownColumnName(name: string): boolean {
  const key = columnKey(name);
  return [...ID_NAMES, ...POSITION_NAMES, ...[...CLUES, OTHER_NAMES].flatMap(({ names }) => names)].some(
    (pattern) => pattern.test(key),
  );
}

/** Every name by which a position's column is known. */
export const POSITION_NAMES = [...DEGREE_CLUES, ...CLUES]
  .filter(({ role }) => POSITION_ROLES.includes(role))
  .flatMap(({ names }) => names);
