import { buildClientSchema, getIntrospectionQuery, parse, validate } from 'graphql';
import { auditServer } from 'graphql-http';
import { describe, expect, it } from 'vitest';
import { EXAMPLE_QUERIES } from '../../../src/graphql/example-queries.ts';
import { barrows, codeOf, gatewayOver, scripted } from '../../support/scripted.ts';

const times = (count, write) => Array.from({ length: count }, (_, n) => write(n)).join(' ');
const search = (fields, query = '{ text: "a" }') => `search(query: ${query}) { ${fields} }`;
const BY_VARIABLE = `query ($query: SearchInput!) { ${search('total', '$query')} }`;
const nested = (depth) => (depth === 0 ? { text: 'a' } : { not: nested(depth - 1) });
const ring = Array.from({ length: 10_001 }, (_, n) => [Math.cos(n % 10_000), 52]);
const post = ({ url }, body, headers = {}) =>
  fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });

describe('limits', () => {
  it.each([
    ['searches', `{ ${times(50, (n) => `s${n}: ${search('total')}`)} }`],
    ['aliases', `{ ${times(60, (n) => `p${n}: periods { name }`)} }`],
    [
      'aliases',
      `{ ...f0 } ${times(30, (n) => `fragment f${n} on Query { a${n}: __typename ...f${n + 1} ...f${n + 1} }`)} fragment f30 on Query { __typename }`,
    ],
    ['depth', `{ places { ${times(16, () => 'within {')} name ${'}'.repeat(16)} } }`],
    [
      'cost',
      `query ($n: Int = 1000) { ${times(3, (n) => `s${n}: ${search('results { records(first: $n) { nodes { detail { html } } } }')}`)} }`,
    ],
    ['cost', `{ terms { ${times(3, () => 'narrower { broader {')} narrower { label } ${'}}'.repeat(3)} } }`],
    ['first is 5000', `{ ${search('results { records(first: 5000) { totalCount } }')} }`],
    ['words', `{ ${times(5000, () => '__typename')} }`],
    ['long arguments', `{ ${times(200, () => `provider(id: [${'1 '.repeat(200)}]) { id }`)} }`],
    ['parts', BY_VARIABLE, { query: { anyOf: Array(200).fill({ text: 'a' }) } }],
    ['nested', BY_VARIABLE, { query: nested(500) }],
    ['vertices', BY_VARIABLE, { query: { where: { polygon: { type: 'Polygon', coordinates: [ring] } } } }],
    ['characters', BY_VARIABLE, { query: { text: 'a '.repeat(1000) } }],
  ])(
    'refuse a request over the limit on %s before any provider is called',
    async (named, query, variables = {}) => {
      const provider = scripted([]);
      const reply = await (await gatewayOver({ provider })).graphql(query, variables);
      expect([codeOf(reply), reply.errors[0].message, provider.searches]).toEqual([
        'LIMIT_EXCEEDED',
        expect.stringContaining(named),
        [],
      ]);
    },
  );

  it('let standard introspection and the explorer’s examples through', async () => {
    const gateway = await gatewayOver({ provider: scripted([]) });
    const schema = buildClientSchema(await gateway.data(getIntrospectionQuery({ oneOf: true })));
    expect(validate(schema, parse(EXAMPLE_QUERIES))).toEqual([]);
  });

  it('count the cost of only the providers that a request names', async () => {
    const gateway = await gatewayOver(
      Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`p${n}`, scripted([])])),
    );
    const page = 'records(first: 100) { nodes { detail { description } } }';
    const replies = await Promise.all([
      gateway.graphql(`{ ${search(`results(providers: "p1") { ${page} }`)} }`),
      gateway.graphql(
        `query ($ids: [ID!]) { search(query: { text: "a" }, providers: $ids) { results { ${page} } } }`,
        { ids: ['p1', 'p2'] },
      ),
      gateway.graphql(`{ ${search(`results { ${page} }`)} }`),
    ]);
    expect(replies.map(codeOf)).toEqual([undefined, undefined, 'LIMIT_EXCEEDED']);
  });

  it('measure a document again when its variables change what it asks for', async () => {
    const gateway = await gatewayOver(
      { provider: scripted(barrows(50), { settings: { pageSize: 5 } }) },
      { limits: { cost: 100 } },
    );
    const query = `query ($n: Int) { ${search('results { ...page }', '{ text: "barrow" }')} }
      fragment page on ProviderResult { records(first: $n) { nodes { uid } } }`;
    const answers = [];
    for (const n of [2, 2, 30, 100]) {
      const reply = await gateway.graphql(query, { n });
      answers.push(codeOf(reply) ?? reply.data.search.results[0].records.nodes.length);
    }
    expect(answers).toEqual([2, 2, 30, 'LIMIT_EXCEEDED']);
  });

  it('answer a body that is too large with JSON and status 413', async () => {
    const reply = await post(
      await gatewayOver({ provider: scripted([]) }, { limits: { bodyBytes: 1000 } }),
      JSON.stringify({ query: ' '.repeat(2000) }),
    );
    expect([reply.status, await reply.json()]).toEqual([
      413,
      {
        errors: [
          {
            message: 'The request is larger than the limit of 1000 bytes.',
            extensions: { code: 'LIMIT_EXCEEDED' },
          },
        ],
      },
    ]);
  });

  it.each([
    [[], [200, 200, 429, 429]],
    [['127.0.0.1'], [200, 200, 429, 200]],
  ])('count requests by client, believing only the proxies %j', async (trustedProxies, expected) => {
    const gateway = await gatewayOver(
      { provider: scripted([]) },
      { trustedProxies, limits: { requestsPerMinute: 2 } },
    );
    const replies = [];
    for (const client of ['2001:db8::1', '2001:db8::2', '2001:db8::3', '203.0.113.9']) {
      replies.push(await post(gateway, '{"query":"{__typename}"}', { 'x-forwarded-for': client }));
    }
    expect(replies.map(({ status }) => status)).toEqual(expected);
    expect([Number(replies[2].headers.get('retry-after')) > 0, codeOf(await replies[2].json())]).toEqual([
      true,
      'RATE_LIMITED',
    ]);
  });

  it('refuse a map over the rate with a service exception', async () => {
    const { url } = await gatewayOver({ provider: scripted([]) }, { limits: { mapRequestsPerMinute: 1 } });
    await fetch(`${url}/wms?REQUEST=GetCapabilities`);
    const reply = await fetch(`${url}/wms?REQUEST=GetCapabilities`);
    expect([reply.status, await reply.text()]).toEqual([429, expect.stringContaining('<ServiceException')]);
  });
});

it('passes graphql-http’s audit with no errors', async () => {
  const { url } = await gatewayOver({ provider: scripted([]) });
  const results = await auditServer({ url: `${url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status === 'error').map(({ name }) => name)).toEqual([]);
});
