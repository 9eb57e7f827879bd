import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { makeRecord } from '../../../core/record.ts';
import { textAt, textsAt } from '../../../core/xml/element.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { protocol } from '../../../providers/protocols/medin/protocol.ts';
import { serve } from '../../../toolkit/serve/medin/serve.ts';
import {
  ANONYMOUS,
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
import { describeWith, python } from '../../support/needs.ts';
import { DIALECTS, schemaErrors, startWithRealWsdl } from '../../providers/protocols/medin/real-schemas.ts';

const site = (uid, title, longitude, from, to) =>
  makeRecord({ uid, title, spans: [{ from, to }], location: locate([longitude, 51.5], 'WGS84') });
const SITES = [
  site('00123', 'Roman fort', -1.9, 43, 410),
  site('2', 'Hill fort', -1.5, -800, 43),
  site('3', 'Môn mill', -0.95, 1800, 1900),
  site('4', 'Far fort', 1, 1066, 1540),
  makeRecord({ uid: '5', title: 'Lost mill' }),
];
const LOOPBACK = { host: '127.0.0.1', port: 0 };

const envelope = (message) =>
  `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>${message}</Body></Envelope>`;
const doSearch = (criteria, rest = '', xmlns = 'http://medin.discovery.services.ndg/schema') =>
  envelope(`<DoSearch xmlns="${xmlns}"><SearchCriteria>${criteria}</SearchCriteria>${rest}</DoSearch>`);
const term = (text, attributes = '', target = 'FullText') =>
  `<TermSearch ${attributes}><Term>${text}</Term><TermTarget>${target}</TermTarget></TermSearch>`;
const box = (operator, north = 52) =>
  `<SpatialSearch><BoundingBox><LimitNorth>${north}</LimitNorth><LimitSouth>51</LimitSouth><LimitWest>-2</LimitWest><LimitEast>-1</LimitEast></BoundingBox><SpatialOperator>${operator}</SpatialOperator></SpatialSearch>`;
const dates = (...each) =>
  `<TemporalSearch><DateRange>${each
    .map(
      ([value, operator = '']) =>
        `<Date><DateValue>${value}</DateValue><TemporalOperator>${operator}</TemporalOperator></Date>`,
    )
    .join('')}</DateRange></TemporalSearch>`;
const order = (field, direction = 'ascending') =>
  `<RetrieveCriteria><OrderBy><OrderByField>${field}</OrderByField><OrderByDirection>${direction}</OrderByDirection></OrderBy></RetrieveCriteria>`;
const post = (url, body) => fetch(url, { method: 'POST', body, headers: { 'content-type': 'text/xml' } });

let sites, random;
beforeAll(async () => {
  sites = await serve(datasetOf(SITES), LOOPBACK);
  random = await serve(datasetOf(RECORDS), LOOPBACK);
});
afterAll(() => Promise.all([sites.close(), random.close()]));

async function connect(settings) {
  const provider = await open(protocol, settings);
  onTestFinished(() => provider.close());
  return provider;
}

async function expectSameAsMatcher(provider, numRuns, share) {
  const capabilities = await provider.describe(patience());
  let answered = 0;
  await fc.assert(
    fc.asyncProperty(someQuery, async (query) => {
      const found = await uidsFound(provider, capabilities, query);
      answered += Number(found !== undefined);
      if (found) expect(found).toEqual(uidsMatching(query));
    }),
    { numRuns },
  );
  expect(answered).toBeGreaterThanOrEqual(numRuns * share);
}

describe("the toolkit's MEDIN server", () => {
  const ask = async (body) => parseXml(await (await post(sites.url, body)).text());

  it.each([
    ['words joined by a plus or a space', doSearch(term('roman + fort mon')), '00123 3'],
    ['a phrase', doSearch(term('""fort hill""')), ''],
    [
      'terms in the order of their ids',
      doSearch(
        term('mill', 'id="3" operator="OR"') +
          term('fort', 'id="1"') +
          term('far', 'id="2" operator="AND_NOT"'),
      ),
      '00123 2 3 5',
    ],
    [
      'draft terms of one target as alternatives',
      doSearch(term('roman') + term('mill') + term('lost', '', 'Title'), '', 'urn:DiscoveryServiceAPI'),
      '5',
    ],
    ['an empty term', doSearch(term(''), '<Start>2</Start><HowMany>2</HowMany>'), '2 3'],
    ['Within', doSearch(box('within')), '00123 2'],
    ['DoesNotOverlap', doSearch(box('DoesNotOverlap')), '3 4 5'],
    ['a range of dates', doSearch(dates(['0410-06-01'], ['1100-01-01'])), '00123 4'],
    ['dates outside a range', doSearch(dates(['0043-01-01', 'Before'], ['1540-12-31', 'After'])), '2 3'],
    ['an original format', doSearch(term('fort'), '<OriginalFormat>DC</OriginalFormat>'), ''],
    ['one as the specification names it', doSearch(term('fort'), '<MetadataFormat>DC</MetadataFormat>'), ''],
    ['an order by title', doSearch(term('fort'), order('DatasetOrder')), '4 2 00123'],
    [
      'an order by date, with the undated last',
      doSearch(term(''), order('DatasetStartDate', 'descending')),
      '3 4 00123 2 5',
    ],
    ['proximity', doSearch(box('Overlaps'), order('Proximity')), '2 00123'],
    ['near misses', doSearch(box('Overlaps'), order('ProximityNearMiss')), '3'],
  ])('searches by %s', async (_, body, ids) => {
    const reply = await ask(body);
    expect([textAt(reply, '//Status'), textsAt(reply, '//DocumentId').join(' ')]).toEqual(['true', ids]);
  });

  it.each([
    ['Give a TermSearch', doSearch('')],
    ['"Colour" is not a valid TermTarget', doSearch(term('red', '', 'Colour'))],
    ['"XOR" is not a valid operator', doSearch(term('a') + term('b', 'operator="XOR"'))],
    ['north above south', doSearch(box('Within', 40))],
    ['"2001-02-30" is not a date', doSearch(dates(['2001-02-30']))],
    ['Start counts from 1', doSearch(term('a'), '<Start>0</Start>')],
    ['"NASA" is not a valid Scope', doSearch(term('a'), '<Scope>NASA</Scope>')],
    ['at most 2000 words', doSearch(term('a '.repeat(3000)))],
  ])('gives a false Status saying %s', async (reason, body) => {
    const reply = await ask(body);
    expect([textAt(reply, '//Status'), textAt(reply, '//StatusMessage')]).toEqual([
      'false',
      expect.stringContaining(reason),
    ]);
  });

  it.each([
    ['Malformed XML', '<Envelope>'],
    ['nested', '<a>'.repeat(5000)],
    ['larger than the limit', 'x'.repeat(2e6)],
    ['There is no operation "Drop"', envelope('<Drop/>')],
    ['"Pets" is not a valid listName', envelope('<GetList><listName>Pets</listName></GetList>')],
  ])('gives a fault saying %s', async (reason, body) => {
    expect(textAt(await ask(body), '//faultstring')).toContain(reason);
  });

  it('never fails on a damaged request', async () => {
    const whole = doSearch(
      term('fort', 'id="1"') + box('Within') + dates(['0043-01-01', 'After']),
      `${order('Proximity')}<Start>1</Start><HowMany>2</HowMany>`,
    );
    await fc.assert(
      fc.asyncProperty(damaged(whole), async (body) => {
        expect(textAt(await ask(body), '//faultcode')).not.toBe('soap:Server');
      }),
    );
  });
});

describe("the gateway's client and the toolkit's MEDIN server", () => {
  it('carry every part of a record', async () => {
    expect((await pageOf(await connect(random.settings), EVERYTHING)).records).toEqual(RECORDS);
  });

  it('find what the matcher finds', async () => {
    await expectSameAsMatcher(await connect(random.settings), 60, 1);
  });

  it('report a record limit beside the true total', async () => {
    const limited = await serve(datasetOf(SITES, { recordLimit: 2 }), LOOPBACK);
    onTestFinished(() => limited.close());
    const page = await pageOf(await connect(limited.settings), EVERYTHING);
    expect(page).toEqual({ total: 5, limit: 2, unreadable: 0, records: SITES.slice(0, 2) });
  });

  it('show restricted records only to registered visitors', async () => {
    const credentials = { username: 'warden', password: 'secret' };
    const guarded = await serve(datasetOf([], { restricted: SITES }), { ...LOOPBACK, credentials });
    onTestFinished(() => guarded.close());
    const provider = await connect({ ...guarded.settings, ...credentials });
    const seenBy = async (visitor) => [
      (await pageOf(provider, EVERYTHING, { visitor })).total,
      (await provider.details({ uids: ['2'], visitor }, patience()))[0]?.record.title,
    ];
    expect([await seenBy(ANONYMOUS), await seenBy({ level: 1 })]).toEqual([
      [0, undefined],
      [5, 'Hill fort'],
    ]);
  });

  it('give a record in each format', async () => {
    const provider = await connect(sites.settings);
    const roots = [];
    for (const format of (await provider.describe(patience())).profile.formats) {
      const [{ record, source }] = await provider.details(
        { uids: ['3'], format, visitor: ANONYMOUS },
        patience(),
      );
      expect(record).toMatchObject({ title: 'Môn mill', location: { latitude: expect.closeTo(51.5) } });
      roots.push(parseXml(source).name);
    }
    expect(roots).toEqual(['md_metadata', 'md_metadata', 'dif', 'record']);
  });
});

describeWith(['reference', 'xmllint'], "the toolkit's MEDIN server behind a real WSDL", () => {
  const behind = (dialect, change = (text) => text) =>
    startWithRealWsdl(dialect, async (body) => change(await (await post(random.url, body)).text()));

  it.each(DIALECTS)('gives replies that are valid in the %s dialect', async (dialect) => {
    const { url, replies } = await behind(dialect);
    for (const detail of ['brief', 'summary', 'full']) {
      const provider = await connect({ url, detail });
      const { records } = await pageOf(provider, EVERYTHING, { order: { by: 'DatasetOrder' } });
      expect(records).toHaveLength(RECORDS.length);
      await provider.details({ uids: ['01', 'missing'], visitor: ANONYMOUS }, patience());
    }
    expect(schemaErrors(dialect, replies)).toEqual([]);
  });

  it.each(DIALECTS)(
    'finds what the matcher finds in the %s dialect, when taken for a stranger',
    async (dialect) => {
      const { url } = await behind(dialect, (text) =>
        text.replace(/ExactMatching|EPSG:2\d+(?=<\/listMember)/g, 'None'),
      );
      await expectSameAsMatcher(await connect({ url, detail: 'full' }), 25, 0.2);
    },
  );
});

describeWith(['python:zeep'], 'python3-zeep', () => {
  it('calls all four operations through our WSDL', async () => {
    const script = `
import json, sys, requests, zeep
session = requests.Session()
session.trust_env = False
service = zeep.Client(sys.argv[1] + '?wsdl', transport=zeep.Transport(session=session)).service
found = service.doSearch(
    SearchCriteria={
        'TermSearch': [{'id': 1, 'Term': 'fort', 'TermTarget': 'FullText'}, {'id': 2, 'operator': 'AND_NOT', 'Term': 'hill'}],
        'SpatialSearch': {'BoundingBox': {'LimitNorth': 52, 'LimitSouth': 51, 'LimitWest': -2, 'LimitEast': 2}},
    },
    RetrieveCriteria={'RecordDetail': 'DocumentSummary', 'OrderBy': [{'OrderByField': 'DatasetOrder'}]},
    Start=1, HowMany=1, TicketId='t1')
first = found.Documents.DocumentSummary[0]
shown = service.doPresent(Documents=[{'DocumentId': '3'}, {'DocumentId': 'none'}], RetrieveCriteria={'MetadataFormat': 'DIF_v9.4'})
print(json.dumps([
    'ScopeList' in service.getListNames(), service.getList('ScopeList').listMember,
    found.Hits, found.TicketId, first.DocumentId, first.Title, first.Spatial[0].BoundingBox.LimitWest,
    str(first.Temporal[0].DateRange.Date[0].DateValue), [(full.Document or '')[:4] for full in shown.Documents.DocumentFull],
]))`;
    const { stdout } = await promisify(execFile)(python, ['-c', script, sites.url]);
    expect(JSON.parse(stdout)).toEqual([
      true,
      ['MEDIN', 'NERC_DDC', 'NERC', 'DPPP', 'sites'],
      2,
      't1',
      '00123',
      'Roman fort',
      -1.9,
      '0043-01-01',
      ['<DIF', ''],
    ]);
  });
});
