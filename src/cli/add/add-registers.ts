// Writes entries for built-in registers into a configuration. It calls no service.
import type { Register } from '../../../providers/registers/register.ts';
import { registersNamed } from '../../../providers/registers/registers.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import type { AddOptions } from './add-provider.ts';
import { readConfigText, writeConfigText } from './config-file.ts';
import { checkId } from './check-id.ts';
import { idOf, insertEntry, insertSetting, readOutline } from './insert-entry.ts';

export interface AddedRegisters {
  readonly added: readonly Register[];
  /** Those that the configuration already had. */
  readonly present: readonly Register[];
  /** Whether county boundaries were set up too. */
  readonly addedBoundaries: boolean;
}

const WEEKLY = { every: '7d' };

/**
 * Adds registers, by their ids or their countries' names, each with a weekly harvest.
 * @throws InputError, with nothing written, for a name that is unknown or an id that is taken.
 */
export async function addRegisters(
  names: readonly string[],
  { config, id: chosen, timeout }: AddOptions,
): Promise<AddedRegisters> {
  const wanted = [...new Set(names.flatMap(registersNamed))];
  if (chosen !== undefined && wanted.length > 1)
    throw new InputError('BAD_ARGUMENT', '--id names one provider. Add one register at a time with it.');
  if (chosen !== undefined) checkId(chosen);

  const before = await readConfigText(config);
  const { providers, countyBoundaries } = readOutline(before, config);
  const present = wanted.filter(({ id }) => providers.some(({ register }) => register === id));
  const added = wanted.filter((register) => !present.includes(register));
  const takenIds = providers.map(idOf);
  const clash = added.map(({ id }) => chosen ?? id).find((id) => takenIds.includes(id));
  if (clash !== undefined) {
    const help = 'Rename it, or add that register alone with another --id.';
    throw new InputError(
      'BAD_ARGUMENT',
      `${config} already has another provider called ${quote(clash)}. ${help}`,
    );
  }

  let text = before;
  for (const { id } of added) {
    const own = { ...(chosen && { id: chosen }), ...(timeout && { timeoutMs: timeout }) };
    text = insertEntry(text, { register: id, ...own, harvest: WEEKLY }, config);
  }
  // ONS's boundaries stop at the border with the Republic.
  const addedBoundaries =
    countyBoundaries === undefined && added.some(({ country }) => country !== 'Ireland');
  if (addedBoundaries) text = insertSetting(text, 'countyBoundaries', true, config);
  if (text !== before) await writeConfigText(config, text);
  return { added, present, addedBoundaries };
}
