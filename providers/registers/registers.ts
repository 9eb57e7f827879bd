// Finds the built-in registers by name, and turns `register: NAME` in a configuration into a whole entry.
import { z } from 'zod';
import { ROLES } from '../../core/columns/column-mapping.ts';
import { InputError, quote } from '../../core/input-error.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import { ENGLAND } from './england.ts';
import { IRELAND } from './ireland.ts';
import { NORTHERN_IRELAND } from './northern-ireland.ts';
import type { Register } from './register.ts';
import { SCOTLAND } from './scotland.ts';
import { WALES } from './wales.ts';

type Entry = Readonly<Record<string, unknown>>;

export const COUNTRIES: ReadonlyMap<string, readonly Register[]> = new Map([
  ['england', ENGLAND],
  ['scotland', SCOTLAND],
  ['wales', WALES],
  ['northern-ireland', NORTHERN_IRELAND],
  ['ireland', IRELAND],
]);

export const NATIONAL_REGISTERS: readonly Register[] = [...COUNTRIES.values()].flat();

const NO_ROLES = Object.fromEntries(ROLES.map((role) => [role, []]));
/** A public service may take some seconds to search hundreds of thousands of rows, and is shared with others. */
const CONSIDERATE = { timeoutMs: 30_000, concurrency: 4 };
/** What is shown in a list of registers, and is no setting. */
const ONLY_LISTED = ['size', 'byNameOnly'];
const SEE_THE_LIST = ' `lychgate add --list` shows them all.';

/**
 * The register with an id, or a country's registers of sites.
 * @throws InputError for any other name.
 */
export function registersNamed(typed: string): readonly Register[] {
  const name = typed.trim().toLowerCase().replaceAll(' ', '-');
  const found =
    COUNTRIES.get(name)?.filter(({ byNameOnly }) => !byNameOnly) ??
    NATIONAL_REGISTERS.filter(({ id }) => id === name);
  if (found.length > 0) return found;
  const hint = didYouMean(name, [...COUNTRIES.keys(), ...NATIONAL_REGISTERS.map(({ id }) => id)]);
  throw new InputError(
    'BAD_ARGUMENT',
    `There is no register or country ${quote(typed)}.${hint}${SEE_THE_LIST}`,
  );
}

/**
 * A register's entry, with an operator's own keys laid over it. `fields` is overridden one role at a time.
 * @throws InputError if there is no such register.
 */
export function registerEntry(id: string, own: Entry = {}): Entry {
  const register = NATIONAL_REGISTERS.find((each) => each.id === id);
  if (!register) {
    const ids = NATIONAL_REGISTERS.map((each) => each.id);
    const hint = COUNTRIES.has(id)
      ? ` It is a country, and \`lychgate add ${id}\` writes an entry for each of its registers.`
      : didYouMean(id, ids) + SEE_THE_LIST;
    throw new InputError('BAD_CONFIGURATION', `There is no register ${quote(id)}.${hint}`);
  }
  const isWfs = (own.protocol ?? register.protocol) === 'wfs';
  const leftOut = isWfs ? ONLY_LISTED : [...ONLY_LISTED, 'typeName'];
  const settings = Object.entries(register).filter(([key]) => !leftOut.includes(key));
  // Anything but a mapping is passed on as it is, for the protocol to refuse.
  const ownFields = z.looseObject({}).safeParse(own.fields ?? {}).data;
  return {
    ...CONSIDERATE,
    allowDrift: true,
    ...Object.fromEntries(settings),
    ...own,
    fields: ownFields ? { ...NO_ROLES, ...register.fields, ...ownFields } : own.fields,
  };
}
