// GraphQL over server-sent events, in the "distinct connections" mode of the graphql-sse protocol: one
// operation to a connection. An event is not made until the client has taken the one before, so a client that
// does not read holds one event at most.
import { once } from 'node:events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  getOperationAST,
  GraphQLError,
  parse,
  execute,
  OperationTypeNode,
  subscribe,
  type ExecutionResult,
  type FormattedExecutionResult,
  type GraphQLSchema,
} from 'graphql';
import { InputError } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import { checkOperation } from '../graphql/check-operation.ts';
import type { Context } from '../graphql/context.ts';
import { publicError, publicGraphQLError } from '../graphql/public-error.ts';
import type { Validator } from '../graphql/validator.ts';
import { writeResult } from '../graphql/write-result.ts';
import { TooManyRequests } from './errors.ts';
import { readStreamRequest, type StreamRequest } from './read-stream-request.ts';

/** A comment, sent at once and then at intervals, so that nothing on the way takes the stream to be dead. */
const PING = ':\n\n';
const PING_MS = 12_000;
const NEXT = 'event: next\ndata: ';
const END_OF_EVENT = '\n\n';
const COMPLETE = 'event: complete\ndata:\n\n';

const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-cache',
  'content-encoding': 'none',
  'x-accel-buffering': 'no',
};

/** It runs outside Apollo, so repeats its checks. */
export class EventStreams {
  readonly #schema: GraphQLSchema;
  readonly #validator: Validator;
  readonly #limits: Limits;
  readonly #openByClient = new Map<string, number>();
  #open = 0;

  constructor(schema: GraphQLSchema, validator: Validator, limits: Limits) {
    this.#schema = schema;
    this.#validator = validator;
    this.#limits = limits;
  }

  get open(): number {
    return this.#open;
  }

  async serve(request: FastifyRequest, reply: FastifyReply, context: Context): Promise<void> {
    const { pace, signal } = context;
    const asked = readStreamRequest(request);
    signal.throwIfAborted();
    this.#admit(pace.asker.client, reply);
    openStream(reply);

    const { raw } = reply;
    for await (const result of this.#results(asked, context)) {
      const pieces = await writeResult(result, pace);
      for (const piece of [NEXT, ...pieces, END_OF_EVENT]) raw.write(piece);
      pace.release();
      if (raw.writableNeedDrain) await once(raw, 'drain', { signal });
    }
    raw.end(COMPLETE);
  }

  /** Counts the stream until it closes. */
  #admit(client: string, reply: FastifyReply): void {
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
    count(1);
    reply.raw.once('close', () => count(-1));
  }

  async *#results(
    { query, operationName, variables }: StreamRequest,
    context: Context,
  ): AsyncGenerator<FormattedExecutionResult> {
    const schema = this.#schema;
    const document = parse(query);
    const errors = await this.#validator.faultsOf(document, query, context.pace);
    if (errors.length > 0) {
      yield { errors };
      return;
    }
    const operation = getOperationAST(document, operationName);
    if (!operation) throw new InputError('BAD_ARGUMENT', 'Say which operation to run, in `operationName`.');
    checkOperation({ schema, document, operation, variables }, context.limits, context.engine.sources.length);

    const perform = operation.operation === OperationTypeNode.SUBSCRIPTION ? subscribe : execute;
    const args = { schema, document, operationName, variableValues: variables, contextValue: context };
    const outcome = await perform(args);
    const results = Symbol.asyncIterator in outcome ? outcome : [outcome];
    for await (const result of results) yield formatted(result, context);
  }
}

/** Ends a stream that has begun with an error, since its status can no longer tell of one. */
export function failStream(reply: FastifyReply, error: unknown): void {
  const described = (): object => {
    if (error instanceof GraphQLError) return error.toJSON();
    const { message, code } = publicError(error, reply.log);
    return { message, extensions: { code } };
  };
  reply.raw.end(NEXT + JSON.stringify({ errors: [described()] }) + END_OF_EVENT + COMPLETE);
}

/** Events are written straight to the socket, so that neither compression nor a proxy holds one back. */
function openStream(reply: FastifyReply): void {
  const { raw } = reply.headers(HEADERS).hijack();
  for (const [name, value] of Object.entries(reply.getHeaders()))
    if (value !== undefined) raw.setHeader(name, value);
  const ping = (): void => {
    if (!raw.writableEnded && !raw.writableNeedDrain) raw.write(PING);
  };
  ping();
  const pings = setInterval(ping, PING_MS);
  raw.once('close', () => clearInterval(pings));
}

function formatted({ data, errors }: ExecutionResult, { log }: Context): FormattedExecutionResult {
  return { data, errors: errors?.map((error) => publicGraphQLError(error, log)) };
}
