// Sets up Apollo Server for queries, with the gateway's limits and its rules on what an error may reveal.
import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode, type GraphQLFormattedError, type GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { asMissing, storeKey, type Store } from '../store/store.ts';
import { checkOperation } from './check-operation.ts';
import type { Context } from './context.ts';
import { documentCache } from './document-cache.ts';
import { publicError, publicGraphQLError } from './public-error.ts';
import type { Validator } from './validator.ts';
import { isSmall, writeResult } from './write-result.ts';

const PERSISTED_QUERY_MS = 24 * 3_600_000;
const INVALID = 'GRAPHQL_VALIDATION_FAILED';

export interface ApolloContext extends Context {
  /** Apollo can give a reply only as one string. A long one is put here, and what Apollo gives is then empty. */
  readonly longReply: Buffer[];
}

export async function startApollo(
  schema: GraphQLSchema,
  validator: Validator,
  store: Store,
  log: Logger,
): Promise<ApolloServer<ApolloContext>> {
  const keyOf = (hash: string): string => storeKey('memo', hash);
  const apollo = new ApolloServer<ApolloContext>({
    schema,
    logger: log,
    introspection: true,
    documentStore: documentCache(),
    // Apollo would validate on the event loop. The plugin below validates every document in its place.
    dangerouslyDisableValidation: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    // In the store, so that a query registered with one instance is known to all.
    persistedQueries: {
      cache: {
        get: async (hash) => (await store.get(keyOf(hash)).catch(asMissing))?.toString(),
        set: (hash, query) => store.set(keyOf(hash), query, PERSISTED_QUERY_MS),
        delete: () => Promise.resolve(false),
      },
    },
    formatError: (formatted, error) =>
      error instanceof GraphQLError && formatted.extensions?.code === 'INTERNAL_SERVER_ERROR'
        ? publicGraphQLError(error, log)
        : formatted,
    plugins: [
      gatewayPlugin(schema, validator),
      // This one wraps every resolver, to no purpose: each reply names a new session, so none may be cached.
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();
  return apollo;
}

/** Checks each operation before it runs, and writes a long reply in slices. */
function gatewayPlugin(schema: GraphQLSchema, validator: Validator): ApolloServerPlugin<ApolloContext> {
  return {
    requestDidStart() {
      let faults: readonly GraphQLFormattedError[] = [];
      return Promise.resolve({
        async didResolveOperation({ source, document, operation, request, contextValue }) {
          const { limits, engine, log, pace, signal } = contextValue;
          try {
            faults = await validator.faultsOf(document, source, pace);
            if (faults.length === 0 && operation) {
              const { variables } = request;
              checkOperation({ schema, document, operation, variables }, limits, engine.sources.length);
            }
          } catch (error) {
            if (signal.aborted) throw refusal('The client has gone.', 'BAD_REQUEST');
            const { message, code } = publicError(error, log);
            throw refusal(message, code);
          }
          // A plugin can throw only one error, so the faults take this one's place below.
          if (faults.length > 0) throw refusal('The document is not valid.', INVALID);
          if (operation?.operation === OperationTypeNode.SUBSCRIPTION) {
            throw refusal(
              'A subscription is a stream. Send it with "Accept: text/event-stream".',
              'BAD_REQUEST',
            );
          }
        },

        async willSendResponse({ response: { body }, contextValue: { pace, longReply } }) {
          if (body.kind !== 'single') return;
          if (faults.length > 0) {
            body.singleResult.errors = faults.map((fault) => ({ ...fault, extensions: { code: INVALID } }));
          }
          if (isSmall(body.singleResult)) return;
          const { errors, data } = body.singleResult;
          for (const piece of await writeResult({ errors, data }, pace)) longReply.push(piece);
          body.singleResult = {};
        },
      });
    },
  };
}

function refusal(message: string, code: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http: { status: 400 } } });
}
