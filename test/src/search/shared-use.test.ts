import { SignJWT } from 'jose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { digest } from '../../../core/digest.ts';
import { conjunctsOf, criteriaOf, isCriterion } from '../../../core/query/query.ts';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { describeWith } from '../../support/needs.ts';
import { startRedis } from '../../support/redis.ts';
import { at, barrows, codeOf, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { idsOf, listOf, pageOf } from '../merge/merged-list.ts';

const BARROW = { text: 'barrow' };
const secret = 'a secret of at least thirty-two characters';
const signedIn = async (sub) => ({
  authorization: `Bearer ${await new SignJWT({ sub }).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret))}`,
});
const totalOf = async (gateway, id) =>
  (await gateway.data(`{ session(id: "${id}") { total } }`)).session?.total;

/** Text that does not compress. */
const noise = (seed, length) =>
  Array.from({ length: length / 27 }, (_, at) => digest(`${seed} ${at}`)).join('');

function ring(vertices, longitude) {
  const points = Array.from({ length: vertices }, (_, step) => {
    const angle = (2 * Math.PI * step) / vertices;
    return [longitude + Math.cos(angle), 52 + Math.sin(angle)];
  });
  return { type: 'Polygon', coordinates: [[...points, points[0]]] };
}

describe('one visitor', () => {
  it.each([
    ['the same word', () => 'odd'],
    ['a new word each time', (turn) => `odd ${turn}`],
  ])('cannot shut a provider off by breaking it with %s', async (_, word) => {
    const script = ({ query }, page) =>
      query.text?.includes('odd') ? Promise.reject(new ProviderError('HTTP 500.')) : page;
    const gateway = await gatewayOver({ provider: scripted(barrows(3), { script }) });
    for (let turn = 0; turn < 12; turn++) await gateway.search({ text: word(turn) });
    expect(await gateway.search(BARROW)).toEqual({ total: 3, exact: true });
  });

  it('cannot shut off a provider’s full records by asking for one that breaks it', async () => {
    const provider = scripted(barrows(3));
    const { details } = provider;
    provider.details = (request) =>
      request.uids[0] === 'odd' ? Promise.reject(new Error('Broken.')) : details(request);
    const gateway = await gatewayOver({ provider });
    const ask = (uid) => gateway.graphql(`{ record(provider: "provider", uid: "${uid}") { title } }`);
    for (let turn = 0; turn < 12; turn++) await ask('odd');
    expect(await ask('b1')).toEqual({ data: { record: { title: 'Barrow 1' } } });
  });

  it('cannot evict another’s session with large searches, large results or many searches', async () => {
    const records = barrows(60, (index) => ({ summary: `group${index % 6} ${noise(index, 27_000)}` }));
    const config = {
      cache: { memoryMb: 1 },
      trustedProxies: ['127.0.0.1'],
      limits: { requestsPerMinute: 0 },
    };
    const gateway = await gatewayOver({ provider: scripted(records) }, config);
    const { id } = await gateway.search({ title: '7' }, 'id');

    for (let turn = 0; turn < 12; turn++)
      await gateway.search({ title: 'none', where: { polygon: ring(3000, -2 + turn / 100) } });
    for (let group = 0; group < 6; group++) await gateway.search({ text: `group${group}` });
    const tenSearches = `{ ${Array.from({ length: 10 }, (_, n) => `s${n}: search(query: { title: "none" }) { id }`).join(' ')} }`;
    for (let turn = 0; turn < 200; turn++)
      await gateway.data(tenSearches, {}, { 'x-forwarded-for': '203.0.113.9' });
    expect(await totalOf(gateway, id)).toBe(1);
  });

  it('takes no more of a provider’s queue than its cap, however many requests its search becomes', async () => {
    const [begun, free] = [gate(), gate()];
    const script = (_, page) => (begun.open(), free.opened.then(() => page));
    const provider = scripted(barrows(3), {
      script,
      capabilities: { accepts: isCriterion },
      settings: { concurrency: 1 },
    });
    const gateway = await gatewayOver({ provider });
    const greedy = await gateway.start({
      anyOf: Array.from({ length: 12 }, (_, n) => ({ text: `word${n}` })),
    });
    await begun.opened;
    const modest = await gateway.start(BARROW);
    free.open();
    await Promise.all([greedy('total'), modest('total')]);
    expect(provider.searches.findIndex(({ query }) => query.text === 'barrow')).toBe(1);
  });
});

describe('a result', () => {
  it('stops being fetched when its export is abandoned, and is carried on for the next to ask', async () => {
    const [held, dropped] = [gate(), gate()];
    const script = ({ offset }, page, signal) => {
      if (offset === 0) return page;
      signal.addEventListener('abort', dropped.open);
      held.open();
      return dropped.opened.then(() => page);
    };
    const provider = scripted(barrows(50), { script, settings: { pageSize: 10 } });
    const gateway = await gatewayOver({ provider });
    const { id } = await gateway.search(BARROW, 'id', { until: 'ANSWERED' });
    const leaving = new AbortController();
    const download = fetch(`${gateway.url}/export/${id}/lychgate.csv`, { signal: leaving.signal }).catch(
      () => 'left',
    );
    await held.opened;
    leaving.abort();
    await Promise.all([download, dropped.opened]);
    const progress = (until) =>
      gateway.data(`{ session(id: "${id}", until: ${until}) { results { status fetched } } }`);
    expect([(await progress('STARTED')).session.results, provider.searches.length]).toEqual([
      [{ status: 'OK', fetched: 10 }],
      2,
    ]);
    expect((await progress('FETCHED')).session.results).toEqual([{ status: 'OK', fetched: 50 }]);
  });

  it('that is larger than the cache is cut short, and says so', async () => {
    const records = barrows(100, (index) => ({ summary: noise(index, 27_000) }));
    const gateway = await gatewayOver(
      { p: scripted(records, { settings: { pageSize: 10 } }) },
      { cache: { memoryMb: 1 } },
    );
    const { exportUrl, ...search } = await gateway.search(
      BARROW,
      'total notices exportUrl(format: GEOJSON) results { truncated fetched }',
    );
    const [{ fetched }] = search.results;
    expect(search).toEqual({
      total: 100,
      notices: [
        `p: The gateway's cache is too small for this result, and holds only its first ${fetched} records. Narrow the search to see the rest.`,
      ],
      results: [{ truncated: true, fetched }],
    });
    const { complete, features } = await (await fetch(exportUrl)).json();
    expect([complete, features.length, fetched > 30]).toEqual([false, fetched, true]);
  });

  it('is fetched in the name of the registered user who wants its later pages', async () => {
    const provider = scripted(barrows(30), { settings: { pageSize: 20 } });
    const gateway = await gatewayOver({ provider }, { auth: { secret } });
    await gateway.search(BARROW, 'total', { until: 'ANSWERED', headers: await signedIn('first') });
    await gateway.search(BARROW, 'total', { headers: await signedIn('second') });
    expect(provider.searches.map(({ visitor }) => visitor.passportUid)).toEqual(['first', 'second']);
  });
});

describe('a provider whose rows change between pages', () => {
  const extra = (uid) => makeRecord({ uid, title: 'Barrow new' });
  const CHANGED = 'Its records changed while they were being fetched, so some may be missing.';

  it.each([
    ['loses an early row and gains others', (rows) => [...rows.slice(1), extra('x'), extra('y')]],
    ['loses an early row and gains one, so that its count stays', (rows) => [...rows.slice(1), extra('x')]],
    ['gains an early row and loses a late one', (rows) => [extra('x'), ...rows.slice(0, -1)]],
    ['gains a late row', (rows) => [...rows, extra('x')]],
    ['changes its order', (rows) => rows.toReversed()],
  ])('is not called whole when it %s', async (_, change) => {
    let rows = barrows(50);
    const gateway = await gatewayOver({ p: scripted(() => rows) });
    const { id } = await gateway.search(BARROW, 'id', { until: 'ANSWERED' });
    rows = change(rows);
    const { session } = await gateway.data(
      `{ session(id: "${id}", until: FETCHED) { exact notices map { complete } } }`,
    );
    expect(session).toEqual({
      exact: false,
      notices: [expect.stringContaining(CHANGED)],
      map: { complete: false },
    });
  });

  const ownPage = (gateway, text, after) =>
    gateway.graphql(
      `query ($after: String) { search(query: { text: "${text}" }) { results { records(first: 20, after: $after) { message pageInfo { endCursor } } } } }`,
      { after },
    );

  it('says so on a page past the fetch limit', async () => {
    let rows = barrows(50);
    const gateway = await gatewayOver({ p: scripted(() => rows, { settings: { fetchLimit: 20 } }) });
    const { endCursor } = (await ownPage(gateway, 'barrow')).data.search.results[0].records.pageInfo;
    rows = rows.slice(1);
    expect((await ownPage(gateway, 'barrow', endCursor)).data.search.results[0].records.message).toBe(
      CHANGED,
    );
  });

  it('refuses a cursor into a list that has been fetched afresh and differs', async () => {
    const [before, after] = await Promise.all(
      [barrows(50), barrows(50).slice(1)].map((rows) => gatewayOver({ p: scripted(rows) })),
    );
    const { endCursor } = (await ownPage(before, 'barrow')).data.search.results[0].records.pageInfo;
    expect(codeOf(await ownPage(after, 'barrow', endCursor))).toBe('BAD_CURSOR');
  });
});

it('lists a collapsed record after all, when a later arrival undoes its link', async () => {
  const barrow = (uid, easting) =>
    makeRecord({ uid, title: 'Bowl barrow on Oak Down', location: at(easting, 142_195) });
  const rival = gate();
  const script = ({ offset }, page) => (offset === 0 ? page : rival.opened.then(() => page));
  const gateway = await gatewayOver({
    a: scripted([barrow('1', 412_245)]),
    b: scripted([barrow('1', 412_246), barrow('2', 412_244)], { script, settings: { pageSize: 1 } }),
  });
  const { id } = await gateway.search(BARROW, 'id', { until: 'ANSWERED' });
  const first = await pageOf(gateway, id, { collapse: true });
  rival.open();
  const rest = await listOf(gateway, id, { collapse: true, after: first.endCursor });
  expect([idsOf(first.nodes), idsOf(rest).sort()]).toEqual([['a:1'], ['b:1', 'b:2']]);
});

describeWith(['redis-server'], 'sessions in Redis', () => {
  async function withRedis() {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const instance = (provider) => gatewayOver({ provider }, { redis: redis.url, auth: { secret } });
    return { redis, instance };
  }

  const isOpen = async (gateway, id) => {
    const replies = await Promise.all(
      [`export/${id}/lychgate.csv`, `tiles/${id}/27700/0/2/5.png`].map((path) =>
        fetch(`${gateway.url}/${path}`),
      ),
    );
    return [(await totalOf(gateway, id)) !== undefined, ...replies.map(({ ok }) => ok)];
  };

  it.each([
    [{ username: 'gateway', password: 'secret' }, false],
    [{ registeredOnly: true }, false],
    [{ title: 'Renamed', timeoutMs: 20_000 }, true],
  ])('after the operator sets %j, open: %s', async (settings, opens) => {
    const { redis, instance } = await withRedis();
    const { id } = await (await instance(scripted(barrows(3)))).search(BARROW, 'id');
    expect(await isOpen(await instance(scripted(barrows(3), { settings })), id)).toEqual([
      opens,
      opens,
      opens,
    ]);

    // Version 0.1 stored no access keys.
    const key = `lychgate:v1:session:${id}`;
    await redis.command('SET', key, (await redis.command('GET', key)).replace(/,"access":"[^"]+"/, ''));
    expect(await isOpen(await instance(scripted(barrows(3), { settings })), id)).toEqual([
      opens,
      opens,
      opens,
    ]);
  });

  it('hold a polygon once, however many requests it is part of, and are carried on elsewhere', async () => {
    const { redis, instance } = await withRedis();
    const capabilities = {
      accepts: (query) => conjunctsOf(query).every(isCriterion) && criteriaOf(query).length > 0,
    };
    const [first, other] = await Promise.all(
      [1, 2].map(() => instance(scripted(barrows(30), { capabilities }))),
    );
    const query = {
      where: { polygon: ring(2000, -2) },
      anyOf: Array.from({ length: 20 }, (_, n) => ({ text: `${n}` })),
    };
    const { id } = await first.search(query, 'id');
    const [key] = await redis.command('KEYS', 'lychgate:v1:set:*');
    expect(await redis.command('STRLEN', key)).toBeLessThan(10_000);
    expect((await other.data(`{ session(id: "${id}") { total exact } }`)).session).toEqual({
      total: 20,
      exact: true,
    });
  });

  it('are not called expired when the instance that made them has alone lost Redis', async () => {
    const [cutOff, connected] = [await withRedis(), await withRedis()];
    const [first, other] = await Promise.all(
      [cutOff, connected].map(({ instance }) => instance(scripted(barrows(3)))),
    );
    await cutOff.redis.stop();
    const { id } = await first.search(BARROW, 'id');
    expect([
      await totalOf(first, id),
      codeOf(await other.graphql(`{ session(id: "${id}") { total } }`)),
    ]).toEqual([3, 'STORE_UNAVAILABLE']);
  });
});

it('stops fetching full records when their client has gone', async () => {
  const [held, dropped] = [gate(), gate()];
  const asked = [];
  const details = async ({ uids }, signal) => {
    asked.push(...uids);
    signal.addEventListener('abort', dropped.open);
    held.open();
    await dropped.opened;
    return uids.map(() => null);
  };
  const gateway = await gatewayOver({ a: scripted(barrows(10), { details, settings: { concurrency: 1 } }) });
  const query = '{ search(query: { text: "barrow" }) { records { nodes { detail { description } } } } }';
  const leaving = new AbortController();
  const asking = fetch(`${gateway.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
    signal: leaving.signal,
  }).catch(() => 'left');
  await held.opened;
  leaving.abort();
  await Promise.all([asking, dropped.opened]);
  await gateway.data('{ record(provider: "a", uid: "another") { uid } }');
  expect(asked.slice(1)).toEqual(['another']);
});
