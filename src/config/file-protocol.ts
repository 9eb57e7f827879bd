// `protocol: file`: a table as a provider, with no server between. It is only ever searched from a copy, which
// src/harvest makes again whenever the table or its mapping is saved.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { defineProtocol } from '../../providers/protocol.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { Provider } from '../../providers/provider.ts';
import { alwaysHarvested, commonSettings } from '../../providers/settings.ts';
import { filesOf } from '../../toolkit/read/formats/open-table.ts';
import { readSettings, sidecarsOf } from '../../toolkit/read/read-settings.ts';
import type { TableSettings } from '../../toolkit/read/table-settings.ts';

/** Rows that are taken out of a file are meant to go, so by default it may shrink by any amount. */
function mayShrink(given: unknown = true): unknown {
  const isSettings = typeof given === 'object' && given !== null && !Array.isArray(given);
  if (isSettings) return { maxShrink: 1, ...given };
  return given === true ? { maxShrink: 1 } : given;
}

const fileSettings = commonSettings.extend({
  path: z.string().min(1, 'Name a table.'),
  /** A mapping file, or what one would hold. The second is laid over any NAME.lychgate.yaml beside the table. */
  mapping: z.union([z.string(), z.looseObject({})], 'Name a mapping file, or give its settings.').optional(),
  harvest: z.preprocess(mayShrink, alwaysHarvested),
});

export class FileProvider implements Provider {
  readonly profile = {};
  readonly needsCopy = true;
  readonly path: string;
  readonly #mapping: object | undefined;
  #mappingFile: string | undefined;

  constructor({ path, mapping }: z.output<typeof fileSettings>, baseDir: string) {
    this.path = resolve(baseDir, path);
    if (typeof mapping === 'string') this.#mappingFile = resolve(baseDir, mapping);
    else this.#mapping = mapping;
  }

  /** The files of the table and of its mapping, including any mapping file that may yet be made. */
  async watchedFiles(): Promise<string[]> {
    const table = await filesOf(this.path).catch(() => []);
    return [...table, ...(this.#mappingFile ? [this.#mappingFile] : sidecarsOf(this.path))];
  }

  /** @throws InputError if the mapping is bad, or its file has gone, which must not uncover what it withheld. */
  readMapping(): Promise<TableSettings> {
    this.#mappingFile ??= sidecarsOf(this.path).find(existsSync);
    return readSettings(this.#mappingFile, this.#mapping);
  }

  get mappingFile(): string | undefined {
    return this.#mappingFile;
  }

  describe = notYetRead;
  search = notYetRead;
  details = notYetRead;
}

function notYetRead(): Promise<never> {
  return Promise.reject(new ProviderError("The provider's file has not been read."));
}

export const protocol = defineProtocol({
  name: 'file',
  settings: fileSettings,
  async create(settings, { baseDir }) {
    const provider = new FileProvider(settings, baseDir);
    await Promise.all([filesOf(provider.path), provider.readMapping()]);
    return provider;
  },
});
