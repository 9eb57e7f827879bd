// Builds the executable schema from schema.graphql and the resolvers in resolvers/. To follow a search, start
// at resolvers/search.ts.
import { isIntrospectionType, isObjectType, type GraphQLField, type GraphQLSchema } from 'graphql';
import { contract } from './contract.ts';
import { paceFields } from './paced-fields.ts';
import { mapResolvers } from './resolvers/map.ts';
import { mergedResolvers } from './resolvers/merged.ts';
import { providerResolvers } from './resolvers/provider.ts';
import { recordResolvers } from './resolvers/record.ts';
import { searchResolvers } from './resolvers/search.ts';
import { vocabularyResolvers } from './resolvers/vocabulary.ts';

export function createSchema(): GraphQLSchema {
  const schema = contract([
    searchResolvers,
    mergedResolvers,
    mapResolvers,
    recordResolvers,
    providerResolvers,
    vocabularyResolvers,
  ]);
  for (const type of Object.values(schema.getTypeMap())) {
    if (isObjectType(type) && !isIntrospectionType(type))
      Object.values(type.getFields()).forEach(takeNullForDefault);
  }
  paceFields(schema);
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
