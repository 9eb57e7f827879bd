// Writes the portal's operations as typed constants. With --check, only says whether they are up to date.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { codegen } from '@graphql-codegen/core';
import * as operations from '@graphql-codegen/typescript-operations';
import { concatAST, parse, print, separateOperations, stripIgnoredCharacters } from 'graphql';

const filename = 'web/api/generated.ts';
const read = (path) => parse(readFileSync(path, 'utf8'));
const folder = 'web/api/operations';
const document = concatAST(
  readdirSync(folder)
    .sort()
    .map((name) => read(`${folder}/${name}`)),
);

const types = await codegen({
  filename,
  schema: read('schema.graphql'),
  documents: [{ document }],
  plugins: [{ operations: {} }],
  pluginMap: { operations },
  config: {
    immutableTypes: true,
    disableDescriptions: true,
    omitOperationSuffix: true,
    scalars: { ID: 'string', Date: 'string', DateTime: 'string', GeoJSON: 'unknown' },
  },
});
const constants = Object.entries(separateOperations(document)).map(([name, own]) => {
  const text = JSON.stringify(stripIgnoredCharacters(print(own)));
  return `export const ${name}: Operation<${name}, ${name}Variables> = { text: ${text} };`;
});
const text = [
  '// Generated from operations/ by `npm run generate`.',
  "import type { Operation } from './request.ts';",
  types,
  ...constants,
  '',
].join('\n');

if (!process.argv.includes('--check')) {
  writeFileSync(filename, text);
} else if (readFileSync(filename, 'utf8') !== text) {
  console.error(`${filename} is out of date. Run \`npm run generate\`.`);
  process.exitCode = 1;
}
