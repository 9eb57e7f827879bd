// Sets up Apollo Server for queries, with the gateway's limits and its rules on what an error may reveal.
import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode, type GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { asMissing, storeKey, type Store } from '../store/store.ts';
import { checkOperation } from './check-operation.ts';
import type { Context } from './context.ts';
import { publicError, publicGraphQLError } from './public-error.ts';

const PERSISTED_QUERY_MS = 24 * 3_600_000;

export async function startApollo(
  schema: GraphQLSchema,
  store: Store,
  log: Logger,
): Promise<ApolloServer<Context>> {
  const keyOf = (hash: string): string => storeKey('memo', hash);
  const apollo = new ApolloServer<Context>({
    schema,
    logger: log,
    introspection: true,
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
        ? publicGraphQLError(error, log).toJSON()
        : formatted,
    plugins: [
      limitsPlugin(schema),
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

function limitsPlugin(schema: GraphQLSchema): ApolloServerPlugin<Context> {
  const refusal = (message: string, code: string): Promise<never> =>
    Promise.reject(new GraphQLError(message, { extensions: { code, http: { status: 400 } } }));
  return {
    requestDidStart: () =>
      Promise.resolve({
        didResolveOperation({ document, operation, request, contextValue: { limits, engine, log } }) {
          if (operation?.operation === OperationTypeNode.SUBSCRIPTION) {
            return refusal(
              'A subscription is a stream. Send it with "Accept: text/event-stream".',
              'BAD_REQUEST',
            );
          }
          try {
            if (operation)
              checkOperation(
                { schema, document, operation, variables: request.variables },
                limits,
                engine.sources.length,
              );
            return Promise.resolve();
          } catch (error) {
            const { message, code } = publicError(error, log);
            return refusal(message, code);
          }
        },
      }),
  };
}
