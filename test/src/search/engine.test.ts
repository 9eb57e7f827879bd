import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { ProviderError } from '../../../providers/provider-error.ts';
import { stopClocks } from '../../support/clock.ts';
import { barrows, codeOf, gate, gatewayOver, holdCalls, never, scripted } from '../../support/scripted.ts';

const BARROW = { text: 'barrow' };
const OUTCOME = 'results { status message total exact fetched truncated }';
const ok = { status: 'OK', message: null, exact: true, truncated: false };
const fail = (options = {}) => {
  throw new ProviderError('It broke.', options);
};

describe('a search', () => {
  it('gives each provider its own status, and is not failed by a broken one', async () => {
    const gateway = await gatewayOver({
      good: scripted(barrows(3)),
      empty: scripted([]),
      broken: scripted([], { script: () => fail() }),
      buggy: scripted([], { script: () => JSON.parse('http://secret.internal') }),
      silent: scripted([], { script: never, settings: { timeoutMs: 50 } }),
    });
    const lost = { total: null, exact: false, fetched: 0, truncated: false };
    expect(await gateway.search(BARROW, `stage total exact ${OUTCOME}`)).toEqual({
      stage: 'FETCHED',
      total: 3,
      exact: false,
      results: [
        { ...ok, total: 3, fetched: 3 },
        { ...ok, total: 0, fetched: 0 },
        { ...lost, status: 'FAILED', message: 'It broke.' },
        { ...lost, status: 'FAILED', message: "The provider's reply could not be read." },
        { ...lost, status: 'TIMED_OUT', message: 'The provider did not answer in time.' },
      ],
    });
  });

  it('answers at the stage asked for, or after waitMs, and goes on in the session', async () => {
    const slow = gate();
    const gateway = await gatewayOver({
      quick: scripted(barrows(3)),
      slow: scripted(barrows(2), { script: (_, page) => slow.opened.then(() => page) }),
    });
    const fields = 'stage total exact results { status }';
    const partial = {
      stage: 'FIRST_RESULTS',
      total: 3,
      exact: false,
      results: [{ status: 'OK' }, { status: 'PENDING' }],
    };
    const { id, ...first } = await gateway.search(BARROW, `id ${fields}`, { until: 'FIRST_RESULTS' });
    expect(first).toEqual(partial);
    expect(await gateway.data(`{ session(id: "${id}", until: ANSWERED, waitMs: 20) { ${fields} } }`)).toEqual(
      { session: partial },
    );
    slow.open();
    const { session } = await gateway.data(`{ session(id: "${id}", until: ANSWERED) { total exact } }`);
    expect(session).toEqual({ total: 5, exact: true });
  });

  it('fetches only the first page until more is needed, under one token', async () => {
    const provider = scripted(barrows(1200));
    const gateway = await gatewayOver({ provider });
    const { id, results } = await gateway.search(BARROW, 'id results { total fetched }', {
      until: 'ANSWERED',
    });
    expect(results).toEqual([{ total: 1200, fetched: 20 }]);

    const uids = [];
    for (let after = null, more = true; more;) {
      const page = 'records(first: 450, after: $after) { nodes { uid } pageInfo { hasNextPage endCursor } }';
      const { session } = await gateway.data(
        `query ($after: String) { session(id: "${id}") { results { ${page} } } }`,
        { after },
      );
      const { nodes, pageInfo } = session.results[0].records;
      uids.push(...nodes.map(({ uid }) => uid));
      ({ hasNextPage: more, endCursor: after } = pageInfo);
    }
    expect(uids).toEqual(barrows(1200).map(({ uid }) => uid));
    expect(provider.searches.map(({ offset, count }) => [offset, count])).toEqual([
      [0, 20],
      // Each later page begins with the last record of the one before.
      [19, 500],
      [518, 500],
      [1017, 183],
    ]);
    expect(new Set(provider.searches.map(({ token }) => token)).size).toBe(1);
    expect(provider.searches[0].token).not.toBe(id);
  });

  it('pages on past the fetch limit, and says so if the provider then fails', async () => {
    const provider = scripted(barrows(50), { settings: { fetchLimit: 25, pageSize: 10 } });
    const gateway = await gatewayOver({ provider });
    const { id } = await gateway.search(BARROW, 'id');
    const pageAfter = async (after) => {
      const page =
        'records(first: 40, after: $after) { message nodes { uid } pageInfo { hasNextPage endCursor } }';
      const { session } = await gateway.data(
        `query ($after: String) { session(id: "${id}") { results { fetched ${page} } } }`,
        { after },
      );
      const [{ fetched, records }] = session.results;
      return {
        fetched,
        message: records.message,
        uids: records.nodes.map(({ uid }) => uid),
        ...records.pageInfo,
      };
    };
    const uids = barrows(50).map(({ uid }) => uid);
    const first = await pageAfter(null);
    expect([first, await pageAfter(first.endCursor)]).toMatchObject([
      { fetched: 25, message: null, uids: uids.slice(0, 40), hasNextPage: true },
      { fetched: 25, message: null, uids: uids.slice(40), hasNextPage: false },
    ]);
    provider.script = () => fail();
    expect(await pageAfter(first.endCursor)).toMatchObject({ uids: [], message: 'It broke.' });
  });

  it('keeps to a provider’s concurrency cap', async () => {
    const calls = holdCalls(2);
    const gateway = await gatewayOver({
      provider: scripted(barrows(12), { script: calls.script, settings: { concurrency: 2 } }),
    });
    const started = await Promise.all(barrows(12).map(({ title }) => gateway.start({ text: title })));
    await calls.full;
    calls.release();
    const searches = await Promise.all(started.map((finish) => finish('total')));
    expect([calls.most, searches]).toEqual([2, Array(12).fill({ total: 1 })]);
  });

  it('waits for a provider whose time limit is longer than a timer can count', async () => {
    const settings = { timeoutMs: 2 ** 32, fetchTimeoutMs: 2 ** 32 };
    // A timer that has overflowed fires after 1 ms, and so always before this one.
    const provider = scripted(barrows(3), { script: (_, page) => sleep(20, page), settings });
    expect(await (await gatewayOver({ provider })).search(BARROW)).toEqual({ total: 3, exact: true });
  });

  it('passes on a visitor’s address and browser only when the operator says so', async () => {
    const provider = scripted([]);
    const headers = { 'user-agent': 'Trowel/1', 'x-forwarded-for': '203.0.113.9' };
    for (const config of [
      {},
      { forwardVisitor: true },
      { forwardVisitor: true, trustedProxies: ['127.0.0.1'] },
    ]) {
      await (await gatewayOver({ provider }, config)).search(BARROW, 'total', { headers });
    }
    expect(provider.searches.map(({ visitor }) => [visitor.client?.ip, visitor.client?.browser])).toEqual([
      [undefined, undefined],
      ['127.0.0.1', 'Trowel/1'],
      ['203.0.113.9', 'Trowel/1'],
    ]);
  });
});

describe('a provider that pages badly', () => {
  const outcomeWith = async (script, settings = {}) => {
    const gateway = await gatewayOver({
      provider: scripted(barrows(50), { script, settings: { pageSize: 10, ...settings } }),
    });
    const { results, map } = await gateway.search(BARROW, `${OUTCOME} map { complete }`);
    return { ...results[0], ...map };
  };
  const whole = { ...ok, total: 50, fetched: 50, complete: true };
  const partial = { ...whole, complete: false };

  it('is read whole when it caps its page size', async () => {
    expect(await outcomeWith((_, page) => ({ ...page, records: page.records.slice(0, 7) }))).toEqual(whole);
  });

  it('is counted by the gateway when it gives no total', async () => {
    expect(await outcomeWith((_, { records }) => ({ records }))).toEqual(whole);
  });

  it('is left, without duplicates, when it repeats a page', async () => {
    expect(await outcomeWith((_, page) => ({ ...page, records: barrows(10) }))).toEqual({
      ...partial,
      exact: false,
      fetched: 10,
      message:
        'The provider counted 50 records, but stopped after 19 records. 9 records that it sent more than once were left out. Its records changed while they were being fetched, so some may be missing.',
    });
  });

  it('is reported when it overstates its total', async () => {
    expect(await outcomeWith((_, page) => ({ ...page, total: 80 }))).toEqual({
      ...partial,
      total: 80,
      exact: false,
      message: 'The provider counted 80 records, but stopped after 50 records.',
    });
  });

  it.each([
    [
      'less than its first page',
      ({ offset }, { records }) => ({ total: 8, records: records.slice(0, offset ? 7 : 10) }),
    ],
    [
      'less than it goes on to send',
      ({ offset }) => ({ total: 25, records: barrows(50).slice(offset, offset + 10) }),
    ],
    ['not a number', (_, page) => ({ ...page, total: NaN })],
    ['a fraction', (_, page) => ({ ...page, total: 50.5 })],
  ])('is counted by the gateway when its total is %s', async (_, script) => {
    expect(await outcomeWith(script)).toEqual(whole);
  });

  it('does not fail the search with a total too large for GraphQL', async () => {
    const boastful = () => scripted(barrows(50), { script: (_, page) => ({ ...page, total: 2 ** 32 }) });
    const gateway = await gatewayOver({ one: boastful(), two: boastful() });
    const most = { total: 2 ** 31 - 1, exact: false };
    expect(
      await gateway.search(BARROW, 'total exact results { total exact }', { until: 'ANSWERED' }),
    ).toEqual({
      ...most,
      results: [most, most],
    });
  });

  it('has the loss of an unreadable record reported', async () => {
    const script = ({ offset }, page) =>
      offset === 9 ? { ...page, records: page.records.toSpliced(3, 1), unreadable: 1 } : page;
    expect(await outcomeWith(script)).toEqual({
      ...partial,
      fetched: 49,
      message: '1 record could not be read.',
    });
  });

  it('is truncated at the fetch limit, and at its own', async () => {
    expect(await outcomeWith((_, page) => page, { fetchLimit: 25 })).toEqual({
      ...partial,
      fetched: 25,
      truncated: true,
      message: 'Only the first 25 records can be fetched. Narrow the search to see the rest.',
    });
    expect(await outcomeWith((_, page) => ({ ...page, limit: 30 }))).toEqual({
      ...partial,
      fetched: 30,
      truncated: true,
      message:
        'The provider hands over at most 30 records for one search. Narrow the search to see the rest.',
    });
  });

  it('keeps what arrived before it failed, and says so', async () => {
    expect(await outcomeWith(({ offset }, page) => (offset < 10 ? page : fail()))).toEqual({
      ...partial,
      status: 'FAILED',
      exact: false,
      fetched: 19,
      message: 'It broke. It had sent 19 records.',
    });
  });

  it('shows the failure beside the short page that it caused', async () => {
    const script = ({ offset }, page) => (offset === 0 ? page : fail());
    const gateway = await gatewayOver({ provider: scripted(barrows(50), { script }) });
    const { results } = await gateway.search(
      BARROW,
      'results { status records(first: 30) { nodes { uid } } }',
      { until: 'ANSWERED' },
    );
    expect([results[0].status, results[0].records.nodes.length]).toEqual(['FAILED', 20]);
  });
});

describe('the cache', () => {
  const CACHED = 'results { status total cached stale message }';

  it('serves equal searches, however they are written, from one call', async () => {
    const calls = holdCalls(1);
    const provider = scripted(barrows(3), { script: calls.script });
    const gateway = await gatewayOver({ provider });
    const started = await Promise.all(
      Array.from({ length: 20 }, () => gateway.start({ text: 'barrow 1', who: '' })),
    );
    calls.release();
    await Promise.all(started.map((finish) => finish('total')));
    const again = await gateway.search({ allOf: [{ text: ' 1  BARROW' }] }, 'results { total cached }');
    expect([again.results, provider.searches.length]).toEqual([[{ total: 1, cached: true }], 1]);
  });

  it('keeps no failure, and retries a passing one once', async () => {
    const provider = scripted(barrows(3), { script: () => fail() });
    const gateway = await gatewayOver({ provider });
    expect(await gateway.search(BARROW)).toEqual({ total: 0, exact: false });
    provider.script = (_, page) => (provider.searches.length === 2 ? fail({ transient: true }) : page);
    expect([await gateway.search(BARROW), provider.searches.length]).toEqual([{ total: 3, exact: true }, 3]);
  });

  it('asks again after five minutes, while a session keeps its own results for two hours', async () => {
    const pass = stopClocks();
    const records = barrows(3);
    const gateway = await gatewayOver({ provider: scripted(records) });
    const { id } = await gateway.search(BARROW, 'id');
    const session = async () => (await gateway.data(`{ session(id: "${id}") { total } }`)).session;
    records.pop();
    await pass(290);
    expect((await gateway.search(BARROW)).total).toBe(3);
    await pass(20);
    expect([(await gateway.search(BARROW)).total, await session()]).toEqual([2, { total: 3 }]);
    await pass(7000);
    expect(await session()).toBeNull();
  });

  it('serves an expired result, marked stale, only while its provider is down', async () => {
    const pass = stopClocks();
    const provider = scripted(barrows(3));
    const gateway = await gatewayOver({ provider });
    const result = async () => (await gateway.search(BARROW, CACHED)).results[0];
    await result();
    await pass(600);
    provider.script = () => fail();
    expect(await result()).toEqual({
      status: 'OK',
      total: 3,
      cached: true,
      stale: true,
      message: 'It broke. This is its answer from 10 minutes ago.',
    });
    provider.script = (_, page) => page;
    expect(await result()).toEqual({ status: 'OK', total: 3, cached: false, stale: false, message: null });
    await pass(5000);
    provider.script = () => fail();
    expect((await result()).status).toBe('FAILED');
  });

  it('says when a stale result holds only some of its records', async () => {
    const pass = stopClocks();
    const provider = scripted(barrows(50));
    const gateway = await gatewayOver({ provider });
    await gateway.search(BARROW, 'total', { until: 'ANSWERED' });
    await pass(600);
    provider.script = () => fail();
    expect((await gateway.search(BARROW, OUTCOME)).results).toEqual([
      {
        ...ok,
        total: 50,
        fetched: 20,
        message:
          'It broke. This is its answer from 10 minutes ago. Only 20 records had been fetched by then.',
      },
    ]);
  });

  it('rests a provider that keeps failing, and tries it again later', async () => {
    const pass = stopClocks();
    const provider = scripted(barrows(3), { script: () => fail() });
    const gateway = await gatewayOver({ provider });
    for (let tries = 0; tries < 8; tries++) await gateway.search(BARROW);
    expect(provider.searches).toHaveLength(5);
    expect((await (await fetch(`${gateway.url}/healthz`)).json()).failingProviders).toEqual(['provider']);
    provider.script = (_, page) => page;
    await pass(6);
    expect(await gateway.search(BARROW)).toEqual({ total: 3, exact: true });
  });
});

describe('record details', () => {
  const DETAILS = 'results { records { nodes { uid detail { description } } } }';
  const records = barrows(5, (index) => ({ description: `About ${index}` }));

  it('are asked for in batches, once each, and then come from the cache', async () => {
    const provider = scripted(records, { detailBatch: 3 });
    const gateway = await gatewayOver({ provider });
    await gateway.search(BARROW, `${DETAILS} again: ${DETAILS}`);
    const { record } = await gateway.data(
      '{ record(provider: "provider", uid: "b4") { id detail { description } } }',
    );
    expect(record).toEqual({ id: 'provider:b4', detail: { description: 'About 4' } });
    expect(provider.lookups).toEqual([
      ['b0', 'b1', 'b2'],
      ['b3', 'b4'],
    ]);
  });

  it('do not keep another user’s search waiting until all have been fetched', async () => {
    const [begun, free] = [gate(), gate()];
    const calls = [];
    const details = async () => {
      calls.push('details');
      begun.open();
      await free.opened;
      return [null];
    };
    const script = (_, page) => {
      calls.push('search');
      return page;
    };
    const gateway = await gatewayOver({
      provider: scripted(barrows(200), { details, script, settings: { concurrency: 2 } }),
    });
    const greedy = gateway.search(BARROW, 'results { records(first: 200) { nodes { detail { html } } } }');
    await begun.opened;
    const finish = await gateway.start({ text: '7' });
    free.open();
    await Promise.all([greedy, finish('total')]);
    expect(calls.lastIndexOf('search')).toBeLessThan(10);
  });

  it('fail one at a time', async () => {
    const details = async ({ uids: [uid] }) => (uid === 'b1' ? fail() : [{ record: records[0], source: '' }]);
    const gateway = await gatewayOver({ provider: scripted(records.slice(0, 2), { details }) });
    const reply = await gateway.graphql(`{ search(query: { text: "barrow" }) { ${DETAILS} } }`);
    expect(reply.data.search.results[0].records.nodes).toEqual([
      { uid: 'b0', detail: { description: 'About 0' } },
      { uid: 'b1', detail: null },
    ]);
    expect([codeOf(reply), reply.errors[0].message]).toEqual(['PROVIDER_FAILED', 'It broke.']);
  });

  it('are null for a record that does not exist', async () => {
    const gateway = await gatewayOver({ provider: scripted(records) });
    expect(await gateway.data('{ record(provider: "provider", uid: "nope") { id } }')).toEqual({
      record: null,
    });
  });
});
