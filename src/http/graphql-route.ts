import type { ApolloServer } from '@apollo/server';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { whenGone } from '../../tiles/when-gone.ts';
import { clientOf } from '../access/rate-limit.ts';
import type { Limits } from '../config/schema.ts';
import type { ApolloContext } from '../graphql/apollo.ts';
import { checkRequest } from '../graphql/check-request.ts';
import type { Context } from '../graphql/context.ts';
import { createRooms, OperationPace } from '../graphql/operation-pace.ts';
import { BufferedBody } from './buffered-body.ts';
import { failStream, type EventStreams } from './event-stream.ts';
import { sendExplorer } from './explorer.ts';

/** A longer body is left unparsed until its operation has the time and the memory for it. */
const SHORT_BODY_BYTES = 16 * 1024;
/** Roughly the heap that a byte of JSON takes once it is parsed. */
const PARSED_BYTES_PER_BYTE = 8;

export interface GraphQLRouteOptions {
  readonly apollo: ApolloServer<ApolloContext>;
  readonly streams: EventStreams;
  readonly limits: Limits;
  readonly contextFor: (request: FastifyRequest, pace: OperationPace) => Promise<Context>;
}

/** `/graphql`: the explorer for a browser, an event stream for a client that asks for one, and otherwise Apollo. */
export function addGraphQLRoute(
  app: FastifyInstance,
  { apollo, streams, limits, contextFor }: GraphQLRouteOptions,
): void {
  const rooms = createRooms();
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.addContentTypeParser<Buffer>('application/json', { parseAs: 'buffer' }, (request, body, done) => {
    if (body.length > SHORT_BODY_BYTES) done(null, body);
    else void parseJson(request, body.toString(), done);
  });

  async function parseLongBody(request: FastifyRequest, body: Buffer, pace: OperationPace): Promise<unknown> {
    pace.hold(body.length * PARSED_BYTES_PER_BYTE);
    await pace.later(() => undefined);
    return new Promise((resolve, reject) => {
      void parseJson(request, body.toString(), (error, parsed) => (error ? reject(error) : resolve(parsed)));
    });
  }

  async function answer(request: FastifyRequest, reply: FastifyReply, pace: OperationPace): Promise<unknown> {
    // Outside Apollo, so that a bad token is a 401 on both paths.
    const context = await contextFor(request, pace);
    if (Buffer.isBuffer(request.body)) request.body = await parseLongBody(request, request.body, pace);
    const parameters = request.method === 'POST' ? request.body : request.query;
    await pace.run(() => checkRequest(parameters, limits));
    void reply.header('cache-control', 'no-store');
    if (wantsStream(request.headers.accept ?? '', parameters)) return streams.serve(request, reply, context);

    const longReply: Buffer[] = [];
    const handler = fastifyApolloHandler(apollo, {
      context: () => Promise.resolve({ longReply, ...context }),
    });
    const shortReply: unknown = await handler.call(app, request, reply);
    return longReply.length > 0 ? new BufferedBody(longReply) : shortReply;
  }

  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    async handler(request, reply) {
      const { accept = '' } = request.headers;
      if (request.method !== 'POST' && accept.includes('text/html')) return sendExplorer(request, reply);

      const signal = whenGone(reply);
      if (signal.aborted) return reply.hijack();
      const pace = new OperationPace({ client: clientOf(request.ip), signal }, rooms);
      try {
        return await pace.govern(() => answer(request, reply, pace));
      } catch (error) {
        if (reply.raw.destroyed) return reply.hijack();
        if (!reply.raw.headersSent) throw error;
        failStream(reply, error);
        return undefined;
      }
    },
  });
}

/** Some clients accept both JSON and events for every operation. */
function wantsStream(accept: string, parameters: unknown): boolean {
  if (!accept.includes('text/event-stream')) return false;
  return !accept.includes('json') || JSON.stringify(parameters ?? '').includes('searchProgress');
}
