import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { EVERYTHING } from '../../../core/query/query.ts';
import { readDeclaration } from '../../../providers/formats/declaration.ts';
import { resolveConfig } from '../../../src/config/resolve-config.ts';
import { gatewayEntry } from '../../../src/cli/publish/gateway-entry.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { startGateway } from '../../support/gateway.ts';
import { open, publish, save, useTables } from '../tables.ts';

useTables();

const LOGIN = { username: 'warden', password: 'secret' };
const SITES = `id,name,type,ngr,status
1,Long barrow,Barrow,SU 1205 4205,open
2,Hoard,Hoard,SU 12050 42050,treasure
3,Camp,Fort,SU14,draft`;
const GUARDED = {
  blur: { metres: 1000, where: { status: 'treasure' } },
  registeredOnly: { columns: 'type', where: { status: 'draft' } },
};
const soon = () => AbortSignal.timeout(50_000);

async function served(protocol, dataset) {
  const serve = await serverFor(protocol);
  const publication = await serve(dataset, { host: '127.0.0.1', port: 0, credentials: LOGIN });
  onTestFinished(() => publication.close());
  return publication;
}

/** The adapter for an entry that has only the publication's address, and whatever else is given. */
async function byAddress({ url, settings: { protocol } }, more) {
  const { providers } = await resolveConfig({
    auth: { secret: 'a secret of at least thirty-two characters' },
    providers: [{ id: 'p', protocol, url, proxy: false, ...more }],
  });
  onTestFinished(() => providers[0].provider.close());
  return providers[0].provider;
}

async function declared(provider) {
  const { holds, precision } = await provider.describe(soon());
  return { holds, precision };
}

async function precisionsAt(provider) {
  const request = { query: EVERYTHING, token: randomUUID(), offset: 0, count: 10, visitor: { level: 0 } };
  return (await provider.search(request, soon())).records.map(({ location }) => location.precision);
}

describe.each(SERVED_PROTOCOLS)('a table published over %s', (protocol) => {
  it('tells a gateway what it holds, and that it lists everything, by its address alone', async () => {
    const provider = await byAddress(await served(protocol, await publish(SITES)));
    expect(await provider.describe(soon())).toSatisfy(({ accepts }) => accepts(EVERYTHING));
    expect(await declared(provider)).toEqual({
      holds: ['text', 'title', 'types', 'location', 'fields'],
      precision: 10_000,
    });
  });

  it('tells an anonymous client only of what it may see, and gives each precision', async () => {
    const provider = await byAddress(await served(protocol, await publish(SITES, GUARDED)));
    expect(await declared(provider)).toEqual({
      holds: ['text', 'title', 'location', 'fields'],
      precision: 1000,
    });
    expect(await precisionsAt(provider)).toEqual([10, 1000]);
  });

  it('tells a registered client of everything, unless it also asks for anonymous visitors', async () => {
    const publication = await served(protocol, await publish(SITES, GUARDED));
    const all = { holds: ['text', 'title', 'types', 'location', 'fields'], precision: 10_000 };
    expect(await declared(await byAddress(publication, { ...LOGIN, registeredOnly: true }))).toEqual(all);
    expect(await declared(await byAddress(publication, LOGIN))).toEqual(
      protocol === 'z3950' ? all : { precision: 10_000 },
    );
  });

  it.each([
    ['no login', {}],
    ['a login', LOGIN],
  ])(
    'never gives an anonymous visitor an exact nothing for a restricted column, with %s',
    async (_, login) => {
      const table = await publish('id,name,grade,owner,soil\n1,Hall,II,Smith,Clay', {
        registeredOnly: { columns: ['grade', 'owner'] },
      });
      const { url } = await served(protocol, table);
      const gateway = await startGateway({ providers: [{ id: 'p', protocol, url, proxy: false, ...login }] });
      onTestFinished(() => gateway.stop());
      for (const query of [{ what: { grade: 'II' } }, { fields: [{ name: 'owner', value: 'smith' }] }]) {
        expect({ query, ...(await gateway.search(query)) }).not.toEqual({ query, total: 0, exact: true });
      }
    },
  );

  it('prints no entry that claims a restricted column for anonymous visitors', async () => {
    const dataset = await publish(SITES, GUARDED);
    const publication = await served(protocol, dataset);
    for (const username of [undefined, LOGIN.username]) {
      const [{ carries = [] }] = parse(
        gatewayEntry(dataset.about, dataset.report.loaded, publication, username),
      ).providers;
      expect(carries).not.toContain('types');
    }
  });

  it('declares a column that is added while it is being served', async () => {
    const dataset = await open(save(`${protocol}.csv`, 'id,name\n1,Hall'));
    const provider = await byAddress(await served(protocol, dataset));
    expect(await declared(provider)).toEqual({ holds: ['text', 'title'] });
    save(`${protocol}.csv`, 'id,name,grade\n1,Hall,II');
    await dataset.reload();
    expect(await declared(provider)).toEqual({ holds: ['text', 'title', 'grade'] });
  });
});

it('gives each precision in MARC too', async () => {
  const provider = await byAddress(await served('z3950', await publish(SITES)), { syntax: 'marc21' });
  expect(await precisionsAt(provider)).toEqual([10, 1, 10_000]);
});

it.each([
  ['id,name\n1,Hall', false],
  ['id,name,grade\n1,Hall,II', true],
])('claims listed buildings for %j: %s', async (table, claimed) => {
  const publication = await served('heritage-gateway', await publish(table));
  const { criteria } = await (await byAddress(publication)).describe(soon());
  expect([publication.settings.listedBuildings, criteria.includes('what.grade')]).toEqual([claimed, claimed]);
});

it('covers the whole square of an imprecise position', async () => {
  const { about } = await publish('id,name,easting,northing\n1,Hoard,412050,142050', { blur: 1000 });
  expect(about.coverage.bounds).toMatchObject({ minX: 412_000, minY: 142_000, maxX: 413_000, maxY: 143_000 });
});

it('passes over what it does not know in a declaration', () => {
  expect(
    readDeclaration(['ExactMatching', 'urn:lychgate:holdings:1?holds=title,colour;size=9;precision=x']),
  ).toEqual({
    holds: ['title'],
    restricted: [],
  });
});
