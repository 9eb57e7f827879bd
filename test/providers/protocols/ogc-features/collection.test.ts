import { describe, expect, it, onTestFinished } from 'vitest';
import { resolveConfig } from '../../../../src/config/resolve-config.ts';
import { startGateway } from '../../../support/gateway.ts';
import { startHttp } from '../../../support/processes.ts';

const CQL2 = ['filter', 'cql2-text', 'basic-cql2'];
const MATCHING = [...CQL2, 'advanced-comparison-operators', 'case-insensitive-comparison'];
const QUERYABLES = {
  geom: { format: 'geometry-point' },
  ref: { type: 'string' },
  name: { type: 'string' },
  listed: { type: 'string', format: 'date' },
};

const FEATURES = Array.from({ length: 7 }, (_, n) => ({
  type: 'Feature',
  id: `sites.${n}`,
  geometry: { type: 'Point', coordinates: [-1.8, 51 + n / 100] },
  properties: { ref: `MWI${n}`, name: `Barrow ${n}`, listed: `197${n}-06-01` },
}));

/** A collection that pages by an opaque token, three at a time, and filters on nothing. */
async function startApi({ conformsTo = [], features = FEATURES, alter = () => undefined } = {}) {
  const server = await startHttp((request, response) => {
    const url = new URL(request.url, server.url);
    const start = parseInt(url.searchParams.get('after') ?? '0', 2);
    const next = new URL(url);
    next.searchParams.set('after', (start + 3).toString(2));
    const links = start + 3 < features.length ? [{ rel: 'next', href: next.href }] : [];
    const page = { type: 'FeatureCollection', features: features.slice(start, start + 3), links };
    const reply = {
      '/api/conformance': {
        conformsTo: conformsTo?.map((name) => `http://www.opengis.net/spec/cql2/1.0/conf/${name}`),
      },
      '/api/collections/sites': {
        id: 'sites',
        extent: { spatial: { bbox: [[-2, 50, 0, -1, 52, 300]] } },
      },
      '/api/collections/sites/queryables': { properties: QUERYABLES },
      '/api/collections/sites/items': url.pathname.endsWith('items') && (alter(page, url, response) ?? page),
      ...Object.fromEntries(
        features.map((feature) => [`/api/collections/sites/items/${feature?.id}`, feature]),
      ),
    }[url.pathname];
    if (!reply) response.statusCode = 404;
    response.end(JSON.stringify(reply));
  });
  onTestFinished(server.stop);
  const last = () => new URL(server.requests.at(-1).url, server.url);
  return { ...server, url: `${server.url}/api/collections/sites`, last };
}

async function open({ url }, settings) {
  const gateway = await startGateway({
    providers: [{ id: 'a', protocol: 'ogc-features', url, proxy: false, ...settings }],
  });
  onTestFinished(gateway.stop);
  const result = async (query, fields = 'status message total exact') =>
    (await gateway.search(query, `results { ${fields} }`)).results[0];
  return { ...gateway, result };
}

const ALL_SEVEN = { status: 'OK', message: null, total: 7, exact: true };

describe('paging', () => {
  it.each([
    ['without numberMatched', undefined],
    ['with an unknown numberMatched', (page) => ({ ...page, numberMatched: 'unknown' })],
    [
      'with relative links',
      (page) => ({
        ...page,
        links: page.links.map(({ href }) => ({ rel: 'next', href: href.replace(/^[^?]*/, '') })),
      }),
    ],
    [
      'past an empty page that has a next',
      (page, url) =>
        url.searchParams.has('on')
          ? page
          : { features: [], links: [{ rel: 'next', href: `${url.href}&on=1` }] },
    ],
  ])('counts every record %s', async (_, alter) => {
    expect(await (await open(await startApi({ alter }))).result({ text: 'barrow' })).toEqual(ALL_SEVEN);
  });

  it('does not follow a link to another host, and says that records are missing', async () => {
    const other = await startApi();
    const api = await startApi({
      alter: (page) => ({ ...page, links: [{ rel: 'next', href: new URL('/more', other.url).href }] }),
    });
    expect(await (await open(api)).result({ text: 'barrow' })).toMatchObject({
      status: 'FAILED',
      message: "The provider's next page is on another host, which was not followed. It had sent 3 records.",
      exact: false,
    });
    expect(other.requests).toEqual([]);
  });

  it("asks the configured host for a page that a link puts at the server's inner address", async () => {
    const inner = await startApi();
    const moved = ({ rel, href }) => ({ rel, href: `${inner.url}/items${new URL(href).search}` });
    const api = await startApi({ alter: (page) => ({ ...page, links: page.links.map(moved) }) });
    expect(await (await open(api)).result({ text: 'barrow' })).toEqual(ALL_SEVEN);
    expect(inner.requests).toEqual([]);
  });

  it('ends, and says so, when the server sends the same page for ever', async () => {
    const alter = (page, url) => ({
      features: FEATURES.slice(0, 3),
      links: [{ rel: 'next', href: url.href }],
    });
    expect(await (await open(await startApi({ alter }))).result({ text: 'barrow' })).toEqual({
      status: 'OK',
      message: '3 records that it sent more than once were left out.',
      total: 3,
      exact: false,
    });
  });

  it('can be taken up by another process, with a cursor that holds no key', async () => {
    const api = await startApi();
    const pageFrom = async (place) => {
      const entry = {
        id: 'a',
        protocol: 'ogc-features',
        url: `${api.url}/items?f=html&key=s3cret`,
        proxy: false,
      };
      const [{ provider }] = (await resolveConfig({ providers: [entry] })).providers;
      const request = {
        query: { kind: 'and', parts: [] },
        token: 't',
        count: 3,
        visitor: { level: 0 },
        ...place,
      };
      return provider.search(request, AbortSignal.timeout(20_000)).finally(() => provider.close());
    };
    const { cursor } = await pageFrom({ offset: 0 });
    expect(cursor).toBe('./items?limit=3&after=11');
    expect((await pageFrom({ offset: 3, cursor })).records.map(({ uid }) => uid)).toEqual([
      'MWI3',
      'MWI4',
      'MWI5',
    ]);
    expect((await pageFrom({ offset: 4 })).records.map(({ uid }) => uid)).toEqual(['MWI4', 'MWI5']);
    expect(api.requests.filter(({ url }) => !url.includes('key=s3cret') || url.includes('html'))).toEqual([]);
  });
});

describe('CQL2', () => {
  const filterFor = async (conformsTo, query) => {
    const api = await startApi({ conformsTo });
    const { total } = await (await open(api)).result(query);
    return [total, api.last().searchParams.get('filter')];
  };

  it.each([
    [[], { text: 'barrow 3' }, 1, null],
    [null, { text: 'barrow 3' }, 1, null],
    [[], { when: { listed: { year: 1973 } } }, 1, null],
    [[...CQL2, 'advanced-comparison-operators'], { text: 'barrow 3' }, 1, null],
    [CQL2, { uid: 'MWI3' }, 1, `"ref" = 'MWI3'`],
    [CQL2, { uid: "x' or 'a'='a" }, 0, null],
    [
      CQL2,
      { when: { listed: { year: 1973 } } },
      1,
      `("listed" >= DATE('1972-12-31') AND "listed" < DATE('1974-01-02'))`,
    ],
    [MATCHING, { text: '50%' }, 0, `CASEI("name") LIKE CASEI('%50%')`],
    [MATCHING, { text: 'a_b' }, 0, `(CASEI("name") LIKE CASEI('%_%') AND CASEI("name") LIKE CASEI('%B%'))`],
    [
      MATCHING,
      { text: '" or 1=1' },
      0,
      `(CASEI("name") LIKE CASEI('%_R%') AND CASEI("name") LIKE CASEI('%1%'))`,
    ],
    [
      MATCHING,
      { text: "O'Neill" },
      0,
      `(CASEI("name") LIKE CASEI('%_%') AND (CASEI("name") LIKE CASEI('%N_ILL%') OR CASEI("name") LIKE CASEI('%NE_LL%')))`,
    ],
  ])('is used only as far as %j allows, for %j', async (conformsTo, query, total, filter) => {
    expect(await filterFor(conformsTo, query)).toEqual([total, filter]);
  });

  it('leaves the counting of listing dates to a server that finds one day correctly', async () => {
    const alter = (_, { searchParams }) => {
      const [from = '0', to = '9'] = searchParams.get('filter')?.match(/\d{4}-\d\d-\d\d/g) ?? [];
      const features = FEATURES.filter(({ properties: { listed } }) => listed >= from && listed < to);
      return { features, numberMatched: features.length };
    };
    const api = await startApi({ conformsTo: CQL2, alter });
    const found = await (
      await open(api)
    ).result({ when: { listed: { year: 1973 } } }, 'total plan { handling }');
    expect([found, api.last().searchParams.get('filter')]).toEqual([
      { total: 1, plan: [{ handling: 'NATIVE' }] },
      `("listed" >= DATE('1973-01-01') AND "listed" < DATE('1974-01-01'))`,
    ]);
  });

  it('is not used for words that may be in a property that cannot be filtered on', async () => {
    const features = FEATURES.map((feature) => ({
      ...feature,
      properties: { ...feature.properties, summary: 'A low mound' },
    }));
    const api = await startApi({ conformsTo: MATCHING, features });
    expect(await (await open(api)).result({ text: 'mound' })).toEqual(ALL_SEVEN);
    expect(api.last().searchParams.has('filter')).toBe(false);
  });
});

describe('records', () => {
  const RECORD = '{ record(provider: "a", uid: "MWI5") { title } }';

  it('are found by a reference that the server cannot be asked for', async () => {
    expect(await (await open(await startApi())).data(RECORD)).toEqual({ record: { title: 'Barrow 5' } });
  });

  it('are fetched by id once a search has found them', async () => {
    const api = await startApi();
    const gateway = await open(api);
    await gateway.result({ text: 'barrow' });
    expect(await gateway.data(RECORD)).toEqual({ record: { title: 'Barrow 5' } });
    expect(api.last().pathname).toBe('/api/collections/sites/items/sites.5');
  });

  it('are not said to be missing when the fetch limit ended the look', async () => {
    const { errors } = await (await open(await startApi(), { fetchLimit: 3 })).graphql(RECORD);
    expect(errors).toMatchObject([{ message: expect.stringContaining('not among its first 3') }]);
  });

  it('with no id or reference are still told apart', async () => {
    const features = FEATURES.map(({ type, geometry }) => ({
      type,
      geometry,
      properties: { name: 'Barrow' },
    }));
    expect(await (await open(await startApi({ features }))).result({ text: 'barrow' })).toEqual(ALL_SEVEN);
  });

  it('that cannot be read are counted', async () => {
    const api = await startApi({ features: FEATURES.with(4, null) });
    expect(await (await open(api)).result({ text: 'barrow' })).toEqual({
      status: 'OK',
      message: '1 record could not be read.',
      total: 6,
      exact: false,
    });
  });

  it("are not looked for outside the collection's extent, which may include height", async () => {
    const gateway = await open(await startApi());
    const box = (minY) => ({
      where: { box: { minX: -1.9, maxX: -1.7, minY, maxY: minY + 0.015, crs: 'WGS84' } },
    });
    expect(await gateway.result(box(55), 'status')).toEqual({ status: 'SKIPPED' });
    expect(await gateway.result(box(50.999), 'total')).toEqual({ total: 2 });
  });
});

it("passes on the server's complaint without the key", async () => {
  const alter = (_, url, response) => (
    (response.statusCode = 400),
    { code: 'Bad', description: `Bad limit in ${url.search}` }
  );
  const api = await startApi({ alter });
  expect(
    await (await open({ url: `${api.url}?key=s3cret` })).result({ text: 'barrow' }, 'status message'),
  ).toEqual({
    status: 'FAILED',
    message: 'The provider answered with an error (HTTP 400). Bad limit in ?key=…&limit=100',
  });
});
