import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { at, barrows, codeOf, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { EVERYWHERE, idsOf, listOf, pageOf } from './merged-list.ts';

const record = (uid, more) => makeRecord({ uid, location: at(400_001, 200_001), ...more });

async function orderOf(providers, query, orderBy) {
  const scripts = Object.entries(providers).map(([id, records]) => [id, scripted(records)]);
  const gateway = await gatewayOver(Object.fromEntries(scripts));
  const { id } = await gateway.search(query, 'id');
  return idsOf(await listOf(gateway, id, { orderBy, first: 2 }));
}

/** A provider that sends a page of nine each time that the test lets it. */
function dripping(records) {
  const gates = records.map(gate);
  const script = ({ offset }, page) => gates[offset].opened.then(() => page);
  let sent = 0;
  return Object.assign(scripted(records, { script, capabilities: { maxPageSize: 9 } }), {
    async drip(gateway, id, position) {
      if (sent >= records.length) return;
      gates[sent].open();
      sent = Math.min(records.length, sent + 9);
      const fetched = async () =>
        (await gateway.data(`{ session(id: "${id}") { results { fetched } map { layers } } }`)).session
          .results[position].fetched;
      await expect.poll(fetched, { interval: 5, timeout: 20_000 }).toBe(sent);
    },
  });
}

describe('the order of the merged list', () => {
  it('ranks the words in the order that they were typed, whatever was searched for before', async () => {
    const gateway = await gatewayOver({
      a: scripted([record('1', { title: 'Hill castle' }), record('2', { title: 'Castle hill' })]),
    });
    const best = async (text) =>
      (await gateway.search({ text }, 'records(first: 1) { nodes { title } }')).records.nodes[0].title;
    expect([await best('hill castle'), await best('castle hill')]).toEqual(['Hill castle', 'Castle hill']);
  });

  it('ranks a word by the field that it is in, and a short title over a long one', async () => {
    const a = [
      record('summary', { title: 'Earthwork', summary: 'Perhaps a henge.' }),
      record('long', { title: 'Henge and three barrows south of the old road to Avebury' }),
    ];
    const b = [record('type', { title: 'Ring', types: ['Henge'] }), record('short', { title: 'Henge' })];
    expect(await orderOf({ a, b }, { text: 'henge' })).toEqual(['b:short', 'a:long', 'b:type', 'a:summary']);
  });

  it('ranks a monument over the neighbours that are placed by it', async () => {
    const titles = [
      'Bowl barrow 650m SSE of Stonehenge',
      'Bowl barrow 300m WSW of Stonehenge, forming part of a round barrow cemetery on Stonehenge Down',
      'Stonehenge, the Avenue, and three barrows adjacent to the Avenue forming part of a round barrow cemetery',
    ];
    const a = titles.map((title, index) => record(`${index}`, { title }));
    expect(await orderOf({ a }, { text: 'stonehenge' })).toEqual(['a:2', 'a:1', 'a:0']);
  });

  it('ranks a phrase over its words apart, and a rare word over a common one', async () => {
    const titles = ['Fort by a Roman road', 'Roman fort by a road', 'Roman road', 'Roman well', 'Fort Road'];
    const a = titles.map((title, index) => record(`${index}`, { title }));
    expect(await orderOf({ a }, { text: 'roman fort', match: 'ANY' })).toEqual([
      'a:1',
      'a:0',
      'a:4',
      'a:2',
      'a:3',
    ]);
  });

  it('lets providers take turns among equals', async () => {
    const [a, b] = [3, 2].map((count) => barrows(count));
    expect(await orderOf({ a, b }, { text: 'barrow' })).toEqual(['a:b0', 'b:b0', 'a:b1', 'b:b1', 'a:b2']);
  });

  const a = [
    makeRecord({ uid: 'bare', types: ['Site'] }),
    record('abbey', {
      title: 'abbey',
      types: ['Site'],
      spans: [{ from: 1100, to: 1539 }],
      dates: { lastRevision: '2020-01-31' },
    }),
  ];
  const b = [
    record('zoo', {
      title: 'Zoo',
      types: ['Site'],
      spans: [{ from: 1930 }],
      dates: { ingest: '2019-12-31' },
    }),
    record('ecole', {
      title: '“École”',
      types: ['Site'],
      spans: [{ from: -800, to: 2000 }],
      dates: { metadataUpdate: '2020-02-01' },
    }),
  ];
  it.each([
    ['TITLE', ['a:abbey', 'b:ecole', 'b:zoo', 'a:bare']],
    ['EARLIEST', ['b:ecole', 'a:abbey', 'b:zoo', 'a:bare']],
    ['LATEST', ['b:ecole', 'b:zoo', 'a:abbey', 'a:bare']],
    ['UPDATED', ['b:ecole', 'a:abbey', 'b:zoo', 'a:bare']],
  ])('sorts by %s, with records that lack it last', async (order, ids) => {
    expect(await orderOf({ a, b }, { text: 'site' }, order)).toEqual(ids);
  });

  it('sorts by distance, which is also the relevance of a search with no words', async () => {
    const near = {
      where: { near: { point: { britishGrid: { easting: 400_190, northing: 200_000 } }, metres: 500 } },
    };
    for (const order of ['DISTANCE', 'RELEVANCE']) {
      expect(await orderOf({ a: barrows(4) }, near, order)).toEqual(['a:b2', 'a:b1', 'a:b3', 'a:b0']);
    }
  });

  it('refuses DISTANCE for a search with no area', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(1)) });
    const reply = await gateway.graphql(
      '{ search(query: {text: "barrow"}) { records(orderBy: DISTANCE) { totalCount } } }',
    );
    expect(reply.errors).toMatchObject([
      { message: /this one has none/, extensions: { code: 'BAD_ARGUMENT' } },
    ]);
  });
});

describe('cursors', () => {
  it('neither repeat nor skip a record, however pages and arrivals interleave', async () => {
    const step = fc.oneof(fc.constantFrom('a', 'b'), fc.integer({ min: 1, max: 12 }));
    const run = async (steps, orderBy, collapse) => {
      const twins = (index) => ({ identifiers: [{ name: 'NHLE', value: `${1_000_000 + index}` }] });
      const providers = { a: dripping(barrows(35, twins)), b: dripping(barrows(28, twins).reverse()) };
      const gateway = await gatewayOver(providers);
      const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'STARTED' });
      const seen = [];
      let page = { totalCount: 0 };
      let inFirstBatch;
      for (const each of ['a', ...steps, ...'aaabbbb']) {
        if (each in providers) await providers[each].drip(gateway, id, 'ab'.indexOf(each));
        // A page with nothing to give would wait.
        else if (seen.length === 0 || seen.length < (collapse ? inFirstBatch : page.totalCount)) {
          page = await pageOf(gateway, id, { first: each, after: page.endCursor, orderBy, collapse });
          expect(page.hasNextPage || seen.length + page.nodes.length === (collapse ? 35 : 63)).toBe(true);
          inFirstBatch ??= page.totalCount;
          seen.push(...idsOf(page.nodes));
        }
      }
      seen.push(...idsOf(await listOf(gateway, id, { after: page.endCursor, orderBy, collapse })));
      await gateway.stop();

      const uids = (count, prefix) => barrows(count).map(({ uid }) => prefix + uid);
      if (collapse) expect(seen.map((each) => each.slice(2)).sort()).toEqual(uids(35, '').sort());
      else expect(seen.sort()).toEqual([...uids(35, 'a:'), ...uids(28, 'b:')].sort());
    };
    const steps = fc.array(step, { minLength: 4, maxLength: 12 });
    await fc.assert(fc.asyncProperty(steps, fc.constantFrom('TITLE', 'RELEVANCE'), fc.boolean(), run), {
      numRuns: 12,
    });
  });

  it('say there is more while records are arriving, and wait for them', async () => {
    const a = dripping(barrows(13));
    const gateway = await gatewayOver({ a });
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'STARTED' });
    await a.drip(gateway, id, 0);
    const first = await pageOf(gateway, id);
    expect(first).toMatchObject({ totalCount: 9, hasNextPage: true });

    const rest = listOf(gateway, id, { after: first.endCursor });
    await a.drip(gateway, id, 0);
    expect(idsOf(await rest)).toEqual(['a:b9', 'a:b10', 'a:b11', 'a:b12']);
  });

  it('hold on another instance, and for the same search sent again', async () => {
    const broken = scripted([], { script: () => Promise.reject(new ProviderError('It is down.')) });
    const one = await gatewayOver({ a: scripted(barrows(5)), broken });
    const other = await gatewayOver({
      a: scripted(barrows(5), { capabilities: { maxPageSize: 2 } }),
      broken,
    });
    const { endCursor } = await pageOf(one, (await one.search({ text: 'barrow' }, 'id')).id, { first: 3 });
    const { records } = await other.search(
      { text: 'barrow' },
      `records(after: "${endCursor}") { nodes { id } }`,
      { until: 'STARTED' },
    );
    expect(idsOf(records.nodes)).toEqual(['a:b3', 'a:b4']);
  });

  it('are refused with another order, filter, collapse or search, or over other records', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(5)) });
    const changed = await gatewayOver({ a: scripted(barrows(5).reverse()) });
    const { endCursor } = await pageOf(gateway, (await gateway.search({ text: 'barrow' }, 'id')).id, {
      first: 2,
    });
    const codeFor = async (more, { text = 'barrow', after = endCursor, at = gateway } = {}) =>
      codeOf(
        await at.graphql(
          `{ search(query: {text: "${text}"}) { records(after: "${after}" ${more}) { totalCount } } }`,
        ),
      );

    expect(await codeFor('')).toBeUndefined();
    const codes = await Promise.all([
      codeFor('orderBy: TITLE'),
      codeFor('collapse: true'),
      codeFor('filter: [{field: PROVIDER, values: ["a"]}]'),
      codeFor('', { text: 'barrow 1' }),
      codeFor('', { at: changed }),
      codeFor('', { after: 'nonsense' }),
      codeFor('', { after: Buffer.from('at 2').toString('base64url') }),
    ]);
    expect(codes).toEqual(Array(7).fill('BAD_CURSOR'));
  });
});

describe('the merged list', () => {
  it('is empty and finished for a search that finds nothing', async () => {
    const gateway = await gatewayOver({ a: scripted([]), b: scripted([]) });
    const { id } = await gateway.search(EVERYWHERE, 'id');
    expect(await pageOf(gateway, id, { collapse: true })).toMatchObject({
      nodes: [],
      totalCount: 0,
      hasNextPage: false,
    });
  });

  it('takes null for the default of each argument', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(21)) });
    const fields =
      'records(first: null, after: null, orderBy: null, filter: null, collapse: null) { nodes { id } }';
    const { records } = await gateway.search({ text: 'barrow' }, fields);
    expect(idsOf(records.nodes)).toEqual(barrows(20).map(({ uid }) => `a:${uid}`));
  });

  it('gives one record with its links, fetching what it needs', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(60)), b: scripted(barrows(60)) });
    const fields = `found: record(provider: "b", uid: "b55") { title sameAs { record { id } } }
      missing: record(provider: "b", uid: "b60") { title }`;
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'ANSWERED' });
    expect((await gateway.data(`{ session(id: "${id}", until: FETCHED) { ${fields} } }`)).session).toEqual({
      found: { title: 'Barrow 55', sameAs: [{ record: { id: 'a:b55' } }] },
      missing: null,
    });
  });

  it("fetches everything for the links of a provider's own page", async () => {
    const b = scripted(barrows(60).reverse(), { capabilities: { maxPageSize: 10 } });
    const gateway = await gatewayOver({ a: scripted(barrows(60)), b });
    const fields = 'results(providers: ["a"]) { records(first: 1) { nodes { sameAs { record { id } } } } }';
    const linked = async () =>
      (await gateway.search({ text: 'barrow' }, fields, { until: 'ANSWERED' })).results[0].records.nodes;
    await expect.poll(linked, { timeout: 20_000 }).toEqual([{ sameAs: [{ record: { id: 'b:b0' } }] }]);
  });
});
