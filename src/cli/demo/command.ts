import { isatty } from 'node:tty';
import { Command } from 'commander';
import { closeOnSignal } from '../close-on-signal.ts';
import { protocolOption, redisOption, withServerOptions, type ServerOptions } from '../options.ts';
import { reloadOnSignal } from '../reload-on-signal.ts';
import { StatusLines } from '../status-lines.ts';
import { addresses, queryToPaste } from '../welcome.ts';

interface DemoFlags extends ServerOptions {
  readonly protocol?: string;
  readonly redis?: string;
}

export function demoCommand(): Command {
  const command = new Command('demo')
    .description('run the gateway over your tables, or over a sample')
    .argument('[file...]', 'tables to search; with none, a model-written sample')
    .addOption(protocolOption('publish every table over this protocol, and search it live'));
  return withServerOptions(command)
    .addOption(redisOption())
    .action(async (files: string[], flags: DemoFlags) => {
      const [{ createDemo }, { formatReport }] = await Promise.all([
        import('./create-demo.ts'),
        import('../../../toolkit/read/format-report.ts'),
      ]);
      // On loopback the only client is whoever is trying it out.
      const isLocal = ['127.0.0.1', 'localhost', '::1'].includes(flags.host);
      const status = new StatusLines(process.stderr);
      const demo = await createDemo({
        files,
        protocol: flags.protocol ?? (files.length > 0 ? 'file' : undefined),
        vocab: flags.vocab,
        settings: {
          redis: flags.redis === '' ? undefined : flags.redis,
          limits: isLocal ? { requestsPerMinute: 0, mapRequestsPerMinute: 0 } : {},
          drainSeconds: 2,
        },
        onProgress: (path, rows) => status.rowsRead(path, rows),
        onRead({ id, report }) {
          status.clear();
          console.log(
            `\n${report}\nSearching ${id} from its file, which is read again whenever it is saved.`,
          );
        },
        onPublished(dataset, protocol, url) {
          status.clear();
          if (files.length > 0) console.log(`\n${formatReport(dataset.report)}`);
          console.log(`Published ${dataset.about.id} over ${protocol} at ${url}`);
        },
      });
      closeOnSignal(() => demo.close());
      const url = await demo.listen(flags);
      if (files.length === 0)
        console.log('These records are a model-written sample, not an official source.');
      console.log(`\n${addresses(url)}\n\n${queryToPaste(url, demo.exampleText)}\n`);
      reloadOnSignal(stopIfTerminalClosed);
    });
}

/** SIGHUP also comes when a terminal is closed, and a demo should not be left behind holding its port. */
function stopIfTerminalClosed(): void {
  const hasClosed = process.stdout.isTTY && !isatty(process.stdout.fd);
  if (hasClosed) process.kill(process.pid, 'SIGTERM');
  else console.log('The demo has no configuration to reload, and carries on.');
}
