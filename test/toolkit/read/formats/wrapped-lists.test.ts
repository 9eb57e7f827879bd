import { describe, expect, it } from 'vitest';
import { publish, recordsOf, refusal, useTables } from '../../tables.ts';

useTables();

const sites = [{ name: 'Ash Hill', photos: [{ name: 'ash.jpg' }] }, { name: 'Oak Moor' }];

describe('a list of objects within another object', () => {
  it('is read whatever it is called, and the report names it', async () => {
    const dataset = await publish(JSON.stringify({ count: 2, tags: ['a'], results: sites, next: null }));
    expect(recordsOf(dataset).map(({ title }) => title)).toEqual(['Ash Hill', 'Oak Moor']);
    expect(dataset.report.format).toBe('JSON, list "results"');
  });

  it.each([
    ['beside another', JSON.stringify({ links: [{ name: 'next' }], sites }), /has both "links" and "sites"/],
    ['deeper down', JSON.stringify({ data: { sites } }), /neither a GeoJSON/],
    [
      'in one of several documents',
      sites.map((site) => JSON.stringify(site)).join('\n'),
      /neither a GeoJSON/,
    ],
  ])('is refused %s', async (_, text, message) => {
    expect(await refusal(publish(text))).toMatch(message);
  });
});
