import { isatty } from 'node:tty';
import { Command, Option } from 'commander';
import { InputError } from '../../../core/input-error.ts';
import { closeOnSignal } from '../close-on-signal.ts';
import { protocolOption, redisOption, withServerOptions, type ServerOptions } from '../options.ts';
import { reloadOnSignal } from '../reload-on-signal.ts';
import { StatusLines } from '../status-lines.ts';
import { addresses, queryToPaste } from '../welcome.ts';
import type { Demo, DemoOptions } from './create-demo.ts';

interface DemoFlags extends ServerOptions {
  readonly protocol?: string;
  readonly redis?: string;
  readonly live?: boolean;
}

const ABOUT_SAMPLE =
  'These records are a model-written sample, not an official source.\n' +
  'To search the real national registers, add --live: `npm start -- --live`.';
const ABOUT_LIVE =
  'Each search goes to the national registers themselves. For quick searches of whole copies, see `lychgate add --list`.';

export function demoCommand(): Command {
  const command = new Command('demo')
    .description('run the gateway over your tables, a sample, or the national registers')
    .argument('[file...]', 'tables to search; with none, a model-written sample')
    .addOption(
      new Option('--live', 'search the real national registers, over the network').conflicts('protocol'),
    )
    .addOption(protocolOption('publish every table over this protocol, and search it live'));
  return withServerOptions(command)
    .addOption(redisOption())
    .action(async (files: string[], flags: DemoFlags) => {
      const demo = await (flags.live ? openLive(files, flags) : openTables(files, flags));
      closeOnSignal(() => demo.close());
      const url = await demo.listen(flags);
      if (files.length === 0) console.log(flags.live ? ABOUT_LIVE : ABOUT_SAMPLE);
      console.log(`\n${addresses(url)}\n\n${queryToPaste(url, demo.exampleText)}\n`);
      reloadOnSignal(stopIfTerminalClosed);
    });
}

async function openLive(files: readonly string[], flags: DemoFlags): Promise<Demo> {
  if (files.length > 0)
    throw new InputError('BAD_ARGUMENT', '--live takes no files. Leave out one or the other.');
  const { createLiveDemo } = await import('./live-demo.ts');
  return createLiveDemo({ vocab: flags.vocab, settings: settingsFor(flags), onNote: console.error });
}

async function openTables(files: readonly string[], flags: DemoFlags): Promise<Demo> {
  const [{ createDemo }, { formatReport }] = await Promise.all([
    import('./create-demo.ts'),
    import('../../../toolkit/read/format-report.ts'),
  ]);
  const status = new StatusLines(process.stderr);
  return createDemo({
    files,
    protocol: flags.protocol ?? (files.length > 0 ? 'file' : undefined),
    vocab: flags.vocab,
    settings: settingsFor(flags),
    onProgress: (path, rows) => status.rowsRead(path, rows),
    onRead({ id, report }) {
      status.clear();
      console.log(`\n${report}\nSearching ${id} from its file, which is read again whenever it is saved.`);
    },
    onPublished(dataset, protocol, url) {
      status.clear();
      if (files.length > 0) console.log(`\n${formatReport(dataset.report)}`);
      console.log(`Published ${dataset.about.id} over ${protocol} at ${url}`);
    },
  });
}

function settingsFor({ host, redis }: DemoFlags): DemoOptions['settings'] {
  // On loopback the only client is whoever is trying it out.
  const isLocal = ['127.0.0.1', 'localhost', '::1'].includes(host);
  return {
    redis: redis === '' ? undefined : redis,
    limits: isLocal ? { requestsPerMinute: 0, mapRequestsPerMinute: 0 } : {},
    drainSeconds: 2,
  };
}

/** SIGHUP also comes when a terminal is closed, and a demo should not be left behind holding its port. */
function stopIfTerminalClosed(): void {
  const hasClosed = process.stdout.isTTY && !isatty(process.stdout.fd);
  if (hasClosed) process.kill(process.pid, 'SIGTERM');
  else console.log('The demo has no configuration to reload, and carries on.');
}
