import { join, resolve } from 'node:path';
import { indexFolder } from '../../../catalogue/index-cache.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { words } from '../../../core/text/words.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { ProviderEntry } from '../../../providers/settings.ts';
import { datasetId, openDataset, type OpenDataset } from '../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { resolveConfig } from '../../config/resolve-config.ts';
import type { ConfigInput } from '../../config/schema.ts';
import { createGateway, type Gateway, type GatewayOptions } from '../../gateway.ts';
import { sweepUnused } from '../../harvest/copy-folder.ts';
import { readFiles, SAMPLE_SIZE, type ReadFile } from './read-files.ts';
import { SAMPLE } from './sample/sample.ts';

export interface DemoOptions extends GatewayOptions {
  /** With none, the built-in sample. */
  readonly files: readonly string[];
  /** `file` searches them with no server between. By default they take the served protocols in turn. */
  readonly protocol?: string;
  readonly vocab?: readonly string[];
  readonly settings?: Omit<ConfigInput, 'providers'>;
  readonly onProgress?: (path: string, rows: number) => void;
  readonly onRead?: (file: ReadFile) => void;
  readonly onPublished?: (dataset: OpenDataset, protocol: string, url: string) => void;
}

export interface Demo extends Gateway {
  /** Something that a search will find. */
  readonly exampleText: string;
}

/** Makes a gateway over some tables: as `file` providers, or published on loopback and reached through real protocols. */
export async function createDemo(options: DemoOptions): Promise<Demo> {
  const vocabulary = await loadVocabulary(options.vocab ?? []);
  const tables = options.files.length > 0 ? options.files.map((path) => ({ path })) : SAMPLE;
  const opened: { close(): void | Promise<void> }[] = [];
  const closeProviders = async (): Promise<void> => {
    for (const each of opened.splice(0).reverse()) await each.close();
  };

  try {
    const providers: ProviderEntry[] = [];
    let records = 0;
    let exampleText = options.files.length > 0 ? undefined : 'roman fort';
    for (const [index, { path, ...profile }] of tables.entries()) {
      if (options.protocol === 'file') {
        providers.push({ id: datasetId(path), protocol: 'file', path: resolve(path) });
        continue;
      }
      const protocol = options.protocol ?? SERVED_PROTOCOLS[index % SERVED_PROTOCOLS.length] ?? '';
      const serve = await serverFor(protocol);
      const dataset = await openDataset(path, {
        vocabulary,
        onProgress: (rows) => options.onProgress?.(path, rows),
      });
      opened.push(dataset);
      const publication = await serve(dataset, { host: '127.0.0.1', port: 0 });
      opened.push(publication);
      options.onPublished?.(dataset, protocol, publication.url);

      const { id, title, description, rights } = dataset.about;
      const unlimited = {
        fetchLimit: 2 ** 31 - 1,
        timeoutMs: 60_000,
        fetchTimeoutMs: 3_600_000,
        proxy: false,
      };
      providers.push({
        id,
        title,
        description,
        rights,
        ...unlimited,
        ...publication.settings,
        ...profile,
      });
      records += dataset.search(EVERYTHING, 0).total;
      exampleText ??= wordFrom(dataset.search(EVERYTHING, 0).page(0, SAMPLE_SIZE));
    }

    // Room for every record to be fetched.
    const cache = { memoryMb: 64 + Math.ceil(records / 2000) };
    const dataDir = join(await indexFolder(), 'demo');
    const settings = {
      logLevel: 'warn',
      cache,
      dataDir,
      ...options.settings,
      providers,
    };
    const config = await resolveConfig(settings, { vocabulary });
    for (const file of await readFiles(config, (id, rows) => options.onProgress?.(id, rows))) {
      options.onRead?.(file);
      exampleText ??= wordFrom(file.sample);
    }
    await sweepUnused(dataDir);
    const gateway = await createGateway(config, options);
    return {
      ...gateway,
      exampleText: exampleText ?? 'castle',
      close: () => gateway.close().then(closeProviders),
    };
  } catch (error) {
    await closeProviders();
    throw error;
  }
}

function wordFrom(records: readonly HeritageRecord[]): string | undefined {
  const titles = records.flatMap(({ title = '' }) => words(title));
  const counts = new Map<string, number>();
  for (const word of titles) if (word.length > 4) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? titles[0];
}
