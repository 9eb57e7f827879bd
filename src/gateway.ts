import { setMaxListeners } from 'node:events';
import type { FastifyInstance } from 'fastify';
import type { DestinationStream } from 'pino';
import { SignedAddresses } from './access/signed-addresses.ts';
import type { Config } from './config/resolve-config.ts';
import { createApp } from './http/create-app.ts';
import { createLogger } from './logger.ts';
import { Merger } from './merge/merger.ts';
import { Metrics } from './metrics.ts';
import { Engine } from './search/engine.ts';
import { Lookups } from './search/lookups.ts';
import { Source } from './search/call/source.ts';
import { openStore } from './store/open-store.ts';
import type { RedisTimeLimits } from './store/redis-store.ts';

export interface Gateway {
  /** The HTTP server, for adding routes of your own before it listens, or for `inject`. */
  readonly app: FastifyInstance;
  /** Starts serving, and gives the address. Port 0 takes any free one. */
  listen(options?: { readonly port?: number; readonly host?: string }): Promise<string>;
  /** Stops taking requests, gives those under way `drainSeconds` to finish, and lets go of everything. */
  close(): Promise<void>;
}

export interface GatewayOptions {
  /** Where log lines go. By default, standard error. */
  readonly logStream?: DestinationStream;
  /** @internal Lets a test decide when Redis counts as slow. It is left out of the published types. */
  readonly redisTimeLimits?: RedisTimeLimits;
}

export async function createGateway(config: Config, options: GatewayOptions = {}): Promise<Gateway> {
  const { settings, vocabulary, providers } = config;
  const { auth, cache, limits } = settings;
  const verifyToken =
    auth && (await (await import('./access/verify-token.ts')).tokenVerifier(auth, config.baseDir));

  const log = createLogger(settings, options.logStream);
  const store = await openStore(settings.redis, cache.memoryMb * 2 ** 20, log, options.redisTimeLimits);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const services = { store, log, metrics: new Metrics(), closing: closing.signal };

  const sources = providers.map((provider) => new Source(provider, vocabulary, services));
  const engine = new Engine(sources, cache, services);
  const lookups = new Lookups(services, cache.freshSeconds * 1000);
  const merger = new Merger(cache.memoryMb * 2 ** 20);
  const backend = { engine, lookups, merger, vocabulary, limits, addresses: new SignedAddresses(auth) };

  let closed: Promise<void> | undefined;
  const app = await createApp({
    settings,
    backend,
    services,
    verifyToken,
    isDraining: () => closed !== undefined,
  });

  const close = async (): Promise<void> => {
    const cutOff = setTimeout(() => app.server.closeAllConnections(), settings.drainSeconds * 1000);
    // A kept-alive connection would otherwise stay open after its last reply.
    const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
    await app.close();
    clearInterval(sweep);
    clearTimeout(cutOff);
    closing.abort();
    // Once the fetches have stopped their leases are free, and another instance can carry on at once.
    await engine.idle();
    await Promise.allSettled(sources.map(async ({ provider }) => provider.close?.()));
    await store.close();
    log.flush();
  };

  return {
    app,
    listen: ({ port = 4000, host = '127.0.0.1' } = {}) => app.listen({ port, host }),
    close: () => (closed ??= close()),
  };
}
