import { once } from 'node:events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  getOperationAST,
  GraphQLError,
  parse,
  validate,
  execute,
  OperationTypeNode,
  subscribe,
  type ExecutionResult,
  type GraphQLSchema,
} from 'graphql';
import { createHandler, type RequestParams } from 'graphql-sse';
import { InputError } from '../../core/input-error.ts';
import { clientOf } from '../access/rate-limit.ts';
import type { Limits } from '../config/schema.ts';
import { checkOperation } from '../graphql/check-operation.ts';
import type { Context } from '../graphql/context.ts';
import { publicGraphQLError } from '../graphql/public-error.ts';
import { TooManyRequests } from './errors.ts';

/** GraphQL over server-sent events, one operation to a connection. It runs outside Apollo, so repeats its checks. */
export class EventStreams {
  readonly #limits: Limits;
  readonly #handle;
  readonly #openByClient = new Map<string, number>();
  #open = 0;

  constructor(schema: GraphQLSchema, limits: Limits) {
    this.#limits = limits;
    this.#handle = createHandler<unknown, Context>({
      // With no token there are no reserved streams, which would tie a client to one instance.
      authenticate: () => null,
      async onSubscribe({ context }, parameters) {
        const result = await run(schema, parameters, context);
        // graphql-sse knows a single result by its having this key.
        return Symbol.asyncIterator in result ? result : { data: undefined, ...result };
      },
      onNext: (_, { context }, result) => ({
        ...result,
        errors: result.errors?.map((error) => publicGraphQLError(error, context.log)),
      }),
    });
  }

  get open(): number {
    return this.#open;
  }

  async serve(request: FastifyRequest, reply: FastifyReply, context: Context): Promise<unknown> {
    const signal = this.#admit(request, reply);
    const [body, { status, headers }] = await this.#handle({
      method: request.method,
      url: request.url,
      headers: {
        get: (name) => (name === 'accept' ? 'text/event-stream' : request.headers[name]?.toString()),
      },
      body: typeof request.body === 'object' ? { ...request.body } : null,
      raw: request.raw,
      context: { ...context, signal },
    });
    void reply.code(status).headers({ ...headers });
    if (body === null || typeof body === 'string') return reply.send(body);

    // Written straight to the socket, so that neither compression nor a proxy holds an event back.
    reply.hijack().raw.setHeader('x-accel-buffering', 'no');
    for (const [name, value] of Object.entries(reply.getHeaders()))
      if (value !== undefined) reply.raw.setHeader(name, value);
    signal.addEventListener('abort', () => void body.return(undefined));
    try {
      for await (const event of body) {
        if (signal.aborted) break;
        if (!reply.raw.write(event)) await once(reply.raw, 'drain', { signal });
      }
    } catch (error) {
      if (!signal.aborted) request.log.error({ err: error }, 'event stream failed');
    }
    return reply.raw.end();
  }

  /** Counts the stream until it closes, which the signal then tells. */
  #admit(request: FastifyRequest, reply: FastifyReply): AbortSignal {
    const client = clientOf(request.ip);
    const { subscriptions, subscriptionsPerClient } = this.#limits;
    if (this.#open >= subscriptions || (this.#openByClient.get(client) ?? 0) >= subscriptionsPerClient) {
      throw new TooManyRequests('Too many subscriptions are open. Close one, or poll `session` instead.', 1);
    }
    const count = (change: number): void => {
      this.#open += change;
      const open = (this.#openByClient.get(client) ?? 0) + change;
      if (open > 0) this.#openByClient.set(client, open);
      else this.#openByClient.delete(client);
    };
    if (reply.raw.destroyed) return AbortSignal.abort();
    const closed = new AbortController();
    count(1);
    reply.raw.once('close', () => {
      count(-1);
      closed.abort();
    });
    return closed.signal;
  }
}

async function run(
  schema: GraphQLSchema,
  { query, operationName, variables }: RequestParams,
  context: Context,
): Promise<ExecutionResult | AsyncGenerator<ExecutionResult>> {
  try {
    const document = parse(query);
    const errors = validate(schema, document);
    if (errors.length > 0) return { errors };
    const operation = getOperationAST(document, operationName);
    if (!operation) throw new InputError('BAD_ARGUMENT', 'Say which operation to run, in `operationName`.');
    checkOperation({ schema, document, operation, variables }, context.limits, context.engine.sources.length);
    const perform = operation.operation === OperationTypeNode.SUBSCRIPTION ? subscribe : execute;
    return await perform({
      schema,
      document,
      operationName,
      variableValues: variables,
      contextValue: context,
    });
  } catch (error) {
    if (error instanceof GraphQLError) return { errors: [error] };
    if (error instanceof Error)
      return { errors: [new GraphQLError(error.message, { originalError: error })] };
    throw error;
  }
}
