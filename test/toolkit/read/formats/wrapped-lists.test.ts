import { describe, expect, it } from 'vitest';
import { open, publish, recordsOf, refusal, save, useTables } from '../../tables.ts';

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

describe('an object within an item of a list', () => {
  const nested = JSON.stringify([
    { name: 'Ash Hill', location: { county: 'Meath', point: { latitude: 53.6, longitude: -6.5 } } },
  ]);

  it('is read as columns', async () => {
    expect(recordsOf(await publish(nested))).toMatchObject([
      { places: [{ kind: 'COUNTY', name: 'Meath' }], location: { latitude: 53.6, longitude: -6.5 } },
    ]);
  });

  it.each([{ hide: ['Owner'] }, { registeredOnly: { columns: ['owner'] } }])(
    'is withheld whole by %j',
    async (rule) => {
      const items = [
        { name: 'Ash Hill', owner: 'the parish' },
        { name: 'Oak Moor', owner: { town: 'Kells' } },
      ];
      const records = recordsOf(await publish(JSON.stringify(items), rule), 0);
      expect(records).toHaveLength(2);
      expect(JSON.stringify(records)).not.toMatch(/parish|Kells/);
    },
  );

  it('is still one column to a mapping file with no version', async () => {
    save('nested.lychgate.yaml', 'title: Sites');
    const records = recordsOf(await open(save('nested.json', nested)));
    expect(records).toMatchObject([{ title: 'Ash Hill', fields: [{ name: 'location' }] }]);
  });
});
