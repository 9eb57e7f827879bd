import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { InputError, messageOf, quote } from '../../../core/input-error.ts';
import type { Dataset } from '../../../toolkit/dataset.ts';
import type { OpenDataset } from '../../../toolkit/open-dataset.ts';
import { isDatabase } from '../../../toolkit/read/formats/gdal-formats.ts';
import type { Serve, ServeOptions } from '../../../toolkit/serve/publication.ts';
import { serverFor } from '../../../toolkit/serve/servers.ts';
import type { WatchListener } from '../../../toolkit/watch-dataset.ts';
import { closeOnSignal } from '../close-on-signal.ts';
import { reloadOnSignal } from '../reload-on-signal.ts';
import { StatusLines } from '../status-lines.ts';
import { mappingOf, tableFlagsOf, withMappingOptions, type MappingFlags } from './mapping-options.ts';
import type { TrialFlags } from './trial-files.ts';
import {
  flagsAmong,
  presentationOf,
  withPresentationOptions,
  type PresentationFlags,
} from './presentation-options.ts';
import { protocolOption, withServerOptions, type ServerOptions } from '../options.ts';

interface PublishFlags extends ServerOptions, MappingFlags, TrialFlags, PresentationFlags {
  readonly protocol: string;
  readonly config?: string;
  readonly publicUrl?: string;
  readonly id?: string;
  readonly indexDir?: string;
  readonly watch?: boolean;
  readonly dryRun?: boolean;
  readonly username?: string;
  readonly password?: string;
}

/** A table or some copies, ready to be served. */
interface Publishable {
  readonly dataset: Dataset;
  readonly count: number;
  close(): Promise<void>;
}

export function publishCommand(): Command {
  const command = new Command('publish')
    .description('serve a table, or harvested copies, as a provider')
    .usage('[options] <file>\n       lychgate publish [options] --config <file> [providers...]')
    .argument(
      '[file]',
      'CSV, a workbook, GeoJSON, GeoPackage, KML, a shapefile or a folder of XML records; with ogr2ogr, also MapInfo, a geodatabase or PG:dbname=NAME',
    )
    .argument('[providers...]', 'with --config, their ids; by default, all that are harvested')
    .option('--config <file>', "serve this configuration's harvested copies as one catalogue")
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
  withMappingOptions(command)
    .addOption(
      new Option('--username <name>', 'the name that registered users give').env('LYCHGATE_USERNAME'),
    )
    .addOption(new Option('--password <text>', 'their password').env('LYCHGATE_PASSWORD'));
  return withPresentationOptions(command).action(publish);
}

async function publish(
  first: string | undefined,
  rest: readonly string[],
  flags: PublishFlags,
): Promise<void> {
  const options = { ...serveOptionsOf(flags), presentation: await presentationOf(flags, flags.protocol) };
  const { config } = flags;
  if (config !== undefined)
    return publishCopies(first === undefined ? [] : [first, ...rest], { ...flags, config }, options);
  if (first !== undefined && rest.length === 0) return publishTable(first, flags, options);
  throw new InputError(
    'BAD_ARGUMENT',
    'Name one file to publish, or give --config to publish harvested copies.',
  );
}

async function publishCopies(
  ids: readonly string[],
  flags: PublishFlags & { readonly config: string },
  options: ServeOptions,
): Promise<void> {
  const [misplaced] = flagsAmong({
    ...tableFlagsOf(flags),
    watch: flags.watch,
    writeMapping: flags.writeMapping,
    map: flags.map,
  });
  if (misplaced) {
    throw new InputError(
      'BAD_ARGUMENT',
      `${misplaced} is for a table. Copies are published as ${flags.config} says, so leave it out.`,
    );
  }
  const { openCopies } = await import('./open-copies.ts');
  const copies = await openCopies(ids, flags);
  printReport(copies.report, copies.hasTwoLevels, options);
  if (flags.dryRun) return copies.close();
  try {
    const popularityFile = await popularityFileFor(flags.config, flags.indexDir ?? copies.dataDir, flags);
    await serveUntilStopped(copies, flags, { ...options, popularityFile });
  } catch (error) {
    // The copies are watched until they are closed.
    await copies.close();
    throw error;
  }
  reloadOnSignal(() =>
    console.log(`New copies are published without a signal. Restart to read ${flags.config} again.`),
  );
}

async function publishTable(path: string, flags: PublishFlags, options: ServeOptions): Promise<void> {
  const [{ loadVocabulary }, { openDataset }, { formatReport }] = await Promise.all([
    import('../../../core/vocabulary/vocabulary.ts'),
    import('../../../toolkit/open-dataset.ts'),
    import('../../../toolkit/read/format-report.ts'),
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
  printReport(formatReport(dataset.report), dataset.report.hasTwoLevels, options);
  if (flags.dryRun) {
    const { writeTrialFiles } = await import('./trial-files.ts');
    return writeTrialFiles(dataset, flags).finally(() => dataset.close());
  }

  const table = { dataset, count: dataset.report.loaded, close: () => dataset.close() };
  const popularityFile = await popularityFileFor(path, flags.indexDir, flags);
  const stopping = await serveUntilStopped(table, flags, { ...options, popularityFile });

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
  await watchDataset(dataset, listener, stopping);
}

function printReport(report: string, hasTwoLevels: boolean, { credentials }: ServeOptions): void {
  console.log(report);
  if (hasTwoLevels && !credentials) {
    console.log('Note: Without --username and --password, nobody can see what is kept for registered users.');
  }
}

/** Gives a signal that aborts when the process is told to stop. */
async function serveUntilStopped(
  published: Publishable,
  flags: PublishFlags,
  options: ServeOptions,
): Promise<AbortSignal> {
  const { dataset, count } = published;
  const { gatewayEntry } = await import('./gateway-entry.ts');
  const publication = await (await serverWithMap(flags.protocol))(dataset, options);
  const stopping = new AbortController();
  closeOnSignal(async () => {
    stopping.abort();
    await publication.close();
    await published.close();
  });
  console.log(`\nPublished over ${flags.protocol} at ${publication.url}`);
  for (const [name, address] of Object.entries(publication.links ?? {})) console.log(`${name}: ${address}`);
  const entry = gatewayEntry(dataset.about, count, publication, flags.username);
  console.log(`\nTo search it, add this to a gateway's lychgate.yaml:\n\n${entry}`);
  return stopping.signal;
}

/** Only a MEDIN service counts popularity. The file is named after the table or configuration that it serves. */
async function popularityFileFor(
  source: string,
  folder: string | undefined,
  { protocol }: PublishFlags,
): Promise<string | undefined> {
  if (protocol !== 'medin') return undefined;
  const { indexFolder, slotName } = await import('../../../catalogue/index-cache.ts');
  return join(await indexFolder(folder), `popularity.${slotName([resolve(source)])}.sqlite`);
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
