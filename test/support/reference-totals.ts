import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { datasetId } from '../../toolkit/open-dataset.ts';
import { startDemo } from './gateway.ts';
import { describeWith, reference } from './needs.ts';

/** Every reference search, through the gateway and the toolkit's server for one protocol. */
export function describeReferenceTotals(protocol) {
  describeWith(['reference'], `the reference searches over ${protocol}`, () => {
    it('each give their total, exactly', async () => {
      const searches = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8'));
      const files = [...new Set(searches.map(({ file }) => reference('data/records', file)))];
      const vocab = [...new Set(searches.flatMap((search) => search.vocab ?? []))];
      const demo = await startDemo(files, {
        protocol,
        vocab: vocab.map((file) => reference('data/vocab', file)),
      });
      try {
        const found = [];
        for (const { file, query } of searches) {
          found.push({
            query,
            ...(await demo.search(query, 'total exact', { providers: [datasetId(file)] })),
          });
        }
        expect(found).toEqual(searches.map(({ query, total }) => ({ query, total, exact: true })));
      } finally {
        await demo.stop();
      }
    }, 240_000);
  });
}
