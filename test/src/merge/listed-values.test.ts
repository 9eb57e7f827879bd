import { describe, expect, it } from 'vitest';
import { barrows, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { idsOf, listOf, pageOf } from './merged-list.ts';

const near = (easting) => ({ point: { britishGrid: { easting, northing: 200_000 } }, metres: 1000 });
const NEAREST_FIRST = 'records(orderBy: DISTANCE) { nodes { id distance } }';

describe('distance', () => {
  it('is from each search’s own centre, when two searches find the same records', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(3)) });
    const nearestTo = async (easting) =>
      idsOf((await gateway.search({ where: { near: near(easting) } }, NEAREST_FIRST)).records.nodes);
    expect(await nearestTo(400_000)).toEqual(['a:b0', 'a:b1', 'a:b2']);
    expect(await nearestTo(400_200)).toEqual(['a:b2', 'a:b1', 'a:b0']);
  });

  it('is from the point, when a search has both a point and a box', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(2)) });
    const box = { minX: 399_000, minY: 199_000, maxX: 409_000, maxY: 201_000 };
    const query = { allOf: [{ where: { box } }, { where: { near: near(400_000) } }] };
    expect((await gateway.search(query, NEAREST_FIRST)).records.nodes).toEqual([
      { id: 'a:b0', distance: 0 },
      { id: 'a:b1', distance: 100 },
    ]);
  });
});

describe('the day that a record was updated', () => {
  it('is the latest of its dates, whichever kind that is', async () => {
    const dates = [
      { lastRevision: '2001-01-01', metadataUpdate: '2002-01-01', ingest: '2010-01-01' },
      { lastRevision: '2030-01-01', metadataUpdate: '2002-01-01', ingest: '2003-01-01' },
      { lastRevision: '2001-01-01', metadataUpdate: '2020-01-01', ingest: '2003-01-01' },
    ];
    const gateway = await gatewayOver({ a: scripted(barrows(3, (index) => ({ dates: dates[index] }))) });
    const fields = 'records(orderBy: UPDATED) { nodes { id updated } }';
    expect((await gateway.search({ text: 'barrow' }, fields)).records.nodes).toEqual([
      { id: 'a:b1', updated: '2030-01-01' },
      { id: 'a:b2', updated: '2020-01-01' },
      { id: 'a:b0', updated: '2010-01-01' },
    ]);
  });
});

describe('a collapsed and filtered list', () => {
  it('has a record that arrives late, when its earlier twin did not pass the filter', async () => {
    const identifiers = [{ name: 'NHLE', value: '1000001' }];
    const types = ['Bowl Barrow'];
    const late = gate();
    const gateway = await gatewayOver({
      early: scripted(barrows(2, (index) => (index === 0 ? { identifiers } : { types }))),
      late: scripted(
        barrows(1, () => ({ identifiers, types })),
        { script: (_, page) => late.opened.then(() => page) },
      ),
    });
    const listing = { collapse: true, filter: [{ field: 'TYPE', values: types }] };
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'FIRST_RESULTS' });
    const first = await pageOf(gateway, id, listing);

    late.open();
    const rest = await listOf(gateway, id, { ...listing, after: first.endCursor });
    expect([idsOf(first.nodes), idsOf(rest)]).toEqual([['early:b1'], ['late:b0']]);
  });
});
