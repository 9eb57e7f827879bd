import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { MapOptions } from './map-options.ts';
import { MapService } from './map-service.ts';
import { Parameters } from './parameters.ts';
import { ServiceException } from './service-exception.ts';
import { sendException } from './wms/send-exception.ts';
import { serveWms } from './wms/serve-wms.ts';
import { serveTiles } from './xyz/serve-tiles.ts';

interface Route {
  Params: { '*'?: string };
  Querystring: Record<string, string | string[]>;
}

type Serve = (
  reply: FastifyReply,
  service: MapService,
  path: string,
  parameters: Parameters,
) => Promise<void>;

/**
 * Serves `/wms`, `/wms/ID` and `/tiles/ID/...`: `app.register(mapRoutes, { source, publicUrl })`.
 * It sets its own CORS and caching headers, and takes session ids of any length whatever `maxParamLength` is.
 */
export const mapRoutes: FastifyPluginCallback<MapOptions> = (app, options, done) => {
  const service = new MapService(options);

  const handler = (serve: Serve) => async (request: FastifyRequest<Route>, reply: FastifyReply) => {
    // Knowing a session's id is what lets one see its map, so any site may ask.
    reply.header('access-control-allow-origin', '*');
    const parameters = new Parameters(request.query);
    try {
      const wait = Math.ceil((await options.admit?.(request)) ?? 0);
      if (wait > 0) {
        throw new ServiceException('TooManyRequests', `Too many map requests. Try again in ${wait} s.`, {
          retryAfter: wait,
        });
      }
      await serve(reply, service, request.params['*'] ?? '', parameters);
    } catch (error) {
      await sendException(reply, service, parameters, error);
    }
    return reply;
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
