import { describe, expect, it, onTestFinished } from 'vitest';
import { resolveConfig } from '../../../../src/config/resolve-config.ts';
import { startHttp } from '../../../support/processes.ts';
import { startKoop, withoutOffsets } from './koop.ts';
import { named, numbered, open } from './layers.ts';

describe('words', () => {
  const NAMES = [
    "O'Neill's Fort",
    '50% of a cross',
    'a_b',
    'axb',
    '" or 1=1',
    'Ynys Môn',
    'MONUMENT',
    'Tŷ Mawr',
    "Cæsar's Camp",
    'Façade',
    'Dùn Èideann',
    'Dvořák House',
    'Mill',
    'Millbank',
  ];

  it.each([
    ["O'Neill", ["O'Neill's Fort"]],
    ['50%', ['50% of a cross']],
    ['a_b', ['a_b']],
    ['" or 1=1', ['" or 1=1']],
    ["x') OR ('1'='1", []],
    ['mill\\', ['Mill']],
    ['mon', ['Ynys Môn']],
    ['TY', ['Tŷ Mawr']],
    ['caesar', ["Cæsar's Camp"]],
    ['facade', ['Façade']],
    ['dun eideann', ['Dùn Èideann']],
    ['Dvořák', ['Dvořák House']],
  ])('finds just what %s means', async (text, expected) => {
    const koop = await startKoop(named(NAMES));
    expect(await (await open(koop)).titles({ text })).toEqual(expected);
    expect(
      koop
        .queries()
        .at(-1)
        .where.replace(/UPPER\(Name\) LIKE '[A-Z\d_%]+'/g, ''),
    ).toMatch(/^(\(|\)| AND | OR )*$/);
  });

  it('are sent as they are spelt to a layer that has no accents', async () => {
    const koop = await startKoop(named(NAMES));
    expect(await (await open(koop, { accents: false })).titles({ text: 'mill' })).toEqual(['Mill']);
    expect(koop.queries().at(-1).where).toBe("UPPER(Name) LIKE '%MILL%'");
  });

  it('go in the body when the address would be too long', async () => {
    const koop = await startKoop(named(NAMES));
    const text = ['mill', ...Array.from({ length: 60 }, (_, n) => `z${n}`)].join(' ');
    expect(await (await open(koop)).titles({ text, match: 'ANY' })).toEqual(['Mill']);
    expect(koop.requests.at(-1).method).toBe('POST');
  });

  it('stay text in a reference', async () => {
    const features = numbered(4);
    ["O'N\\1", '50%', '500', 'CN395   '].forEach((Ref, index) =>
      Object.assign(features[index].properties, { Ref }),
    );
    const gateway = await open(await startKoop(features));
    const found = [];
    for (const uid of ["O'N\\1", '50%', 'CN395', "' OR ''='"]) found.push(await gateway.titles({ uid }));
    expect(found).toEqual([['Barrow 1'], ['Barrow 2'], ['Barrow 4'], []]);
  });
});

describe('paging', () => {
  const cutTo = (most) => (reply) =>
    reply.features?.length > most
      ? { ...reply, features: reply.features.slice(0, most), exceededTransferLimit: true }
      : reply;
  const emptySecondPage = (reply, { resultOffset }) =>
    resultOffset === '10' ? { ...reply, features: [], exceededTransferLimit: true } : reply;

  it.each([
    ['by offset', undefined],
    ['by id', withoutOffsets],
    ['when the server sends fewer than it said it could', cutTo(4)],
    ['by id when the server sends fewer', (reply) => cutTo(4)(withoutOffsets(reply))],
    ['past an empty page that says there is more', emptySecondPage],
  ])('gets every record once %s', async (_, alter) => {
    const gateway = await open(await startKoop(numbered(33), { maxRecordCount: 10 }, alter));
    expect(await gateway.result({ text: 'barrow' })).toEqual({
      status: 'OK',
      message: null,
      total: 33,
      exact: true,
    });
    expect(await gateway.titles({ text: 'barrow' })).toEqual(
      numbered(33).map(({ properties }) => properties.Name),
    );
  });

  it.each([undefined, withoutOffsets])('can be taken up by another process (%#)', async (alter) => {
    const koop = await startKoop(numbered(9), {}, alter);
    onTestFinished(koop.stop);
    const pageFrom = async (place) => {
      const [{ provider }] = (
        await resolveConfig({ providers: [{ id: 'a', protocol: 'arcgis', url: koop.url, proxy: false }] })
      ).providers;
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
    for (const place of [{ offset: 3, cursor }, { offset: 3 }])
      expect((await pageFrom(place)).records.map(({ uid }) => uid)).toEqual(['4', '5', '6']);
  });

  it('stops at the fetch limit, and says so', async () => {
    const gateway = await open(await startKoop(numbered(33)), { fetchLimit: 20 });
    expect(await gateway.result({ not: { text: '7' } })).toMatchObject({
      exact: false,
      message:
        'Only the first 20 records can be checked against the search. Narrow the search to see the rest.',
    });
  });

  it('does not take a list of ids that the server has cut for all the matches', async () => {
    const cutIds = (reply) =>
      reply.objectIds
        ? { objectIds: reply.objectIds.slice(0, 5), exceededTransferLimit: true }
        : withoutOffsets(reply);
    expect(
      await (await open(await startKoop(numbered(9), {}, cutIds))).result({ text: 'barrow' }),
    ).toMatchObject({
      status: 'SKIPPED',
      message: 'The provider found more records than it will list, so the search must be narrower.',
    });
  });

  it('reports a feature that cannot be read, and keeps the others', async () => {
    const spoil = (reply) => (reply.features ? { ...reply, features: reply.features.with(1, null) } : reply);
    const gateway = await open(await startKoop(numbered(3), {}, spoil));
    expect(await gateway.result({ text: 'barrow' })).toEqual({
      status: 'OK',
      message: '1 record could not be read.',
      total: 2,
      exact: false,
    });
  });
});

describe('errors and tokens', () => {
  const error = (code, message) => ({ error: { code, message, details: [] } });
  const needing =
    (isGood) =>
    (reply, { token }) =>
      isGood(token) ? reply : error(token ? 498 : 499, `Invalid token ${token}`);

  it.each([
    [
      error(400, 'Unable to complete operation.'),
      'The provider reported an error (code 400). Unable to complete operation.',
    ],
    [error(500, 'Bad s3cret at http://10.0.0.1/db'), 'The provider reported an error (code 500). Bad … at …'],
    [error(498, 'Invalid token s3cret'), 'The provider refused its token (code 498).'],
    ['<html>Maintenance</html>', 'The provider answered with something other than the JSON expected.'],
  ])('fails on an error under HTTP 200, without showing the token (%#)', async (reply, message) => {
    const koop = await startKoop(numbered(1), {}, (_, { where }) =>
      where?.includes('LIKE') ? reply : undefined,
    );
    const gateway = await open(koop, { token: 's3cret' });
    expect(await gateway.result({ text: 'barrow' })).toEqual({
      status: 'FAILED',
      message,
      total: null,
      exact: false,
    });
  });

  it.each([(url) => ({ url, token: 's3cret' }), (url) => ({ url: `${url}/query?where=1%3D1&token=s3cret` })])(
    'sends a token in the body, never the address (%#)',
    async (settings) => {
      const koop = await startKoop(
        numbered(2),
        {},
        needing((token) => token === 's3cret'),
      );
      expect(await (await open(koop, settings(koop.url))).result({ text: 'barrow' }, 'total')).toEqual({
        total: 2,
      });
      expect(koop.requests.filter(({ url }) => url.includes('s3cret'))).toEqual([]);
    },
  );

  it('says when a token is needed', async () => {
    const gateway = await open(
      await startKoop(
        numbered(1),
        {},
        needing(() => false),
      ),
    );
    expect(await gateway.result({ text: 'barrow' }, 'message')).toEqual({
      message: 'The provider needs a token (code 499).',
    });
  });

  it('signs in for a token, and again when it expires', async () => {
    let current = 1;
    const koop = await startKoop(numbered(2), {}, (reply, parameters, { url, headers }) => {
      if (url.startsWith('/arcgis/rest/info'))
        return { authInfo: { tokenServicesUrl: `${koop.origin}/arcgis/tokens/generateToken` } };
      if (url === '/arcgis/tokens/generateToken')
        return parameters.password === 'pw'
          ? { token: `${current}@${parameters.referer}` }
          : error(401, 'No');
      return needing((token) => token === `${current}@${headers.referer}`)(reply, parameters);
    });
    const gateway = await open(koop, { username: 'ann', password: 'pw' });
    expect(await gateway.titles({ text: '1' })).toEqual(['Barrow 1']);
    current++;
    expect(await gateway.titles({ text: '2' })).toEqual(['Barrow 2']);
  });

  it('sends a password to another host only when the configuration names it', async () => {
    const portal = await startHttp((_, response) => response.end('{"token":"t"}'));
    onTestFinished(portal.stop);
    const start = () =>
      startKoop(numbered(1), {}, (reply, parameters, { url }) =>
        url.includes('/info')
          ? { authInfo: { tokenServicesUrl: portal.url } }
          : needing((token) => token === 't')(reply, parameters),
      );
    const login = { username: 'ann', password: 'pw' };
    expect(await (await open(await start(), login)).result({ text: 'barrow' }, 'message')).toEqual({
      message: 'The provider issues its tokens on another host, which must be named in "tokenUrl".',
    });
    expect(portal.requests).toEqual([]);
    expect(
      await (await open(await start(), { ...login, tokenUrl: portal.url })).titles({ text: 'barrow' }),
    ).toEqual(['Barrow 1']);
  });

  it('refuses the address of a whole service', async () => {
    const providers = [
      { id: 'a', protocol: 'arcgis', url: 'https://maps.example/rest/services/HER/FeatureServer' },
    ];
    await expect(resolveConfig({ providers })).rejects.toThrow(
      'That is a whole service. Name one of its layers',
    );
  });
});
