// The `copy` step of a check: whether a harvested provider has a copy in use, and how its last harvest went.
import { IndexFile } from '../../../catalogue/index-file.ts';
import { inSlices } from '../../../core/steps.ts';
import { counted } from '../../../core/text/counted.ts';
import type { ProviderCopies } from '../../harvest/provider-copies.ts';
import { explainFailure } from './explain-failure.ts';
import { failed, ok, warning, type Finding, type Verdict } from './finding.ts';

/** A copy counts as overdue once it is this many of its intervals old. */
const INTERVALS_UNTIL_OVERDUE = 2;

export async function checkCopy(copies: ProviderCopies): Promise<Finding> {
  return { step: 'copy', ...(await judge(copies).catch(explainFailure)) };
}

async function judge(copies: ProviderCopies): Promise<Verdict> {
  await copies.look();
  const { id, current, failure, settings } = copies;
  const command = `Run \`lychgate harvest ${id}\`.`;
  const held =
    current && `${counted(current.levels.at(-1)?.count ?? 0, 'record')}, harvested ${current.harvestedAt}`;
  if (failure) {
    const standing = held ? `the last good copy is in use (${held})` : 'there is no copy';
    const when = new Date(failure.at).toISOString();
    return failed(
      `the harvest of ${when} failed, and ${standing}: ${failure.detail ?? failure.reason}`,
      command,
    );
  }
  if (!current || !held) return warning(await whyNone(copies), command);
  if (!(await isSound(current.path))) return failed(`the copy is damaged (${held})`, command);

  const [caveat] = current.levels.flatMap(({ caveats }) => caveats);
  if (caveat) return warning(`${held}. ${caveat}`);
  if (current.table?.refused)
    return warning(`${held}; ${counted(current.table.refused, 'row')} refused`, `${command} It lists them.`);
  if (copies.table && !(await copies.table.isHeldBy(current)))
    return warning(`${held}; its file has changed since`, command);
  const { every = Infinity } = settings.harvest;
  if (Date.now() - current.finishedAt > every * INTERVALS_UNTIL_OVERDUE)
    return warning(`${held}, which is overdue`, `${command} Only a running gateway keeps to the schedule.`);
  return ok(current.restricted ? `${held}, for registered users only` : held);
}

async function isSound(path: string): Promise<boolean> {
  const file = IndexFile.open(path);
  try {
    await inSlices(file.verify());
    return true;
  } catch {
    return false;
  } finally {
    file.close();
  }
}

async function whyNone({ folder, provider }: ProviderCopies): Promise<string> {
  const hasOthers = (await folder.versions()).length > 0;
  const lack = hasOthers ? 'its copy was made under other settings or vocabularies' : 'there is no copy yet';
  return provider.needsCopy ? lack : `${lack}, so it is searched live`;
}
