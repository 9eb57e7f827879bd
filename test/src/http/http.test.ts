import { describe, expect, it } from 'vitest';
import { ProviderError } from '../../../providers/provider-error.ts';
import { barrows, gate, gatewayOver, scripted } from '../../support/scripted.ts';

const post = ({ url }, query, headers = {}) =>
  fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query }),
  });

describe('a running gateway', () => {
  it('logs each request as JSON with its id, and no secret, session or query', async () => {
    const lines = [];
    const cause = new Error('GET https://her.example/?token=p%40ss%2Fword as p@ss/word');
    const script = () => Promise.reject(new ProviderError('It broke.', { cause }));
    const provider = scripted([], { script, settings: { username: 'gateway', password: 'p@ss/word' } });
    const bothLogged = gate();
    const write = (line) => {
      lines.push(line);
      if (lines.filter((each) => each.includes('"request"')).length === 2) bothLogged.open();
    };
    const gateway = await gatewayOver({ provider }, { logLevel: 'info' }, { logStream: { write } });

    const reply = await post(gateway, '{ search(query: { text: "hoard" }) { id } }', {
      'x-request-id': 'trace-1',
    });
    const { id } = (await reply.json()).data.search;
    await (await fetch(`${gateway.url}/export/${id}.csv`)).text();
    await bothLogged.opened;

    expect(reply.headers.get('x-request-id')).toBe('trace-1');
    expect(lines.map((line) => JSON.parse(line))).toEqual(
      expect.arrayContaining([
        expect.objectContaining({
          level: 'info',
          reqId: 'trace-1',
          method: 'POST',
          route: '/graphql',
          status: 200,
        }),
        expect.objectContaining({ level: 'warn', provider: 'provider', operation: 'search' }),
      ]),
    );
    expect(lines.join()).toContain('token=[secret] as [secret]');
    expect(lines.join()).not.toMatch(new RegExp(`hoard|${id}`));
  });

  it('counts provider calls and cache hits for Prometheus', async () => {
    const gateway = await gatewayOver({ devon: scripted(barrows(1)) });
    for (let times = 0; times < 3; times++) await gateway.search({ text: 'barrow' });
    expect((await (await fetch(`${gateway.url}/metrics`)).text()).split('\n')).toEqual(
      expect.arrayContaining([
        'lychgate_provider_calls_total{provider="devon",operation="search",outcome="ok"} 1',
        'lychgate_cache_events_total{cache="results",event="miss"} 1',
        'lychgate_cache_events_total{cache="results",event="hit"} 2',
        'lychgate_store_up 1',
      ]),
    );
  });

  it('allows only the configured origins', async () => {
    const gateway = await gatewayOver({ devon: scripted([]) }, { corsOrigins: ['https://museum.example'] });
    const allowed = async (origin) => {
      const headers = {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'authorization',
      };
      return (await fetch(`${gateway.url}/graphql`, { method: 'OPTIONS', headers })).headers.get(
        'access-control-allow-origin',
      );
    };
    expect([await allowed('https://museum.example'), await allowed('https://other.example')]).toEqual([
      'https://museum.example',
      null,
    ]);
  });

  it('compresses a large reply, and lets no cache keep it', async () => {
    const gateway = await gatewayOver({ devon: scripted(barrows(500)) });
    const reply = await post(
      gateway,
      '{ search(query: { text: "barrow" }) { results { records(first: 500) { nodes { id title } } } } }',
    );
    expect([reply.headers.get('content-encoding'), reply.headers.get('cache-control')]).toEqual([
      'gzip',
      'no-store',
    ]);
    expect((await reply.json()).data.search.results[0].records.nodes).toHaveLength(500);
  });

  it('hides a fault of its own from the client', async () => {
    const feedbackUrl = () => JSON.parse('/srv/lychgate/secret');
    const gateway = await gatewayOver({ devon: scripted(barrows(1), { feedbackUrl }) });
    const { errors } = await gateway.graphql('{ record(provider: "devon", uid: "b0") { feedbackUrl } }');
    expect(errors).toEqual([
      {
        message: 'Something went wrong in the gateway.',
        locations: [{ line: 1, column: 42 }],
        path: ['record', 'feedbackUrl'],
        extensions: { code: 'INTERNAL_SERVER_ERROR' },
      },
    ]);
  });

  it('finishes the searches under way before it stops', async () => {
    const [asked, slow] = [gate(), gate()];
    const script = (_, page) => (asked.open(), slow.opened.then(() => page));
    const gateway = await gatewayOver({ devon: scripted(barrows(3), { script }) }, { drainSeconds: 50 });
    expect((await fetch(`${gateway.url}/readyz`)).status).toBe(200);
    const search = gateway.search({ text: 'barrow' });
    await asked.opened;
    const stopped = gateway.stop();
    const ready = await fetch(`${gateway.url}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
    expect(ready).toBe(false);
    slow.open();
    expect(await search).toEqual({ total: 3, exact: true });
    await stopped;
  });
});
