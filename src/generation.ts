// Builds all that a gateway makes from one configuration: its providers, its caches and its routes. A reload makes a
// new generation and closes the old one, so nothing that is built here outlives the settings that it was built under.
import { setMaxListeners } from 'node:events';
import type { FastifyInstance } from 'fastify';
import { SignedAddresses } from './access/signed-addresses.ts';
import { closeProviders, type Config } from './config/resolve-config.ts';
import { Copies } from './harvest/copies.ts';
import { createApp } from './http/create-app.ts';
import { Merger } from './merge/merger.ts';
import type { Services } from './search/call/services.ts';
import { Source } from './search/call/source.ts';
import { Engine } from './search/engine.ts';
import { Lookups } from './search/lookups.ts';

export interface Generation {
  readonly app: FastifyInstance;
  /** Stops its fetches and lets go of all that it made. Call it once its requests have ended. */
  close(): Promise<void>;
}

/** What a generation is lent, and does not close. */
export interface Surroundings extends Omit<Services, 'closing'> {
  readonly isDraining: () => boolean;
  /** See `GatewayOptions`. */
  readonly refreshesCopies?: boolean;
}

export async function openGeneration(
  config: Config,
  { isDraining, refreshesCopies, ...lent }: Surroundings,
): Promise<Generation> {
  const { settings, vocabulary, providers, baseDir } = config;
  const { auth, cache, limits } = settings;
  const tokens =
    auth && (await (await import('./access/verify-token.ts')).openTokens(auth, baseDir, lent.log));

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const services = { ...lent, closing: closing.signal };

  const copies: Copies = await Copies.open(config, lent.log, {
    onSchedule: refreshesCopies,
    // No provider is harvested until the copies are open, and by then there is an engine.
    takeSlot: (provider, signal) => engine.source(provider).guard.takeSlot(signal),
  });
  const sources = providers.map((provider) => new Source(provider, vocabulary, copies, services));
  const engine = new Engine(sources, cache, services);
  const lookups = new Lookups(services, cache.freshSeconds * 1000);
  const merger = new Merger(cache.memoryMb * 2 ** 20);
  const backend = { engine, lookups, merger, vocabulary, limits, addresses: new SignedAddresses(auth) };
  const harvested = copies.providers;
  const app = await createApp({
    harvested,
    settings,
    backend,
    services,
    verifyToken: tokens?.verify,
    isDraining,
  }).catch(async (error: unknown) => {
    await copies.close();
    throw error;
  });

  return {
    app,
    async close() {
      await app.close();
      closing.abort();
      // Once the fetches have stopped their leases are free, and another instance can carry on at once.
      await engine.close();
      merger.clear();
      await Promise.all([copies.close(), closeProviders(providers), tokens?.close()]);
    },
  };
}
