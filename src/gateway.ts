// A gateway with one configuration for its whole life, as the library, `demo` and `search` use it.
// `lychgate serve` uses reloading-gateway.ts, which is made of the same parts.
import type { FastifyInstance } from 'fastify';
import type { DestinationStream, Logger } from 'pino';
import type { Config } from './config/resolve-config.ts';
import { openGeneration } from './generation.ts';
import { createLogger } from './logger.ts';
import { Metrics } from './metrics.ts';
import { openStore } from './store/open-store.ts';
import type { RedisTimeLimits } from './store/redis-store.ts';
import type { Store } from './store/store.ts';

const SWEEP_MS = 50;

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
  /** False to leave scheduled harvests to other instances. A `file` provider is read all the same. */
  readonly refreshesCopies?: boolean;
  /** @internal Lets a test decide when Redis counts as slow. It is left out of the published types. */
  readonly redisTimeLimits?: RedisTimeLimits;
}

export async function createGateway(config: Config, options: GatewayOptions = {}): Promise<Gateway> {
  const log = createLogger(config.settings, options.logStream);
  const store = await openConfiguredStore(config, log, options);
  let closed: Promise<void> | undefined;
  const surroundings = { store, log, metrics: new Metrics(), isDraining: () => closed !== undefined };
  const { refreshesCopies } = options;
  const generation = await openGeneration(config, { ...surroundings, refreshesCopies }).catch(
    async (error: unknown) => {
      await store.close();
      throw error;
    },
  );
  const { app } = generation;

  const close = async (): Promise<void> => {
    await drain(app, config.settings.drainSeconds);
    await generation.close();
    await store.close();
    log.flush();
  };

  return {
    app,
    listen: ({ port = 4000, host = '127.0.0.1' } = {}) => app.listen({ port, host }),
    close: () => (closed ??= close()),
  };
}

/** @internal */
export function openConfiguredStore(config: Config, log: Logger, options: GatewayOptions): Promise<Store> {
  const { redis, redisPrefix, cache } = config.settings;
  const access = { prefix: redisPrefix, ca: config.redisCa };
  return openStore(redis, cache.memoryMb * 2 ** 20, log, options.redisTimeLimits, access);
}

/** @internal Closes a server's port, and gives the requests under way some time to finish. */
export async function drain(app: FastifyInstance, seconds: number): Promise<void> {
  const cutOff = setTimeout(() => app.server.closeAllConnections(), seconds * 1000);
  // A kept-alive connection would otherwise stay open after its last reply.
  const sweep = setInterval(() => app.server.closeIdleConnections(), SWEEP_MS);
  await app.close();
  clearInterval(sweep);
  clearTimeout(cutOff);
}
