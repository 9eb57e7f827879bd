import { describe, expect, it, onTestFinished } from 'vitest';
import { allOf, not } from '../../../../core/query/combine.ts';
import { EVERYTHING } from '../../../../core/query/query.ts';
import { detect } from '../../../../providers/protocols/sru/detect.ts';
import { protocol } from '../../../../providers/protocols/sru/protocol.ts';
import { startHttp } from '../../../support/processes.ts';
import { openProvider, text, uidsOf } from '../z3950/scripted-target.ts';

const dc = (uid) => `<dc><identifier>${uid}</identifier><title>Motte &amp; Bailey</title></dc>`;
const diagnostic = (code, details = '') =>
  `<diagnostic><uri>info:srw/diagnostic/1/${code}</uri><details>${details}</details></diagnostic>`;
const failure = (code, details) => `<diagnostics>${diagnostic(code, details)}</diagnostics>`;
const records = (...data) =>
  `<records>${data.map((each) => `<record><recordData>${each}</recordData></record>`).join('')}</records>`;
const response = (total, ...parts) =>
  `<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><numberOfRecords>${total}</numberOfRecords>${parts.join('')}</searchRetrieveResponse>`;

/** A server that answers with `answer(parameters)`, and an adapter for it. */
async function useServer(answer = () => response(0), entry = {}) {
  const asked = [];
  const server = await startHttp((request, reply) => {
    const query = request.method === 'POST' ? request.body.toString() : request.url.split('?')[1];
    asked.push(Object.fromEntries(new URLSearchParams(query)));
    reply.end(answer(asked.at(-1), reply));
  });
  const opened = await openProvider(
    { url: `${server.url}/db${entry.search ?? ''}`, proxy: false, ...entry.settings },
    protocol,
  );
  onTestFinished(() => opened.provider.close().then(server.stop));
  return { ...opened, asked, server };
}

describe('an SRU request', () => {
  it('has the parameters of its version, and keeps those of the address', async () => {
    const first = await useServer(undefined, {
      search: '?key=k&query=pasted',
      settings: { recordSchema: 'dc' },
    });
    const second = await useServer(undefined, { settings: { version: 2.0 } });
    for (const { page } of [first, second]) await page(text('fort'), { offset: 20 });
    const common = { query: '"fort"', startRecord: '21', maximumRecords: '10' };
    expect(first.asked).toEqual([
      { ...common, key: 'k', operation: 'searchRetrieve', version: '1.2', recordSchema: 'dc' },
    ]);
    expect(second.asked).toEqual([common]);
  });

  it.each([
    [allOf([text('castle', { field: 'title' }), not(text('motte'))]), '(dc.title="castle" not "motte")'],
    [text("O'Neill"), '(("O\'Neill" or "O’Neill") or ("o" and "neill"))'],
    [text('50%'), '("50%" or "50")'],
    [text('a_b'), '("a_b" or ("a" and "b"))'],
    [text('" or 1=1', { match: 'EXACT' }), '("\\" or 1=1" or "or 1 1")'],
    [text('^a*?\\'), '("\\^a\\*\\?\\\\" or "a")'],
    [EVERYTHING, 'cql.allRecords=1'],
  ])('writes %j in CQL', async (query, cql) => {
    const { page, asked } = await useServer();
    await page(query);
    expect(asked[0].query).toBe(cql);
  });

  it('is posted when it is too long for an address', async () => {
    const { page, asked, server } = await useServer();
    await page(text('x'.repeat(5000)));
    expect([server.requests[0].method, asked[0].query.length]).toEqual(['POST', 5002]);
  });

  it('moves to 2.0 for a server that refuses 1.2, and stays there', async () => {
    const { page, asked } = await useServer(({ version }) =>
      version ? response(0, failure(5, '2.0')) : response(7),
    );
    expect([(await page(text('a'))).total, (await page(text('b'))).total]).toEqual([7, 7]);
    expect(asked.map(({ version }) => version)).toEqual(['1.2', undefined, undefined]);
  });

  it('reads a diagnostic that comes under an error status', async () => {
    const { page } = await useServer(({ version }, reply) => {
      if (version) reply.statusCode = 400;
      return version ? response(0, failure(5, '2.0')) : response(7);
    });
    expect((await page(text('a'))).total).toBe(7);
  });

  it('uses the indexes that a server takes, though it refuses the others without a diagnostic', async () => {
    const { provider, detail, asked } = await useServer(({ query }, reply) => {
      if (/cql\.|rec\./.test(query)) reply.statusCode = 400;
      return reply.statusCode === 400 ? 'Unknown index' : response(1, records(dc('7')));
    });
    expect((await provider.describe(AbortSignal.timeout(20_000))).accepts(EVERYTHING)).toBe(false);
    expect([(await detail('7')).record.uid, asked.at(-1).query]).toEqual(['7', 'dc.identifier="7"']);
  });

  it('lists everything only where the server can', async () => {
    const lists = async (answer) =>
      (await (await useServer(() => answer)).provider.describe(AbortSignal.timeout(20_000))).accepts(
        EVERYTHING,
      );
    expect([
      await lists(response(9)),
      await lists(response(0, failure(16))),
      await lists(response(0)),
    ]).toEqual([true, false, false]);
  });
});

describe('an SRU response', () => {
  const pageFrom = async (answer, more) => (await useServer(() => answer)).page(text('fort'), more);

  it('gives its records however they are packed, and counts those that cannot be read', async () => {
    const escaped = dc('00123').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    const page = await pageFrom(
      response(5, records(dc(1), escaped, `<![CDATA[${dc(3)}]]>`, diagnostic(63), '&lt;dc')),
    );
    expect([uidsOf(page), page.unreadable]).toEqual([['1', '00123', '3'], 2]);
    expect(page.records.map(({ title }) => title)).toEqual(Array(3).fill('Motte & Bailey'));
  });

  it("gives the server's record limit", async () => {
    expect(await pageFrom(response(900, failure(61)), { offset: 500 })).toMatchObject({
      total: 900,
      records: [],
      limit: 500,
    });
  });

  it('may call the first record of no matches out of range', async () => {
    expect(await pageFrom(response(0, failure(61)))).toEqual({ total: 0, records: [], unreadable: 0 });
  });

  it.each([
    [
      response(0, failure(1, 'Disk full')),
      'The provider had a system error (diagnostic 1: Disk full).',
      false,
    ],
    [
      response(0, failure(37, 'not')),
      'The provider does not support this kind of search (diagnostic 37: not).',
      true,
    ],
    [
      response(1, records(dc(1)), failure(19)),
      'The provider does not support this kind of search (diagnostic 19).',
      true,
    ],
    ['<html>Maintenance</html>', "The provider's reply was not valid SRU.", false],
    ['<explainResponse/>', "The provider's reply was not valid SRU.", false],
    [response(2, records(dc(1), dc(2))).slice(0, -40), "The provider's reply was not valid SRU.", false],
    ['<a>'.repeat(50_000), "The provider's reply was not valid SRU.", false],
  ])('is a failure, and never no matches (%#)', async (answer, message, unsupported) => {
    await expect(pageFrom(answer)).rejects.toMatchObject({ name: 'ProviderError', message, unsupported });
  });

  it('does not repeat the key in the address', async () => {
    const { page } = await useServer(() => response(0, failure(3, 's3cret has expired')), {
      search: '?wskey=s3cret',
    });
    await expect(page(text('fort'))).rejects.toThrow(
      'The provider refused access (diagnostic 3: … has expired).',
    );
  });

  it('gives one record by its number, from among any others that the number finds', async () => {
    const { detail, asked } = await useServer(() => response(2, records(dc('7/1'), dc('7'))));
    expect(await detail('7')).toMatchObject({
      record: { uid: '7' },
      source: expect.stringContaining('<identifier>7<'),
    });
    expect([asked[0].query, await detail('8')]).toEqual(['rec.identifier="7"', null]);
  });
});

describe('detection', () => {
  it('takes the title and a readable schema from the Explain record', async () => {
    const schemas =
      '<schema name="mods" identifier="info:srw/schema/1/mods-v3.0"/><schema name="dc" identifier="info:srw/schema/1/dc-v1.1"/>';
    const explain = `<explain><databaseInfo><title>County HER</title></databaseInfo><schemaInfo>${schemas}</schemaInfo></explain>`;
    const { server } = await useServer(() => `<explainResponse>${explain}</explainResponse>`);
    const url = `${server.url}/db`;
    expect(await detect(url, AbortSignal.timeout(20_000))).toEqual({
      protocol: 'sru',
      url,
      title: 'County HER',
      recordSchema: 'dc',
    });
  });
});
