// The second look at a table, for roles that no column is plainly named for. A name that only ends like a known one
// is weak evidence, so here the values must agree with it, or speak for themselves.
import type { Role } from './column-mapping.ts';
import { asYears, share, variety, type Column } from './column.ts';
import { isPeriod } from './parse-phase.ts';
import { parseDating } from './read-dating.ts';
import { CLUES, DEGREE_CLUES, type Clue } from './role-clues.ts';
import {
  holdsCounties,
  holdsJudgements,
  holdsPeriods,
  holdsProse,
  holdsSentences,
  holdsTypes,
  holdsWords,
} from './value-kinds.ts';

interface Inference {
  readonly role: Role;
  /** What the values must be like, besides fitting the role, for a loose name to be believed. */
  readonly confirms?: (column: Column) => boolean;
  /** Names that are believed here and not in the first look, or that replace the role's usual ones. */
  readonly names?: readonly RegExp[];
  /** Values that are enough without any name. */
  readonly shows?: (column: Column) => boolean;
}

/** A column that is emptier than this holds stray remarks, and no account of the sites. */
const LEAST_FILLED = 0.1;
const LONGEST_NAME = 120;
const isShort = (column: Column): boolean =>
  share(column, (value) => value.length <= LONGEST_NAME) >= 0.8 && !holdsJudgements(column);

/** In the order in which roles choose. */
export const INFERENCES: readonly Inference[] = [
  { role: 'county', confirms: isShort, shows: holdsCounties },
  { role: 'district', confirms: isShort },
  { role: 'parish', confirms: isShort },
  { role: 'grade', names: [/^grade$/] },
  { role: 'periods', confirms: (column) => share(column, isPeriod) >= 0.3, shows: holdsPeriods },
  {
    role: 'types',
    names: [/^(types?|class|classification)$/, /^category$/],
    confirms: (column) => isShort(column) && !holdsSentences(column),
    shows: holdsTypes,
  },
  {
    role: 'locality',
    names: [/^(locality|town|village|city|townlands?|tland|address|place|areaname)$/],
    confirms: isShort,
  },
  { role: 'summary', confirms: (column) => variety(column) > 0.5 },
];

/** A date with any other prefix is more often that of a survey, a find or an edit. */
export const LOOSE_YEARS: Inference = {
  role: 'years',
  names: [
    /^(dating|daterange|century|built|erected|founded|inception(year|date)?|(date|year)(of)?const(ruct(ion|ed))?)$/,
  ],
};

/** Roles that are of no use singly. */
export const PAIRS: readonly (readonly [Inference, Inference])[] = [
  [{ role: 'longitude' }, { role: 'latitude' }],
  [{ role: 'easting' }, { role: 'northing' }],
];

export const LOOSE_ENDS: readonly [Inference, Inference] = [
  { role: 'from', names: [/^((year|date)(from|start)|(start|earliest|from)(year|date)|earliest)$/] },
  { role: 'to', names: [/^((year|date)(to|end)|(end|latest|to)(year|date)|latest)$/] },
];

export const LOOSE_TITLE: Inference = {
  role: 'title',
  names: [/^(site|mon|monument|building)(name|title)$/, /^(name|title)$/],
  confirms: (column) => variety(column) > 0.5,
};

/** The likeliest column whose name ends like one of the role's, and whose values agree. */
export function chooseByLooseName(
  { role, names, confirms }: Inference,
  columns: readonly Column[],
): Column[] {
  const clue = [...DEGREE_CLUES, ...CLUES].find((each) => each.role === role);
  const suited = (names ?? clue?.names ?? []).flatMap((pattern) =>
    columns.filter(
      (column) =>
        column.looseKeys.some((key) => pattern.test(key)) &&
        isBorneOut(column, clue) &&
        (confirms?.(column) ?? true),
    ),
  );
  // A bilingual table has each column twice, and searches are mostly in English.
  const english = suited.filter(({ name }) => !/[_ ]cy$/i.test(name));
  return [...english, ...suited].slice(0, 1);
}

function isBorneOut(column: Column, clue: Clue | undefined): boolean {
  const judged = clue?.holdsYears ? asYears(column) : column;
  return share(judged, clue?.fits ?? (() => true)) >= 0.8;
}

/** Columns that say more exactly what a type is, as "Subclass" does beside "Class". */
export function chooseFinerTypes(columns: readonly Column[]): Column[] {
  const isNamedFiner = (column: Column): boolean =>
    /sub(type|class|classification|category)s?$|(type|class|category)subgroup$/.test(column.key) &&
    holdsWords(column);
  const holdsMoreTypes = (column: Column): boolean =>
    column.looseKeys.some((key) => /^(types?|class|classes|classification|category)$/.test(key)) &&
    holdsTypes(column);
  return columns.filter(
    (column) =>
      column.looseKeys.length > 0 &&
      (isNamedFiner(column) || holdsMoreTypes(column)) &&
      isShort(column) &&
      !holdsSentences(column),
  );
}

/** Whether a column that is known to hold dates has mostly years in it, and so is not a column of periods. */
export function holdsMostlyYears(column: Column): boolean {
  return share(column, (value) => !isPeriod(value) && Boolean(parseDating(value)?.spans.length)) >= 0.5;
}

/** A table with no account of its sites takes any phrases for one. Beside an account, only sentences are added. */
export function chooseProse(columns: readonly Column[], rows: number, hasAccount: boolean): Column[] {
  const leastWords = hasAccount ? 12 : 4;
  const isAboutSite = ({ name, looseKeys }: Column): boolean =>
    looseKeys.length > 0 &&
    !/name|title|ref|biblio|citation|address|credit|copyright|attribution|direction/i.test(name);
  // Remarks are searched however few or short they are.
  const holdsRemarks = (column: Column): boolean =>
    /^(notes|comments|remarks)$/.test(column.key) && holdsWords(column);
  const holdsAccount = (column: Column): boolean =>
    column.values.length >= rows * LEAST_FILLED && isAboutSite(column) && holdsProse(column, leastWords);
  return columns.filter((column) => holdsRemarks(column) || holdsAccount(column));
}
