// Builds the executable schema from schema.graphql and the resolvers in resolvers/. To follow a search, start
// at resolvers/search.ts.
import { readFileSync } from 'node:fs';
import { makeExecutableSchema } from '@graphql-tools/schema';
import {
  GraphQLError,
  GraphQLScalarType,
  isIntrospectionType,
  isObjectType,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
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
  const schema = makeExecutableSchema({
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
  for (const type of Object.values(schema.getTypeMap())) {
    if (isObjectType(type) && !isIntrospectionType(type))
      Object.values(type.getFields()).forEach(takeNullForDefault);
  }
  return schema;
}

/** GraphQL uses an argument's default only when it is left out, but clients send null to mean the same. */
function takeNullForDefault(field: GraphQLField<unknown, unknown, Record<string, unknown>>): void {
  const defaults = field.args.filter(({ defaultValue }) => defaultValue !== undefined);
  for (const step of ['resolve', 'subscribe'] as const) {
    const run = field[step];
    if (!run || defaults.length === 0) continue;
    field[step] = (parent, args, context, info) => {
      for (const { name, defaultValue } of defaults) args[name] ??= defaultValue;
      return run(parent, args, context, info);
    };
  }
}
