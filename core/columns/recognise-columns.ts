import type { Crs } from '../geo/crs.ts';
import { InputError, quote } from '../input-error.ts';
import { didYouMean } from '../text/did-you-mean.ts';
import { cellText } from './cell-text.ts';
import {
  POSITION_ROLES,
  ROLES,
  type ColumnMapping,
  type ColumnOverrides,
  type Role,
  type Row,
} from './column-mapping.ts';
import { possibleOrders, type DateOrder } from './parse-date.ts';
import { recogniseSystems } from './recognise-systems.ts';
import { registerNumber, REGISTERS } from './registers.ts';
import { CLUES, columnKey, ID_NAMES, LAST_RESORTS, LIKELY_ID_NAMES, type Clue } from './role-clues.ts';

export interface RecognitionOptions {
  readonly overrides?: ColumnOverrides;
  /** Columns that must leave no trace on a record. */
  readonly hide?: readonly string[];
  readonly crs?: Crs;
  readonly dateOrder?: DateOrder;
  /** The rows come with geometry, so that no column need be a position. */
  readonly hasGeometry?: boolean;
}

interface Column {
  readonly name: string;
  readonly key: string;
  /** Its filled cells in the sample. */
  readonly values: readonly string[];
}

type Roles = Partial<Record<Role, readonly string[]>>;

/** Judging a column by more values than this would only be slower. */
const VALUES_JUDGED = 200;

/**
 * Works out what each column is from its name and from some rows, of which there may be none.
 * @throws InputError when an option names a column that is not there.
 */
export function recogniseColumns(
  names: readonly string[],
  sample: readonly Row[],
  options: RecognitionOptions = {},
): ColumnMapping {
  const hidden = new Set(options.hide?.map((name) => findColumn(name, names)));
  const columns = names
    .filter((name) => !hidden.has(name))
    .map((name) => ({
      name,
      key: columnKey(name),
      values: sample.map((row) => cellText(row[name])).filter((value) => value !== undefined),
    }));
  const roles = overriddenRoles(options.overrides ?? {}, names, hidden);
  const notes: string[] = [];
  const free = (): Column[] => {
    const taken = new Set(Object.values(roles).flat());
    return columns.filter(({ name }) => !taken.has(name));
  };
  const assign = (role: Role, choose: (from: Column[]) => readonly Column[]): void => {
    const chosen = roles[role] ? [] : choose(free());
    if (chosen.length > 0) roles[role] = chosen.map(({ name }) => name);
  };
  const assignByValue = (clue: Clue): void =>
    assign(clue.role, (from) => {
      const chosen = from
        .filter(({ values }) => clue.betrays && share(values, clue.betrays) >= 0.8)
        .slice(0, 1);
      for (const { name } of chosen)
        notes.push(`${quote(name)} was taken for ${clue.role} by its values alone.`);
      return chosen;
    });

  for (const clue of CLUES) assign(clue.role, (from) => chooseByName(clue, from));
  assign('uid', (from) => chooseUid(from, sample.length));
  for (const clue of CLUES) assignByValue(clue);
  if (!options.hasGeometry && !POSITION_ROLES.some((role) => roles[role]))
    LAST_RESORTS.forEach(assignByValue);
  assign('title', (from) => {
    const chosen = from.filter(looksLikeTitles).slice(0, 1);
    for (const { name } of chosen)
      notes.push(`No column is called a name or title, so ${quote(name)} was taken.`);
    return chosen;
  });

  // A record has a description only beside a summary.
  if (!roles.summary && roles.description && !options.overrides?.description) {
    [roles.summary, roles.description] = [roles.description, []];
  }
  for (const [x, y] of [
    ['easting', 'northing'],
    ['longitude', 'latitude'],
  ] as const) {
    const [lone] = [...(roles[x] ?? []), ...(roles[y] ?? [])];
    if (lone === undefined || (roles[x]?.length && roles[y]?.length)) continue;
    notes.push(`${quote(lone)} gives no position without a column for ${roles[x]?.length ? y : x}.`);
    roles[x] = roles[y] = [];
  }

  const systems = recogniseSystems(roles, sample, options);
  const dated = columns.filter(({ name }) => roles.listed?.includes(name) || roles.updated?.includes(name));
  const dateOrder = options.dateOrder ?? recogniseDateOrder(dated, notes);
  const used = ROLES.flatMap((role) => {
    const chosen = systems.roles[role];
    return chosen?.length ? [[role, chosen] as const] : [];
  });
  return {
    ...systems,
    roles: Object.fromEntries(used),
    others: free().map(({ name }) => name),
    registers: columns.flatMap(registersOf),
    dateOrder,
    notes: [...notes, ...systems.notes],
  };
}

/** The column that a user means, whatever the case and punctuation that they typed. */
export function findColumn(typed: string, names: readonly string[]): string {
  const found = names.includes(typed) ? typed : names.find((name) => columnKey(name) === columnKey(typed));
  if (found !== undefined) return found;
  const help = didYouMean(typed, names) || ` The columns are ${names.slice(0, 60).map(quote).join(', ')}.`;
  throw new InputError('BAD_CONFIGURATION', `There is no column ${quote(typed)}.${help}`);
}

function overriddenRoles(overrides: ColumnOverrides, names: readonly string[], hidden: Set<string>): Roles {
  const roles: Roles = {};
  for (const role of ROLES) {
    const chosen = overrides[role]?.map((typed) => findColumn(typed, names));
    const clash = chosen?.find((name) => hidden.has(name));
    if (clash !== undefined) {
      throw new InputError(
        'BAD_CONFIGURATION',
        `${quote(clash)} cannot be both hidden and used for ${role}. Choose one.`,
      );
    }
    if (chosen) roles[role] = chosen;
  }
  return roles;
}

/** Of columns with equally likely names, one with values in the sample comes before one without. */
function chooseByName({ names, fits, several }: Clue, columns: readonly Column[]): Column[] {
  const suited = names
    .map((pattern) =>
      columns.filter(
        ({ key, values }) => pattern.test(key) && (!fits || !values.length || share(values, fits) >= 0.5),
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
  return [...named(ID_NAMES, 0.9), ...named(ID_NAMES, 0.5), ...named(LIKELY_ID_NAMES, 1)].slice(0, 1);
}

function looksLikeTitles({ values }: Column): boolean {
  const isPhrase = (value: string): boolean =>
    value.length <= 200 && /\p{L}{3}/u.test(value) && !value.includes('://');
  return share(values, isPhrase) >= 0.9 && new Set(values).size > values.length / 2;
}

function registersOf({ name: column, key, values }: Column): ColumnMapping['registers'] {
  return REGISTERS.filter(({ name, columns, link }) =>
    columns.test(key)
      ? values.length === 0 || share(values, (value) => registerNumber(name, value) !== undefined) >= 0.5
      : values.some((value) => link?.test(value)),
  ).map(({ name }) => ({ register: name, column }));
}

function recogniseDateOrder(columns: readonly Column[], notes: string[]): DateOrder {
  const dates = columns.flatMap(({ name, values }) =>
    values.map((value) => ({ name, value, orders: possibleOrders(value) ?? [] })),
  );
  const only = (order: DateOrder): number =>
    dates.filter(({ orders }) => orders.length === 1 && orders[0] === order).length;
  if (only('month-first') > only('day-first')) return 'month-first';
  const doubtful = dates.find(({ orders }) => orders.length === 2);
  if (doubtful && only('day-first') === 0) {
    notes.push(
      `Dates such as ${quote(doubtful.value)} in ${quote(doubtful.name)} could have the day or the month first. ` +
        'They were read day first; if that is wrong, set the date order to month-first.',
    );
  }
  return 'day-first';
}

function share(values: readonly string[], test: (value: string) => boolean): number {
  const stride = Math.ceil(values.length / VALUES_JUDGED);
  const judged = values.filter((_, index) => index % stride === 0);
  return judged.length === 0 ? 0 : judged.filter(test).length / judged.length;
}
