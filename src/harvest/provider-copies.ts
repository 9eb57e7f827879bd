// One provider's copies, as one configuration sees them: which version is current, and how its last harvest went.
import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { UserLevel } from '../../core/user-level.ts';
import type { Vocabulary } from '../../core/vocabulary/vocabulary.ts';
import type { Provider } from '../../providers/provider.ts';
import type { CommonSettings, HarvestSettings } from '../../providers/settings.ts';
import { FileProvider } from '../config/file-protocol.ts';
import { hasRestrictedCopy } from '../config/provider-access.ts';
import type { Config, ConfiguredProvider } from '../config/resolve-config.ts';
import { CopyFolder, type Failure, type Version } from './copy-folder.ts';
import { readCopy, type Copy } from './copy.ts';
import { takeFolderLease } from './lease.ts';
import { recipeOf } from './recipe.ts';
import { TableSource } from './table-source.ts';

type HarvestedSettings = CommonSettings & { readonly harvest: HarvestSettings };

/** The process in which a harvest failed also has the error itself, for its log. */
type KnownFailure = Failure & { readonly error?: unknown };

/** Every provider of a configuration that has, or is to have, a copy. */
export function harvestedProviders(config: Config): ProviderCopies[] {
  return config.providers.flatMap(({ settings, ...rest }) =>
    settings.harvest ? new ProviderCopies({ ...settings, harvest: settings.harvest }, rest, config) : [],
  );
}

export class ProviderCopies {
  readonly id: string;
  readonly settings: HarvestedSettings;
  readonly provider: Provider;
  readonly vocabulary: Vocabulary;
  readonly folder: CopyFolder;
  /** Only a `file` provider has one. */
  readonly table: TableSource | undefined;
  /** The levels of user for whom the provider is listed. */
  readonly levels: readonly UserLevel[];
  /** The versions that could not be opened, and why. */
  readonly damaged = new Map<string, unknown>();
  readonly #written: ConfiguredProvider['written'];
  readonly #sessionMs: number;
  readonly #known = new Map<string, Copy>();
  /** The versions that opened, but in which a read then found damage. */
  readonly #givenUp = new Set<string>();
  #current: Copy | undefined;
  /** Set while the newest version cannot be read. */
  #damage: KnownFailure | undefined;
  #failure: KnownFailure | undefined;
  #looking: Promise<unknown> = Promise.resolve();

  constructor(
    settings: HarvestedSettings,
    { provider, written }: Omit<ConfiguredProvider, 'settings'>,
    config: Config,
  ) {
    const { dataDir, auth, cache } = config.settings;
    this.id = settings.id;
    this.settings = settings;
    this.provider = provider;
    this.#written = written;
    this.vocabulary = config.vocabulary;
    this.folder = new CopyFolder(resolve(config.baseDir, dataDir), settings.id);
    this.table = provider instanceof FileProvider ? new TableSource(provider) : undefined;
    // One reading of a table gives what users of both levels may see.
    const mayDiffer = auth !== undefined && !provider.treatsUsersAlike && !this.table;
    this.levels = hasRestrictedCopy(settings) ? [1] : mayDiffer ? [0, 1] : [0];
    this.#sessionMs = cache.sessionSeconds * 1000;
  }

  get recipe(): string {
    const { levels, vocabulary, table } = this;
    return recipeOf({ written: this.#written, levels, periods: vocabulary.periods, reading: table?.recipe });
  }

  /** The newest sound version, as of the last `look`. */
  get current(): Copy | undefined {
    return this.#current;
  }

  /** Why the last harvest failed, unless one has succeeded since. One whose copy cannot be read has failed too. */
  get failure(): KnownFailure | undefined {
    const lastCopyAt = this.#damage?.at ?? this.#current?.finishedAt ?? 0;
    return this.#failure && this.#failure.at > lastCopyAt ? this.#failure : this.#damage;
  }

  get isNewestDamaged(): boolean {
    return this.#damage !== undefined;
  }

  /** Puts a version out of use from the next look. */
  giveUp(version: string, error: Error): void {
    this.#givenUp.add(version);
    this.damaged.set(version, error);
  }

  /** Reads the folder again, which another process may have changed. Looks take turns, so none undoes a later one. */
  look(): Promise<void> {
    const look = this.#looking.then(() => this.#look());
    this.#looking = look.catch(() => undefined);
    return look;
  }

  async named(name: string): Promise<Copy | undefined> {
    if (name === this.#current?.version) return this.#current;
    const version = (await this.#versions()).find((each) => each.name === name);
    return version && this.#read(version);
  }

  /** Keeps the current version for as long as a session that began now would last. */
  async keepCurrent(): Promise<void> {
    if (this.#current) await this.folder.keep(this.#current.version, this.#sessionMs);
  }

  sweep(): Promise<void> {
    return this.folder.sweep(this.recipe, this.#sessionMs);
  }

  /** Runs a harvest under the lease. Undefined if another process holds that. */
  async underLease<T>(work: () => Promise<T>): Promise<T | undefined> {
    await this.folder.create();
    const release = takeFolderLease(this.folder.leasePath);
    if (!release) return undefined;
    try {
      await this.look();
      await this.#noteAnyKill();
      await writeFile(this.folder.runningPath, '');
      return await work();
    } finally {
      await rm(this.folder.runningPath, { force: true }).finally(release);
    }
  }

  /** A full disk may not take the note, so this process also remembers it. */
  async noteFailure(what: Pick<KnownFailure, 'reason' | 'detail' | 'wasKilled' | 'error'>): Promise<void> {
    const { error, ...told } = what;
    const at = Math.max(Date.now(), (this.#damage?.at ?? this.#current?.finishedAt ?? 0) + 1);
    const failure = { ...told, recipe: this.recipe, at, times: (this.failure?.times ?? 0) + 1 };
    this.#failure = { ...failure, error };
    await this.folder.noteFailure(failure).catch(() => undefined);
  }

  /** For a table that has been put back as it was, so that no new copy comes to outdate the failure. */
  async forgetFailure(): Promise<void> {
    await this.folder.clearFailure().catch(() => undefined);
    await this.#looking;
    this.#failure = undefined;
  }

  async #look(): Promise<void> {
    await this.table?.look();
    const [versions, noted] = await Promise.all([this.#versions(), this.folder.failure(this.recipe)]);
    this.#current = undefined;
    for (const version of versions) this.#current ??= this.#read(version);
    this.#damage = this.#damageIn(versions[0]);
    for (const name of this.#known.keys())
      if (!versions.some((each) => each.name === name)) this.#known.delete(name);
    if (noted && noted.at > (this.#failure?.at ?? 0)) this.#failure = noted;
    // An instance that may only read the folder cannot try the lease.
    if (existsSync(this.folder.runningPath)) await this.#checkOnHarvest().catch(() => undefined);
  }

  #damageIn(newest: Version | undefined): KnownFailure | undefined {
    if (!newest || !this.damaged.has(newest.name)) return undefined;
    const reason = 'The newest copy is damaged, or needs a later version of Lychgate.';
    return { recipe: newest.recipe, at: newest.finishedAt, reason, times: 1 };
  }

  async #checkOnHarvest(): Promise<void> {
    const release = takeFolderLease(this.folder.leasePath);
    if (release) await this.#noteAnyKill().finally(release);
  }

  /** Only for the holder of the lease, who knows that no harvest is running. */
  async #noteAnyKill(): Promise<void> {
    if (!existsSync(this.folder.runningPath)) return;
    await this.noteFailure({ reason: 'The harvest was killed before it had finished.', wasKilled: true });
    await rm(this.folder.runningPath, { force: true });
  }

  async #versions(): Promise<Version[]> {
    const versions = await this.folder.versions();
    const { recipe } = this;
    return versions.filter((version) => version.recipe === recipe);
  }

  #read(version: Version): Copy | undefined {
    const { name } = version;
    if (this.#givenUp.has(name)) return undefined;
    try {
      const copy = this.#known.get(name) ?? readCopy(this.id, version);
      this.#known.set(name, copy);
      this.damaged.delete(name);
      return copy;
    } catch (error) {
      this.damaged.set(name, error);
      return undefined;
    }
  }
}
