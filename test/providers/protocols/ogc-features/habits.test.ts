// Real servers' habits of paging, counting and projecting, each on a small collection: 240 features, of which
// every fourth is a mill.
import { describe, expect, it, onTestFinished } from 'vitest';
import { convert } from '../../../../core/geo/crs.ts';
import { startHttp } from '../../../support/processes.ts';
import { open } from '../arcgis/layers.ts';
import { exactly } from '../arcgis/stand-in.ts';

const SIZE = 240;
const inDegrees = (n) => [-3.5 + n / 2000, 52.3];
const inMetres = (n) => [300_000 + n * 10, 268_000];

/** `paging` gives a page's count and says whether it has a link. `boxedOn` tells which positions a box is tested on. */
async function openCollection(habits, settings) {
  const { paging, cap = Infinity, refusesOver = Infinity, offsetName = 'offset', described, info } = habits;
  const { position = inDegrees, boxedOn = position } = habits;
  const all = Array.from({ length: SIZE }, (_, n) => ({
    type: 'Feature',
    id: n + 1,
    geometry: position(n) && { type: 'Point', coordinates: position(n) },
    properties: { name: `${n % 4 ? 'Barn' : 'Mill'} ${n}`, ...(n >= 200 && { description: 'A waterwheel' }) },
  }));
  const items = (url) => {
    const asked = Number(url.searchParams.get('limit'));
    if (asked > refusesOver) return [400, { description: `Limit of ${refusesOver} exceeded` }];
    const [offset, limit] = [Number(url.searchParams.get(offsetName)), Math.min(asked, cap)];
    const [west, , east] = (url.searchParams.get('bbox') ?? '-1e9,0,1e9').split(',').map(Number);
    const found = all.filter((_, n) => !boxedOn(n) || (boxedOn(n)[0] >= west && boxedOn(n)[0] <= east));
    const features = found.slice(offset, offset + limit);
    const honest = { count: found.length, linked: offset + limit < found.length };
    const { count, linked } = { ...honest, ...paging?.({ offset, limit, sent: features.length, ...honest }) };
    url.searchParams.set(offsetName, offset + limit);
    return [200, { features, numberMatched: count, links: linked ? [{ rel: 'next', href: url.href }] : [] }];
  };
  const server = await startHttp((request, response) => {
    const url = new URL(request.url, server.url);
    const routes = {
      sites: () => [200, { id: 'sites', extent: { spatial: { bbox: [[-4, 52, -2, 53]] } }, ...info }],
      queryables: () => described && [200, { properties: described }],
      items: () => items(url),
    };
    const [status, body] = routes[url.pathname.split('/').at(-1)]?.() ?? [404, {}];
    response.writeHead(status).end(JSON.stringify(body));
  });
  onTestFinished(server.stop);
  const url = `${server.url}/collections/sites`;
  const gateway = await open({ ...server, url }, { protocol: 'ogc-features', pageSize: 60, ...settings });
  const limits = () => server.requests.map(({ url }) => Number(/limit=(\d+)/.exec(url)?.[1] ?? 0));
  return { ...gateway, limits };
}

const MILL = { text: 'mill' };
const silent = () => ({ count: undefined, linked: false });

describe('paging', () => {
  it.each([
    ['no link and no count', { paging: silent }],
    ['no link, no count and a limit of its own', { paging: silent, cap: 25 }],
    ['no link, and its own name for an offset', { paging: silent, offsetName: 'startindex' }],
    ["the page's size as its count, and no link", { paging: ({ sent }) => ({ count: sent, linked: false }) }],
    ["the page's size as its count", { paging: ({ sent }) => ({ count: sent }) }],
    ['a link on the first page only', { paging: ({ offset }) => ({ linked: offset === 0 }) }],
    ['a link on the last page too', { paging: () => ({ linked: true }) }],
    ['a count that stops at 120', { paging: () => ({ count: 120 }) }],
    [
      'a count that looks only one feature ahead',
      { cap: 25, paging: ({ offset, limit, count }) => ({ count: Math.min(count, offset + limit + 1) }) },
    ],
    ['a limit of its own', { cap: 25 }],
  ])('reads to the end of a server with %s', async (_, habits) => {
    expect(await (await openCollection(habits)).result(MILL)).toEqual(exactly(60));
  });

  it('says so when a full page has no way on', async () => {
    const gateway = await openCollection({ paging: silent, offsetName: 'secret' });
    expect(await gateway.result(MILL)).toEqual({
      status: 'OK',
      total: 15,
      exact: false,
      message:
        'The provider sent a full page and gave no way to ask for the next, so there may be more records.',
    });
  });

  it('halves a page that is refused, and remembers the size', async () => {
    const gateway = await openCollection({ refusesOver: 20 });
    expect(await gateway.result(MILL)).toEqual(exactly(60));
    expect(gateway.limits().filter((limit) => limit > 20)).toEqual([60, 30]);
  });
});

describe('a property that the first features lack', () => {
  it.each([
    ['is among the queryables', { described: { description: { type: 'string' } } }],
    ['is described nowhere', {}],
  ])('is searched when it %s', async (_, habits) => {
    expect(await (await openCollection(habits)).result({ text: 'waterwheel' })).toEqual(exactly(40));
  });
});

describe('an area', () => {
  const NEAR = {
    where: { near: { point: { britishGrid: { easting: 300_000, northing: 268_000 } }, metres: 500 } },
  };

  it.each([
    ['and takes its box in them', {}],
    ['but takes its box in degrees', { boxedOn: (n) => [-3.466 + n / 6800] }],
    ['and finds nothing in any box', { boxedOn: () => [-999] }],
  ])('is found on a server that sends grid metres %s', async (_, habits) => {
    expect(await (await openCollection({ position: inMetres, ...habits })).result(NEAR)).toEqual(exactly(51));
  });

  it('comes with a warning where the metres would fit Wales or Ireland, until something settles it', async () => {
    const habits = { position: inMetres, info: { extent: undefined } };
    expect(await (await openCollection(habits)).result(NEAR)).toMatchObject({
      total: 51,
      exact: false,
      message: expect.stringContaining('"crs"'),
    });
    const named = await openCollection(habits, { crs: 'EPSG:27700' });
    expect(await named.result(NEAR)).toEqual(exactly(51));
    const inEngland = await openCollection({ ...habits, position: (n) => [450_000 + n * 10, 268_000] });
    expect(await inEngland.result(MILL)).toEqual(exactly(60));
  });

  it.each(['IRISH_TM', 'WEB_MERCATOR'])('is found on a server that sends %s', async (crs) => {
    const gateway = await openCollection({ position: (n) => convert(inMetres(n), 'BRITISH_GRID', crs) });
    const near = { where: { near: { ...NEAR.where.near, metres: 505 } } };
    expect(await gateway.result(near)).toEqual(exactly(51));
  });

  it('is not searched where the metres are in no known system', async () => {
    const gateway = await openCollection({ position: (n) => [468_000 + n, 5_794_000] });
    expect(await gateway.result(NEAR, 'status')).toEqual({ status: 'SKIPPED' });
    expect(await gateway.result(MILL)).toEqual(exactly(60));
  });

  it('does not hold the features with no geometry, which every box finds', async () => {
    const gateway = await openCollection({ position: (n) => (n % 2 ? null : inMetres(n)) });
    const box = { minX: 300_000, maxX: 300_500, minY: 267_000, maxY: 269_000 };
    expect(await gateway.result(NEAR)).toEqual(exactly(26));
    expect(await gateway.result({ where: { box } })).toEqual(exactly(26));
  });
});
