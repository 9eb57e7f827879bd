import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { EVERYTHING } from '../../../core/query/query.ts';
import { makeRecord } from '../../../core/record.ts';
import { textAt, textsAt } from '../../../core/xml/element.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { detect } from '../../../providers/protocols/heep/detect.ts';
import { protocol } from '../../../providers/protocols/heep/protocol.ts';
import { serve } from '../../../toolkit/serve/heep/serve.ts';
import {
  damaged,
  datasetOf,
  open,
  pageOf,
  patience,
  RECORDS,
  someQuery,
  uidsFound,
  uidsMatching,
} from '../../providers/protocols/heep/made-up.ts';

const SITES = [
  makeRecord({ uid: '1', title: 'Beacon', summary: 'A fort' }),
  makeRecord({ uid: '2', title: 'Tŷ Môn', summary: 'A fort' }),
  makeRecord({ uid: '3', title: 'Abbey' }),
];
const credentials = { username: 'warden', password: 'p<&ss' };
const request = (content, before = '') =>
  `<FISHXML_Request>${before}<request><service>FISH:HEEP</service>${content}</request></FISHXML_Request>`;
const query = (object, operation, parameter) =>
  `<queryset><query><object name="${object}"/><operation>${operation}</operation><parameter>${parameter}</parameter></query></queryset>`;
const FORTS = request(
  `<type>GetData</type><dataset>Sites</dataset>${query('/monuments/monument', 'contains', 'fort')}<resultset>
  <object name="/monuments/monument/appellation/name"/><sort><object name="//appellation/name" sorttype="desc"/></sort>
  <start>1</start><limit>5</limit></resultset>`,
);

async function publish(dataset, options) {
  const publication = await serve(dataset, { host: '127.0.0.1', port: 0, ...options });
  onTestFinished(() => publication.close());
  return publication;
}
async function connect(settings) {
  const provider = await open(protocol, settings);
  onTestFinished(() => provider.close());
  return provider;
}

describe("the toolkit's HEEP server", () => {
  let sites;
  const post = (body, headers) => fetch(sites.url, { method: 'POST', body, headers });
  beforeAll(async () => (sites = await serve(datasetOf(SITES), { host: '127.0.0.1', port: 0, credentials })));
  afterAll(() => sites.close());

  it('is detected by its capabilities', async () => {
    expect(await detect(`${sites.url}?REQUEST=GetCap`, patience())).toEqual({
      ...sites.settings,
      title: 'Sites',
    });
  });

  it('sends only the objects asked for, in the order asked for', async () => {
    const reply = parseXml(await (await post(FORTS)).text());
    expect(textsAt(reply, 'monument')).toEqual(['Tŷ Môn', 'Beacon']);
  });

  it('heeds a queryset and a resultset that stand beside the request', async () => {
    const beside = `${query('/monuments/monument', 'contains', 'fort')}<resultset><start>2</start></resultset>`;
    const reply = parseXml(await (await post(request('<type>GetData</type>', beside))).text());
    expect(textsAt(reply, '//identifier')).toEqual(['2']);
  });

  it('compresses and encodes as asked, keeping letters that the charset lacks', async () => {
    const reply = await post(FORTS.replace('<request>', '<charset>iso-8859-1</charset><request>'), {
      accept: 'binary/gzip',
    });
    expect(reply.headers.get('content-type')).toBe('binary/gzip');
    expect(gunzipSync(await reply.arrayBuffer()).toString('latin1')).toContain('<name>T&#375; Môn</name>');
  });

  it.each(
    [
      ['<FISHXML_Request>', 400, 'Malformed XML'],
      ['<a>'.repeat(5000), 400, 'nested'],
      ['x'.repeat(2e6), 413, 'larger than the limit'],
      [request('<type>Drop</type>'), 400, '"Drop" is not a valid type'],
      [
        request('<type>GetData</type><dataset>Wrecks</dataset>'),
        400,
        '"Wrecks" is not a valid dataset. Use "Sites"',
      ],
      [
        request(`<type>GetData</type>${query('/a/b', 'contains', 'x')}`),
        400,
        'The object "/a/b" cannot be used',
      ],
      [
        request(`<type>GetData</type>${query('//identifier', 'like', 'x')}`),
        400,
        '"like" is not an operation',
      ],
      [
        request(`<type>GetData</type>${query('//geometry', 'overlaps', '1,2,3')}`),
        400,
        '"1,2,3" is not a box',
      ],
      [request('<type>GetData</type><resultset><start>0</start></resultset>'), 400, 'counts from 1'],
      [request('<type>GetData</type>', '<sessionID>old</sessionID>'), 401, 'session has expired'],
      [request('<type>GetData</type>', '<auth><username>warden</username></auth>'), 401, 'password is wrong'],
    ].map(([body, status, reason]) => ({ body, status, reason })),
  )('raises an exception saying $reason', async ({ body, status, reason }) => {
    const reply = await post(body);
    expect([reply.status, textAt(parseXml(await reply.text()), 'exception')]).toEqual([
      status,
      expect.stringContaining(reason),
    ]);
  });

  it('never fails on a damaged request', async () => {
    await fc.assert(
      fc.asyncProperty(damaged(FORTS), async (body) => {
        const reply = await post(body);
        expect([200, 400]).toContain(reply.status);
        parseXml(await reply.text());
      }),
    );
  });
});

describe("the gateway's client and the toolkit's server", () => {
  it('carry every part of a record', async () => {
    const provider = await connect((await publish(datasetOf(RECORDS))).settings);
    expect((await pageOf(provider, EVERYTHING)).records).toEqual(RECORDS);
  });

  const plain = {
    nests: false,
    exact: false,
    operators: { within: null, allWords: null, anyWord: null, phrase: null, oneOf: null, startsWith: null },
    objects: { years: null },
  };
  it.each([
    ["the toolkit's", {}, 1],
    ['the plain', plain, 0.6],
  ])('find what the matcher finds in %s dialect', async (_, dialect, share) => {
    const provider = await connect({ ...(await publish(datasetOf(RECORDS))).settings, dialect });
    const capabilities = await provider.describe(patience());
    let answered = 0;
    await fc.assert(
      fc.asyncProperty(someQuery, async (asked) => {
        const found = await uidsFound(provider, capabilities, asked);
        answered += Number(found !== undefined);
        if (found) expect(found).toEqual(uidsMatching(asked));
      }),
      { numRuns: 100 },
    );
    expect(answered).toBeGreaterThanOrEqual(100 * share);
  });

  it('show restricted records to registered visitors only', async () => {
    const dataset = datasetOf(SITES, { restricted: [makeRecord({ uid: 'hoard' })] });
    const provider = await connect({ ...(await publish(dataset, { credentials })).settings, ...credentials });
    const totalFor = async (level) => (await pageOf(provider, EVERYTHING, { visitor: { level } })).total;
    expect([await totalFor(1), await totalFor(0)]).toEqual([4, 3]);
  });

  it('report a record limit beside the true total', async () => {
    const provider = await connect((await publish(datasetOf(SITES, { recordLimit: 2 }))).settings);
    expect(await pageOf(provider, EVERYTHING)).toEqual({
      total: 3,
      limit: 2,
      cursor: '3/2',
      goesByOffset: true,
      unreadable: 0,
      records: SITES.slice(0, 2),
    });
  });
});
