import { randomUUID } from 'node:crypto';
import compress from '@fastify/compress';
import cors from '@fastify/cors';
import Fastify, {
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyRequest,
} from 'fastify';
import { mapRoutes } from '../../tiles/map-routes.ts';
import { clientOf, RateLimit } from '../access/rate-limit.ts';
import type { VerifyToken } from '../access/verify-token.ts';
import type { Settings } from '../config/schema.ts';
import { startApollo } from '../graphql/apollo.ts';
import type { Backend, Context } from '../graphql/context.ts';
import { DetailLoader } from '../graphql/detail-loader.ts';
import type { OperationPace } from '../graphql/operation-pace.ts';
import { createSchema } from '../graphql/schema.ts';
import { Validator } from '../graphql/validator.ts';
import type { ProviderCopies } from '../harvest/provider-copies.ts';
import { sessionMaps } from '../maps/session-maps.ts';
import type { Services } from '../search/call/services.ts';
import { Connections } from './connections.ts';
import { handleError, sendError, TooManyRequests } from './errors.ts';
import { EventStreams } from './event-stream.ts';
import { addExportRoute } from './export-route.ts';
import { addFigureRoute } from './figure-route.ts';
import { addGraphQLRoute } from './graphql-route.ts';
import { addOperationRoutes } from './health-routes.ts';
import { addPortalRoutes } from './portal.ts';
import { visitorOf } from './visitor.ts';

export interface AppOptions {
  readonly settings: Settings;
  readonly backend: Backend;
  readonly harvested: readonly ProviderCopies[];
  readonly services: Services;
  readonly verifyToken: VerifyToken | undefined;
  readonly isDraining: () => boolean;
}

/** Every route of the gateway, wired in one place. */
export async function createApp({
  settings,
  backend,
  harvested,
  services,
  verifyToken,
  isDraining,
}: AppOptions): Promise<FastifyInstance> {
  const { limits } = settings;
  const { store, metrics, log } = services;
  const app = createServer(settings, services);
  new Connections().watch(app);
  const baseUrlOf = (request: FastifyRequest): string =>
    settings.publicUrl ?? `${request.protocol}://${request.host}`;

  const schema = createSchema();
  const validator = new Validator(schema);
  app.addHook('onClose', () => validator.close());
  const apollo = await startApollo(schema, validator, store, log);
  app.addHook('onClose', () => apollo.stop());
  const streams = new EventStreams(schema, validator, limits);
  metrics.watch('lychgate_open_subscriptions', 'Event streams that are open.', [], (gauge) =>
    gauge.set(streams.open),
  );
  const contextFor = async (request: FastifyRequest, pace: OperationPace): Promise<Context> => ({
    visitor: await visitorOf(request, verifyToken, settings.forwardVisitor),
    clientAddress: request.ip,
    baseUrl: baseUrlOf(request),
    details: new DetailLoader(backend.lookups, pace),
    signal: pace.asker.signal,
    pace,
    log: request.log,
    ...backend,
  });

  await app.register(async (api) => {
    observe(api, services);
    const rate = new RateLimit(limits.requestsPerMinute);
    const origin = settings.corsOrigins.includes('*') ? '*' : settings.corsOrigins;
    await api.register(cors, {
      origin,
      maxAge: 86_400,
      exposedHeaders: ['retry-after', 'x-request-id', 'lychgate-notice', 'lychgate-figure-note'],
    });
    await api.register(compress, { encodings: ['gzip'], threshold: 8192, globalDecompression: false });
    api.addHook('onRequest', (request, _, done) => {
      const wait = rate.spend(request.ip);
      done(wait > 0 ? new TooManyRequests(`Too many requests. Try again in ${wait} s.`, wait) : undefined);
    });
    addGraphQLRoute(api, { apollo, streams, limits, contextFor });
    addExportRoute(api, backend);
    addFigureRoute(api, backend);
  });

  // Maps are counted and not observed: one is dozens of tiles, and a log line costs as much as a cached tile.
  const mapRate = new RateLimit(limits.mapRequestsPerMinute);
  await app.register(mapRoutes, {
    source: sessionMaps(backend),
    publicUrl: baseUrlOf,
    title: settings.title,
    limits: {
      ...(limits.mapSize && { maxSize: limits.mapSize }),
      ...(limits.mapLayers && { maxLayers: limits.mapLayers }),
    },
    clientOf: ({ ip }) => clientOf(ip),
    admit(request) {
      metrics.mapRequests.inc();
      return mapRate.spend(request.ip);
    },
  });

  await app.register((site, _, done) => {
    observe(site, services);
    addPortalRoutes(site, settings);
    addOperationRoutes(site, { store, sources: backend.engine.sources, harvested, metrics, isDraining });
    done();
  });
  return app;
}

function createServer(settings: Settings, { log }: Services): FastifyInstance {
  const loggerInstance: FastifyBaseLogger = log;
  const app = Fastify({
    loggerInstance,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: ({ headers }) =>
      /^[\w.-]{1,64}$/.exec(String(headers['x-request-id'] ?? ''))?.[0] ?? randomUUID(),
    bodyLimit: settings.limits.bodyBytes,
    trustProxy: settings.trustedProxies.length > 0 && settings.trustedProxies,
    requestTimeout: 30_000,
    return503OnClosing: false,
  });
  app.setErrorHandler(handleError);
  app.setNotFoundHandler((_, reply) =>
    sendError(reply, 404, 'NOT_FOUND', 'There is nothing here. The API is at /graphql.'),
  );
  return app;
}

/** Gives each request in a scope its id, a line in the log and a place in the metrics. */
function observe(scope: FastifyInstance, { metrics }: Services): void {
  scope.addHook('onRequest', (request, reply, done) => {
    void reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    done();
  });
  scope.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    // The route and not the address, since a session's id is all that guards it.
    const route = request.routeOptions.url ?? 'unknown';
    metrics.httpSeconds.observe({ route, status }, elapsedTime / 1000);
    request.log.info({ method: request.method, route, status, ms: Math.round(elapsedTime) }, 'request');
    done();
  });
}
