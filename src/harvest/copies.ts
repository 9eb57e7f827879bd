// The gateway's way in to harvested copies. A new search asks for a provider's `current` copy and stores its version
// in the session; a reopened one asks for that version by `named`; both then `open` it for the user's level.
// New versions are taken up as they appear in the data folder, whichever process made them, and copies are refreshed
// when they fall due.
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { Catalogue } from '../../catalogue/catalogue.ts';
import { IndexFile } from '../../catalogue/index-file.ts';
import { inSlices } from '../../core/steps.ts';
import type { UserLevel } from '../../core/user-level.ts';
import type { Config } from '../config/resolve-config.ts';
import { contentsFor, type Copy } from './copy.ts';
import { CopyNews } from './copy-news.ts';
import { harvestedProviders, type ProviderCopies } from './provider-copies.ts';
import { Refresher, type RefreshOptions } from './refresher.ts';

const LOOK_EVERY_MS = 1000;
/** A replaced version stays in memory for this long after it was last asked for. */
const LINGER_MS = 60_000;
const MOST_LINGERING = 16;

/** The references are weak, so a catalogue and its file are let go once no search holds them. */
interface Opened {
  readonly catalogue: WeakRef<Catalogue>;
  readonly file: WeakRef<IndexFile>;
}

export class Copies {
  readonly providers: readonly ProviderCopies[];
  readonly #news: CopyNews;
  readonly #refresher: Refresher;
  readonly #closing = new AbortController();
  readonly #opened = new Map<string, Opened>();
  /** The open catalogues of each provider's current version, which are never let go. */
  readonly #held = new Map<string, { readonly copy: Copy; readonly catalogues: Set<Catalogue> }>();
  readonly #lingering = new LRUCache<string, Catalogue>({ max: MOST_LINGERING, ttl: LINGER_MS });
  readonly #warmed = new WeakSet<Copy>();
  #watching: Promise<void> | undefined;

  private constructor(config: Config, log: Logger, options: RefreshOptions) {
    this.providers = harvestedProviders(config);
    this.#news = new CopyNews(log);
    this.#refresher = new Refresher(log, this.#closing.signal, options);
  }

  /**
   * A generation opens one for its configuration, and closes it once its searches have ended. Opening waits for the
   * tables of `file` providers to be read, where their copies are out of date.
   */
  static async open(config: Config, log: Logger, options: RefreshOptions = {}): Promise<Copies> {
    const copies = new Copies(config, log, options);
    await copies.look();
    for (const each of copies.providers) await copies.#refresher.readTable(each);
    await copies.look();
    if (copies.providers.length > 0) copies.#watching = copies.#watch();
    return copies;
  }

  /**
   * The version that a new search should use. Undefined if the provider is not harvested, or has no copy yet that
   * was made under its present settings. It is then searched live, unless it has `Provider.needsCopy`.
   * So is it for an anonymous user, when the copy is `restricted`.
   */
  current(provider: string): Copy | undefined {
    return this.#of(provider)?.current;
  }

  /**
   * The version that a session names. Undefined if it is gone, or if the provider's settings have since changed its
   * records or who may see them. The session has then expired.
   */
  async named(provider: string, version: string): Promise<Copy | undefined> {
    return this.#of(provider)?.named(version);
  }

  /**
   * A copy's records for users of one level. All who ask share one catalogue, and it need not be closed.
   * `contentsFor(copy, level)` says what they hold.
   * @throws Error for an anonymous user and a restricted copy.
   */
  open(copy: Copy, level: UserLevel): Catalogue {
    const contents = contentsFor(copy, level);
    if (!contents) throw new Error(`The copy of ${copy.provider} is only for registered users.`);
    const key = `${copy.path} ${contents.level}`;
    const catalogue = this.#opened.get(key)?.catalogue.deref() ?? this.#load(key, copy, contents.level);
    if (copy === this.current(copy.provider)) this.#hold(copy, catalogue);
    else this.#lingering.set(key, catalogue);
    return catalogue;
  }

  /** The most matches that one search of a `file` provider hands over. It is part of a version's recipe. */
  recordLimit(provider: string): number | undefined {
    return this.#of(provider)?.table?.recordLimit;
  }

  /** Takes up any new versions now. This also happens by itself, every second. */
  async look(): Promise<void> {
    await Promise.all(this.providers.map((each) => this.#lookAt(each)));
    this.#lingering.purgeStale();
    for (const [key, { file }] of this.#opened) if (!file.deref()) this.#opened.delete(key);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#watching;
    await this.#refresher.idle();
    for (const { file } of this.#opened.values()) file.deref()?.close();
  }

  #of(provider: string): ProviderCopies | undefined {
    return this.providers.find(({ id }) => id === provider);
  }

  #hold(copy: Copy, catalogue: Catalogue): void {
    const held = this.#held.get(copy.provider);
    const catalogues = held?.copy === copy ? held.catalogues : new Set<Catalogue>();
    this.#held.set(copy.provider, { copy, catalogues: catalogues.add(catalogue) });
  }

  #load(key: string, { path, provider, version }: Copy, level: UserLevel): Catalogue {
    const file = IndexFile.open(path, (error) => this.#of(provider)?.giveUp(version, error));
    const catalogue = new Catalogue(file, level);
    this.#opened.set(key, { catalogue: new WeakRef(catalogue), file: new WeakRef(file) });
    return catalogue;
  }

  async #lookAt(copies: ProviderCopies): Promise<void> {
    await copies.look().catch((error: unknown) => this.#news.cannotList(copies, error));
    // In a folder that cannot be written to, a version has only the grace that every replaced one gets.
    await copies.keepCurrent().catch(() => undefined);
    this.#news.report(copies);
    if (this.#held.get(copies.id)?.copy !== copies.current) this.#held.delete(copies.id);
  }

  async #watch(): Promise<void> {
    const { signal } = this.#closing;
    while (await sleep(LOOK_EVERY_MS, true, { signal, ref: false }).catch(() => false)) {
      await this.look();
      for (const copies of this.providers) this.#refresher.attendTo(copies);
      // A copy that cannot be read is reported by its file, and again by any search that meets the fault.
      for (const copies of this.providers) await this.#warmUp(copies).catch(() => undefined);
    }
  }

  /** Readies a new version for its first search, at the level that most users will ask for. */
  async #warmUp({ current: copy, vocabulary }: ProviderCopies): Promise<void> {
    const { signal } = this.#closing;
    if (!copy || this.#warmed.has(copy) || signal.aborted) return;
    this.#warmed.add(copy);
    await inSlices(this.open(copy, copy.restricted ? 1 : 0).warmUp(vocabulary.gazetteer), signal);
  }
}
