import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../core/input-error.ts';

const streamRequest = z.object({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: z.record(z.string(), z.unknown()).nullish(),
});

const queryString = z.looseObject({ variables: z.string().optional() });

export type StreamRequest = z.infer<typeof streamRequest>;

/** The operation that an event stream is to run: from the body of a POST, or the address of a GET. */
export function readStreamRequest({ method, body, query }: FastifyRequest): StreamRequest {
  try {
    if (method === 'POST') return streamRequest.parse(body);
    const { variables, ...rest } = queryString.parse(query);
    return streamRequest.parse({ ...rest, variables: variables ? (JSON.parse(variables) as unknown) : null });
  } catch (cause) {
    throw new InputError(
      'BAD_ARGUMENT',
      'An event stream needs `query` as text, and any `variables` as a JSON object. Send a POST as application/json.',
      { cause },
    );
  }
}
