import type { FastifyReply, FastifyRequest } from 'fastify';
import { InputError } from '../../core/input-error.ts';
import { publicError } from '../graphql/public-error.ts';

export class TooManyRequests extends Error {
  override readonly name = 'TooManyRequests';
  readonly retryAfter: number;

  constructor(message: string, retryAfter: number) {
    super(message);
    this.retryAfter = retryAfter;
  }
}

const STATUSES: Readonly<Record<string, number>> = {
  UNAUTHENTICATED: 401,
  SESSION_EXPIRED: 404,
  PROVIDER_FAILED: 502,
  STORE_UNAVAILABLE: 503,
  KEY_SET_UNAVAILABLE: 503,
  INTERNAL_SERVER_ERROR: 500,
};

/** Every refusal outside the map has the shape of a GraphQL error, so that a client needs one way to read them. */
export function sendError(reply: FastifyReply, status: number, code: string, message: string): FastifyReply {
  return reply
    .code(status)
    .header('cache-control', 'no-store')
    .type('application/json')
    .send({ errors: [{ message, extensions: { code } }] });
}

export function handleError(error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (error instanceof TooManyRequests) {
    return sendError(reply.header('retry-after', error.retryAfter), 429, 'RATE_LIMITED', error.message);
  }
  // Fastify's own refusals: a body that is too large, of the wrong type or not JSON.
  if (
    !(error instanceof InputError) &&
    error instanceof Error &&
    'statusCode' in error &&
    Number(error.statusCode) < 500
  ) {
    return error.statusCode === 413
      ? sendError(
          reply,
          413,
          'LIMIT_EXCEEDED',
          `The request is larger than the limit of ${request.routeOptions.bodyLimit} bytes.`,
        )
      : sendError(reply, Number(error.statusCode), 'BAD_REQUEST', error.message);
  }
  const { message, code } = publicError(error, request.log);
  if (code === 'UNAUTHENTICATED') void reply.header('www-authenticate', 'Bearer');
  return sendError(reply, STATUSES[code] ?? 400, code, message);
}
