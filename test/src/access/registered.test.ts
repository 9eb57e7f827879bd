import { generateKeyPairSync } from 'node:crypto';
import { exportJWK, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { describeWith } from '../../support/needs.ts';
import { startHttp } from '../../support/processes.ts';
import { startRedis } from '../../support/redis.ts';
import { at, codeOf, gatewayOver, scripted } from '../../support/scripted.ts';
import { ProviderError } from '../../../providers/provider-error.ts';

const secret = 'a secret of at least thirty-two characters';
const token = (claims = {}, key = Buffer.from(secret), alg = 'HS256') =>
  new SignJWT({ sub: 'passport-7', ...claims }).setProtectedHeader({ alg }).sign(key);
const bearer = async (jwt) => ({ authorization: `Bearer ${await jwt}` });
const headers = await bearer(token());

const open = makeRecord({ uid: 'open', title: 'Open hoard', location: at(401_000, 201_000) });
const hidden = makeRecord({ uid: 'hidden', title: 'Restricted hoard', location: at(400_500, 200_500) });
const HOARD = { text: 'hoard' };
const TITLES = 'results { status records { nodes { title } } }';
const VIEW = 'VERSION=1.3.0&CRS=EPSG:27700&BBOX=400000,200000,402000,202000&WIDTH=100&HEIGHT=100';
const GET_MAP = `REQUEST=GetMap&FORMAT=image/png&${VIEW}`;
const CLICK = `REQUEST=GetFeatureInfo&LAYERS=results&QUERY_LAYERS=results&INFO_FORMAT=application/json&I=25&J=75&${VIEW}`;

/** Shows registered users a record that others may not see. */
const county = () =>
  scripted(({ level }) => (level === 1 ? [open, hidden] : [open]), {
    renderPage: async ({ visitor }) => (visitor.level === 1 ? 'Restricted page' : 'Open page'),
  });
const gatewayWith = (providers, config = {}) => gatewayOver(providers, { auth: { secret }, ...config });
const textOf = async (url) => (await fetch(url)).text();

/** A gateway at which a registered user has just fetched everything that there is to cache. */
async function afterRegisteredUser(config = {}) {
  const provider = county();
  const gateway = await gatewayWith({ county: provider }, config);
  const fields = `id map { wmsUrl tileUrl } exportUrl(format: CSV) results { html records { nodes { title detail { source } } } }`;
  const search = await gateway.search(HOARD, fields, { headers });
  expect(JSON.stringify(search)).toContain('Restricted hoard');
  const picture = await fetch(`${search.map.wmsUrl}?${GET_MAP}&LAYERS=results`);
  return {
    gateway,
    provider,
    search,
    picture: Buffer.from(await picture.arrayBuffer()),
    caching: picture.headers.get('cache-control'),
  };
}

describe('a token', () => {
  it('makes a user registered, with a passport uid', async () => {
    const { provider } = await afterRegisteredUser();
    expect(provider.searches[0].visitor).toEqual({ level: 1, passportUid: 'passport-7' });
  });

  it('is the one that a provider is told of, when a record comes from another user’s cached search', async () => {
    const passports = [];
    const details = async ({ visitor }) => (passports.push(visitor.passportUid), [null]);
    const gateway = await gatewayWith({ county: scripted([open], { details }) });
    await gateway.search(HOARD, 'total', { headers });
    await gateway.search(HOARD, 'results { records { nodes { detail { description } } } }', {
      headers: await bearer(token({ sub: 'passport-8' })),
    });
    expect(passports).toEqual(['passport-8']);
  });

  it.each([
    ['signed with another secret', () => token({ iss: 'us' }, Buffer.from('x'.repeat(40)))],
    ['not signed', () => new UnsecuredJWT({ sub: 'x', iss: 'us' }).encode()],
    ['expired', () => token({ iss: 'us', exp: 1 })],
    ['from another issuer', () => token({ iss: 'them' })],
    ['without a user', () => token({ iss: 'us', sub: undefined })],
    ['rubbish', () => 'rubbish'],
  ])('that is %s is refused, not taken as anonymous', async (_, make) => {
    const provider = county();
    const gateway = await gatewayWith({ provider }, { auth: { secret, issuer: 'us' } });
    const reply = await gateway.graphql(
      '{ search(query: { text: "hoard" }) { total } }',
      {},
      await bearer(make()),
    );
    expect([codeOf(reply), provider.searches]).toEqual(['UNAUTHENTICATED', []]);
  });

  it('is verified by a public key or a key set, which cannot be used as a secret', async () => {
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const pem = publicKey.export({ type: 'spki', format: 'pem' });
    const keys = JSON.stringify({ keys: [await exportJWK(publicKey)] });
    const keySet = await startHttp((_, response) => response.end(keys));
    onTestFinished(keySet.stop);
    for (const key of [{ publicKey: pem }, { jwksUrl: keySet.url }]) {
      const gateway = await gatewayWith({ county: county() }, { auth: { ...key, urlSecret: secret } });
      expect(
        await gateway.search(HOARD, 'total', { headers: await bearer(token({}, privateKey, 'ES256')) }),
      ).toEqual({ total: 2 });
      expect(
        codeOf(await gateway.graphql('{ __typename }', {}, await bearer(token({}, Buffer.from(pem))))),
      ).toBe('UNAUTHENTICATED');
    }
  });
});

describe('what was fetched for a registered user does not reach an anonymous one', () => {
  it('through the result cache, the merged list or the provider’s own page', async () => {
    const { gateway } = await afterRegisteredUser();
    expect(await gateway.search(HOARD, 'total records { nodes { title } } results { html }')).toEqual({
      total: 1,
      records: { nodes: [{ title: 'Open hoard' }] },
      results: [{ html: 'Open page' }],
    });
  });

  it('through a call in flight', async () => {
    const gateway = await gatewayWith({ county: county() });
    const searches = await Promise.all(
      [headers, {}, headers, {}].map((headers) => gateway.search(HOARD, 'total', { headers })),
    );
    expect(searches.map(({ total }) => total)).toEqual([2, 1, 2, 1]);
  });

  it('through a stale result', async () => {
    const { gateway, provider } = await afterRegisteredUser();
    provider.script = () => Promise.reject(new ProviderError('Down.'));
    expect(await gateway.search(HOARD, TITLES)).toEqual({
      results: [{ status: 'FAILED', records: { nodes: [] } }],
    });
  });

  it('through the session or its event stream', async () => {
    const { gateway, search } = await afterRegisteredUser();
    const query = `{ session(id: "${search.id}") { total } }`;
    expect([await gateway.data(query), await gateway.data(query, {}, headers)]).toEqual([
      { session: null },
      { session: { total: 2 } },
    ]);
    const subscription = encodeURIComponent(`subscription { searchProgress(id: "${search.id}") { total } }`);
    const stream = (more) =>
      fetch(`${gateway.url}/graphql?query=${subscription}`, {
        headers: { accept: 'text/event-stream', ...more },
      });
    expect(await (await stream({})).text()).toContain('SESSION_EXPIRED');
    expect(await (await stream(headers)).text()).toContain('"total":2');
  });

  it('through an anonymous session that a registered user pages on', async () => {
    const provider = Object.assign(county(), { settings: { pageSize: 1 } });
    const gateway = await gatewayWith({ provider });
    const { id } = await gateway.search(HOARD, 'id', { until: 'STARTED' });
    const { session } = await gateway.data(
      `{ session(id: "${id}", until: FETCHED) { ${TITLES} } }`,
      {},
      headers,
    );
    expect([session.results[0].records.nodes, provider.searches.map(({ visitor }) => visitor.level)]).toEqual(
      [[{ title: 'Open hoard' }], [0]],
    );
  });

  it('through a record', async () => {
    const { gateway } = await afterRegisteredUser();
    const query = '{ record(provider: "county", uid: "hidden") { title } }';
    expect([await gateway.data(query, {}, headers), await gateway.data(query)]).toEqual([
      { record: { title: 'Restricted hoard' } },
      { record: null },
    ]);
  });

  it('through the tile cache, a click on the map, or the record layer of another session', async () => {
    const { gateway, search, picture, caching } = await afterRegisteredUser();
    const { wmsUrl } = (await gateway.search(HOARD, 'map { wmsUrl }')).map;
    const own = Buffer.from(await (await fetch(`${wmsUrl}?${GET_MAP}&LAYERS=results`)).arrayBuffer());
    expect([own.equals(picture), caching]).toEqual([false, expect.stringContaining('private')]);
    expect(await textOf(`${search.map.wmsUrl}?${CLICK}`)).toContain('Restricted');
    expect(await textOf(`${wmsUrl}?${CLICK}`)).not.toContain('Restricted');
    expect(await textOf(`${wmsUrl}?${GET_MAP}&LAYERS=record&provider=county&uid=hidden`)).toContain(
      'ServiceException',
    );
  });

  it('through the signed map of a search that did not find it', async () => {
    const gateway = await gatewayWith({ county: county() });
    const { map } = await gateway.search({ text: 'open' }, 'map { wmsUrl }', { headers });
    const typeOf = async (uid) =>
      (await fetch(`${map.wmsUrl}?${GET_MAP}&LAYERS=record&provider=county&uid=${uid}`)).headers.get(
        'content-type',
      );
    expect([await typeOf('open'), await typeOf('hidden')]).toEqual([
      'image/png',
      expect.stringContaining('xml'),
    ]);
  });

  it('through a map or export address that is unsigned, altered or out of date', async () => {
    const { gateway, search } = await afterRegisteredUser();
    const signed = search.map.wmsUrl.split('/').at(-1);
    const [, expiry, signature] = signed.split('~');
    const other = await gateway.search({ text: 'restricted' }, 'id', { headers });
    const tile = search.map.tileUrl.replace('{z}/{x}/{y}', '0/2/5');
    const statuses = async (id) => {
      const replies = await Promise.all(
        [`${search.map.wmsUrl}?${GET_MAP}&LAYERS=results`, tile, search.exportUrl].map((url) =>
          fetch(url.replace(signed, id)),
        ),
      );
      return replies.map((reply) => /png|csv/.test(reply.headers.get('content-type')));
    };
    expect(await statuses(signed)).toEqual([true, true, true]);
    for (const id of [
      search.id,
      `${search.id}~${Number(expiry) + 1}~${signature}`,
      `${other.id}~${expiry}~${signature}`,
      `${search.id}~${expiry}~`,
    ]) {
      expect(await statuses(id)).toEqual([false, false, false]);
    }
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Number(expiry) * 1000 + 1);
    onTestFinished(() => clock.mockRestore());
    expect(await statuses(signed)).toEqual([false, false, false]);
  });

  it('through an export of the same search', async () => {
    const { gateway, search } = await afterRegisteredUser();
    const registered = await fetch(search.exportUrl);
    expect([await registered.text(), registered.headers.get('cache-control')]).toEqual([
      expect.stringContaining('Restricted'),
      expect.stringContaining('no-store'),
    ]);
    const csv = await textOf((await gateway.search(HOARD, 'exportUrl(format: CSV)')).exportUrl);
    expect([csv.includes('Open hoard'), csv.includes('Restricted')]).toEqual([true, false]);
  });

  it('from a provider that is for registered users only', async () => {
    const provider = scripted([hidden], { settings: { registeredOnly: true } });
    const gateway = await gatewayWith({ finds: provider });
    const query = '{ record(provider: "finds", uid: "hidden") { title } }';
    expect(await gateway.search(HOARD, 'total', { headers })).toEqual({ total: 1 });
    await gateway.data(query, {}, headers);

    const { results, map } = await gateway.search(HOARD, 'results { status message } map { wmsUrl }');
    expect(results).toEqual([
      { status: 'SKIPPED', message: 'This provider is for registered users only. Sign in to search it.' },
    ]);
    expect(codeOf(await gateway.graphql(query))).toBe('UNAUTHENTICATED');
    expect(await textOf(`${map.wmsUrl}?${GET_MAP}&LAYERS=record&provider=finds&uid=hidden`)).toContain(
      'ServiceException',
    );
    expect([provider.searches.length, provider.lookups.length]).toEqual([1, 1]);
  });
});

describeWith(['redis-server'], 'another instance on the same Redis', () => {
  it('honours a signed address, and gives an anonymous user nothing more', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const { gateway, search } = await afterRegisteredUser({ redis: redis.url });
    const other = await gatewayWith({ county: county() }, { redis: redis.url });
    expect(await textOf(search.exportUrl.replace(gateway.url, other.url))).toContain('Restricted');
    expect(
      await other.data(
        `{ session(id: "${search.id}") { total } record(provider: "county", uid: "hidden") { id } search(query: { text: "hoard" }) { total } }`,
      ),
    ).toEqual({
      session: null,
      record: null,
      search: { total: 1 },
    });
  });
});
