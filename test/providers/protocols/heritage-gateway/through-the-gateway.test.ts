import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { startProcess } from '../../../support/processes.ts';
import { MAPSERVER_NEEDS, startMapServer } from '../../../tiles/mapserver.ts';
import { envelope, escape, results, site, startMock } from './mock-provider.ts';

async function gatewayOver(...providers) {
  const gateway = await startGateway({ providers });
  onTestFinished(() => gateway.stop());
  return gateway;
}

/** Whether a point has ink on it, in a map of the southern 700 km of the grid at 500 m to a pixel. */
async function inkOn(wmsUrl) {
  const view =
    'CRS=EPSG:27700&BBOX=0,0,700000,700000&WIDTH=1400&HEIGHT=1400&FORMAT=image/png&TRANSPARENT=TRUE';
  const response = await fetch(`${wmsUrl}?REQUEST=GetMap&VERSION=1.3.0&LAYERS=results&${view}`);
  const alpha = await sharp(await response.arrayBuffer())
    .ensureAlpha()
    .extractChannel('alpha')
    .raw()
    .toBuffer();
  return (x, y) => alpha[Math.floor((700_000 - y) / 500) * 1400 + Math.floor(x / 500)] > 0;
}

describe('a provider that misbehaves', () => {
  const silent = () => undefined;
  const drip = (_, response) => {
    const timer = setInterval(() => response.write(' '), 100);
    response.on('close', () => clearInterval(timer));
  };

  it('is timed out and hung up on when it, or its WSDL, is silent or drips', async () => {
    const stalled = [
      await startMock(silent),
      await startMock(drip),
      await startMock(silent, silent),
      await startMock(silent, drip),
    ];
    const well = await startMock(() => results([site(1)]));
    const gateway = await gatewayOver(
      ...stalled.map(({ entry }, index) => ({ ...entry, id: `stalled${index}`, timeoutMs: 1500 })),
      { ...well.entry, timeoutMs: 50_000 },
    );
    const { results: outcomes } = await gateway.search({ text: 'mill' }, 'results { status total }');
    expect(outcomes).toEqual([
      ...stalled.map(() => ({ status: 'TIMED_OUT', total: null })),
      { status: 'OK', total: 1 },
    ]);
    const sockets = stalled.flatMap(({ requests }) => requests.slice(-1).map(({ socket }) => socket));
    await Promise.all(sockets.map((socket) => socket.destroyed || once(socket, 'close')));
  });

  it('is asked again when it has closed a pooled connection', async () => {
    const used = new WeakSet();
    const mock = await startMock((_, response) => {
      if (used.has(response.socket)) return void response.socket.destroy();
      used.add(response.socket);
      return results([site(1)]);
    });
    const gateway = await gatewayOver(mock.entry);
    const totals = [];
    for (let n = 0; n < 10; n++) totals.push((await gateway.search({ text: `mill ${n}` })).total);
    expect(totals).toEqual(Array(10).fill(1));
    expect(mock.calls.length).toBeGreaterThan(10);
  });

  it.each([
    [
      'is cut short',
      (response) =>
        response
          .writeHead(200, { 'content-length': 9999 })
          .write(envelope(escape(results([]))), () => response.destroy()),
    ],
    ['is a maintenance page', (response) => response.end('<html>Maintenance</html>')],
    [
      'is an error document',
      (response) =>
        response.end(envelope(escape('<SearchResults><Error>Database down</Error></SearchResults>'))),
    ],
  ])('has failed, and is not cached, when its reply %s', async (_, misbehave) => {
    let broken = true;
    const mock = await startMock((_, response) => (broken ? void misbehave(response) : results([site(1)])));
    const gateway = await gatewayOver(mock.entry);
    const outcome = async () =>
      (await gateway.search({ text: 'mill' }, 'results { status total }')).results[0];
    expect(await outcome()).toEqual({ status: 'FAILED', total: null });
    broken = false;
    expect(await outcome()).toEqual({ status: 'OK', total: 1 });
  });

  const sites = Array.from({ length: 25 }, (_, index) => site(index));
  const noMatches = '<SearchResults><Error>No records were found</Error></SearchResults>';
  it.each([
    ['caps its page size', (offset) => results(sites.slice(offset, offset + 10), { total: 25 }), 25],
    ['repeats a page', () => results(sites.slice(0, 10), { total: 25 }), 10],
    [
      'overstates its total',
      (offset) => (offset < 25 ? results(sites.slice(offset), { total: 90 }) : noMatches),
      25,
    ],
  ])('is fetched to an end, without duplicates, when it %s', async (_, page, count) => {
    const mock = await startMock(({ from = 1 }) => page(from - 1));
    const gateway = await gatewayOver(mock.entry);
    const fields = 'results { records(first: 100) { nodes { uid } } }';
    const [{ records }] = (await gateway.search({ text: 'site' }, fields)).results;
    expect(records.nodes.map(({ uid }) => Number(uid))).toEqual([...Array(count).keys()]);
  });
});

describeWith(['reference', 'mono', 'mcs'], 'an ASP.NET provider configured by its address alone', () => {
  let peer, gateway, rows;
  beforeAll(async () => {
    rows = parse(readFileSync(reference('data/records/ScheduledMonuments.csv')), { columns: true });
    peer = await startProcess(reference('peers/asmx/run'), (port) => [port]);
    const url = `http://127.0.0.1:${peer.port}/Gateway.asmx`;
    // Its first request compiles the service, which may take longer than a search is given.
    await (await fetch(`${url}?WSDL`)).text();
    gateway = await startGateway({ providers: [{ id: 'asmx', protocol: 'heritage-gateway', url }] });
  });
  afterAll(() => Promise.all([gateway?.stop(), peer?.stop()]));

  it('gives every reference total, one search after another', async () => {
    const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8')).filter(
      ({ file }) => file === 'ScheduledMonuments.csv',
    );
    const found = [];
    for (const { query } of cases)
      found.push({ query, ...(await gateway.search(query, 'total exact', { until: 'ANSWERED' })) });
    expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
  });

  it('is not trusted in silence for a period and a county that its records cannot show', async () => {
    const query = { text: 'fort', when: { period: 'Roman' }, where: { county: 'Kent' } };
    expect(await gateway.search(query, 'exact results { message }')).toEqual({
      exact: false,
      results: [{ message: expect.stringContaining('cannot be searched by county') }],
    });
  });

  it('is searched past 10 km with circles of the listed ranges', async () => {
    const total = rows.filter(
      (row) => Math.hypot(row.Easting - 412245, row.Northing - 142195) <= 25_000,
    ).length;
    const near = { point: { britishGrid: { easting: 412245, northing: 142195 } }, metres: 25_000 };
    expect(await gateway.search({ where: { near } })).toEqual({ total, exact: true });
  });

  it('hands over all 4,542 barrows, each with its position', async () => {
    expect(
      await gateway.search({ text: 'barrow' }, 'results { fetched truncated } map { points complete }'),
    ).toEqual({
      results: [{ fetched: 4542, truncated: false }],
      map: { points: 4542, complete: true },
    });
  });

  it('has each barrow in its pixel of the map, and no ink far from one', async () => {
    const hasInk = await inkOn((await gateway.search({ text: 'barrow' }, 'map { wmsUrl }')).map.wmsUrl);
    const barrows = rows.filter(({ Name }) => /\bbarrow\b/i.test(Name));
    const inked = (row) => hasInk(row.Easting, row.Northing);
    const isNearOne = (row) =>
      barrows.some(
        (barrow) => Math.hypot(barrow.Easting - row.Easting, barrow.Northing - row.Northing) < 3500,
      );
    expect(barrows.filter(inked)).toHaveLength(4542);
    expect(rows.filter((row, index) => index % 20 === 0 && inked(row) && !isNearOne(row))).toEqual([]);
  });

  it('gives a full record and sanitised HTML', async () => {
    const { record, none } = await gateway.data(`{
      record(provider: "asmx", uid: "1010140") { title location { easting northing } detail { html } }
      none: record(provider: "asmx", uid: "1") { title }
    }`);
    const link = `<a href="https://her.example/record/1010140" target="_blank" rel="noopener noreferrer">${record.title}</a>`;
    expect(record.title).toMatch(/^Stonehenge/);
    expect(record.detail.html.replaceAll('\n', '')).toBe(
      `<div class="peer_SingleResult"><p class="peer_title">${link}</p></div>`,
    );
    expect(none).toBeNull();

    const fields = 'results { top: html second: html(view: APPLICATION, page: 2) }';
    const [{ top, second }] = (await gateway.search({ text: 'barrow' }, fields, { until: 'ANSWERED' }))
      .results;
    expect(top).toMatch(/^<div class="peer_TopLevel">\s*<p>4,542 records<\/p>/);
    expect(second).toMatch(/^<div class="peer_Application">/);
    expect(second.match(/<p class="peer_title">/g)).toHaveLength(20);
    expect(top + second).not.toContain('onclick');
  });
});

describeWith(MAPSERVER_NEEDS, 'a provider that sends no positions', () => {
  it("has its own MapServer's picture on the gateway's map", async () => {
    const mapServer = await startMapServer({ sites: [[412_250, 142_250]] });
    onTestFinished(mapServer.stop);
    const folder = mkdtempSync(join(tmpdir(), 'lychgate-cascade-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const resource = join(folder, 'her.xml');
    writeFileSync(
      resource,
      `<resource><display><isWMSLayer>true</isWMSLayer></display><WMSAttributes>
        <path>${mapServer.url}&amp;sessionID=%sessionID%</path><layerNamesSelection>sites</layerNamesSelection>
      </WMSAttributes></resource>`,
    );
    const mock = await startMock(() => results([site(1)]));
    const gateway = await gatewayOver({ ...mock.entry, resource });
    const { map } = await gateway.search({ text: 'site' }, 'map { wmsUrl }');
    // The gateway draws without a picture that is late, as MapServer's first may be.
    await expect
      .poll(async () => (await inkOn(map.wmsUrl))(412_250, 142_250), { timeout: 40_000 })
      .toBe(true);
    expect((await inkOn(map.wmsUrl))(420_000, 142_250)).toBe(false);
  });
});
