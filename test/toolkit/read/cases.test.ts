import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configSchema } from '../../../src/config/schema.ts';
import { parseSearchInput } from '../../../src/graphql/parse-search-input.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { open, useTables, vocabulary } from '../tables.ts';

useTables();

describeWith(['reference'], 'a small table for each kind of fault, with no options', () => {
  const cases = JSON.parse(readFileSync(reference('cases/files/cases.json'), 'utf8'));

  it.each(cases)(
    'gives the right total for $file, whose fault was: $fault',
    async ({ file, query, total }) => {
      const dataset = await open(reference('cases/files', file));
      const limits = configSchema.shape.limits.parse({});
      expect(dataset.search(parseSearchInput(query, { vocabulary, limits }), 0).total).toBe(total);
    },
  );
});
