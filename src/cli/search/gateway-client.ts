import { z } from 'zod';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { printableLine } from '../../../core/text/printable.ts';

/** The gateway could not be reached, or could not answer. It is no mistake of the user's. */
export class GatewayFailure extends Error {
  override readonly name = 'GatewayFailure';
}

const envelope = z.object({
  data: z.unknown().optional(),
  errors: z
    .array(z.object({ message: z.string(), extensions: z.object({ code: z.string() }).optional() }))
    .optional(),
});

/** Codes for what is wrong with the request, as against the gateway or a provider. */
const MISTAKE = /^(BAD_|UNKNOWN_|EMPTY_QUERY|LIMIT_EXCEEDED|UNAUTHENTICATED)/;

/** Calls a gateway's public API, as any other client would. */
export class GatewayClient {
  readonly #endpoint: string;
  readonly #token: string | undefined;

  /** `address` is the site's, with or without /graphql. */
  constructor(address: string, token: string | undefined) {
    this.#endpoint = `${address.replace(/(\/graphql)?\/*$/, '')}/graphql`;
    this.#token = token;
  }

  /** @throws InputError for a mistake in the request, and GatewayFailure for anything else. */
  async ask<T>(query: string, variables: object, shape: z.ZodType<T>): Promise<T> {
    const response = await reach(this.#endpoint, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      },
      body: JSON.stringify({ query, variables }),
    });
    const data = shape.safeParse(await dataOf(response));
    if (data.success) return data.data;
    throw new GatewayFailure(
      `${this.#endpoint} did not answer as a Lychgate gateway does. Check the address.`,
    );
  }

  /** Fetches a map or an export. Its address is signed where it has to be, so the token is not sent. */
  async download(url: string): Promise<Response> {
    const response = await reach(url);
    if (response.ok) return response;
    await dataOf(response);
    throw new GatewayFailure(`The gateway refused a download, with status ${response.status}.`);
  }
}

async function reach(url: string, request?: RequestInit): Promise<Response> {
  return fetch(url, request).catch((error: unknown) => {
    const reason = messageOf(error instanceof Error ? (error.cause ?? error) : error);
    throw new GatewayFailure(`The gateway at ${new URL(url).origin} cannot be reached (${reason}).`);
  });
}

async function dataOf(response: Response): Promise<unknown> {
  const reply = envelope.safeParse(await response.json().catch(() => undefined)).data;
  const [error] = reply?.errors ?? [];
  if (!error) return reply?.data;
  const code = error.extensions?.code ?? '';
  if (!MISTAKE.test(code)) throw new GatewayFailure(error.message);
  throw new InputError(code === 'LIMIT_EXCEEDED' ? code : 'BAD_ARGUMENT', printableLine(error.message));
}

/** A session's part of a reply. */
export function sessionOf<T>({ session }: { readonly session: T | null }): T {
  if (session) return session;
  throw new GatewayFailure('The search expired before it was finished with. Search again.');
}
