// These protocols hand on a cursor and yet find each page by counting from the start. After the first page, one
// early row goes and one late row comes, so the count stays the same while every other row moves up a place.
import { expect, it, onTestFinished } from 'vitest';
import { EVERYTHING } from '../../core/query/query.ts';
import { HeepProvider } from '../../providers/protocols/heep/adapter.ts';
import { settings } from '../../providers/protocols/heep/settings.ts';
import { SHIFTED } from '../../providers/transport/shifted-list.ts';
import { startGateway } from '../support/gateway.ts';
import { startHttp } from '../support/processes.ts';
import { open } from './protocols/arcgis/layers.ts';
import { openRows } from './protocols/arcgis/stand-in.ts';
import { monument, startService } from './protocols/heep/mock-service.ts';

const NUMBERS = Array.from({ length: 100 }, (_, n) => n + 1);
const CHANGED = [...NUMBERS.slice(1), 101];
const NOT_WHOLE = { exact: false, notices: [expect.stringContaining('Its records changed')] };

const search = (gateway, fields = 'exact notices') => gateway.search({ text: 'barrow' }, fields);

const monuments = (numbers) => numbers.map((n) => monument(String(n), `Barrow ${n}`));
const FINDS = { Finds: monuments([201, 202]) };

/** `later` stands in the dataset Sites from its second page on. */
async function heepGateway(others, later) {
  const datasets = { Sites: monuments(NUMBERS), ...others };
  const answer = (type, body) => {
    const isLaterPage = type === 'GetData' && !body.includes('<start>1<');
    if (isLaterPage) datasets.Sites = monuments(later);
  };
  const { url } = await startService({ datasets, answer, maxLimit: 30 });
  const gateway = await startGateway({ providers: [{ id: 'a', protocol: 'heep', url, proxy: false }] });
  onTestFinished(gateway.stop);
  return gateway;
}

it.each([
  ['one dataset', {}],
  ['several datasets', FINDS],
])('says that a HEEP list of %s is not whole', async (_, others) => {
  expect(await search(await heepGateway(others, CHANGED))).toEqual(NOT_WHOLE);
});

it('reads several HEEP datasets whole when they stay as they are', async () => {
  const gateway = await heepGateway(FINDS, NUMBERS);
  expect(await search(gateway, 'exact total')).toEqual({ exact: true, total: 102 });
});

it.each([
  [NUMBERS, undefined],
  [CHANGED, [SHIFTED]],
])('compares HEEP datasets that another instance reads again: case %#', async (later, caveats) => {
  const datasets = { Sites: monuments(NUMBERS), ...FINDS };
  const { url } = await startService({ datasets, maxLimit: 30 });
  const pageAtNewInstance = (place) => {
    const provider = new HeepProvider(settings.parse({ id: 'a', protocol: 'heep', url, proxy: false }));
    onTestFinished(() => provider.close());
    const request = { query: EVERYTHING, token: 't', count: 30, visitor: { level: 0 }, ...place };
    return provider.search(request, new AbortController().signal);
  };
  const { cursor } = await pageAtNewInstance({ offset: 0 });
  datasets.Sites = monuments(later);
  expect((await pageAtNewInstance({ offset: 30, cursor })).caveats).toEqual(caveats);
});

/** `later` are the rows' numbers from the second page on, and each record has `parts` rows. */
async function ogcGateway(later, parts) {
  const featureOf = (id) => {
    const record = Math.ceil(id / parts);
    const properties = { uid: `M${record}`, name: `Barrow ${record}`, part_no: ((id - 1) % parts) + 1 };
    return { type: 'Feature', id, geometry: null, properties };
  };
  const items = (url) => {
    const [offset, limit] = ['offset', 'limit'].map((name) => Number(url.searchParams.get(name)));
    const numbers = offset > 0 ? later : NUMBERS;
    const features = numbers.slice(offset, offset + limit).map(featureOf);
    url.searchParams.set('offset', offset + limit);
    const links = offset + limit < numbers.length ? [{ rel: 'next', href: url.href }] : [];
    return { features, numberMatched: numbers.length, links };
  };
  const server = await startHttp((request, response) => {
    const url = new URL(request.url, server.url);
    const body = { sites: { id: 'sites' }, items: items(url) }[url.pathname.split('/').at(-1)];
    response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {}));
  });
  const collection = { ...server, url: `${server.url}/collections/sites` };
  return open(collection, { protocol: 'ogc-features', pageSize: 30 });
}

it.each([1, 2])('says that an OGC API list with %i rows to a record is not whole', async (parts) => {
  expect(await search(await ogcGateway(CHANGED, parts))).toEqual(NOT_WHOLE);
});

it('reads joined rows whole when they stay as they are', async () => {
  expect(await search(await ogcGateway(NUMBERS, 2), 'exact total')).toEqual({ exact: true, total: 50 });
});

it('goes on by object id at ArcGIS, and loses no row that was there throughout', async () => {
  let condition = 'OBJECTID <= 100';
  const habit = (asked, answer) => {
    if (asked.resultOffset > 0) condition = 'OBJECTID > 1';
    return answer({ ...asked, where: `(${asked.where}) AND ${condition}` });
  };
  const rows = [...NUMBERS, 101].map((n) => ({ OBJECTID: n, Name: `Barrow ${n}` }));
  const gateway = await openRows(rows, { habit, settings: { pageSize: 30 } });
  const fields = 'results { records(first: 200) { nodes { title } } }';
  const { results } = await search(gateway, fields);
  expect(results[0].records.nodes.map(({ title }) => title)).toEqual(NUMBERS.map((n) => `Barrow ${n}`));
});
