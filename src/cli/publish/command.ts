import { Command, Option } from 'commander';
import { InputError, messageOf, quote } from '../../../core/input-error.ts';
import type { OpenDataset } from '../../../toolkit/open-dataset.ts';
import { isDatabase } from '../../../toolkit/read/formats/gdal-formats.ts';
import type { Serve, ServeOptions } from '../../../toolkit/serve/publication.ts';
import { serverFor } from '../../../toolkit/serve/servers.ts';
import type { WatchListener } from '../../../toolkit/watch-dataset.ts';
import { closeOnSignal } from '../close-on-signal.ts';
import { reloadOnSignal } from '../reload-on-signal.ts';
import { StatusLines } from '../status-lines.ts';
import { mappingOf, withMappingOptions, type MappingFlags } from './mapping-options.ts';
import type { TrialFlags } from './trial-files.ts';
import { protocolOption, withServerOptions, type ServerOptions } from '../options.ts';

interface PublishFlags extends ServerOptions, MappingFlags, TrialFlags {
  readonly protocol: string;
  readonly publicUrl?: string;
  readonly id?: string;
  readonly indexDir?: string;
  readonly watch?: boolean;
  readonly dryRun?: boolean;
  readonly username?: string;
  readonly password?: string;
}

export function publishCommand(): Command {
  const command = new Command('publish')
    .description('serve a table as a provider')
    .argument(
      '<file>',
      'CSV, a workbook, GeoJSON, GeoPackage, KML, a shapefile or a folder of XML records; with ogr2ogr, also MapInfo, a geodatabase or PG:dbname=NAME',
    )
    .addOption(protocolOption('the protocol to serve it over').default('heritage-gateway'));
  withServerOptions(command)
    .option('--public-url <url>', 'the address that clients use, when a proxy stands in front')
    .option('--id <id>', "the provider's id; by default taken from the file's name")
    .option(
      '--index-dir <folder>',
      'where to keep the index; by default LYCHGATE_CACHE, or your cache folder',
    )
    .option('--watch', 'publish again whenever the table or its mapping file is saved')
    .option('--dry-run', 'say what would be published, and stop')
    .addOption(
      new Option(
        '--write-mapping [file]',
        'do a dry run, and save the mapping for editing; by default beside the table',
      ).implies({ dryRun: true }),
    )
    .addOption(
      new Option('--map <file>', 'do a dry run, and save a map of the records as PNG').implies({
        dryRun: true,
      }),
    );
  return withMappingOptions(command)
    .addOption(
      new Option('--username <name>', 'the name that registered users give').env('LYCHGATE_USERNAME'),
    )
    .addOption(new Option('--password <text>', 'their password').env('LYCHGATE_PASSWORD'))
    .action(publish);
}

async function publish(path: string, flags: PublishFlags): Promise<void> {
  const serveOptions = serveOptionsOf(flags);
  const [{ loadVocabulary }, { openDataset }, { formatReport }, { gatewayEntry }] = await Promise.all([
    import('../../../core/vocabulary/vocabulary.ts'),
    import('../../../toolkit/open-dataset.ts'),
    import('../../../toolkit/read/format-report.ts'),
    import('./gateway-entry.ts'),
  ]);
  if (flags.watch && isDatabase(path))
    throw new InputError(
      'BAD_ARGUMENT',
      'A database cannot be watched. Leave out --watch, and send SIGHUP to read it again.',
    );
  const status = new StatusLines(process.stderr);
  const dataset = await openDataset(path, {
    vocabulary: await loadVocabulary(flags.vocab),
    id: flags.id,
    mappingFile: flags.mapping,
    mapping: mappingOf(flags),
    indexDir: flags.indexDir,
    onProgress: (rows) => status.rowsRead(path, rows),
  }).finally(() => status.clear());
  console.log(formatReport(dataset.report));
  if (dataset.report.hasTwoLevels && !serveOptions.credentials) {
    console.log('Note: Without --username and --password, nobody can see what is kept for registered users.');
  }
  if (flags.dryRun) {
    const { writeTrialFiles } = await import('./trial-files.ts');
    return writeTrialFiles(dataset, flags).finally(() => dataset.close());
  }

  const publication = await (await serverWithMap(flags.protocol))(dataset, serveOptions);
  const stopping = new AbortController();
  closeOnSignal(async () => {
    stopping.abort();
    await publication.close();
    await dataset.close();
  });
  console.log(`\nPublished over ${flags.protocol} at ${publication.url}`);
  for (const [name, address] of Object.entries(publication.links ?? {})) console.log(`${name}: ${address}`);
  console.log(
    `\nTo search it, add this to a gateway's lychgate.yaml:\n\n${gatewayEntry(dataset, publication, flags.username)}`,
  );

  const listener = {
    reloaded(): void {
      status.clear();
      console.log(`\n${formatReport(dataset.report)}\n\nPublished again.`);
    },
    failed(error: unknown): void {
      status.clear();
      console.error(`\n${messageOf(error)}\nThe last good version is still being served.`);
    },
  };
  if (!flags.watch) {
    reloadOnSignal(() => publishAgain(dataset, listener));
    return;
  }

  const { watchDataset } = await import('../../../toolkit/watch-dataset.ts');
  console.log(`Watching ${path} for changes.`);
  reloadOnSignal(() => console.log(`${path} is being watched, so any change is published without a signal.`));
  await watchDataset(dataset, listener, stopping.signal);
}

async function publishAgain(dataset: OpenDataset, listener: WatchListener): Promise<void> {
  try {
    if (await dataset.reload()) listener.reloaded();
    else console.log(`${dataset.report.path} has not changed.`);
  } catch (error) {
    listener.failed(error);
  }
}

function serveOptionsOf({ host, port, publicUrl, username, password, id }: PublishFlags): ServeOptions {
  if (Boolean(username) !== Boolean(password)) {
    throw new InputError(
      'BAD_ARGUMENT',
      'Give both --username and --password (or LYCHGATE_USERNAME and LYCHGATE_PASSWORD), or neither.',
    );
  }
  if (publicUrl !== undefined && !(URL.canParse(publicUrl) && publicUrl.includes('://'))) {
    throw new InputError(
      'BAD_ARGUMENT',
      `--public-url ${quote(publicUrl)} is not an address. Give one such as https://her.example.`,
    );
  }
  if (id !== undefined && !/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(id)) {
    throw new InputError(
      'BAD_ARGUMENT',
      `--id ${quote(id)} cannot be a provider's id. Use only letters, digits, - and _.`,
    );
  }
  return { host, port, publicUrl, credentials: username && password ? { username, password } : undefined };
}

async function serverWithMap(protocol: string): Promise<Serve> {
  return protocol === 'heritage-gateway'
    ? (await import('./provider-map.ts')).serveWithMap
    : serverFor(protocol);
}
