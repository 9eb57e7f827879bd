import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { rawText, selectOne, textAt, textsAt } from '../../../core/xml/element.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { serveWithMap } from '../../../src/cli/publish/provider-map.ts';
import { openDataset } from '../../../toolkit/open-dataset.ts';
import { describeWith, python } from '../../support/needs.ts';
import {
  escape,
  open,
  soon,
  vocabulary,
  words,
} from '../../providers/protocols/heritage-gateway/mock-provider.ts';

/** Model-written. On a 100 px map of `VIEW`, the sites lie at (10,10), (30,30), (50,50) and (70,70). */
const TABLE = `id,name,type,period,county,grade,easting,northing,sensitive
001,Long Barrow & cairn,Long Barrow,Neolithic,Wiltshire,,400100,150900,
002,Bowl barrow,Round Barrow,Bronze Age,Wiltshire,,400300,150700,
003,Hoard in a barrow,Hoard,Roman,Wiltshire,,400500,150500,yes
004,Town mill,Watermill,Post Medieval,Somerset,II*,400700,150300,`;
const VIEW = { crs: 'EPSG:27700', bbox: [400_000, 150_000, 401_000, 151_000], width: 100, height: 100 };
const credentials = { username: 'gateway', password: 'se:cret' };
const REGISTERED = { authorization: `Basic ${btoa('gateway:se:cret')}` };

const folder = mkdtempSync(join(tmpdir(), 'lychgate-hg-'));
let publication;
const opened = [];

async function publish(mapping) {
  writeFileSync(join(folder, 'sites.csv'), TABLE);
  const dataset = await openDataset(join(folder, 'sites.csv'), { vocabulary, indexDir: folder, mapping });
  const served = await serveWithMap(dataset, { host: '127.0.0.1', port: 0, credentials });
  opened.push(served, dataset);
  return served;
}

beforeAll(async () => {
  publication = await publish({
    description: 'Four sites.',
    contact: 'her@her.example',
    hide: 'sensitive',
    registeredOnly: { where: { sensitive: 'yes' } },
  });
});
afterAll(async () => {
  for (const each of opened) await each.close();
  rmSync(folder, { recursive: true });
});

const message = (query) =>
  `<request><entities><entity>Monument</entity></entities><query>${query}</query></request>`;
const text = (search) =>
  message(`<other><homepage_search><search_text>${search}</search_text></homepage_search></other>`);

async function post(body, headers = {}) {
  const response = await fetch(publication.url, {
    method: 'POST',
    body,
    headers: { 'content-type': 'text/xml', ...headers },
  });
  return { status: response.status, reply: selectOne(parseXml(await response.text()), 'Body/*') };
}

/** The uids that GetSummaryResults gives, or the text of its error document. */
async function ask(searchItem, args = {}, headers = {}) {
  const all = {
    sessionID: crypto.randomUUID(),
    usertype: 0,
    searchItem,
    firstRecord: 1,
    lastRecord: 10,
    resourceID: 1,
    ...args,
  };
  const parts = Object.entries(all).map(([name, value]) => `<${name}>${escape(String(value))}</${name}>`);
  const { reply } = await post(
    `<Envelope><Body><GetSummaryResults>${parts.join('')}</GetSummaryResults></Body></Envelope>`,
    headers,
  );
  const document = parseXml(rawText(reply));
  return textAt(document, 'Error') ?? textsAt(document, '//identifier');
}

async function fromResourceFile() {
  writeFileSync(join(folder, 'resource.xml'), await (await fetch(publication.links['Resource file'])).text());
  return open({ resource: 'resource.xml' }, folder);
}

describe('a published table', () => {
  it.each([
    ['no criteria', '', ['001', '002', '004']],
    [
      'a form with empty boxes',
      '<where><county/><spatial><gridref/><range>500</range></spatial></where><when><year_from adbc="ad" year=""/></when>',
      ['001', '002', '004'],
    ],
    [
      'a broad term',
      '<what><thesaurus_items><term uid="70172" value="Barrow"/></thesaurus_items></what>',
      ['001', '002'],
    ],
    [
      'terms that the gateway has expanded',
      '<what><thesaurus_items expanded="true"><term value="Barrow"/><term value="Long Barrow"/></thesaurus_items></what>',
      ['001'],
    ],
    ['a period alone', '<when><period>Post Medieval</period></when>', ['004']],
    [
      'degrees alone',
      '<where><spatial><latitude>51.2568</latitude><longitude>-1.9986</longitude><range>100</range></spatial></where>',
      ['001'],
    ],
    [
      'a lettered reference alone',
      '<where><spatial><osgridref>SU007503</osgridref><range>100</range></spatial></where>',
      ['004'],
    ],
    ['what it does not hold', '<who><surname>Wren</surname></who>', 'No records were found'],
  ])('answers a search by %s', async (_, query, expected) => {
    expect(await ask(message(query))).toEqual(expected);
  });

  it.each([
    [
      message('<what><colour>red</colour></what>'),
      {},
      'This provider cannot search by "query/what/colour", or was given it twice.',
    ],
    [
      message('<what><grade>IV</grade></what>'),
      {},
      '"IV" is not a grade. Use one of I, II*, II, A, B, C, DC, NG, B+, B1, B2.',
    ],
    [
      message('<where><spatial><gridref>TL123</gridref></spatial></where>'),
      {},
      '"TL123" is not a point in Britain. Give a gridref such as 414299185015.',
    ],
    [
      message('<when><year_from year="9"/><year_to adbc="bc" year="9"/></when>'),
      {},
      'The years 9 to -9 are reversed. Put the earlier in year_from.',
    ],
    ['<request/>', {}, 'The search message has no request/query element.'],
    [text('mill'), { firstRecord: 0 }, 'firstRecord must be a whole number of 1 or more, not "0".'],
    ['', { sessionID: 'new' }, 'The session "new" is not known. Send the search message.'],
  ])('answers a bad request with an error document (%#)', async (searchItem, args, reason) => {
    expect(await ask(searchItem, args)).toBe(`Unable to read the request. ${reason}`);
  });

  it.each([
    ['no XML', 'barrow', {}, 500, /^soap:ClientMalformed XML/],
    [
      'no XML in SOAP 1.2',
      '<a',
      { 'content-type': 'application/soap+xml' },
      400,
      /^soap:SenderMalformed XML/,
    ],
    ['an unknown method', '<Envelope><Body><Drop/></Body></Envelope>', {}, 500, /There is no method "Drop"/],
    ['a wrong password', '', { authorization: `Basic ${btoa('gateway:guess')}` }, 401, /password is wrong/],
  ])('answers %s with a fault', async (_, body, headers, status, reason) => {
    const answer = await post(body, headers);
    expect([answer.status, answer.reply.name, textAt(answer.reply)]).toEqual([
      status,
      'fault',
      expect.stringMatching(reason),
    ]);
  });

  it('pages a session without its message, and follows a sessionID that is used again', async () => {
    const sessionID = crypto.randomUUID();
    expect(await ask(text('barrow'), { sessionID, lastRecord: 1 })).toEqual(['001']);
    expect(await ask('', { sessionID, firstRecord: 2 })).toEqual(['002']);
    expect(await ask(text('mill'), { sessionID })).toEqual(['004']);
  });

  it('shows restricted records only for both user type 1 and the credentials', async () => {
    const sessionID = crypto.randomUUID();
    expect(await ask(text('barrow'), { sessionID, usertype: 1 }, REGISTERED)).toEqual(['001', '002', '003']);
    expect(await ask('', { sessionID, usertype: 1 })).toEqual(['001', '002']);
    expect(await ask(text('barrow'), { sessionID }, REGISTERED)).toEqual(['001', '002']);
    const [trusted, stranger] = [
      await open({ url: publication.url, ...credentials }),
      await open({ url: publication.url }),
    ];
    expect((await trusted.detail('003', { level: 1 })).record.title).toBe('Hoard in a barrow');
    expect(await stranger.detail('003', { level: 1 })).toBeNull();
  });

  it('tells the gateway of its record limit', async () => {
    const { search } = await open((await publish({ recordLimit: 2 })).settings);
    expect(await search(words('barrow'))).toMatchObject({
      total: 3,
      limit: 2,
      records: [{ uid: '001' }, { uid: '002' }],
    });
  });

  it('writes a resource file that is all a gateway needs', async () => {
    const { provider, search } = await fromResourceFile();
    expect(provider.profile).toEqual({
      title: 'Sites',
      description: 'Four sites.',
      longDescription: 'Four sites.',
      stylesheetUrl: new URL('/results.css', publication.url).href,
      pageSizes: { TOP_LEVEL: 5, APPLICATION: 20 },
      coverage: {
        counties: ['Somerset', 'Wiltshire'],
        bounds: { minX: 400_000, minY: 150_000, maxX: 410_000, maxY: 160_000, crs: 'BRITISH_GRID' },
        years: { from: -4000, to: 1901 },
      },
    });
    expect((await provider.describe(soon())).refuses).toEqual({});
    expect(provider.feedbackUrl('004')).toBe('mailto:her@her.example?subject=Feedback%20on%20record%20004');
    expect((await search({ kind: 'grade', grade: 'II*' })).total).toBe(1);
  });

  it('has a stylesheet for its lists and its records', async () => {
    const { provider, render, detail } = await open({ ...publication.settings, stylesheetTimeoutMs: 25_000 });
    expect(await render('TOP_LEVEL', words('cairn'))).toBe(
      '<div class="lychgate_results"><p class="lychgate_count">1 to 1 of 1</p><ul class="lychgate_list"><li>' +
        '<p class="lychgate_title">Long Barrow &amp; cairn</p>' +
        '<p class="lychgate_facts">Long Barrow · Neolithic · Wiltshire</p></li></ul></div>',
    );
    const html = await provider.renderRecord(await detail('001'), soon());
    expect(html.split(/(?:<[^>]+>)+/).join('|')).toBe(
      '|Long Barrow &amp; cairn|UID|001|Type|Long Barrow|Period|Neolithic|Years|4000 BC – 2200 BC|' +
        'Admin County|Wiltshire|Grid reference|SU 00100 50900|',
    );
  });
});

describe("a published table's map", () => {
  /** Which of the four sites have ink on them. */
  async function inked(provider, request) {
    const picture = await provider.drawMap({ ...VIEW, ...request }, soon());
    const alpha = await sharp(picture).ensureAlpha().extractChannel('alpha').raw().toBuffer();
    return ['001', '002', '003', '004'].filter((_, site) => alpha[(10 + 20 * site) * 101] > 0);
  }

  it("draws a session's public matches, or one record", async () => {
    const { provider } = await fromResourceFile();
    const token = crypto.randomUUID();
    await ask(text('barrow'), { sessionID: token, usertype: 1 }, REGISTERED);
    expect(await inked(provider, { token, layer: 'selection' })).toEqual(['001', '002']);
    expect(await inked(provider, { token, layer: 'all' })).toEqual(['001', '002']);
    expect(await inked(provider, { token, layer: 'single', uid: '002' })).toEqual(['002']);
    await expect(inked(provider, { token, layer: 'single', uid: '003' })).rejects.toThrow();
    await ask(text('mill'), { sessionID: token });
    expect(await inked(provider, { token, layer: 'selection' })).toEqual(['004']);
  });

  it('expires after two hours', async () => {
    const { provider } = await fromResourceFile();
    const request = { token: crypto.randomUUID(), layer: 'all' };
    await ask(text('mill'), { sessionID: request.token });
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    vi.setSystemTime(Date.now() + 110 * 60_000);
    expect(await inked(provider, request)).toEqual(['004']);
    vi.setSystemTime(Date.now() + 10 * 60_000);
    await expect(inked(provider, request)).rejects.toThrow();
  });
});

describeWith(['python:zeep'], 'zeep', () => {
  const SCRIPT = `
import json, sys, zeep
from lxml import etree
url, port, search, single = sys.argv[1:]
client = zeep.Client(url + '?WSDL')
service = client.bind('GatewayService', port)
style = etree.XSLT(etree.fromstring(service.GetXsltTemplate().encode()))
replies = [
    service.GetTopRecords('zeep', 0, search, 1, 7),
    service.GetSummaryResults(sessionID='zeep', usertype=0, searchItem=search, firstRecord=2, lastRecord=9, resourceID=7),
    service.GetFullSingle(0, single, 7),
]
print(json.dumps([{
    'meta': {part.tag: part.text for part in document.find('Meta')},
    'titles': style(document).xpath('//*[@class="lychgate_title"]/text()'),
} for document in map(etree.fromstring, replies)]))`;

  it.each(['GatewayServiceSoap', 'GatewayServiceSoap12'])(
    'calls all four methods through the port %s',
    async (port) => {
      const args = [
        publication.url,
        port,
        text('barrow'),
        message('<other><uid_search>004</uid_search></other>'),
      ];
      const { stdout } = await promisify(execFile)(python, ['-c', SCRIPT, ...args], {
        env: { no_proxy: '*' },
      });
      const meta = {
        ResourceID: '7',
        SessionID: 'zeep',
        BBOX: '400100,150700,400300,150900',
        TotalRecords: '2',
        NumberOfRecordsReturned: '1',
        SourceSite: 'Sites',
        Version: expect.stringMatching(/^\d+$/),
        UserType: '0',
        FirstRec: '1',
        LastRec: '1',
      };
      const single = { SessionID: null, BBOX: '400700,150300,400700,150300', TotalRecords: '1' };
      expect(JSON.parse(stdout)).toEqual([
        { meta: { ...meta, Stylesheet: 'TopLevel' }, titles: ['Long Barrow & cairn'] },
        {
          meta: { ...meta, Stylesheet: 'Application', FirstRec: '2', LastRec: '2' },
          titles: ['Bowl barrow'],
        },
        { meta: { ...meta, ...single, Stylesheet: 'SingleResult' }, titles: ['Town mill'] },
      ]);
    },
  );
});
