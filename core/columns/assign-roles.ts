// Decides which columns play which roles: first by plain names, then by looser names and by values.
import { quote } from '../input-error.ts';
import { POSITION_ROLES, ROLES, type Role, type RoleEvidence } from './column-mapping.ts';
import { asYears, mostly, share, type Column } from './column.ts';
import {
  chooseByLooseName,
  chooseFinerTypes,
  chooseProse,
  holdsMostlyYears,
  INFERENCES,
  LOOSE_ENDS,
  LOOSE_TITLE,
  LOOSE_YEARS,
  PAIRS,
} from './infer-roles.ts';
import {
  CLUES,
  DEGREE_CLUES,
  ID_NAMES,
  LAST_RESORTS,
  LIKELY_ID_NAMES,
  MISNOMERS,
  OTHER_NAMES,
  POSITION_NAMES,
  type Clue,
} from './role-clues.ts';
import {
  holdsCitations,
  holdsCodes,
  holdsJudgements,
  holdsOtherCodes,
  holdsPeriods,
  holdsProse,
  holdsSentences,
  holdsTypes,
  mentionsTypes,
} from './value-kinds.ts';
import { holdsRadiocarbonAges } from './year-styles.ts';

export type Roles = Partial<Record<Role, readonly string[]>>;

export interface TableFacts {
  readonly rows: number;
  readonly hasGeometry: boolean;
  /** Columns that the second look must leave alone. */
  readonly reserved: ReadonlySet<string>;
}

/** As in "NT27SE 1.00". */
const SHEET_NUMBER = /^[A-Z]{2} ?\d\d ?[NS][EW] \d/;
const BY_VALUES = 'by its values alone';
/** Values that overrule the plainest name. */
const BELIES: Partial<Record<Role, (column: Column) => boolean>> = {
  locality: holdsJudgements,
  types: holdsSentences,
};
/** A column of titles that is emptier than this is helped out by the types. */
const LEAST_TITLED = 0.5;
/** Fewer titles than this could be terms by chance. */
const LEAST_TERMS = 5;

/** The roles given so far, with the evidence for each and a note of each doubtful choice. */
class Casting {
  readonly roles: Roles;
  readonly evidence: Partial<Record<Role, RoleEvidence>> = {};
  readonly notes: string[] = [];
  readonly columns: readonly Column[];
  readonly table: TableFacts;

  constructor(columns: readonly Column[], named: Readonly<Roles>, table: TableFacts) {
    this.roles = { ...named };
    this.columns = columns;
    this.table = table;
    for (const role of ROLES.filter((each) => named[each]?.length)) this.evidence[role] = 'stated';
  }

  free(): Column[] {
    return unassigned(this.columns, this.roles);
  }

  /** The columns that the second look may take. */
  spare(): Column[] {
    return this.free().filter(({ name, values }) => values.length > 0 && !this.table.reserved.has(name));
  }

  playing(role: Role): Column[] {
    return this.columns.filter(({ name }) => this.roles[role]?.includes(name));
  }

  isPlaced(): boolean {
    return this.table.hasGeometry || POSITION_ROLES.some((role) => this.roles[role]?.length);
  }

  /** Does nothing to a role that is already decided. */
  assign(role: Role, chosen: readonly Column[], evidence: RoleEvidence = 'name', why = BY_VALUES): void {
    const [first] = chosen;
    if (this.roles[role] || !first) return;
    this.roles[role] = chosen.map(({ name }) => name);
    this.evidence[role] = evidence;
    if (evidence === 'values') this.notes.push(`${quote(first.name)} was taken for ${role} ${why}.`);
  }

  assignByValue(clue: Clue): void {
    if (this.roles[clue.role]) return;
    const chosen = this.free().find(
      (column) => isGivenAway(column, clue) && !(clue.role === 'gridRef' && holdsOtherCodes(column)),
    );
    this.assign(clue.role, chosen ? [chosen] : [], 'values');
  }
}

/** Gives each role that the user has not `named` its likeliest columns. */
export function assignRoles(
  columns: readonly Column[],
  named: Readonly<Roles>,
  table: TableFacts,
): Pick<Casting, 'roles' | 'evidence' | 'notes'> {
  const casting = new Casting(columns, named, table);
  assignByName(casting);
  for (const clue of CLUES) casting.assignByValue(clue);
  inferPosition(casting);
  inferDates(casting);
  inferWords(casting);
  assignTitle(casting);
  shareTitleAndTypes(casting);
  shareTitleAndPlace(casting);
  casting.assign('otherNames', chooseByName(OTHER_NAMES, casting.free()));
  addLikelyNames(casting);
  // A user who has said which columns are the account of a site has said which are not.
  if (!named.summary && !named.description) addProse(casting);

  // A record has a description only beside a summary.
  const { roles, evidence } = casting;
  if (!roles.summary && roles.description && !named.description) {
    [roles.summary, roles.description] = [roles.description, []];
    [evidence.summary, evidence.description] = [evidence.description, undefined];
  }
  notePassedOver(casting);
  return casting;
}

function assignByName(casting: Casting): void {
  if (
    DEGREE_CLUES.every((clue) => casting.roles[clue.role] ?? chooseByName(clue, casting.free()).length > 0)
  ) {
    for (const clue of DEGREE_CLUES) casting.assign(clue.role, chooseByName(clue, casting.free()));
  }
  for (const clue of MISNOMERS) {
    const filled = casting.free().filter(({ values }) => values.length > 0);
    casting.assign(clue.role, chooseByName(clue, filled), 'values', 'by its values, despite its name');
  }
  const ages = radiocarbonAges(casting);
  for (const clue of CLUES) {
    const candidates = clue.holdsYears
      ? casting
          .free()
          .filter((column) => !ages.includes(column))
          .map(asYears)
      : casting.free();
    const chosen = chooseByName(clue, candidates);
    casting.assign(
      clue.role,
      chosen.filter((column) => !BELIES[clue.role]?.(column)),
    );
  }
  casting.assign('uid', chooseUid(casting.free(), casting.table.rows));
}

/** The columns that are named like years but hold a laboratory's measurements. Each is noted. */
function radiocarbonAges(casting: Casting): Column[] {
  const names = casting.columns.map(({ name }) => name);
  const ages = casting
    .free()
    .filter(({ key, values }) => values.length > 0 && /^(c14|radiocarbon|uncal)?(dates?|age)$/.test(key))
    .filter(({ name, judged }) => holdsRadiocarbonAges(name, judged, names));
  for (const { name } of ages) {
    casting.notes.push(
      `${quote(name)} seems to hold uncalibrated radiocarbon ages, which are not calendar years, so it dates ` +
        `nothing. If it does hold years, add --field ${JSON.stringify(`years=${name}`)}.`,
    );
  }
  return ages;
}

function inferPosition(casting: Casting): void {
  const { roles, evidence } = casting;
  // Half of a pair is no position. Its role is opened again, unless the user named it.
  const dropHalves = (): void => {
    const broken = PAIRS.filter((pair) => !pair.every(({ role }) => roles[role]?.length));
    for (const { role } of broken.flat())
      if (evidence[role] !== 'stated' && roles[role]?.length) roles[role] = undefined;
  };
  dropHalves();
  for (const pair of PAIRS) {
    if (casting.isPlaced()) break;
    for (const half of pair)
      casting.assign(half.role, chooseByLooseName(half, casting.spare()), 'part of name');
    dropHalves();
  }
  if (!casting.isPlaced()) for (const clue of LAST_RESORTS) casting.assignByValue(clue);
  for (const pair of PAIRS) {
    if (!pair.every(({ role }) => roles[role]?.length)) for (const { role } of pair) roles[role] = [];
  }
}

function inferDates(casting: Casting): void {
  const { roles } = casting;
  dropIdleEnd(casting);
  if (roles.from ?? roles.to ?? roles.years) return;
  const [starts = [], ends = []] = LOOSE_ENDS.map((end) => chooseByLooseName(end, casting.spare()));
  if (starts.length > 0 && ends.length > 0) {
    casting.assign('from', starts, 'part of name');
    casting.assign('to', ends, 'part of name');
    return;
  }
  casting.assign('years', chooseByLooseName(LOOSE_YEARS, casting.spare()), 'part of name');
  const dated = casting.spare().find((column) => holdsPeriods(column) && holdsMostlyYears(column));
  casting.assign('years', dated ? [dated] : [], 'values');
}

/** An empty "end_date" beside a "start_date" of whole days says when an entry lapses, and does not date a site. */
function dropIdleEnd(casting: Casting): void {
  const { roles, evidence, table } = casting;
  const isIdle = table.rows > 0 && casting.playing('to').every(({ values }) => values.length === 0);
  if (isIdle && !roles.from && evidence.to !== 'stated') roles.to = undefined;
}

function inferWords(casting: Casting): void {
  for (const inference of INFERENCES) {
    if (!casting.roles[inference.role])
      casting.assign(inference.role, chooseByLooseName(inference, casting.spare()), 'part of name');
  }
  for (const { role, shows } of INFERENCES) {
    const shown = shows && !casting.roles[role] ? casting.spare().find(shows) : undefined;
    casting.assign(role, shown ? [shown] : [], 'values');
  }
  doubtLooseTypes(casting);
  addFinerTypes(casting);
  if (casting.roles.uid) return;
  const coded = casting.spare().find((column) => holdsCodes(column, casting.table.rows));
  casting.assign('uid', coded ? [coded] : [], 'values');
}

/** Many things have a type or a category. If the one that was chosen is not plainly the site's, a plainer one joins it. */
function doubtLooseTypes(casting: Casting): void {
  const [loose] = casting.playing('types');
  if (!loose || casting.evidence.types !== 'part of name' || mentionsTypes(loose)) return;
  const plainer = casting.spare().find(holdsTypes);
  casting.roles.types = plainer ? [plainer.name, loose.name] : [loose.name];
  casting.notes.push(
    `${quote(loose.name)} was taken for types by its name, though few of its values are known types.`,
  );
}

function addFinerTypes(casting: Casting): void {
  const { roles, evidence } = casting;
  if (!roles.types?.length || evidence.types === 'stated') return;
  roles.types = [...roles.types, ...chooseFinerTypes(casting.spare()).map(({ name }) => name)];
}

/** In a list of finds, the "Site" that titles each is where it was found. */
function shareTitleAndPlace(casting: Casting): void {
  const [title] = casting.playing('title');
  if (!title || casting.evidence.title === 'stated' || casting.table.reserved.has(title.name)) return;
  const listsFinds = casting.playing('types').some(({ key }) => /^(object|find|artefact)/.test(key));
  const isFindspot =
    /^find(spot|site|place)/.test(title.key) || (listsFinds && /^site(name)?$/.test(title.key));
  if (isFindspot) casting.assign('locality', [title], 'values', 'as well as for the title');
}

/** Titles such as "Awl" and "Sword" are types as well, and a type will serve for a row that has no name. */
function shareTitleAndTypes(casting: Casting): void {
  const { roles, evidence, table } = casting;
  const [title] = casting.playing('title');
  if (!title) return;
  const mayBeTypes =
    evidence.title === 'name' && title.values.length >= LEAST_TERMS && !table.reserved.has(title.name);
  if (mayBeTypes && !roles.types && holdsTypes(title))
    casting.assign('types', [title], 'values', 'as well as for the title');
  const isPatchy = title.values.length < table.rows * LEAST_TITLED;
  if (isPatchy && evidence.title !== 'stated')
    roles.title = [...new Set([title.name, ...(roles.types ?? [])])];
}

function assignTitle(casting: Casting): void {
  casting.assign('title', chooseByLooseName(LOOSE_TITLE, casting.spare()), 'part of name');
  const addresses = casting.playing('locality').filter(({ key }) => key === 'address');
  // A plaque or a memorial is known by whom it is for, as a building is not by its architect.
  const commemorated = casting
    .playing('people')
    .filter(({ key }) => /^(person|who)$|commemorate/.test(key))
    .filter((column) => looksLikeTitles(column) && column.values.length >= casting.table.rows * LEAST_TITLED);
  const standIns = [...commemorated, ...casting.playing('types'), ...addresses];
  casting.assign('title', chooseTitle(casting.free(), standIns), 'values', 'as no column is plainly a name');
  // Graves and trenches have only a code for a name.
  const codes = casting.playing('uid').filter(({ key }) => /^(name|title|label)$/.test(key));
  casting.assign('title', codes);
}

/** Where every record is titled by the same type, a column of varied phrases is what tells them apart. */
function addLikelyNames(casting: Casting): void {
  const [title] = casting.playing('title');
  const isUniform = title && title.values.length >= LEAST_TERMS && new Set(title.judged).size === 1;
  if (!isUniform || casting.evidence.title !== 'values') return;
  const names = casting
    .spare()
    .filter((column) => column.looseKeys.length > 0 && looksLikeTitles(column) && !holdsProse(column, 4));
  casting.assign('otherNames', names.slice(0, 1), 'values');
}

/** Prose in a column with no role could not be searched. */
function addProse(casting: Casting): void {
  const { roles } = casting;
  const accounts = [...casting.playing('summary'), ...casting.playing('description')];
  const prose = chooseProse(
    casting.spare(),
    casting.table.rows,
    accounts.some(({ values }) => values.length > 0),
  );
  if (prose.length === 0) return;
  if (!roles.summary && roles.description) {
    [roles.summary, roles.description] = [roles.description, undefined];
    casting.evidence.summary = casting.evidence.description;
  }
  const names = prose.map(({ name }) => name);
  if (!roles.description) casting.evidence.description = 'values';
  roles.description = [...(roles.description ?? []), ...names];
  casting.notes.push(
    `The prose in ${names.map(quote).join(', ')} is shown and searched as part of each record's text.`,
  );
}

function notePassedOver(casting: Casting): void {
  const passedOver = (patterns: readonly RegExp[]): string =>
    casting
      .free()
      .filter(({ key, values }) => values.length > 0 && patterns.some((pattern) => pattern.test(key)))
      .filter((column) => patterns !== ID_NAMES || !holdsCitations(column))
      .map(({ name }) => quote(name))
      .join(', ');
  const [ids, positions] = [passedOver(ID_NAMES), passedOver(POSITION_NAMES)];
  if (ids && !casting.roles.uid)
    casting.notes.push(`Too many values of ${ids} are repeated or missing for it to be the uid.`);
  if (positions && !casting.isPlaced()) casting.notes.push(`No position could be made of ${positions}.`);
}

export function unassigned(columns: readonly Column[], roles: Roles): Column[] {
  const taken = new Set(Object.values(roles).flat());
  return columns.filter(({ name }) => !taken.has(name));
}

function isGivenAway(column: Column, { betrays, hallmark, fits }: Clue): boolean {
  if (betrays && mostly(column, 0.8, betrays)) return true;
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
      columns.filter(
        (column) =>
          pattern.test(column.key) &&
          new Set(column.values).size >= rows * distinctShare &&
          !holdsCitations(column),
      ),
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
