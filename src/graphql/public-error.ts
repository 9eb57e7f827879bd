import type { FastifyBaseLogger } from 'fastify';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { InputError } from '../../core/input-error.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { KeySetUnavailable } from '../access/key-set-unavailable.ts';
import { StoreUnavailable } from '../store/store.ts';

export interface PublicError {
  readonly message: string;
  readonly code: string;
}

/** What a client may be told of an error. One that was not meant for clients is logged, and told of only as such. */
export function publicError(error: unknown, log: FastifyBaseLogger): PublicError {
  if (error instanceof InputError) return { message: error.message, code: error.code };
  if (error instanceof ProviderError) return { message: error.message, code: 'PROVIDER_FAILED' };
  if (error instanceof StoreUnavailable) return { message: error.message, code: 'STORE_UNAVAILABLE' };
  if (error instanceof KeySetUnavailable) return { message: error.message, code: 'KEY_SET_UNAVAILABLE' };
  log.error({ err: error }, 'unexpected error');
  return { message: 'Something went wrong in the gateway.', code: 'INTERNAL_SERVER_ERROR' };
}

/** The same for an error met while running an operation. What GraphQL says of the document itself is left as it is. */
export function publicGraphQLError(error: GraphQLError, log: FastifyBaseLogger): GraphQLFormattedError {
  let cause: Error = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (cause instanceof GraphQLError) return error.toJSON();
  const { message, code } = publicError(cause, log);
  return { ...error.toJSON(), message, extensions: { code } };
}
