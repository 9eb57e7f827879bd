import { readFileSync } from 'node:fs';
import { makeExecutableSchema, type IExecutableSchemaDefinition } from '@graphql-tools/schema';
import { GraphQLError, GraphQLScalarType, type GraphQLSchema } from 'graphql';
import { quote } from '../../core/input-error.ts';
import { parseIsoDate } from '../../core/time/iso-date.ts';

const date = new GraphQLScalarType({
  name: 'Date',
  description: 'A day, as YYYY-MM-DD.',
  parseValue(value) {
    if (typeof value === 'string' && parseIsoDate(value) === value) return value;
    const written = typeof value === 'string' ? quote(value) : JSON.stringify(value);
    throw new GraphQLError(`${written} is not a date. Write a real day as YYYY-MM-DD.`, {
      extensions: { code: 'BAD_DATE' },
    });
  },
});

type Resolvers = Extract<IExecutableSchemaDefinition['resolvers'], unknown[]>;

/** schema.graphql with its scalars. Without resolvers it is all that validating a document needs. */
export function contract(resolvers: Resolvers = []): GraphQLSchema {
  return makeExecutableSchema({
    typeDefs: readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'),
    resolvers: [{ Date: date }, ...resolvers],
  });
}
