import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { startMapServer } from './mapserver.ts';

describeWith(['reference', 'mapserv', 'ogr2ogr'], "the monuments through MapServer's OGC API", () => {
  let mapserver, gateway;
  const ask = async (provider, query, fields = 'total exact') =>
    (await gateway.search(query, `results { ${fields} }`, { providers: [provider] })).results[0];

  beforeAll(async () => {
    mapserver = await startMapServer();
    const entry = { protocol: 'ogc-features', url: mapserver.url, proxy: false, timeoutMs: 60_000 };
    gateway = await startGateway({
      providers: [
        { id: 'whole', ...entry, fetchLimit: 20_000, pageSize: 10_000 },
        { id: 'limited', ...entry, fetchLimit: 300, pageSize: 100 },
      ],
    });
  });
  afterAll(() => Promise.all([gateway?.stop(), mapserver?.stop()]));

  it('gives the reference totals', async () => {
    const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8')).filter(
      ({ file }) => file === 'ScheduledMonuments.csv',
    );
    const found = [];
    for (const { query } of cases) found.push({ query, ...(await ask('whole', query)) });
    expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
  }, 300_000);

  it('keeps the box while paging, though the next links forget it', async () => {
    const box = { minX: 405000, minY: 165000, maxX: 415000, maxY: 173000 };
    const before = mapserver.requests.length;
    expect(await ask('limited', { where: { box } })).toEqual({ total: 136, exact: true });
    expect(mapserver.requests.at(-1).url).toMatch(/offset=99.*bbox=/);
    expect(mapserver.requests.slice(before).filter(({ url }) => url.includes('filter'))).toEqual([]);
  });

  it('stops at the fetch limit, and says so, when it would have to read everything', async () => {
    expect(await ask('limited', { text: 'castle' }, 'status exact truncated message')).toEqual({
      status: 'OK',
      exact: false,
      truncated: true,
      message:
        'Only the first 300 records can be checked against the search. Narrow the search to see the rest.',
    });
  });

  it('reads one record, placed by its easting and northing', async () => {
    const record = (uid) =>
      `record(provider: "limited", uid: "${uid}") { uid location { easting northing } provider { title description } }`;
    expect(await gateway.data(`{ henge: ${record('1010140')} none: ${record("9' or 1=1")} }`)).toEqual({
      henge: {
        uid: '1010140',
        location: { easting: 413083, northing: 142544 },
        provider: { title: 'Scheduled monuments', description: null },
      },
      none: null,
    });
  });
});
