import { Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../../core/input-error.ts';
import type { AddOptions } from './add-provider.ts';
import { formatReport } from '../check/format-report.ts';
import { configOption } from '../options.ts';

interface AddFlags extends AddOptions {
  readonly list?: boolean;
}

/** An address has at least one of these, and the name of a register or a country has none. */
const ADDRESS = /[:/.]/;

export function addCommand(): Command {
  return new Command('add')
    .description(
      'write national registers into the configuration, or detect and try the provider at an address',
    )
    .argument(
      '[name-or-url...]',
      'registers and countries, or one address; a password, token or key in that is not written down',
    )
    .option('--list', 'list the built-in registers, with their sizes and licences')
    .addOption(configOption())
    .option('--id <id>', 'its id; by default one is made from its title')
    .option('--timeout <ms>', 'how long to wait for each answer; by default 10000', parseTimeout)
    .action(async (names: string[], options: AddFlags) => {
      const address = names.find((name) => ADDRESS.test(name));
      if (options.list && names.length > 0) throw mistake('--list adds nothing. Give it alone.');
      if (options.list) console.log((await import('./describe-registers.ts')).listRegisters());
      else if (names.length === 0)
        throw mistake("Give a provider's address, or names from `lychgate add --list`, such as england.");
      else if (address === undefined) await addByName(names, options);
      else if (names.length > 1) throw mistake('Add an address on its own, with no other address or name.');
      else await addByAddress(address, options);
    });
}

async function addByName(names: readonly string[], options: AddOptions): Promise<void> {
  const [{ addRegisters }, { describeAddition }] = await Promise.all([
    import('./add-registers.ts'),
    import('./describe-registers.ts'),
  ]);
  console.log(describeAddition(await addRegisters(names, options), options.config));
}

async function addByAddress(url: string, options: AddOptions): Promise<void> {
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
}

function mistake(message: string): InputError {
  return new InputError('BAD_ARGUMENT', message);
}

function parseTimeout(text: string): number {
  if (/^[1-9]\d{0,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of milliseconds, such as 30000.');
}
