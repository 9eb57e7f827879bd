// One provider's copies, as one configuration sees them: which version is current, and how its last harvest went.
import { resolve } from 'node:path';
import { hexDigest } from '../../core/digest.ts';
import { convert } from '../../core/geo/crs.ts';
import type { UserLevel } from '../../core/user-level.ts';
import type { Vocabulary } from '../../core/vocabulary/vocabulary.ts';
import type { Provider } from '../../providers/provider.ts';
import type { CommonSettings, HarvestSettings } from '../../providers/settings.ts';
import { accessKey, hasRestrictedCopy } from '../config/provider-access.ts';
import type { Config } from '../config/resolve-config.ts';
import { CopyFolder, type Failure, type Version } from './copy-folder.ts';
import { readCopy, type Copy } from './copy.ts';

const RECIPE_LENGTH = 20;

/** Every provider of a configuration that has, or is to have, a copy. */
export function harvestedProviders(config: Config): ProviderCopies[] {
  return config.providers.flatMap(({ settings, provider }) =>
    settings.harvest ? new ProviderCopies({ ...settings, harvest: settings.harvest }, provider, config) : [],
  );
}

type HarvestedSettings = CommonSettings & { readonly harvest: HarvestSettings };

export class ProviderCopies {
  readonly id: string;
  readonly settings: HarvestedSettings;
  readonly provider: Provider;
  readonly vocabulary: Vocabulary;
  readonly folder: CopyFolder;
  /** The levels of user for whom the provider is listed. */
  readonly levels: readonly UserLevel[];
  /** Names all that decides which records a copy holds. A copy made to another recipe is never used. */
  readonly recipe: string;
  readonly #sessionMs: number;
  /** The versions that could not be opened, and why. */
  readonly damaged = new Map<string, unknown>();
  #current: Copy | undefined;
  #failure: Failure | undefined;

  constructor(settings: HarvestedSettings, provider: Provider, config: Config) {
    const { dataDir, auth, cache } = config.settings;
    this.id = settings.id;
    this.settings = settings;
    this.provider = provider;
    this.vocabulary = config.vocabulary;
    this.folder = new CopyFolder(resolve(config.baseDir, dataDir), settings.id);
    const mayDiffer = auth !== undefined && !provider.treatsUsersAlike;
    this.levels = hasRestrictedCopy(settings) ? [1] : mayDiffer ? [0, 1] : [0];
    this.recipe = recipeOf(settings, this.levels, config.vocabulary);
    this.#sessionMs = cache.sessionSeconds * 1000;
  }

  /** The newest sound version, as of the last `look`. */
  get current(): Copy | undefined {
    return this.#current;
  }

  /** Why the last harvest failed, unless one has succeeded since. */
  get failure(): Failure | undefined {
    const harvestedAt = this.#current ? Date.parse(this.#current.harvestedAt) : 0;
    return this.#failure && this.#failure.at >= harvestedAt ? this.#failure : undefined;
  }

  /** Reads the folder again, which another process may have changed. */
  async look(): Promise<void> {
    const [versions, noted] = await Promise.all([this.#versions(), this.folder.failure(this.recipe)]);
    this.#current = undefined;
    for (const version of versions) this.#current ??= this.#read(version);
    if (noted && noted.at >= (this.#failure?.at ?? 0)) this.#failure = noted;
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

  /** A full disk may not take the note, so this process also remembers it. */
  async noteFailure(reason: string): Promise<void> {
    this.#failure = { recipe: this.recipe, at: Date.now(), reason, times: (this.failure?.times ?? 0) + 1 };
    await this.folder.noteFailure(this.#failure).catch(() => undefined);
  }

  async #versions(): Promise<Version[]> {
    return (await this.folder.versions()).filter(({ recipe }) => recipe === this.recipe);
  }

  readonly #known = new Map<string, Copy>();

  #read({ name, path }: Version): Copy | undefined {
    try {
      const copy = this.#known.get(name) ?? readCopy(this.id, name, path);
      this.#known.set(name, copy);
      this.damaged.delete(name);
      return copy;
    } catch (error) {
      this.damaged.set(name, error);
      return undefined;
    }
  }
}

function recipeOf(settings: CommonSettings, levels: readonly UserLevel[], { periods }: Vocabulary): string {
  // An account is shown the same records after its password has been changed.
  const account = settings.username === undefined ? settings : { ...settings, password: undefined };
  // The converted point tells OSTN15 from the Helmert shift.
  const datum = convert([400_000, 300_000], 'BRITISH_GRID', 'WGS84');
  return hexDigest(JSON.stringify([accessKey(account), levels, periods.all, datum]), RECIPE_LENGTH);
}
