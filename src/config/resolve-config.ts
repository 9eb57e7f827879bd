import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { messageOf, quote } from '../../core/input-error.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import { loadVocabulary, type Vocabulary } from '../../core/vocabulary/vocabulary.ts';
import type { OpenedProvider, Protocol } from '../../providers/protocol.ts';
import { registerEntry } from '../../providers/registers/registers.ts';
import { PROTOCOLS } from '../../providers/registry.ts';
import { ConfigError, problemsOf, type Path, type Problem } from './config-error.ts';
import { hasRestrictedCopy } from './provider-access.ts';
import { readRedisCa } from './redis-tls.ts';
import { configSchema, type Settings } from './schema.ts';

/** A configuration that has been checked, with the files that it names read and its providers made. */
export interface Config {
  readonly settings: Settings;
  /** The folder that its paths are relative to. */
  readonly baseDir: string;
  readonly vocabulary: Vocabulary;
  readonly providers: readonly ConfiguredProvider[];
  /** The certificates in `redisCaFile`. */
  readonly redisCa?: string;
}

export interface ConfiguredProvider extends OpenedProvider {
  /** Its entry as the operator gave it, with no defaults and nothing from a register. */
  readonly written: Readonly<Record<string, unknown>>;
}

export interface ResolveOptions {
  /** By default, the working folder. */
  readonly baseDir?: string;
  /** Already loaded, in place of the configuration's `vocabularies`. */
  readonly vocabulary?: Vocabulary;
  /** Adapters of your own, besides those that the configuration names. */
  readonly protocols?: readonly Protocol[];
  /** Told how the fetching of county boundaries goes. By default, the standard error stream is. */
  readonly onNote?: (note: string) => void;
}

/**
 * Checks a whole configuration. It calls no provider, and uses the network only for `countyBoundaries` that are
 * not yet in the data folder.
 * @throws ConfigError naming everything that is wrong.
 */
export async function resolveConfig(input: unknown, options: ResolveOptions = {}): Promise<Config> {
  const { baseDir = process.cwd() } = options;
  const parsed = configSchema.safeParse(input);
  if (!parsed.success) throw new ConfigError(problemsOf(parsed.error, input, []));
  const settings = parsed.data;

  const problems: Problem[] = [];
  const attempt = <T>(path: Path, work: Promise<T>): Promise<T | undefined> =>
    work.catch((error: unknown) => void problems.push(...problemsOf(error, input, path)));

  const redisCa = await attempt(['redisCaFile'], readRedisCa(settings, baseDir));
  const vocabulary =
    options.vocabulary ?? (await attempt(['vocabularies'], vocabularyOf(settings, baseDir, options.onNote)));
  const protocols = new Map(Object.entries(PROTOCOLS)).set('file', () => import('./file-protocol.ts'));
  const adapters = settings.adapters.map((path, index) =>
    attempt(['adapters', index], loadAdapter(resolve(baseDir, path))),
  );
  for (const protocol of [...(options.protocols ?? []), ...(await Promise.all(adapters))]) {
    if (protocol) protocols.set(protocol.name, () => Promise.resolve({ protocol }));
  }
  if (!vocabulary || problems.length > 0) throw new ConfigError(problems);

  const providers: ConfiguredProvider[] = [];
  for (const [index, written] of settings.providers.entries()) {
    const complain = (key: string, message: string): void =>
      void problems.push({ path: ['providers', index, key], message });
    const entry = await attempt(['providers', index, 'register'], Promise.resolve(written).then(wholeEntry));
    if (!entry) continue;
    const protocol = String(entry.protocol);
    const load = protocols.get(protocol);
    if (!load) {
      const hint =
        didYouMean(protocol, protocols.keys()) || ` Choose from ${[...protocols.keys()].join(', ')}.`;
      complain('protocol', `There is no protocol ${quote(protocol)}.${hint}`);
      continue;
    }
    const opened = await attempt(
      ['providers', index],
      (await load()).protocol.open(entry, { baseDir, vocabulary }),
    );
    if (!opened) continue;
    const { id, registeredOnly, harvest } = opened.settings;
    if (providers.some((other) => other.settings.id === id))
      complain('id', `${quote(id)} is already taken. Give each provider its own id.`);
    if (registeredOnly && !settings.auth)
      complain('registeredOnly', 'No one can be registered yet. Add an "auth" section.');
    else if (harvest && hasRestrictedCopy(opened.settings) && !settings.auth)
      complain(
        'harvest',
        'A copy made with credentials is for registered users, and no one can be registered yet. Add an "auth" section, or write "harvest: { public: true }" if anyone may see it.',
      );
    providers.push({ ...opened, written });
  }
  if (problems.length > 0) {
    await closeProviders(providers);
    throw new ConfigError(problems);
  }
  return { settings, baseDir, vocabulary, providers, redisCa };
}

/** An entry as it is written or, if it names a register, that register's with its own keys laid over. */
function wholeEntry({ register, ...own }: Settings['providers'][number]): { readonly protocol?: unknown } {
  return register === undefined ? own : registerEntry(register, own);
}

async function vocabularyOf(
  settings: Settings,
  baseDir: string,
  onNote = console.error,
): Promise<Vocabulary> {
  const paths = settings.vocabularies.map((path) => resolve(baseDir, path));
  if (settings.countyBoundaries === false) return loadVocabulary(paths);
  const { countyBoundaries } = await import('./county-boundaries.ts');
  const counties = await countyBoundaries(
    settings.countyBoundaries,
    resolve(baseDir, settings.dataDir),
    onNote,
  );
  // The operator's own boundaries come later, and so replace these.
  return loadVocabulary(counties === undefined ? paths : [counties, ...paths]);
}

/** @internal One that fails to close does not stop the others. */
export async function closeProviders(providers: readonly OpenedProvider[]): Promise<void> {
  await Promise.allSettled(providers.map(async ({ provider }) => provider.close?.()));
}

const adapterModule = z.object({
  protocol: z.custom<Protocol>((value) => value instanceof Object && 'open' in value && 'name' in value),
});

async function loadAdapter(path: string): Promise<Protocol> {
  const loaded: unknown = await import(pathToFileURL(path).href).catch((cause: unknown) => {
    throw new Error(`${quote(path)} could not be loaded: ${messageOf(cause)}`, { cause });
  });
  const adapter = adapterModule.safeParse(loaded);
  if (adapter.success) return adapter.data.protocol;
  throw new Error(
    `${quote(path)} is not an adapter. It must have \`export const protocol = defineProtocol(…)\`.`,
  );
}
