import { InputError, quote } from '../input-error.ts';
import { didYouMean } from '../text/did-you-mean.ts';
import { standardPeriods } from '../time/periods.ts';
import { spansMeet } from '../time/years.ts';
import { assignRoles, unassigned, type Roles, type TableFacts } from './assign-roles.ts';
import { findBareCenturies } from './bare-centuries.ts';
import { cellText } from './cell-text.ts';
import { ROLES, type ColumnMapping, type ColumnOverrides, type Row } from './column-mapping.ts';
import { columnOf, share, type Column } from './column.ts';
import { firstUid } from './first-uid.ts';
import { possibleOrders, type DateOrder } from './parse-date.ts';
import { parseYears } from './parse-years.ts';
import { degreesAreAstray, recogniseSystems, type SystemOptions } from './recognise-systems.ts';
import { registerNumber, REGISTERS } from './registers.ts';
import { columnKey } from './role-clues.ts';
import { holdsWords } from './value-kinds.ts';
import { spelledOut, yearStyleOf } from './year-styles.ts';

export interface RecognitionOptions extends SystemOptions {
  /** Columns that must leave no trace on a record. */
  readonly hide?: readonly string[];
  /** Columns that a plain name may give a role, but that a looser name or prose, terms or codes may not. */
  readonly reserved?: readonly string[];
  readonly dateOrder?: DateOrder;
  /** The rows come with geometry, so that no column need be a position. */
  readonly hasGeometry?: boolean;
  /** A uid that is not named is guessed as it was for mapping files of version 1, and no century is guessed. */
  readonly keepsFirstUid?: boolean;
}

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
  const reservedKeys = new Set(options.reserved?.map(columnKey));
  const columns = names.filter((name) => !hidden.has(name)).map((name) => columnOf(name, sample));
  const assign = options.keepsFirstUid ? assignRolesWithFirstUid : assignRoles;
  const { roles, evidence, notes } = assign(
    columns,
    overriddenRoles(options.overrides ?? {}, names, hidden),
    {
      rows: sample.length,
      hasGeometry: options.hasGeometry ?? false,
      reserved: new Set(names.filter((name) => reservedKeys.has(columnKey(name)))),
    },
  );
  const writtenStyles = yearStylesOf(columns, roles);
  const yearStyles = withBareCenturies(writtenStyles, roles, sample, options, notes);
  if (!options.overrides?.years && yearsBeliePeriods(roles, sample, yearStyles)) {
    notes.push(
      `${quote(roles.years?.[0] ?? '')} was not taken for the years, as most of them lie outside their rows' periods.`,
    );
    roles.years = [];
  }
  if (!options.overrides?.longitude && !options.overrides?.latitude && degreesAreAstray(roles, sample)) {
    notes.push(
      `${quote(roles.longitude?.[0] ?? '')} and ${quote(roles.latitude?.[0] ?? '')} lie far from the rows' grid references, ` +
        'which were used instead. The longitudes seem to have lost their minus signs.',
    );
    roles.longitude = roles.latitude = [];
  }
  const systems = recogniseSystems(roles, sample, options);
  const dated = columns.filter(({ name }) => roles.listed?.includes(name) || roles.updated?.includes(name));
  const dateOrder = options.dateOrder ?? recogniseDateOrder(dated, notes);
  const used = ROLES.flatMap((role) => {
    const chosen = systems.roles[role];
    return chosen?.length ? [[role, chosen] as const] : [];
  });
  // A record has no part of its own for other names, so they are kept among its fields too.
  const others = unassigned(columns, { ...roles, otherNames: [] });
  return {
    ...systems,
    roles: Object.fromEntries(used),
    evidence: Object.fromEntries(used.map(([role]) => [role, evidence[role]])),
    others: others.map(({ name }) => name),
    unsearched: unassigned(columns, roles)
      .filter(holdsWords)
      .map(({ name }) => name),
    registers: columns.flatMap(registersOf),
    dateOrder,
    yearStyles,
    notes: [...notes, ...systems.notes],
  };
}

/** Where today's guess at the uid is another, a note says how to have it. */
function assignRolesWithFirstUid(
  columns: readonly Column[],
  named: Roles,
  table: TableFacts,
): ReturnType<typeof assignRoles> {
  const latest = assignRoles(columns, named, table);
  if (named.uid) return latest;
  const uid = firstUid(columns, table.rows, named, latest.roles);
  const [better] = latest.roles.uid ?? [];
  if (better === uid[0]) return latest;
  const { roles, evidence, notes } = assignRoles(columns, { ...named, uid }, table);
  const change = better === undefined ? 'number the rows' : `take them from ${quote(better)}`;
  const note = `The mapping file has no version, so records keep the uids that it has always given them. To ${change} instead, add "version: 2" to it.`;
  return { roles, evidence: { ...evidence, uid: 'name' }, notes: [...notes, note] };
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

function yearStylesOf(
  columns: readonly Column[],
  { from = [], to = [], years = [] }: Roles,
): ColumnMapping['yearStyles'] {
  const dated = columns.filter(({ name }) => [...from, ...to, ...years].includes(name));
  // The first and last years are written alike, so either may show what a point means.
  const values = dated.flatMap((column) => column.values);
  const styles = dated.flatMap(({ name }) => {
    const style = yearStyleOf(name, values);
    return style ? [[name, style] as const] : [];
  });
  return styles.length > 0 ? Object.fromEntries(styles) : undefined;
}

/** Adds to the styles that some numbers are centuries, where the other dates show it, and notes any doubt. */
function withBareCenturies(
  styles: ColumnMapping['yearStyles'],
  { from = [], to = [], years = [] }: Roles,
  sample: readonly Row[],
  { keepsFirstUid, reserved }: RecognitionOptions,
  notes: string[],
): ColumnMapping['yearStyles'] {
  const names = [...from, ...to, ...years].filter((name) => !styles?.[name]);
  const finding = findBareCenturies(names, sample);
  if (!finding) return styles;
  const { verdict, example } = finding;
  const numbers = `Numbers such as ${example} in ${names.map(quote).join(', ')}`;
  const mayGuess = !keepsFirstUid && !names.some((name) => reserved?.includes(name));
  if (verdict === 'doubtful' || !mayGuess) {
    notes.push(
      `${numbers} were read as years, such as AD ${example}. If they are centuries, write "C${example}", or put "Century" in the column's name.`,
    );
    return styles;
  }
  notes.push(
    `${numbers} were read as centuries, which is where the other dates lie. If one is a year, write "AD ${example}".`,
  );
  const guessed = names.map((name) => [name, { isGrouped: false, hasCenturies: true }] as const);
  return { ...styles, ...Object.fromEntries(guessed) };
}

/** A column called Year or Date often says when a site was surveyed, or a coin found. */
function yearsBeliePeriods(
  { years: [column] = [], periods = [] }: Roles,
  sample: readonly Row[],
  styles: ColumnMapping['yearStyles'],
): boolean {
  if (column === undefined) return false;
  const agreements = sample.flatMap((row) => {
    const stated = parseYears(spelledOut(cellText(row[column]) ?? '', styles?.[column]));
    const named = periods.flatMap((name) => standardPeriods.spansOf(cellText(row[name]) ?? ''));
    return stated && named.length > 0 ? spansMeet([stated], named) : [];
  });
  return agreements.filter(Boolean).length * 2 < agreements.length;
}

function registersOf(column: Column): ColumnMapping['registers'] {
  const { key, values } = column;
  return REGISTERS.filter(({ name, columns, link }) =>
    columns.test(key)
      ? values.length === 0 || share(column, (value) => registerNumber(name, value) !== undefined) >= 0.5
      : values.some((value) => link?.test(value)),
  ).map(({ name }) => ({ register: name, column: column.name }));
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
