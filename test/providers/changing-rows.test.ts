// These protocols hand on a cursor and yet find each page by counting from the start. After the first page, one
// early row goes and one late row comes, so the count stays the same while every other row moves up a place.
import { expect, it, onTestFinished } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { startHttp } from '../support/processes.ts';
import { open } from './protocols/arcgis/layers.ts';
import { openRows } from './protocols/arcgis/stand-in.ts';
import { monument, startService } from './protocols/heep/mock-service.ts';

const NUMBERS = Array.from({ length: 100 }, (_, n) => n + 1);
const CHANGED = [...NUMBERS.slice(1), 101];
const NOT_WHOLE = { exact: false, notices: [expect.stringContaining('Its records changed')] };

const search = (gateway, fields = 'exact notices') => gateway.search({ text: 'barrow' }, fields);

it('says that a HEEP list is not whole', async () => {
  const monuments = (numbers) => numbers.map((n) => monument(String(n), `Barrow ${n}`));
  const datasets = { Sites: monuments(NUMBERS) };
  const answer = (type, body) => {
    if (type === 'GetData' && !body.includes('<start>1<')) datasets.Sites = monuments(CHANGED);
  };
  const { url } = await startService({ datasets, answer, maxLimit: 30 });
  const gateway = await startGateway({ providers: [{ id: 'a', protocol: 'heep', url, proxy: false }] });
  onTestFinished(gateway.stop);
  expect(await search(gateway)).toEqual(NOT_WHOLE);
});

it('says that an OGC API list is not whole', async () => {
  const items = (url) => {
    const [offset, limit] = ['offset', 'limit'].map((name) => Number(url.searchParams.get(name)));
    const numbers = offset > 0 ? CHANGED : NUMBERS;
    const features = numbers
      .slice(offset, offset + limit)
      .map((id) => ({ type: 'Feature', id, geometry: null, properties: { name: `Barrow ${id}` } }));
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
  const gateway = await open(collection, { protocol: 'ogc-features', pageSize: 30 });
  expect(await search(gateway)).toEqual(NOT_WHOLE);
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
