import { once } from 'node:events';
import { get } from 'node:http';
import { parse } from 'csv-parse/sync';
import { SignJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { PageStore } from '../../../src/search/fetch/page-store.ts';
import { at, barrows, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { exportUrlOf, FORMATS } from './export-url.ts';

const rowsOf = async (response) => parse(await response.text(), { columns: true, bom: true });
const download = async (providers, ...rest) =>
  fetch(await exportUrlOf(await gatewayOver(providers), ...rest));
const down = () => scripted([], { script: () => Promise.reject(new ProviderError('It is down.')) });

describe('a CSV export', () => {
  it('is UTF-8 with a byte-order mark and CRLF, and carries provider, link and rights', async () => {
    const record = makeRecord({
      uid: '00123',
      title: 'Barrow at Tŷ "Mawr", Môn',
      summary: 'Two\nlines',
      types: ['Barrow', 'Cist'],
      periods: ['Bronze Age'],
      spans: [{ from: -2600, to: -700 }],
      places: [{ kind: 'COUNTY', name: 'Anglesey' }],
      grade: 'II*',
      listed: '1952-03-01',
      identifiers: [{ name: 'NPRN', value: '300' }],
      location: { easting: 253_905, northing: 372_105, longitude: -4.19, latitude: 53.226, precision: 10 },
      url: 'https://her.example/00123',
    });
    const response = await download(
      { her: scripted([record], { settings: { title: 'The HER', rights: 'OGL 3' } }) },
      'CSV',
    );
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="lychgate.csv"',
      'cache-control': 'private, no-store',
    });
    expect(response.headers.has('lychgate-notice')).toBe(false);
    expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(
      '\ufeffid,provider,provider_title,uid,title,summary,entity,types,periods,year_from,year_to,county,district,' +
        'parish,locality,people,grade,listed,identifiers,grid_ref,easting,northing,longitude,latitude,' +
        'precision_m,extent,distance_m,url,rights,notice,_WKT_EPSG_27700\r\n' +
        'her:00123,her,The HER,00123,"Barrow at Tŷ ""Mawr"", Môn","Two\nlines",,"Barrow; Cist",Bronze Age,-2600,-700,' +
        'Anglesey,,,,,II*,1952-03-01,NPRN 300,SH 5390 7210,253905,372105,-4.19,53.226,10,,,' +
        'https://her.example/00123,OGL 3,,POINT (253905 372105)\r\n',
    );
  });

  it('has no cell that can run as a formula', async () => {
    const formulas = ['=1+1', '+1', '-1+2', '@SUM(A1)', '\t=1', '\r=1', '  =1', '\u200b=1', '＝1'];
    const titles = [...formulas, '1=1', `${'x'.repeat(32_767)}=1+1`];
    const a = scripted(barrows(titles.length, (index) => ({ title: titles[index], types: ['Barrow'] })));
    expect((await rowsOf(await download({ a }, 'CSV'))).map(({ title }) => title)).toEqual([
      ...formulas.map((formula) => `'${formula}`),
      '1=1',
      `${'x'.repeat(32_000)}…`,
    ]);
  });

  it('can list records of the same thing once, naming the others', async () => {
    const rows = await rowsOf(
      await download({ a: scripted(barrows(2)), b: scripted(barrows(3)) }, 'CSV, collapse: true'),
    );
    expect(rows.map((row) => [row.id, row.same_as])).toEqual([
      ['a:b0', 'b:b0'],
      ['a:b1', 'b:b1'],
      ['b:b2', ''],
    ]);
  });
});

describe('an export that is not the whole answer', () => {
  const approximate = { offer: (send) => ({ send, fit: 'approximate' }) };

  it.each([
    [
      'truncated',
      () => scripted(barrows(5), { settings: { fetchLimit: 2 } }),
      'Only the first 2 records can be fetched',
    ],
    ['partly failed', down, 'It is down.'],
    ['approximate', () => scripted(barrows(1), { capabilities: approximate }), 'may not match'],
  ])('says that it is %s in a header and on every row', async (_, provider, reason) => {
    const response = await download({ a: scripted(barrows(2)), b: provider() }, 'CSV');
    const notice = decodeURIComponent(response.headers.get('lychgate-notice'));
    expect(notice).toMatch(/^INCOMPLETE\. b: /);
    expect(notice).toContain(reason);
    expect(new Set((await rowsOf(response)).map((row) => row.notice))).toEqual(new Set([notice]));
  });

  it('says so even with no rows', async () => {
    expect(await (await download({ b: down() }, 'CSV')).text()).toMatch(
      /,notice: INCOMPLETE\. b: It is down\.,\w+\r\n$/,
    );
    expect(await (await download({ b: down() }, 'GEOJSON')).json()).toEqual({
      type: 'FeatureCollection',
      name: 'records',
      complete: false,
      description: 'INCOMPLETE. b: It is down.',
      features: [],
    });
  });

  it('is whole once a filter leaves out the provider that failed', async () => {
    const providers = { a: scripted(barrows(1)), b: down() };
    const response = await download(providers, 'GEOJSON, filter: [{field: PROVIDER, values: ["a"]}]');
    expect(await response.json()).toMatchObject({
      complete: true,
      features: [{ properties: { notice: null } }],
    });
  });
});

describe('the export route', () => {
  it('waits for every record', async () => {
    const rest = gate();
    const script = ({ offset }, page) => (offset > 0 ? rest.opened.then(() => page) : page);
    const a = scripted(barrows(25), { script, capabilities: { maxPageSize: 10 } });
    const response = download({ a }, 'CSV', { until: 'ANSWERED' });
    await expect.poll(() => a.searches.length, { timeout: 20_000 }).toBe(2);
    rest.open();
    expect((await rowsOf(await response)).map(({ uid }) => uid)).toEqual(barrows(25).map(({ uid }) => uid));
  });

  it('refuses an unknown search, format or option', async () => {
    const gateway = await gatewayOver({ a: scripted(barrows(1)) });
    const url = await exportUrlOf(gateway, 'CSV');
    const wrong = [
      url.replace(/[\da-f-]{36}/, crypto.randomUUID()),
      url.replace('.csv', '.xls'),
      `${url}?collapse=yes`,
      `${gateway.url}/export`,
    ];
    const answers = await Promise.all(
      wrong.map((each) =>
        fetch(each).then(async (reply) => [reply.status, (await reply.json()).errors[0].extensions.code]),
      ),
    );
    expect(answers).toEqual([[404, 'SESSION_EXPIRED'], ...Array(3).fill([400, 'BAD_ARGUMENT'])]);
  });

  it("gives a registered user's search only to its signed address, filter and all", async () => {
    const secret = 'a secret of at least thirty-two characters';
    const token = await new SignJWT({ sub: '7' })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(secret));
    const a = scripted(({ level }) => barrows(1 + level));
    const gateway = await gatewayOver({ a }, { auth: { secret } });
    const headers = { authorization: `Bearer ${token}` };
    const url = await exportUrlOf(gateway, 'CSV, filter: [{field: PROVIDER, values: ["a"]}]', { headers });

    expect(await rowsOf(await fetch(url))).toHaveLength(2);
    expect((await fetch(url.replace(/~[^/]+/, ''))).status).toBe(404);
    expect((await fetch(url.replace(/\.[\w-]+~/, '~'))).status).toBe(404);
  });

  describe('over many pages', () => {
    const PAGES = 100;
    const rights = 'Reserved. '.repeat(2000);
    const location = at(400_000, 200_000);

    /** Counts the pages that an export reads, and can make one unreadable. */
    async function large(format, { pages = PAGES, failAt = Infinity } = {}) {
      const records = Array.from({ length: pages * 20 }, (_, index) =>
        makeRecord({ uid: `${index}`, title: 'Barrow', rights, location }),
      );
      const capabilities = { maxPageSize: 20 };
      const gateway = await gatewayOver({ a: scripted(records, { capabilities }) });
      const url = await exportUrlOf(gateway, format);
      const { records: read } = PageStore.prototype;
      const reads = vi.spyOn(PageStore.prototype, 'records').mockImplementation(function (id) {
        return reads.mock.calls.length > failAt
          ? Promise.reject(new Error('Unreadable'))
          : read.call(this, id);
      });
      onTestFinished(() => reads.mockRestore());
      return { url, gateway, pagesRead: () => reads.mock.calls.length };
    }

    /** The number of pages read once it has stopped growing. */
    async function settled({ gateway, pagesRead }) {
      for (let before = -1; before !== pagesRead();) {
        before = pagesRead();
        for (let turn = 0; turn < 10; turn++) await fetch(`${gateway.url}/healthz`);
      }
      return pagesRead();
    }

    it('reads no further than the client, and stops when it goes', async () => {
      const source = await large('CSV');
      const [response] = await once(get(source.url), 'response');
      expect(await settled(source)).toBeLessThan(PAGES / 2);
      response.destroy();
      expect(await settled(source)).toBeLessThan(PAGES / 2);
    });

    it('reads nothing for HEAD', async () => {
      const source = await large('CSV', { pages: 1 });
      expect((await fetch(source.url, { method: 'HEAD' })).headers.get('content-type')).toContain('text/csv');
      expect(source.pagesRead()).toBe(0);
    });

    it.each(['identity', 'gzip'])(
      'breaks the connection if it fails midway, sent as %s',
      async (encoding) => {
        const { url } = await large('CSV', { pages: 12, failAt: 10 });
        const body = fetch(url, { headers: { 'accept-encoding': encoding } }).then((response) =>
          response.text(),
        );
        await expect(body).rejects.toThrow(/terminated|fetch failed/);
      },
    );

    it.each(FORMATS)('answers with an error, and not a file, if %s cannot be begun', async (format) => {
      const response = await fetch((await large(format, { pages: 1, failAt: 0 })).url);
      expect([response.status, response.headers.get('content-disposition')]).toEqual([500, null]);
    });
  });
});
