import { createClient } from 'graphql-sse';
import { describe, expect, it } from 'vitest';
import { barrows, codeOf, gate, gatewayOver, never, scripted } from '../../support/scripted.ts';

const follow = ({ url }, query) =>
  createClient({ url: `${url}/graphql`, retryAttempts: 0 }).iterate({ query });
const open = ({ url }, query, signal = undefined) =>
  fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { accept: 'text/event-stream', 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
    signal,
  });

describe('searchProgress', () => {
  it('sends each count as its provider answers, and then ends', async () => {
    const gates = [gate(), gate()];
    const [first, second] = gates.map(({ opened }, n) =>
      scripted(barrows(n + 1), { script: (_, page) => opened.then(() => page) }),
    );
    const gateway = await gatewayOver({ first, second });
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'STARTED' });

    const events = [];
    for await (const { data } of follow(
      gateway,
      `subscription { searchProgress(id: "${id}") { stage results { total } } }`,
    )) {
      events.push([data.searchProgress.stage, ...data.searchProgress.results.map(({ total }) => total)]);
      gates.shift()?.open();
    }
    expect(events).toEqual([
      ['STARTED', null, null],
      ['FIRST_RESULTS', 1, null],
      ['FETCHED', 1, 2],
    ]);
  });

  it('fetches every record when it is to run until FETCHED', async () => {
    const gateway = await gatewayOver({ provider: scripted(barrows(900)) });
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'ANSWERED' });
    const fetched = [];
    for await (const { data } of follow(
      gateway,
      `subscription { searchProgress(id: "${id}", until: FETCHED) { results { fetched } } }`,
    )) {
      fetched.push(data.searchProgress.results[0].fetched);
    }
    expect([fetched[0], fetched.at(-1)]).toEqual([20, 900]);
  });

  it.each([
    ['an unknown search', 'subscription { searchProgress(id: "gone") { total } }', 'SESSION_EXPIRED'],
    [
      'too many searches',
      `{ ${Array.from({ length: 50 }, (_, n) => `s${n}: search(query: { text: "a" }) { total }`).join(' ')} }`,
      'LIMIT_EXCEEDED',
    ],
    ['a mistake in a query', '{ search(query: {}) { total } }', 'EMPTY_QUERY'],
  ])('refuses %s on the stream as it would without', async (_, query, code) => {
    const provider = scripted([]);
    const { value } = await follow(await gatewayOver({ provider }), query).next();
    expect([codeOf(value), provider.searches]).toEqual([code, []]);
  });

  it('limits open streams, and frees a place when a client goes', async () => {
    const gateway = await gatewayOver(
      { provider: scripted([], { script: never }) },
      { limits: { subscriptionsPerClient: 1 } },
    );
    const { id } = await gateway.search({ text: 'barrow' }, 'id', { until: 'STARTED' });
    const query = `subscription { searchProgress(id: "${id}") { stage } }`;
    const leaving = new AbortController();
    expect([
      (await open(gateway, query, leaving.signal)).status,
      (await open(gateway, query)).status,
    ]).toEqual([200, 429]);
    leaving.abort();
    await expect.poll(async () => (await open(gateway, query)).status, { timeout: 10_000 }).toBe(200);
  });

  it('tells a client that asks for JSON how to ask for the stream', async () => {
    const gateway = await gatewayOver({ provider: scripted([]) });
    const { errors } = await gateway.graphql('subscription { searchProgress(id: "x") { total } }');
    expect(errors[0].message).toContain('Accept: text/event-stream');
  });
});
