import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { detect as detectSru } from '../../../../providers/protocols/sru/detect.ts';
import { detect } from '../../../../providers/protocols/z3950/detect.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith } from '../../../support/needs.ts';
import { startZtest } from './peers.ts';
import { openProvider, text } from './scripted-target.ts';

// yaz-ztest takes a numeric term as the number of hits, and repeats a few sample records.
describeWith(['yaz-ztest'], 'yaz-ztest', () => {
  let ztest;
  const opened = [];
  const address = (database = 'Default') => `z3950://127.0.0.1:${ztest.port}/${database}`;
  async function open(entry) {
    opened.push(await openProvider({ url: address(), ...entry }));
    return opened.at(-1);
  }

  beforeAll(async () => (ztest = await startZtest()));
  afterEach(() => Promise.all(opened.splice(0).map(({ provider }) => provider.close())));
  afterAll(() => ztest.stop());

  it('reads MARC21 and MARCXML alike', async () => {
    const marc = await (await open({ syntax: 'marc21' })).page(text('100'), { count: 100 });
    expect([marc.total, marc.records.length, marc.unreadable]).toEqual([100, 100, 0]);
    expect(marc.records[4]).toEqual({
      uid: '76357895 /MAP/r82',
      title: 'The Puget Sound Region : a portfolio of thematic computer maps',
      summary: 'Scale of maps ca. 1:1,000,000.',
      types: ['Cartography', 'Data processing', 'Census', 'Maps'],
      periods: [],
      spans: [],
      places: [{ kind: 'LOCALITY', name: 'Puget Sound region (Wash.)' }],
      people: ['Mairs, John W.', 'Center for Pacific Northwest Studies', 'Hoerauf, Eugene A.'],
      fields: [{ name: 'published', value: 'c1974' }],
    });
    expect(await (await open({ syntax: 'xml' })).page(text('100'), { count: 100 })).toEqual(marc);
  });

  it('fills a page from partial presents', async () => {
    // The target stops each message at 8 KB, which is about eight records.
    const { page } = await open({ syntax: 'marc21', maxReplyBytes: 16_000 });
    const whole = await (await open({ syntax: 'marc21' })).page(text('90'), { count: 90 });
    expect(await page(text('90'), { count: 100 })).toEqual(whole);
    expect((await page(text('90'), { offset: 85 })).records).toEqual(whole.records.slice(85));
  });

  it('names records that have no number by their content', async () => {
    const { page, detail } = await open({ syntax: 'sutrs' });
    const { records } = await page(text('2'));
    expect(records.map(({ title }) => title)).toEqual(
      [1, 2].map((n) => `This is dummy SUTRS record number ${n}`),
    );
    expect(new Set(records.map(({ uid }) => uid)).size).toBe(2);
    expect((await (await open({ syntax: 'sutrs' })).page(text('2'))).records).toEqual(records);
    await expect(detail(records[0].uid)).rejects.toThrow(
      'The provider gave this record no number to ask for it by.',
    );
  });

  it('puts diagnostics in plain words', async () => {
    await expect((await open({ url: address('nowhere') })).page(text('1'))).rejects.toThrow(
      'The provider says that its database is unavailable (diagnostic 109: nowhere).',
    );
    // It answers a request for GRS-1 with a surrogate diagnostic for each record.
    expect(await (await open({ syntax: 'grs-1' })).page(text('3'))).toEqual({
      total: 3,
      records: [],
      unreadable: 3,
    });
  });

  it('waits for a slow target, and gives up on a slower one', async () => {
    const gateway = await startGateway({
      providers: [
        { id: 'slow', protocol: 'z3950', url: address('db1?search-delay=0.2') },
        { id: 'slower', protocol: 'z3950', url: address('db1?search-delay=20'), timeoutMs: 300 },
      ],
    });
    const { results } = await gateway.search({ text: '7' }, 'results { status total }').finally(gateway.stop);
    expect(results).toEqual([
      { status: 'OK', total: 7 },
      { status: 'TIMED_OUT', total: null },
    ]);
  });

  it('is detected by either of its addresses', async () => {
    const signal = AbortSignal.timeout(20_000);
    const http = `http://127.0.0.1:${ztest.port}/Default`;
    expect(await detect(`127.0.0.1:${ztest.port}/Default`, signal)).toEqual({
      protocol: 'z3950',
      url: address(),
    });
    expect(await detectSru(`${http}?version=1.1&query=x`, signal)).toEqual({ protocol: 'sru', url: http });
    expect([await detect(http, signal), await detectSru(address(), signal)]).toEqual([undefined, undefined]);
  });
});
