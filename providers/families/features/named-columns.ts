// Finds, among the columns that a layer has today, those that its settings name. Services drift, so with
// `allowDrift` a column that has gone costs only what depends on it, and is reported.
import {
  ROLES,
  type ColumnMapping,
  type ColumnOverrides,
  type Role,
} from '../../../core/columns/column-mapping.ts';
import { findColumn } from '../../../core/columns/recognise-columns.ts';
import { columnKey } from '../../../core/columns/role-clues.ts';
import { quote } from '../../../core/input-error.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import type { FeatureSettings } from './settings.ts';

/** A column's name within a link. */
export const PLACEHOLDER = /\{([^{}]+)\}/g;

/** The settings that name columns, with each name as the layer writes it, and without those that it lacks. */
export interface NamedColumns {
  readonly fields: ColumnOverrides;
  readonly numbers: ColumnMapping['registers'];
  readonly link: string | undefined;
  readonly unlocated: readonly { readonly column: string; readonly value: string }[];
  /** The roles that have lost a column, whether or not they keep others. */
  readonly weakened: readonly Role[];
  /** A sentence for each column that has gone. */
  readonly drift: readonly string[];
}

/** @throws InputError for a column that is not there, unless the settings allow that. */
export function findNamedColumns(settings: FeatureSettings, names: readonly string[]): NamedColumns {
  const optional = new Set(settings.optionalColumns?.map(columnKey));
  const lostUses = new Map<string, string[]>();
  const find = (typed: string, use: string): string[] => {
    const key = columnKey(typed);
    const isThere = names.some((name) => name === typed || columnKey(name) === key);
    if (!isThere && optional.has(key)) return [];
    if (isThere || !settings.allowDrift) return [findColumn(typed, names)];
    lostUses.set(typed, [...(lostUses.get(typed) ?? []), use]);
    return [];
  };

  const fields: ColumnOverrides = {};
  for (const role of ROLES) {
    const named = settings.fields?.[role];
    if (named) fields[role] = named.flatMap((typed) => find(typed, role));
  }
  const numbers = Object.entries(settings.numbers ?? {}).flatMap(([register, typed]) =>
    typed === undefined ? [] : find(typed, `${register} number`).map((column) => ({ register, column })),
  );
  const unlocated = Object.entries(settings.unlocated ?? {}).flatMap(([typed, value]) =>
    find(typed, 'unlocated').map((column) => ({ column, value })),
  );
  const link = settings.link?.replace(
    PLACEHOLDER,
    (_, typed: string) => `{${find(typed, 'link')[0] ?? typed}}`,
  );

  const used = new Set(Object.values(fields).flat());
  const spare = names.filter((name) => !used.has(name));
  const drift = [...lostUses].map(
    ([column, uses]) =>
      `It has no column ${quote(column)} (for ${uses.join(', ')}).${didYouMean(column, spare)}`,
  );
  const weakened = ROLES.filter((role) => settings.fields?.[role]?.some((typed) => lostUses.has(typed)));
  return { fields, numbers, link, unlocated, weakened, drift };
}
