// The peer for the cached search: Apollo on Fastify with Lychgate's schema, answering from a constant.
import { readFileSync } from 'node:fs';
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginCacheControlDisabled } from '@apollo/server/plugin/disabled';
import fastifyApollo from '@as-integrations/fastify';
import Fastify from 'fastify';

const [replyFile, port] = process.argv.slice(2);
const { search } = JSON.parse(readFileSync(replyFile, 'utf8'));
const apollo = new ApolloServer({
  typeDefs: readFileSync('schema.graphql', 'utf8'),
  resolvers: { Query: { search: () => search } },
  plugins: [ApolloServerPluginCacheControlDisabled()],
});
await apollo.start();
await Fastify()
  .register(fastifyApollo(apollo))
  .listen({ port: Number(port), host: '127.0.0.1' });
