// Harvests providers one after another, and tells the user how each went.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, quote } from '../../../core/input-error.ts';
import { counted } from '../../../core/text/counted.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import { printable } from '../../../core/text/printable.ts';
import { hideSecrets } from '../../../providers/provider-error.ts';
import { loadConfig } from '../../config/load-config.ts';
import { closeProviders, type Config } from '../../config/resolve-config.ts';
import { secretsIn } from '../../config/secrets.ts';
import type { Copy } from '../../harvest/copy.ts';
import { harvest, type HarvestOptions, type Outcome } from '../../harvest/harvest.ts';
import { harvestedProviders, type ProviderCopies } from '../../harvest/provider-copies.ts';
import { explainFailure } from '../check/explain-failure.ts';
import { StatusLines } from '../status-lines.ts';
import { duration, ProgressLine } from './progress-line.ts';

const LEASE_POLL_MS = 500;

export interface HarvestFlags {
  readonly config: string;
  readonly vocab: readonly string[];
  readonly fresh?: boolean;
  readonly allowShrink?: boolean;
  readonly quiet?: boolean;
}

export async function runHarvest(
  ids: readonly string[],
  flags: HarvestFlags,
): Promise<'complete' | 'partial' | 'failed'> {
  const config = await loadConfig(flags.config, { vocabularies: flags.vocab });
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    const made: (Copy | undefined)[] = [];
    for (const copies of chooseHarvested(config, ids, flags.config)) {
      made.push(stopping.signal.aborted ? undefined : await harvestOne(copies, flags, stopping.signal));
    }
    if (made.every((copy) => copy === undefined)) return 'failed';
    return made.every((copy) => copy && caveatsOf(copy).length === 0) ? 'complete' : 'partial';
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    await closeProviders(config.providers);
  }
}

/** The providers that a command names, or else all that are harvested. */
export function chooseHarvested(config: Config, ids: readonly string[], file: string): ProviderCopies[] {
  const harvested = harvestedProviders(config);
  const configured = config.providers.map(({ settings }) => settings.id);
  if (ids.length === 0 && harvested.length === 0) {
    throw new InputError(
      'BAD_CONFIGURATION',
      `No provider in ${file} is harvested. Add "harvest: true" to one.`,
    );
  }
  if (ids.length === 0) return harvested;
  return [...new Set(ids)].map((id) => {
    const found = harvested.find((each) => each.id === id);
    if (found) return found;
    if (configured.includes(id)) {
      throw new InputError(
        'BAD_ARGUMENT',
        `${quote(id)} is searched live. Add "harvest: true" to its entry in ${file}.`,
      );
    }
    const hint = didYouMean(id, configured) || ` Choose from ${configured.join(', ')}.`;
    throw new InputError('UNKNOWN_PROVIDER', `There is no provider ${quote(id)}.${hint}`);
  });
}

async function harvestOne(
  copies: ProviderCopies,
  flags: HarvestFlags,
  signal: AbortSignal,
): Promise<Copy | undefined> {
  const status = new StatusLines(process.stderr, flags.quiet);
  const about = (text: string): string =>
    printable(`${copies.id}: ${hideSecrets(text, secretsIn(copies.settings))}`);
  const line = new ProgressLine();
  const startedAt = Date.now();
  const outcome = await harvestInTurn(copies, {
    signal,
    fresh: flags.fresh,
    allowShrink: flags.allowShrink,
    onProgress: (progress) => status.progress(`${copies.id}: ${line.describe(progress)}`),
    onNote: (note) => status.note(about(note)),
    onPause: (ms, error) => status.note(about(`${error.message} Trying again in ${duration(ms / 1000)}.`)),
  });
  status.clear();

  if (outcome.kind === 'harvested') {
    const { copy } = outcome;
    const amount = counted(copy.levels.at(-1)?.count ?? 0, 'record');
    const audience = copy.restricted ? ', for registered users only' : '';
    if (!flags.quiet)
      console.log(
        `${copies.id}: copied ${amount} in ${duration((Date.now() - startedAt) / 1000)}${audience}.`,
      );
    if (copy.table) status.note(copy.table.report);
    for (const caveat of caveatsOf(copy)) status.warn(about(caveat));
    return copy;
  }
  if (outcome.kind === 'failed') {
    const { summary, advice = '' } = explainFailure(outcome.error);
    const said = summary.startsWith(outcome.reason)
      ? `${summary} ${advice}`
      : `${outcome.reason} (${summary})`;
    status.warn(about(said.trim()));
  } else {
    status.warn(about('Stopped. Run the command again to resume.'));
  }
  if (copies.current) status.warn(about(`The copy of ${copies.current.harvestedAt} stays in use.`));
  return undefined;
}

/** Waits for any other process that is harvesting the same provider. */
async function harvestInTurn(copies: ProviderCopies, options: HarvestOptions): Promise<Outcome> {
  let outcome = await harvest(copies, options);
  if (outcome.kind === 'busy')
    options.onNote?.('Another process is harvesting it. Waiting for that to finish.');
  while (outcome.kind === 'busy' && !options.signal.aborted) {
    await sleep(LEASE_POLL_MS);
    outcome = await harvest(copies, options);
  }
  return outcome;
}

function caveatsOf({ levels }: Copy): string[] {
  return [...new Set(levels.flatMap(({ caveats }) => caveats))];
}
