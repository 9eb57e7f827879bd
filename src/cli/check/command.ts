import { Command } from 'commander';
import type { Report } from './check-config.ts';
import { formatReport, formatTally, withOutcome } from './format-report.ts';
import { configOption, vocabOption } from '../options.ts';

interface CheckCommandOptions {
  readonly config: string;
  readonly vocab: readonly string[];
  readonly text?: string;
  readonly strict?: boolean;
  readonly json?: boolean;
}

export function checkCommand(): Command {
  return new Command('check')
    .description('try the configured providers, and explain what is wrong')
    .argument('[provider]', 'the id of one provider; by default, all')
    .addOption(configOption())
    .addOption(vocabOption())
    .option('--text <words>', 'words that the provider has matches for; by default, common ones are tried')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print the findings as JSON')
    .action(async (id: string | undefined, options: CheckCommandOptions) => {
      const [{ loadConfig }, { checkConfig }] = await Promise.all([
        import('../../config/load-config.ts'),
        import('./check-config.ts'),
      ]);
      const config = await loadConfig(options.config, { vocabularies: options.vocab });
      const reports: Report[] = [];
      for await (const report of checkConfig(config, { id, text: options.text })) {
        reports.push(report);
        if (!options.json) console.log(formatReport(report));
      }
      console.log(options.json ? JSON.stringify(reports, null, 2) : formatTally(reports));
      const faulty = [
        ...withOutcome(reports, 'failed'),
        ...(options.strict ? withOutcome(reports, 'warning') : []),
      ];
      if (faulty.length > 0) process.exitCode = 1;
    });
}
