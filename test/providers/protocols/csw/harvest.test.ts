import { expect, it, onTestFinished } from 'vitest';
import { copiesOf } from '../../../support/harvesting.ts';
import { datasets, startCsw } from './stand-in.ts';

it('keeps each original in a copy, with its format, its scope and the day that it was taken in', async () => {
  const server = await startCsw(datasets(3));
  onTestFinished(server.stop);
  const { copies, harvest } = await copiesOf({
    protocol: 'csw',
    url: server.url,
    proxy: false,
    scope: 'MEDIN',
  });
  const { copy } = await harvest();
  const catalogue = copies.open(copy, 0);
  expect(catalogue.records([1], { originals: true })).toMatchObject([
    {
      original: expect.stringContaining('<dc:identifier>set-01</dc:identifier>'),
      dates: { ingest: copy.harvestedAt.slice(0, 10) },
      fields: [
        { name: 'OriginalFormat', value: 'DC' },
        { name: 'Scope', value: 'MEDIN' },
      ],
    },
  ]);
  expect(catalogue.records([1])[0].original).toBeUndefined();
}, 60_000);
