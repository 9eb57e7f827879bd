import fc from 'fast-check';
import { getIntrospectionQuery } from 'graphql';
import { createClient } from 'graphql-sse';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { FairQueue } from '../../../core/fair-queue.ts';
import { OperationPace } from '../../../src/graphql/operation-pace.ts';
import { writeResult } from '../../../src/graphql/write-result.ts';
import { barrows, codeOf, gate, gatewayOver, scripted } from '../../support/scripted.ts';

const times = (count, write) => Array.from({ length: count }, (_, n) => write(n)).join(' ');
const paceIn = (rooms, client = 'a') =>
  new OperationPace({ client, signal: new AbortController().signal }, rooms);
const turns = async (count) => {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
};

/** A clock that moves a millisecond each time it is read, so that operations pause often on any machine. */
function hurryClock() {
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => ++now);
  onTestFinished(() => clock.mockRestore());
}

/** A search of 200 records, and a query for ten pages of them that calls `onRecord` for each record in its reply. */
async function tenPages(onRecord) {
  const provider = scripted(barrows(200), { feedbackUrl: (uid) => (onRecord(), uid) });
  const gateway = await gatewayOver({ provider });
  const { id } = await gateway.search({ text: 'barrow' }, 'id');
  const pages = times(10, (n) => `p${n}: records(first: 200) { nodes { uid title feedbackUrl } }`);
  return { gateway, query: `{ session(id: "${id}") { ${pages} } }` };
}

describe('a large operation', () => {
  it.each([
    ['as JSON', (gateway, query) => gateway.graphql(query)],
    [
      'as an event',
      async ({ url }, query) =>
        (
          await createClient({ url: `${url}/graphql` })
            .iterate({ query })
            .next()
        ).value,
    ],
  ])('lets the event loop turn, and gives the same reply %s', async (_, ask) => {
    let [sinceTurn, most] = [0, 0];
    const { gateway, query } = await tenPages(() => {
      if (sinceTurn === 0) setImmediate(() => (sinceTurn = 0));
      most = Math.max(most, ++sinceTurn);
    });
    const unhurried = await gateway.graphql(query);
    most = 0;
    hurryClock();
    expect(await ask(gateway, query)).toEqual(unhurried);
    expect([unhurried.data.session.p9.nodes.length, most < 50]).toEqual([200, true]);
  });

  it('stops when its client goes', async () => {
    const leaving = new AbortController();
    let made = 0;
    const { gateway, query } = await tenPages(() => (made++, leaving.abort()));
    hurryClock();
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      signal: leaving.signal,
    };
    await expect(
      fetch(`${gateway.url}/graphql`, { ...request, body: JSON.stringify({ query }) }),
    ).rejects.toThrow();
    await turns(3000);
    expect(made).toBeLessThan(1000);
  });

  it('pauses in introspection too', async () => {
    const gateway = await gatewayOver({ provider: scripted([]) });
    const unhurried = await gateway.data(getIntrospectionQuery());
    const pauses = vi.spyOn(OperationPace.prototype, 'later');
    onTestFinished(() => pauses.mockRestore());
    hurryClock();
    expect(await gateway.data(getIntrospectionQuery())).toEqual(unhurried);
    expect(pauses.mock.calls.length).toBeGreaterThan(100);
  });

  it('asks for its details in one batch, however often it pauses', async () => {
    const provider = scripted(barrows(60), { detailBatch: 100 });
    const gateway = await gatewayOver({ provider });
    hurryClock();
    await gateway.search({ text: 'barrow' }, 'records(first: 60) { nodes { detail { description } } }');
    expect(provider.lookups.map(({ length }) => length)).toEqual([60]);
  });

  it('waits for memory that another holds, while a small one does not', async () => {
    const rooms = [{ bytes: 2 ** 20, queue: new FairQueue({ places: 1, placesPerClient: 1 }) }];
    const [finish, begun] = [gate(), []];
    const operation = (name, bytes) => {
      const pace = paceIn(rooms, name);
      pace.hold(bytes);
      return pace.govern(() => pace.later(() => (begun.push(name), finish.opened)));
    };
    const all = [operation('first', 500_000), operation('second', 500_000), operation('small', 1000)];
    await expect(operation('too large', 2_000_000)).rejects.toThrow('more than 1 MiB');
    await turns(10);
    expect(begun).toEqual(['first', 'small']);
    finish.open();
    await Promise.all(all);
    expect(begun.at(-1)).toBe('second');
  });

  it('is written as JSON.stringify would write it', async () => {
    const long = fc.constantFrom('é"😀'.repeat(20_000), undefined);
    const nested = fc.dictionary(fc.string(), fc.oneof(long, fc.array(fc.oneof(long, fc.jsonValue()))));
    const isSame = async (value) => {
      const pieces = await writeResult(
        value,
        paceIn([{ bytes: Infinity, queue: new FairQueue({ places: 1, placesPerClient: 1 }) }]),
      );
      return Buffer.concat(pieces).toString() === JSON.stringify(value);
    };
    await fc.assert(fc.asyncProperty(nested, isSame), { numRuns: 20 });
  });
});

describe('a hostile request', () => {
  const FACETS = (filter) =>
    `query ($f: FacetFilter!) { search(query: { text: "a" }) { facets(fields: TYPE, filter: [${filter}]) { field } } }`;
  const values = (count, text = 'a') => ({ f: { field: 'TYPE', values: Array(count).fill(text) } });

  it.each([
    ['tokens', `{ provider(id: [${'1 '.repeat(80_000)}]) { id } }`],
    ['lines', `${'#\n'.repeat(80_000)}{ __typename }`],
    ['nested more than 500', `{ provider(id: ${'['.repeat(5000)}${']'.repeat(5000)}) { id } }`],
    ['objects and strings', FACETS('$f'), values(30_000)],
    ['objects and strings', FACETS('$f '.repeat(30)), values(1000)],
    ['1000 characters', `{ terms(startsWith: "${'é'.repeat(1001)}") { uid } }`],
    ['written out', FACETS('$f '.repeat(30)), values(1, 'a'.repeat(200_000))],
  ])('is refused for its %s', async (named, query, variables = {}) => {
    const reply = await (await gatewayOver({ provider: scripted([]) })).graphql(query, variables);
    expect([codeOf(reply), reply.errors[0].message]).toEqual([
      'LIMIT_EXCEEDED',
      expect.stringContaining(named),
    ]);
  });

  it('gets the same faults from the worker thread as a short document does', async () => {
    const gateway = await gatewayOver({ provider: scripted([]) });
    const padding = ' '.repeat(20_000);
    const invalid = '{ nothing periods { colour } }';
    const short = await gateway.graphql(invalid);
    expect(short.errors.map(({ extensions }) => extensions.code)).toEqual(
      Array(2).fill('GRAPHQL_VALIDATION_FAILED'),
    );
    expect([await gateway.graphql(invalid + padding), await gateway.graphql(invalid)]).toEqual([
      short,
      short,
    ]);
    expect(await gateway.data(`{ __typename }${padding}`)).toEqual({ __typename: 'Query' });
  });

  it.each([
    ['a batch', JSON.stringify(Array(2000).fill({ query: '{ __typename }' }))],
    ['a long body that is not JSON', '{'.repeat(50_000)],
  ])('gets status 400 for %s', async (_, body) => {
    const { url } = await gatewayOver({ provider: scripted([]) });
    const headers = { 'content-type': 'application/json' };
    expect((await fetch(`${url}/graphql`, { method: 'POST', headers, body })).status).toBe(400);
  });
});
