import type { z } from 'zod';
import { ProviderError } from '../../provider-error.ts';
import { mayMeanTooLarge, type HttpReply } from './http-client.ts';

/** A reply's JSON, if it has the expected shape. A maintenance page is a failure, never an empty answer. */
export function readJson<T>(reply: HttpReply, shape: z.ZodType<T>): T {
  const parsed = shape.safeParse(parseOrNot(reply.text()));
  if (parsed.success) return parsed.data;
  const fault =
    reply.status < 300 ? 'something other than the JSON expected' : `an error (HTTP ${reply.status})`;
  throw new ProviderError(`The provider answered with ${fault}.`, {
    cause: parsed.error,
    mayBeTooLarge: mayMeanTooLarge(reply.status),
  });
}

/** The parser's own error is dropped because it quotes the reply, which may echo a credential. */
function parseOrNot(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
