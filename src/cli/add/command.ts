import { Command, InvalidArgumentError } from 'commander';
import type { AddOptions } from './add-provider.ts';
import { formatReport } from '../check/format-report.ts';
import { configOption } from '../options.ts';

export function addCommand(): Command {
  return new Command('add')
    .description("detect a provider's protocol, try it, and write its entry into the configuration")
    .argument('<url>', 'its address; a password, token or key in it is not written down')
    .addOption(configOption())
    .option('--id <id>', 'its id; by default one is made from its title')
    .option('--timeout <ms>', 'how long to wait for each answer; by default 10000', parseTimeout)
    .action(async (url: string, options: AddOptions) => {
      const { addProvider } = await import('./add-provider.ts');
      const { report, written } = await addProvider(url, options);
      console.log(formatReport(report));
      if (!written) {
        console.error(`It did not work, so ${options.config} was left as it was.`);
        process.exitCode = 1;
        return;
      }
      console.log(`Added to ${options.config}:\n\n${written.yaml}\n`);
      for (const { name, holds } of written.variables)
        console.log(`Set the environment variable ${name} to ${holds}.`);
      console.log(`\`lychgate check ${report.id}\` tries it more thoroughly.`);
    });
}

function parseTimeout(text: string): number {
  if (/^[1-9]\d{0,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of milliseconds, such as 30000.');
}
