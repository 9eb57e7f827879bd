import { InvalidArgumentError, Option, type Command } from 'commander';
import { SERVED_PROTOCOLS } from '../../toolkit/serve/servers.ts';

export interface ServerOptions {
  readonly port: number;
  readonly host: string;
  readonly vocab: readonly string[];
}

/** Adds the `ServerOptions`, which every command that listens takes. */
export function withServerOptions(command: Command): Command {
  return command
    .option('--port <number>', 'the port to listen on; 0 takes any free one', parsePort, 4000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(vocabOption());
}

export function vocabOption(): Option {
  return new Option(
    '--vocab <path>',
    'a thesaurus, period list, place list, boundary file or OSTN15 grid; may be repeated',
  )
    .argParser((path, earlier: string[]) => [...earlier, path])
    .default([], 'the built-in ones');
}

export function configOption(): Option {
  return new Option('--config <file>', 'the configuration').default('lychgate.yaml');
}

export function redisOption(): Option {
  return new Option('--redis <url>', 'cache in Redis, and not in this process').env('REDIS_URL');
}

export function protocolOption(description: string): Option {
  return new Option('--protocol <name>', description).choices(SERVED_PROTOCOLS);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
}
