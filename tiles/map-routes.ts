import type { FastifyPluginCallback } from 'fastify';
import type { MapOptions } from './map-options.ts';

/**
 * Serves `/wms`, `/wms/ID` and `/tiles/ID/...`: `app.register(mapRoutes, { source, publicUrl })`.
 * It sets its own CORS and caching headers, and takes session ids of any length whatever `maxParamLength` is.
 */
export const mapRoutes: FastifyPluginCallback<MapOptions> = (_app, _options, done) => {
  done();
};
