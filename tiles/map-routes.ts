// The way into the map server. wms/ and xyz/ read an address into a MapRequest, map-service.ts draws it or
// finds it in the cache, and send-map.ts replies.
import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { MapOptions } from './map-options.ts';
import type { MapRequest } from './map-request.ts';
import { MapService } from './map-service.ts';
import { Parameters } from './parameters.ts';
import { sendMap } from './send-map.ts';
import { ServiceException } from './service-exception.ts';
import { sendException } from './wms/send-exception.ts';
import { serveWms } from './wms/serve-wms.ts';
import { serveTiles } from './xyz/serve-tiles.ts';

interface Route {
  Params: { '*'?: string };
  Querystring: Record<string, string | string[]>;
}

/** Answers a request, or gives back the map that it asks for. `path` is what follows the route's own. */
type Serve = (
  reply: FastifyReply,
  service: MapService,
  path: string,
  parameters: Parameters,
) => MapRequest | Promise<void>;

/** Roughly the heap that one parsed request takes, besides its address. */
const REQUEST_BYTES = 500;

/** Reading an address is much of the work of serving a cached tile, so the latest readings are kept. */
const REMEMBERED_ADDRESSES = {
  maxSize: 2 ** 21,
  sizeCalculation: (_: MapRequest, url: string) => url.length + REQUEST_BYTES,
};

/**
 * Serves `/wms`, `/wms/ID` and `/tiles/ID/...`: `app.register(mapRoutes, { source, publicUrl })`.
 * It sets its own CORS and caching headers, and takes session ids of any length whatever `maxParamLength` is.
 */
export const mapRoutes: FastifyPluginCallback<MapOptions> = (app, options, done) => {
  const service = new MapService(options);
  const known = new LRUCache<string, MapRequest>(REMEMBERED_ADDRESSES);

  const answer = async (request: FastifyRequest<Route>, reply: FastifyReply, serve: Serve): Promise<void> => {
    const wait = Math.ceil(options.admit?.(request) ?? 0);
    if (wait > 0) {
      throw new ServiceException('TooManyRequests', `Too many map requests. Try again in ${wait} s.`, {
        retryAfter: wait,
      });
    }
    const remembered = known.get(request.url);
    const asked =
      remembered ?? serve(reply, service, request.params['*'] ?? '', new Parameters(request.query));
    if (asked instanceof Promise) await asked;
    else {
      if (!remembered) known.set(request.url, asked);
      await sendMap(reply, service, asked);
    }
  };

  // Not async, as Fastify would then watch each reply's stream, a cost that shows in a cached tile.
  const handler = (serve: Serve) => (request: FastifyRequest<Route>, reply: FastifyReply) => {
    // Knowing a session's id is what lets one see its map, so any site may ask.
    reply.header('access-control-allow-origin', '*');
    answer(request, reply, serve).catch((error: unknown) =>
      sendException(reply, service, new Parameters(request.query), error),
    );
  };

  for (const [path, serve] of [
    ['/wms', serveWms],
    ['/wms/*', serveWms],
    ['/tiles/*', serveTiles],
  ] as const) {
    app.get<Route>(path, handler(serve));
    app.options(path, (_, reply) =>
      reply
        .code(204)
        .headers({
          'access-control-allow-origin': '*',
          'access-control-allow-methods': 'GET, HEAD',
          'access-control-allow-headers': '*, authorization',
          'access-control-max-age': 86_400,
        })
        .send(),
    );
  }
  app.addHook('onClose', () => service.close());
  done();
};
