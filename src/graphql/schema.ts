import { readFileSync } from 'node:fs';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { GraphQLError, GraphQLScalarType, type GraphQLSchema } from 'graphql';
import { parseIsoDate } from '../../core/time/iso-date.ts';
import { mapResolvers } from './resolvers/map.ts';
import { mergedResolvers } from './resolvers/merged.ts';
import { providerResolvers } from './resolvers/provider.ts';
import { recordResolvers } from './resolvers/record.ts';
import { searchResolvers } from './resolvers/search.ts';
import { vocabularyResolvers } from './resolvers/vocabulary.ts';

const date = new GraphQLScalarType({
  name: 'Date',
  description: 'A day, as YYYY-MM-DD.',
  parseValue(value) {
    if (typeof value === 'string' && parseIsoDate(value) === value) return value;
    throw new GraphQLError(`${JSON.stringify(value)} is not a date. Write a real day as YYYY-MM-DD.`, {
      extensions: { code: 'BAD_DATE' },
    });
  },
});

export function createSchema(): GraphQLSchema {
  return makeExecutableSchema({
    typeDefs: readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'),
    resolvers: [
      { Date: date },
      searchResolvers,
      mergedResolvers,
      mapResolvers,
      recordResolvers,
      providerResolvers,
      vocabularyResolvers,
    ],
  });
}
