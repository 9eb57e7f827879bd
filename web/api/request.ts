/** A GraphQL document that knows the types of its reply and its variables. */
export interface Operation<Data, Variables> {
  readonly text: string;
  /** Never set: it only carries the types. */
  readonly types?: (variables: Variables) => Data;
}

interface Reply<Data> {
  readonly data?: Data | null;
  readonly errors?: readonly { readonly message: string; readonly extensions?: { readonly code?: string } }[];
}

/** Its message is fit to show. `code` is the API's, and is missing when no answer came. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(message);
    this.code = code;
  }
}

/** Relative, like every address here, so that the portal works under any path. */
export const ENDPOINT = 'graphql';

/** @throws ApiError if the reply has any error, so that part of an answer is never shown as the whole. */
export async function request<Data, Variables>(
  { text }: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  signal?: AbortSignal,
): Promise<Data> {
  const reply = await fetch(ENDPOINT, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: text, variables }),
    signal,
  })
    .then((response): Promise<Reply<Data>> => response.json())
    .catch((): Reply<Data> => ({}));
  return dataOf(reply);
}

function dataOf<Data>({ data, errors: [error] = [] }: Reply<Data>): Data {
  if (error) throw new ApiError(error.message, error.extensions?.code);
  if (!data) throw new ApiError('The service could not be reached. Check your connection, and try again.');
  return data;
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
