// The steps of a check for a provider that cannot be searched, and only lists its records for a harvest.
import { counted } from '../../../core/text/counted.ts';
import type { ChangePage, Profile, Provider } from '../../../providers/provider.ts';
import { checkRecords } from './check-records.ts';
import { failed, ok, warning, type Verdict } from './finding.ts';
import type { Trial } from './trial.ts';

/** Whether these steps, and not those of a search, are the way to try a provider. */
export function isOnlyListed(provider: Provider): boolean {
  return provider.needsCopy === true && provider.changes !== undefined;
}

/** Asks for the first page of a harvest. Gives what the provider says of itself. */
export async function checkListing(trial: Trial): Promise<Profile | undefined> {
  const { provider, visitor } = trial;
  const changes = provider.changes?.bind(provider);
  const found: { profile?: Profile; page?: ChangePage } = {};
  await trial.step('describe', async () => {
    const { profile = {} } = await trial.call((signal) => provider.describe(signal));
    found.profile = profile;
    return ok('is searched from a copy, which `lychgate harvest` or `lychgate serve` makes');
  });
  if (!found.profile || !changes) return undefined;

  await trial.step('list', async () => {
    found.page = await trial.call((signal) => changes({ visitor }, signal));
    return judge(found.page);
  });
  const records = found.page?.records ?? [];
  if (records.length > 0) await trial.step('records', () => checkRecords(records));
  return found.profile;
}

function judge({ records, damaged = [], total, cursor }: ChangePage): Verdict {
  const whole = total === undefined ? '' : `, of a list of ${counted(total, 'item')}`;
  const summary = `its first page has ${counted(records.length, 'record')}${whole}`;
  if (damaged.length > 0) {
    const fault = `${summary}; ${counted(damaged.length, 'record')} could not be read`;
    return records.length > 0 ? warning(fault) : failed(fault, 'Ask it for another format.');
  }
  return records.length === 0 && cursor === undefined ? warning('it lists no records') : ok(summary);
}
