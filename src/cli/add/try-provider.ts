import type { Capabilities, Profile } from '../../../providers/provider.ts';
import { checkListing, isOnlyListed } from '../check/check-listing.ts';
import { checkRecords } from '../check/check-records.ts';
import { findSpecimen } from '../check/find-specimen.ts';
import { ok, warning, type Finding } from '../check/finding.ts';
import { fitForReport } from '../check/fit-for-report.ts';
import { Trial, type Specimen } from '../check/trial.ts';
import { resolveConfig } from '../../config/resolve-config.ts';
import { secretsIn } from '../../config/secrets.ts';
import { heldCriteria } from '../../search/plan/holdings.ts';
import type { Entry } from './insert-entry.ts';

export interface Outcome {
  /** What the provider calls itself. */
  readonly title?: string;
  readonly findings: readonly Finding[];
}

const ANY_WORD = { kind: 'text', field: 'any', match: 'ALL', text: 'castle' } as const;
const RAISE_FETCH_LIMIT =
  'It cannot search for words, so the gateway must read it all. Set `fetchLimit` above its size.';

/** The first steps of `lychgate check`: enough to know that an entry works. */
export async function tryProvider(entry: Entry): Promise<Outcome> {
  const {
    providers: [opened],
    vocabulary,
  } = await resolveConfig({ providers: [{ id: 'new', ...entry }] });
  if (!opened) throw new Error('A configuration of one provider gave none.');
  const trial = new Trial(opened, vocabulary);
  const profile = isOnlyListed(opened.provider) ? await checkListing(trial) : await trySearching(trial);
  await opened.provider.close?.();

  const secrets = secretsIn(entry).filter(Boolean);
  return {
    title: opened.settings.title ?? profile?.title,
    findings: trial.findings.map((finding) => ({
      ...finding,
      outcome: finding.outcome === 'skipped' ? 'failed' : finding.outcome,
      summary: fitForReport(finding.summary, secrets),
    })),
  };
}

/** Gives what the provider says of itself. */
async function trySearching(trial: Trial): Promise<Profile | undefined> {
  const { provider, settings, vocabulary } = trial;
  const found: { capabilities?: Capabilities; specimen?: Specimen } = {};

  await trial.step('describe', async () => {
    found.capabilities = await trial.call((signal) => provider.describe(signal));
    return ok(`can be searched by ${heldCriteria(found.capabilities, vocabulary).join(', ')}`);
  });
  const { capabilities } = found;
  if (capabilities) {
    await trial.step('search', async () => {
      const { verdict, specimen } = await findSpecimen(trial, capabilities, undefined);
      found.specimen = specimen;
      // It answered, and may only hold none of the words that were guessed.
      if (!specimen) return warning(verdict.summary, 'Try `lychgate check --text WORD`.');
      const isTooLargeToRead =
        !capabilities.offer(ANY_WORD) && (specimen.page.total ?? 0) > settings.fetchLimit;
      return isTooLargeToRead ? warning(verdict.summary, RAISE_FETCH_LIMIT) : verdict;
    });
  }
  const { specimen } = found;
  if (specimen) await trial.step('records', () => checkRecords(specimen.page.records));
  return capabilities?.profile;
}
