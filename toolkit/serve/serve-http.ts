import { timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { finished } from 'node:stream';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { digest } from '../../core/digest.ts';
import { FairQueue } from '../../core/fair-queue.ts';
import { giveWay } from '../../core/steps.ts';
import { decodeText } from '../../core/text/decode.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { limitConnections } from './limit-connections.ts';
import type { ServeOptions } from './publication.ts';
import { UnreadReplies } from './unread-replies.ts';
import { whenClosed } from './when-closed.ts';

const MAX_BODY_BYTES = 1024 * 1024;
/** A request that is being answered holds its parsed body, and one that is waiting holds only its bytes. */
const QUEUE = {
  places: 48,
  placesPerClient: 24,
  waiting: { inAll: 512, perClient: 256, refusal: (): Error => new TooBusy() },
};

class TooBusy extends Error {
  override readonly message = 'The server has too many requests waiting. Try again shortly.';
  readonly statusCode = 429;
}

export interface HttpCall {
  readonly method: 'GET' | 'POST';
  /** The query string, with its names in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
  readonly headers: FastifyRequest['headers'];
  /** Decoded. Empty for a GET. */
  readonly body: string;
  /** 1 when the call bears the publication's credentials. */
  readonly level: UserLevel;
  /** The server's address as this client knows it, without a closing slash. */
  readonly baseUrl: string;
  /** Aborts when the client has gone. */
  readonly signal: AbortSignal;
}

export interface HttpAnswer {
  /** By default 200. */
  readonly status?: number;
  readonly contentType: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body: string | Uint8Array;
}

export interface HttpService {
  /** By path. Each takes both GET and POST. */
  readonly routes: Readonly<Record<string, (call: HttpCall) => HttpAnswer | Promise<HttpAnswer>>>;
  /** The protocol's own error, for a request that is too large or unauthorised (4xx), or that a route fails on (500). */
  refuse(status: number, reason: string, headers: HttpCall['headers']): HttpAnswer;
  /** Adds routes that need Fastify itself. */
  extend?(app: FastifyInstance): void | Promise<void>;
}

export interface HttpServer {
  /** The public address, or else the one listened on, without a closing slash. */
  readonly baseUrl: string;
  close(): Promise<void>;
}

/** What the toolkit's HTTP protocols share: a bounded raw body, user levels, errors and an address. */
export async function serveHttp(service: HttpService, options: ServeOptions): Promise<HttpServer> {
  const publicUrl = options.publicUrl?.replace(/\/+$/, '');
  const app = Fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: 30_000,
    forceCloseConnections: true,
    routerOptions: { caseSensitive: false, ignoreTrailingSlash: true },
  });
  limitConnections(app.server);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler<Error & { statusCode?: number }>((error, { headers, socket }, reply) => {
    const { statusCode: status = 500 } = error;
    if (status >= 500 && !socket.destroyed) console.error(error);
    const reason =
      status === 413
        ? `The request is larger than the limit of ${MAX_BODY_BYTES} bytes.`
        : status < 500
          ? error.message
          : 'The server failed to answer.';
    return send(reply, { ...service.refuse(status, reason, headers), status });
  });

  const queue = new FairQueue(QUEUE);
  const unread = new UnreadReplies();
  for (const [url, answer] of Object.entries(service.routes)) {
    app.route({
      url,
      method: ['GET', 'POST'],
      async handler(request, reply) {
        const { headers, body } = request;
        const level = userLevel(headers.authorization, options.credentials);
        if (level === undefined) {
          const refusal = service.refuse(401, 'The user name or password is wrong.', headers);
          return send(reply.header('www-authenticate', 'Basic realm="Lychgate"'), {
            ...refusal,
            status: 401,
          });
        }
        const query = new URLSearchParams(/\?(.*)/.exec(request.url)?.[1]);
        const signal = whenClosed(request.socket);
        const readCall = (): HttpCall => ({
          method: request.method === 'POST' ? 'POST' : 'GET',
          parameters: new Map([...query].map(([name, value]) => [name.toLowerCase(), value])),
          headers,
          body: body instanceof Uint8Array ? decodeText(body, { contentType: headers['content-type'] }) : '',
          level,
          baseUrl: publicUrl ?? `${request.protocol}://${request.host}`,
          signal,
        });
        const answered = await queue.run({ client: request.ip, signal }, async () => {
          await giveWay(signal);
          return answer(readCall());
        });
        signal.throwIfAborted();
        // As bytes, a reply that is waiting for its client lies outside the heap.
        const bytes = typeof answered.body === 'string' ? Buffer.from(answered.body) : answered.body;
        const forget = unread.add(request.socket, bytes.length);
        finished(reply.raw, { signal }, forget);
        return send(reply, { ...answered, body: bytes });
      },
    });
  }
  await service.extend?.(app);

  await app.listen({ host: options.host, port: options.port });
  const address = app.server.address();
  const port = typeof address === 'object' && address ? address.port : options.port;
  const host = isIPv6(options.host) ? `[${options.host}]` : options.host;
  return {
    baseUrl: publicUrl ?? `http://${host}:${port}`,
    close: () => app.close(),
  };
}

/** Whether a user name and password are the publication's, in a time that does not hint at how close they are. */
export function areCredentials(
  given: NonNullable<ServeOptions['credentials']>,
  credentials: ServeOptions['credentials'],
): boolean {
  // Digests are all of one length, so the time that the comparison takes gives nothing away.
  const bytesOf = ({ username, password }: typeof given): Buffer =>
    Buffer.from(digest(JSON.stringify([username, password])));
  return credentials !== undefined && timingSafeEqual(bytesOf(given), bytesOf(credentials));
}

/** Undefined for wrong credentials: treating them as none would pass off the public records as all there are. */
function userLevel(
  authorization: string | undefined,
  credentials: ServeOptions['credentials'],
): UserLevel | undefined {
  if (authorization === undefined || credentials === undefined) return 0;
  const pair = Buffer.from(/^basic\s+(\S+)/i.exec(authorization)?.[1] ?? '', 'base64').toString();
  const [username = '', ...password] = pair.split(':');
  return areCredentials({ username, password: password.join(':') }, credentials) ? 1 : undefined;
}

function send(reply: FastifyReply, { status = 200, contentType, headers, body }: HttpAnswer): FastifyReply {
  return reply
    .code(status)
    .headers({ 'content-type': contentType, 'x-content-type-options': 'nosniff', ...headers })
    .send(body);
}
