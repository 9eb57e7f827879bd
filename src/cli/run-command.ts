// Reads the command line, runs the command, and turns a user's mistake into a message and an exit code.
import { Command, CommanderError } from 'commander';
import { InputError } from '../../core/input-error.ts';
import { VERSION } from '../../core/version.ts';
import { addCommand } from './add/command.ts';
import { checkCommand } from './check/command.ts';
import { demoCommand } from './demo/command.ts';
import { harvestCommand } from './harvest/command.ts';
import { publishCommand } from './publish/command.ts';
import { searchCommand } from './search/command.ts';
import { serveCommand } from './serve.ts';

/** The exit code for a mistake in the command, its configuration or its files. */
const BAD_INPUT = 2;

const commands = [
  serveCommand(),
  demoCommand(),
  searchCommand(),
  addCommand(),
  checkCommand(),
  harvestCommand(),
  publishCommand(),
];

const program = new Command('lychgate')
  .description("One search and one map across Britain's historic-environment catalogues")
  .version(VERSION)
  .exitOverride();
for (const command of commands) program.addCommand(command.exitOverride());

try {
  await program.parseAsync();
} catch (error) {
  // Commander has already said its piece.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : BAD_INPUT);
  const mistake = error instanceof InputError ? error.message : listeningMistake(error);
  if (mistake === undefined) throw error;
  console.error(mistake);
  process.exit(BAD_INPUT);
}

function listeningMistake(error: unknown): string | undefined {
  if (!(error instanceof Error && 'syscall' in error)) return undefined;
  if (error.syscall !== 'listen' && error.syscall !== 'getaddrinfo') return undefined;
  return `Cannot listen there (${error.message}). Choose another --port or --host.`;
}
