import { InputError, quote } from '../../../core/input-error.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { OpenedProvider } from '../../../providers/protocol.ts';
import type { Config } from '../../config/resolve-config.ts';
import { secretsIn } from '../../config/secrets.ts';
import { harvestedProviders } from '../../harvest/provider-copies.ts';
import { checkCopy } from './check-copy.ts';
import { checkListing, isOnlyListed } from './check-listing.ts';
import { checkProvider, type CheckOptions } from './check-provider.ts';
import { mustSucceed, type Finding } from './finding.ts';
import { fitForReport } from './fit-for-report.ts';
import { Trial } from './trial.ts';

export interface Report {
  readonly id: string;
  readonly protocol: string;
  readonly findings: readonly Finding[];
}

/**
 * Checks one provider of a configuration or all of them at once, giving reports in the configuration's order.
 * @throws InputError when there is no such provider.
 */
export async function* checkConfig(
  config: Config,
  options: CheckOptions & { readonly id?: string } = {},
): AsyncGenerator<Report> {
  const { providers, vocabulary, settings: all } = config;
  const { id } = options;
  const chosen = providers.filter(({ settings }) => settings.id === (id ?? settings.id));
  if (id !== undefined && chosen.length === 0) {
    const ids = providers.map(({ settings }) => settings.id);
    const hint = didYouMean(id, ids) || ` The configuration has ${ids.join(', ')}.`;
    throw new InputError('UNKNOWN_PROVIDER', `There is no provider ${quote(id)}.${hint}`);
  }
  const secrets = secretsIn(all).filter(Boolean);
  const harvested = harvestedProviders(config);
  const reports = chosen.map(async (opened): Promise<Report> => {
    const findings = await tryOperations(opened, vocabulary, options);
    const copies = harvested.find(({ provider }) => provider === opened.provider);
    if (copies) findings.push(await checkCopy(copies));
    await opened.provider.close?.();
    return {
      id: opened.settings.id,
      protocol: opened.settings.protocol,
      findings: findings.map((finding) => ({ ...finding, summary: fitForReport(finding.summary, secrets) })),
    };
  });
  for (const report of reports) yield await report;
}

async function tryOperations(
  opened: OpenedProvider,
  vocabulary: Vocabulary,
  options: CheckOptions,
): Promise<Finding[]> {
  if (!opened.provider.needsCopy) return checkProvider(opened, vocabulary, options);
  const trial = new Trial(opened, vocabulary);
  if (isOnlyListed(opened.provider)) await checkListing(trial);
  return mustSucceed(trial.findings);
}
