import { quote } from '../input-error.ts';
import { cellText, UNKNOWN } from './cell-text.ts';
import { POSITION_ROLES, type Role, type Row } from './column-mapping.ts';
import {
  CLUES,
  DEGREE_CLUES,
  ID_NAMES,
  LAST_RESORTS,
  LIKELY_ID_NAMES,
  MISNOMERS,
  OTHER_NAMES,
  POSITION_NAMES,
  uncutKey,
  type Clue,
} from './role-clues.ts';

export interface Column {
  readonly name: string;
  readonly key: string;
  /** Its filled cells in the sample. */
  readonly values: readonly string[];
  /** A spread of those that say something, as a column of eastings may be mostly 0. */
  readonly judged: readonly string[];
}

export type Roles = Partial<Record<Role, readonly string[]>>;

/** Judging a column by more values than this would only be slower. */
const VALUES_JUDGED = 200;
/** As in "NT27SE 1.00". */
const SHEET_NUMBER = /^[A-Z]{2} ?\d\d ?[NS][EW] \d/;

export function columnOf(name: string, sample: readonly Row[]): Column {
  const values = sample.map((row) => cellText(row[name])).filter((value) => value !== undefined);
  const known = values.filter((value) => !UNKNOWN.test(value));
  const telling = known.length > 0 ? known : values;
  const stride = Math.ceil(telling.length / VALUES_JUDGED);
  return { name, key: uncutKey(name), values, judged: telling.filter((_, index) => index % stride === 0) };
}

/** Gives each role that the user has not `named` its likeliest columns, with a note of each doubtful choice. */
export function assignRoles(
  columns: readonly Column[],
  named: Readonly<Roles>,
  { rows, hasGeometry }: { readonly rows: number; readonly hasGeometry: boolean },
): { roles: Roles; notes: string[] } {
  const roles = { ...named };
  const notes: string[] = [];
  const free = (): Column[] => unassigned(columns, roles);
  const assign = (role: Role, chosen: readonly Column[], why?: string): void => {
    const [first] = chosen;
    if (roles[role] || !first) return;
    roles[role] = chosen.map(({ name }) => name);
    if (why) notes.push(`${quote(first.name)} was taken for ${role} ${why}.`);
  };
  const assignByValue = (clue: Clue): void => {
    const chosen = free().filter((column) => isGivenAway(column, clue));
    assign(clue.role, chosen.slice(0, 1), 'by its values alone');
  };
  const isPlaced = (): boolean => hasGeometry || POSITION_ROLES.some((role) => roles[role]?.length);

  if (DEGREE_CLUES.every((clue) => named[clue.role] ?? chooseByName(clue, free()).length > 0)) {
    for (const clue of DEGREE_CLUES) assign(clue.role, chooseByName(clue, free()));
  }
  for (const clue of MISNOMERS) {
    const filled = free().filter(({ values }) => values.length > 0);
    assign(clue.role, chooseByName(clue, filled), 'by its values, despite its name');
  }
  for (const clue of CLUES) assign(clue.role, chooseByName(clue, free()));
  assign('uid', chooseUid(free(), rows));
  CLUES.forEach(assignByValue);
  if (!isPlaced()) LAST_RESORTS.forEach(assignByValue);
  const types = columns.filter(({ name }) => roles.types?.includes(name));
  const addresses = columns.filter(({ name, key }) => key === 'address' && roles.locality?.includes(name));
  assign('title', chooseTitle(free(), [...types, ...addresses]), 'as no column is plainly a name');
  assign('otherNames', chooseByName(OTHER_NAMES, free()));

  // A record has a description only beside a summary.
  if (!roles.summary && roles.description && !named.description) {
    [roles.summary, roles.description] = [roles.description, []];
  }
  for (const [x, y] of [
    ['easting', 'northing'],
    ['longitude', 'latitude'],
  ] as const) {
    if (!roles[x]?.length || !roles[y]?.length) roles[x] = roles[y] = [];
  }

  const passedOver = (patterns: readonly RegExp[]): string =>
    free()
      .filter(({ key, values }) => values.length > 0 && patterns.some((pattern) => pattern.test(key)))
      .map(({ name }) => quote(name))
      .join(', ');
  const [ids, positions] = [passedOver(ID_NAMES), passedOver(POSITION_NAMES)];
  if (ids && !roles.uid)
    notes.push(`Too many values of ${ids} are repeated or missing for it to be the uid.`);
  if (positions && !isPlaced()) notes.push(`No position could be made of ${positions}.`);
  return { roles, notes };
}

export function unassigned(columns: readonly Column[], roles: Roles): Column[] {
  const taken = new Set(Object.values(roles).flat());
  return columns.filter(({ name }) => !taken.has(name));
}

/** How much of a column passes a test, from 0 to 1. */
export function share({ judged }: Column, test: (value: string) => boolean): number {
  return judged.length === 0 ? 0 : judged.filter(test).length / judged.length;
}

function isGivenAway(column: Column, { betrays, hallmark, fits }: Clue): boolean {
  if (betrays && share(column, betrays) >= 0.8) return true;
  return (
    hallmark !== undefined && fits !== undefined && column.values.some(hallmark) && share(column, fits) >= 0.5
  );
}

/** Of columns with equally likely names, one with values in the sample comes before one without. */
function chooseByName({ names, fits, several }: Clue, columns: readonly Column[]): Column[] {
  const suited = names
    .map((pattern) =>
      columns.filter(
        (column) =>
          pattern.test(column.key) && (!fits || !column.values.length || share(column, fits) >= 0.5),
      ),
    )
    .filter((group) => group.length > 0);
  const filled = suited.find((group) => group.some(({ values }) => values.length > 0)) ?? suited[0] ?? [];
  if (several) return filled;
  return [...filled.filter(({ values }) => values.length > 0), ...filled].slice(0, 1);
}

function chooseUid(columns: readonly Column[], rows: number): Column[] {
  const named = (patterns: readonly RegExp[], distinctShare: number): Column[] =>
    patterns.flatMap((pattern) =>
      columns.filter(({ key, values }) => pattern.test(key) && new Set(values).size >= rows * distinctShare),
    );
  // A site's number on its map sheet is an older reference than any other that stands beside it.
  const distinct = named(ID_NAMES, 0.9);
  const offSheet = distinct.filter((column) => share(column, (value) => SHEET_NUMBER.test(value)) < 0.5);
  return [...offSheet, ...distinct, ...named(ID_NAMES, 0.5), ...named(LIKELY_ID_NAMES, 1)].slice(0, 1);
}

/** A list of finds has no names, and "Brooch" serves better than whoever found it. A building has its address. */
function chooseTitle(columns: readonly Column[], standIns: readonly Column[]): Column[] {
  const phrases = columns.filter(looksLikeTitles);
  const names = phrases.filter(({ key }) =>
    /^(?!finder|findspot|field|owner|landowner|recorder).*(name|title)/.test(key),
  );
  return [...names, ...standIns, ...phrases].slice(0, 1);
}

function looksLikeTitles(column: Column): boolean {
  const { values } = column;
  const isPhrase = (value: string): boolean =>
    value.length <= 200 && /\p{L}{3}/u.test(value) && !value.includes('://');
  return share(column, isPhrase) >= 0.9 && new Set(values).size > values.length / 2;
}
