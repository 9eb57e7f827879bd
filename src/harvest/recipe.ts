// A recipe names all that decides which records a copy holds, and for whom. A copy made to another is never used.
// It is made only from what the operator chose. Defaults, built-in registers and built-in periods change from one
// release to the next, and an upgrade must not put a copy out of use.
import { hexDigest } from '../../core/digest.ts';
import { ostn15InUse } from '../../core/geo/crs.ts';
import { STANDARD_PERIODS, type Periods } from '../../core/time/periods.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { bearingSettings } from '../config/provider-access.ts';

const RECIPE_LENGTH = 20;

export interface Ingredients {
  /** The provider's entry, as the configuration gives it. */
  readonly written: Readonly<Record<string, unknown>>;
  readonly levels: readonly UserLevel[];
  readonly periods: Periods;
  /** How the table of a `file` provider is read. */
  readonly reading: unknown;
}

export function recipeOf({ written, levels, periods, reading }: Ingredients): string {
  // The folder has the id, and the levels say who may see the copy.
  const entry: typeof written = { ...written, id: undefined, registeredOnly: undefined };
  // An account is shown the same records after its password has been changed.
  const account = entry.username === undefined ? entry : { ...entry, password: undefined };
  const ownPeriods = periods.all.filter((period) => !STANDARD_PERIODS.includes(period));
  const hasOstn15 = ostn15InUse() !== undefined;
  const facts = [Object.fromEntries(bearingSettings(account)), levels, ownPeriods, hasOstn15, reading];
  return hexDigest(JSON.stringify(facts, withKeysInOrder), RECIPE_LENGTH);
}

function withKeysInOrder(_: string, value: unknown): unknown {
  if (value instanceof RegExp) return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
