import { Command } from 'commander';
import { configOption, vocabOption } from '../options.ts';
import type { HarvestFlags } from './run-harvest.ts';

/** 2 is every command's code for bad input. */
const EXIT_CODES = { complete: 0, failed: 1, partial: 3 };

const AFTERWORD = `
An interrupted harvest resumes when it is run again. A failed one leaves the last good copy in use.

Exit codes: 0 every copy was made, 3 some were, 1 none was, 2 bad input.`;

export function harvestCommand(): Command {
  return new Command('harvest')
    .description("make or refresh copies of providers' records")
    .argument('[providers...]', 'their ids; by default, all that have `harvest` in the configuration')
    .addOption(configOption())
    .addOption(vocabOption())
    .option('--fresh', 'fetch everything again, without resuming or building on the last copy')
    .option('--allow-shrink', 'use the new copy however many records the provider has lost')
    .option('--quiet', 'write nothing but what went wrong')
    .addHelpText('after', AFTERWORD)
    .action(async (ids: string[], flags: HarvestFlags) => {
      const { runHarvest } = await import('./run-harvest.ts');
      process.exitCode = EXIT_CODES[await runHarvest(ids, flags)];
    });
}
