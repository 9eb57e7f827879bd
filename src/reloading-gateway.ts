// The gateway that `lychgate serve` runs, which can take a new configuration without closing its port.
// A reload builds a whole new generation beside the old one, sends new requests to it, and closes the old one when
// its last request has ended. Only the port, the metrics and the store pass from one to the next.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { ostn15InUse, useOstn15 } from '../core/geo/crs.ts';
import { InputError } from '../core/input-error.ts';
import { canShareStore, changedSettings, mayRestrict } from './compare-configs.ts';
import { closeProviders, type Config } from './config/resolve-config.ts';
import { FrontServer } from './front-server.ts';
import { drain, openConfiguredStore, type GatewayOptions } from './gateway.ts';
import { openGeneration, type Generation } from './generation.ts';
import { createLogger } from './logger.ts';
import { Metrics } from './metrics.ts';
import type { Store } from './store/store.ts';

/** How often a replaced generation is looked at, to see whether its requests have ended. */
const POLL_MS = 50;

/** A generation, with what it was made from. */
interface Running {
  readonly config: Config;
  readonly generation: Generation;
  readonly log: Logger;
  readonly store: Store;
  /** The store has a logger of its own, because it may outlive the generation that opened it. */
  readonly storeLog: Logger;
}

/** What every generation of one gateway has in common. */
interface Lasting {
  readonly load: () => Promise<Config>;
  readonly options: GatewayOptions;
  readonly metrics: Metrics;
  readonly draining: AbortController;
}

export class ReloadingGateway {
  readonly #lasting: Lasting;
  readonly #front: FrontServer;
  #current: Running;
  /** Generations that have been replaced, each with a promise that it will close. */
  readonly #retiring = new Map<Running, Promise<void>>();
  /** Those of them whose requests must end by a certain time, because access has changed since. */
  readonly #cutOffAt = new WeakMap<Running, number>();
  #lastReload = Promise.resolve();
  #closed: Promise<void> | undefined;

  private constructor(lasting: Lasting, first: Running) {
    this.#lasting = lasting;
    this.#current = first;
    this.#front = new FrontServer(() => this.#current.generation.app);
  }

  /** `load` reads the configuration, now and at each reload. */
  static async open(load: () => Promise<Config>, options: GatewayOptions = {}): Promise<ReloadingGateway> {
    const lasting = { load, options, metrics: new Metrics(), draining: new AbortController() };
    return new ReloadingGateway(lasting, await start(lasting));
  }

  async listen({ port, host }: { readonly port: number; readonly host: string }): Promise<string> {
    const address = await this.#front.listener.listen({ port, host });
    this.#current.log.info(`Server listening at ${address}`);
    return address;
  }

  /** Applies the configuration as it now stands or, if it is bad, keeps the old one. The log says which. */
  reload(): Promise<void> {
    this.#lastReload = this.#lastReload.then(() => this.#reload());
    return this.#lastReload;
  }

  /** Stops taking requests, gives those under way `drainSeconds` to finish, and lets go of everything. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #reload(): Promise<void> {
    if (this.#lasting.draining.signal.aborted) return;
    const old = this.#current;
    // Loading a configuration puts its OSTN15 grid to use for the whole process, and never takes one out of use.
    const oldGrid = ostn15InUse();
    try {
      this.#current = await start(this.#lasting, old);
    } catch (error) {
      useOstn15(oldGrid);
      const why = error instanceof InputError ? { reason: error.message } : { err: error };
      old.log.error(why, 'configuration not reloaded: keeping the old one');
      return;
    }
    if (ostn15InUse() === oldGrid) useOstn15(undefined);

    const { config, log, store, storeLog } = this.#current;
    storeLog.level = log.level;
    this.#retiring.set(old, this.#retire(old));
    this.#limitOldRequests();
    log.info(
      { changed: changedSettings(old.config, config), storeKept: store === old.store },
      'configuration reloaded',
    );
  }

  /** A request may take as long as it needs, unless it could be showing what the new configuration restricts. */
  #limitOldRequests(): void {
    const { config } = this.#current;
    for (const old of this.#retiring.keys()) {
      if (this.#cutOffAt.has(old) || !mayRestrict(old.config, config)) continue;
      this.#cutOffAt.set(old, Date.now() + config.settings.drainSeconds * 1000);
    }
  }

  async #retire(old: Running): Promise<void> {
    await this.#requestsEnded(old);
    await old.generation.close().catch((error: unknown) => old.log.error({ err: error }, 'closing failed'));
    const others = [this.#current, ...this.#retiring.keys()].filter((each) => each !== old);
    this.#retiring.delete(old);
    if (!others.some(({ store }) => store === old.store)) await old.store.close();
  }

  async #requestsEnded(old: Running): Promise<void> {
    while (true) {
      const connections = this.#front.connectionsTo(old.generation.app);
      if (connections.length === 0) return;
      if (Date.now() >= (this.#cutOffAt.get(old) ?? Infinity)) {
        this.#current.log.warn({ connections: connections.length }, 'cut off requests from before a reload');
        for (const socket of connections) socket.destroy();
        return;
      }
      await sleep(POLL_MS);
    }
  }

  async #close(): Promise<void> {
    this.#lasting.draining.abort();
    await drain(this.#front.listener, this.#current.config.settings.drainSeconds);
    await this.#lastReload;
    for (const old of this.#retiring.keys()) this.#cutOffAt.set(old, 0);
    await Promise.all(this.#retiring.values());
    const { generation, store, log } = this.#current;
    await generation.close();
    await store.close();
    log.flush();
  }
}

/** Loads the configuration and makes a generation that is ready for requests. If it fails, it leaves nothing open. */
async function start({ load, options, metrics, draining }: Lasting, previous?: Running): Promise<Running> {
  const config = await load();
  const log = createLogger(config.settings, options.logStream);
  const kept = previous && canShareStore(previous.config, config) ? previous : undefined;
  const storeLog = kept?.storeLog ?? createLogger(config.settings, options.logStream);
  let store = kept?.store;
  try {
    store ??= await openConfiguredStore(config, storeLog, options);
    const isDraining = (): boolean => draining.signal.aborted;
    const generation = await openGeneration(config, { store, log, metrics, isDraining });
    await generation.app.ready();
    return { config, generation, log, store, storeLog };
  } catch (error) {
    await closeProviders(config.providers);
    if (!kept) await store?.close();
    throw error;
  }
}
