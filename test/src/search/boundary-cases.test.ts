import { describe, expect, it } from 'vitest';
import { ProviderError } from '../../../providers/provider-error.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';

const BARROW = { text: 'barrow' };
const uidsOf = ({ nodes }) => nodes.map(({ uid }) => uid);

describe('a provider that cannot be searched by area', () => {
  it('is filtered exactly when its records have bounds and no point', async () => {
    const parks = barrows(3, (index) => {
      const minX = 400_000 + index * 1000;
      const bounds = { minX, minY: 200_000, maxX: minX + 100, maxY: 200_100, crs: 'BRITISH_GRID' };
      return { location: undefined, bounds };
    });
    const offer = (send) => (send.kind === 'text' ? { send, fit: 'exact' } : undefined);
    const gateway = await gatewayOver({ parks: scripted(parks, { capabilities: { offer } }) });

    const near = { point: { britishGrid: { easting: 401_000, northing: 200_000 } }, metres: 200 };
    const found = await gateway.search({ ...BARROW, where: { near } }, 'exact records { nodes { uid } }');
    expect([found.exact, uidsOf(found.records)]).toEqual([true, ['b1']]);
  });
});

describe('one search in two of a provider’s orders', () => {
  it('is answered in each order, and not from the other’s cache', async () => {
    const script = ({ order }, page) =>
      order.descending ? { ...page, records: page.records.toReversed() } : page;
    const gateway = await gatewayOver({
      county: scripted(barrows(3), { script, capabilities: { orders: ['title'] } }),
    });
    const inOrder = async (descending) => {
      const { search } = await gateway.data(`{
        search(query: { text: "barrow" }, providerOrder: { by: "title", descending: ${descending} }) {
          results { records { nodes { uid } } }
        }
      }`);
      return uidsOf(search.results[0].records);
    };
    expect(await inOrder(false)).toEqual(['b0', 'b1', 'b2']);
    expect(await inOrder(true)).toEqual(['b2', 'b1', 'b0']);
  });
});

describe('the fetch limit', () => {
  it('does not truncate a result of just that size', async () => {
    const gateway = await gatewayOver({ county: scripted(barrows(5), { settings: { fetchLimit: 5 } }) });
    expect(await gateway.search(BARROW, 'map { complete } results { fetched truncated message }')).toEqual({
      map: { complete: true },
      results: [{ fetched: 5, truncated: false, message: null }],
    });
  });

  it('is paged past without a repeat, after a record that could not be read', async () => {
    const script = (_, page) => {
      const records = page.records.filter(({ uid }) => uid !== 'b1');
      return { ...page, records, unreadable: page.records.length - records.length };
    };
    const gateway = await gatewayOver({
      county: scripted(barrows(7), { script, settings: { fetchLimit: 4 } }),
    });
    const { results } = await gateway.search(BARROW, 'results { records(first: 10) { nodes { uid } } }');
    expect(uidsOf(results[0].records)).toEqual(['b0', 'b2', 'b3', 'b4', 'b5', 'b6']);
  });
});

describe('a provider that declines many searches in a row', () => {
  it('is not taken to be failing, and answers the next that it can', async () => {
    const script = ({ query }, page) => {
      if (query.text === 'barrow') return page;
      throw new ProviderError('That word is too common.', { unsupported: true });
    };
    const gateway = await gatewayOver({ county: scripted(barrows(2), { script }) });
    for (const text of ['a', 'an', 'and', 'at', 'in', 'of', 'the']) await gateway.search({ text });
    expect(await gateway.search(BARROW, 'results { status total }')).toEqual({
      results: [{ status: 'OK', total: 2 }],
    });
  });
});
