import type { ApolloServer } from '@apollo/server';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { checkRequest } from '../graphql/check-request.ts';
import type { Context } from '../graphql/context.ts';
import type { Limits } from '../config/schema.ts';
import type { EventStreams } from './event-stream.ts';
import { sendExplorer } from './explorer.ts';

export interface GraphQLRouteOptions {
  readonly apollo: ApolloServer<Context>;
  readonly streams: EventStreams;
  readonly limits: Limits;
  readonly contextFor: (request: FastifyRequest) => Promise<Context>;
}

/** `/graphql`: the explorer for a browser, an event stream for a client that asks for one, and otherwise Apollo. */
export function addGraphQLRoute(
  app: FastifyInstance,
  { apollo, streams, limits, contextFor }: GraphQLRouteOptions,
): void {
  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    async handler(request, reply) {
      const { accept = '' } = request.headers;
      if (request.method !== 'POST' && accept.includes('text/html')) return sendExplorer(request, reply);

      const parameters = request.method === 'POST' ? request.body : request.query;
      checkRequest(parameters, limits);
      // Outside Apollo, so that a bad token is a 401 on both paths.
      const context = await contextFor(request);
      void reply.header('cache-control', 'no-store');
      if (wantsStream(accept, parameters)) return streams.serve(request, reply, context);
      return fastifyApolloHandler(apollo, { context: () => Promise.resolve(context) }).call(
        app,
        request,
        reply,
      );
    },
  });
}

/** Some clients accept both JSON and events for every operation. */
function wantsStream(accept: string, parameters: unknown): boolean {
  if (!accept.includes('text/event-stream')) return false;
  return !accept.includes('json') || JSON.stringify(parameters ?? '').includes('searchProgress');
}
