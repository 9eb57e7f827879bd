// Writes the resolver types for schema.graphql. With --check, only says whether they are up to date.
import { readFileSync, writeFileSync } from 'node:fs';
import { codegen } from '@graphql-codegen/core';
import * as typescript from '@graphql-codegen/typescript';
import * as resolvers from '@graphql-codegen/typescript-resolvers';
import { parse } from 'graphql';

const filename = 'src/graphql/generated.ts';
const models = [
  'Search',
  'ProviderResult',
  'Record',
  'RecordConnection',
  'RecordDetail',
  'Location',
  'SearchMap',
  'Provider',
  'Coverage',
  'Term',
  'Place',
];

const types = await codegen({
  filename,
  schema: parse(readFileSync('schema.graphql', 'utf8')),
  documents: [],
  plugins: [{ typescript: {} }, { resolvers: {} }],
  pluginMap: { typescript, resolvers },
  config: {
    useTypeImports: true,
    enumsAsTypes: true,
    immutableTypes: true,
    disableDescriptions: true,
    useIndexSignature: true,
    typesPrefix: 'Gql',
    maybeValue: 'T | null | undefined',
    scalars: { Date: 'string', DateTime: 'string', GeoJSON: 'unknown' },
    contextType: './context.ts#Context',
    mappers: Object.fromEntries(models.map((name) => [name, `./models.ts#${name}Model`])),
  },
});
const text = `// Generated from schema.graphql by \`npm run generate\`.\n${types}`;

if (!process.argv.includes('--check')) {
  writeFileSync(filename, text);
} else if (readFileSync(filename, 'utf8') !== text) {
  console.error(`${filename} is out of date. Run \`npm run generate\`.`);
  process.exitCode = 1;
}
