import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EVERYTHING } from '../../../../core/query/query.ts';
import { textsAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { protocol } from '../../../../providers/protocols/heep/protocol.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { startGateway } from '../../../support/gateway.ts';
import { startHttp } from '../../../support/processes.ts';
import { damaged, open, pageOf, patience, words } from './made-up.ts';
import { capabilitiesDocument, monument, SPATIAL, startService } from './mock-service.ts';

const Sites = [
  monument('00123', 'Hill fort'),
  monument('2', 'Beaufort House'),
  monument('3', 'Roman fort', [430_000, 190_000]),
  monument('4', 'Fort mill'),
  monument('5', 'Abbey'),
];
const LOGIN = { username: 'warden', password: 'secret' };
const BOX = { box: { minX: 412_000, minY: 142_000, maxX: 413_000, maxY: 143_000 } };
const RESULT = 'results { status message total plan { criterion handling } records { nodes { uid } } }';

async function connect(options = {}, settings = {}) {
  const service = await startService({ datasets: { Sites }, ...options });
  const provider = await open(protocol, { url: `${service.url}/heep`, ...settings });
  onTestFinished(() => provider.close());
  return { service, provider };
}

async function gatewayTo(options = {}, settings = {}) {
  const service = await startService({ datasets: { Sites }, ...options });
  const gateway = await startGateway({
    providers: [{ id: 'county', protocol: 'heep', url: `${service.url}/heep`, proxy: false, ...settings }],
  });
  onTestFinished(gateway.stop);
  const result = async (query) => {
    const [{ records, ...rest }] = (await gateway.search(query, RESULT)).results;
    return { ...rest, uids: records.nodes.map(({ uid }) => uid) };
  };
  return { service, gateway, result };
}

describe('HEEP capabilities', () => {
  it('appear on the provider, and their DTD is never fetched', async () => {
    const { gateway, service } = await gatewayTo();
    const { provider } =
      await gateway.data(`{ provider(id: "county") { title description fees constraints url logo { url }
      contacts { name organisation email phone address } coverage { bounds { minX minY maxX maxY crs } } } }`);
    expect(provider).toEqual({
      title: 'County HEEP',
      description: 'The county record.',
      fees: 'None',
      constraints: 'Research only.\nNot for planning.',
      url: 'https://her.example/',
      logo: { url: 'https://her.example/logo.png' },
      contacts: [
        {
          name: 'Records officer',
          organisation: 'County HER',
          email: 'her@her.example',
          phone: '01632 960000',
          address: 'County Hall, ZZ1 1ZZ',
        },
      ],
      coverage: {
        bounds: { minX: 370_000, minY: 110_000, maxX: 440_000, maxY: 200_000, crs: 'BRITISH_GRID' },
      },
    });
    expect(new Set(service.requests.map(({ url }) => url))).toEqual(new Set(['/heep?REQUEST=GetCap']));
  });

  it('give each request its address, version, dataset, default fields, sort and limit', async () => {
    const { service, provider } = await connect();
    const page = await pageOf(provider, words('fort'), { offset: 1 });
    expect(service.requests.map(({ url }) => url)).toEqual([
      '/heep?REQUEST=GetCap',
      '/getQuerySummary',
      '/getData',
    ]);
    expect(service.sent('GetData')[0].split('\n')[1]).toBe(
      '<FISHXML_Request version="0.0.12"><charset>UTF-8</charset><schema>MIDAS</schema><request>' +
        '<service>FISH:HEEP</service><type>GetData</type><dataset>Sites</dataset><queryset><query>' +
        '<object name="/monuments/monument"/><operation>contains</operation><parameter>fort</parameter></query></queryset>' +
        '<resultset><object name="/monuments/monument/appellation"/><object name="/monuments/monument"/>' +
        '<sort><object name="/monuments/monument/appellation/name" sorttype="desc"/></sort>' +
        '<start>2</start><limit>2</limit></resultset></request></FISHXML_Request>',
    );
    expect(page.records.map(({ uid, location }) => [uid, location.precision])).toEqual([
      ['2', 100],
      ['3', 100],
    ]);
  });

  it('choose gzip and a charset, which decodes a reply that names none', async () => {
    const { service, provider } = await connect({
      datasets: { Sites: [monument('1', 'Łódź')] },
      format: '<format>binary/gzip</format>',
      charset: 'ISO-8859-2',
      encode: (text) => iconv.encode(text, 'ISO-8859-2'),
    });
    expect((await pageOf(provider, EVERYTHING)).records[0].title).toBe('Łódź');
    expect(service.requests.at(-1).headers.accept).toBe('binary/gzip, text/xml');
  });

  it('have a search outside their box skipped', async () => {
    const { result, service } = await gatewayTo();
    const { status } = await result({ where: { near: { point: { gridRef: 'NT 25 73' }, metres: 500 } } });
    expect([status, service.sent('GetQuerySummary')]).toEqual(['SKIPPED', []]);
  });

  it.each([
    ['is sent with room for blurring', SPATIAL, ['411900,141900,413100,143100,EPSG:27700']],
    [
      'is converted',
      SPATIAL.replace(/<boundingBox srs="EPSG:27700".*/, ''),
      [expect.stringMatching(/^-1\.83\d+,51\.17.*,EPSG:4326$/)],
    ],
    ['is not sent to a dataset that is not queryable', SPATIAL.replace(' queryable="1"', ''), []],
  ])('decide that an area %s', async (_, spatial, parameters) => {
    const { result, service } = await gatewayTo({ spatial });
    expect((await result({ where: BOX })).uids).toEqual(['00123', '2', '4', '5']);
    expect(textsAt(parseXml(service.sent('GetData')[0]), '//parameter')).toEqual(parameters);
  });
});

describe('a HEEP search', () => {
  it('pages by maxLimit and keeps only whole words', async () => {
    const { result } = await gatewayTo();
    expect(await result({ text: 'fort' })).toEqual({
      status: 'OK',
      message: null,
      total: 3,
      plan: [{ criterion: 'text', handling: 'FILTERED' }],
      uids: ['00123', '3', '4'],
    });
  });

  it('counts once, however many pages follow', async () => {
    const { result, service } = await gatewayTo();
    await result({ text: 'fort' });
    expect([service.sent('GetQuerySummary').length, service.sent('GetData').length]).toEqual([1, 2]);
  });

  it.each(['fort, roman.', 'Roman-fort'])('finds "%s" whatever its punctuation', async (text) => {
    expect((await (await gatewayTo()).result({ text })).uids).toEqual(['3']);
  });

  it('reads a count and records in any plain wrapping', async () => {
    const replies = {
      GetQuerySummary: '<FISHXML_Response><totalRecords>1</totalRecords></FISHXML_Response>',
      GetData: `<FISHXML_Response><resultset>${Sites[0]}</resultset></FISHXML_Response>`,
    };
    const { provider } = await connect({ answer: (type) => replies[type] });
    expect(await pageOf(provider, EVERYTHING)).toMatchObject({ total: 1, records: [{ uid: '00123' }] });
    replies.GetData = '<FISHXML_Response><resultset/></FISHXML_Response>';
    expect(await provider.details({ uids: ['9'], visitor: { level: 0 } }, patience())).toEqual([null]);
  });

  it('makes a request of each alternative, and filters for a negation', async () => {
    const { result } = await gatewayTo();
    const { uids } = await result({ text: 'abbey fort', match: 'ANY', not: { text: 'mill' } });
    expect(uids.sort()).toEqual(['00123', '3', '5']);
  });

  it('works without GetQuerySummary', async () => {
    const { result } = await gatewayTo({ lacks: 'getQuerySummary' });
    expect((await result({ text: 'fort' })).uids).toEqual(['00123', '3', '4']);
  });

  it('filters on no more than the default fields, when only they may be asked for', async () => {
    const { provider } = await connect({}, { dialect: { objects: { record: null } } });
    expect((await provider.describe(patience())).carries).toEqual(['title']);
  });

  it("follows the operator's dialect", async () => {
    const dialect = {
      firstRecord: 0,
      gzip: 'element',
      countNames: ['n'],
      operators: { contains: 'LIKE' },
      objects: { any: '/*' },
    };
    const answer = (type) => (type === 'GetQuerySummary' ? '<summary n="1"/>' : undefined);
    const { service, provider } = await connect(
      { answer, format: '<format>binary/gzip</format>' },
      { dialect },
    );
    expect((await pageOf(provider, words('fort'))).total).toBe(1);
    expect(service.sent('GetData')[0]).toMatch(
      /<format>binary\/gzip<.*name="\/\*"\/><operation>LIKE<.*<start>0</,
    );
  });

  it.each(['<![CDATA[a]]><z/>', "O'Neill", '50%', 'a" or "b'])('sends %s as text', async (text) => {
    const { service, provider } = await connect();
    await pageOf(provider, words(text));
    expect(textsAt(parseXml(service.sent('GetQuerySummary')[0]), '//parameter').join(' ')).toBe(text);
  });

  it('reports maxLimit as a limit when the service stops there', async () => {
    const { provider } = await connect({
      answer: (_, body) => (body.includes('<start>3') ? '<monuments/>' : undefined),
    });
    expect(await pageOf(provider, EVERYTHING, { offset: 2 })).toEqual({
      total: 5,
      goesByOffset: true,
      limit: 2,
      records: [],
      unreadable: 0,
      cursor: '5/5',
    });
  });

  it('counts an unreadable record, and keeps the others', async () => {
    const { provider } = await connect({ datasets: { Sites: ['<monument/>', Sites[0]] } });
    expect(await pageOf(provider, EVERYTHING)).toMatchObject({ unreadable: 1, records: [{ uid: '00123' }] });
  });

  it('finds a record by its whole number only', async () => {
    const { gateway } = await gatewayTo();
    const reply = await gateway.data(
      '{ a: record(provider: "county", uid: "00123") { title } b: record(provider: "county", uid: "123") { title } }',
    );
    expect(reply).toEqual({ a: { title: 'Hill fort' }, b: null });
  });
});

describe('a HEEP service with several datasets', () => {
  const datasets = { Sites, Empty: [], Wrecks: [monument('3', 'Fort William'), monument('9', 'Anne')] };

  it('is searched across them all, with their numbers kept apart', async () => {
    const { result, gateway } = await gatewayTo({ datasets });
    expect((await result({ text: 'fort' })).uids).toEqual(['Sites:00123', 'Sites:3', 'Sites:4', 'Wrecks:3']);
    expect((await result({ uid: '9' })).uids).toEqual(['Wrecks:9']);
    expect(await gateway.data('{ record(provider: "county", uid: "Wrecks:3") { title } }')).toEqual({
      record: { title: 'Fort William' },
    });
  });

  it('is read past a dataset that overstates its count', async () => {
    const answer = (type, body) =>
      type === 'GetQuerySummary' && body.includes('>Empty<') ? '<count>3</count>' : undefined;
    const { result } = await gatewayTo({ datasets, answer });
    expect((await result({ text: 'william' })).uids).toEqual(['Wrecks:3']);
  });

  it('is searched in the one that is configured', async () => {
    const { result } = await gatewayTo({ datasets }, { dataset: 'wrecks' });
    expect((await result({ text: 'fort' })).uids).toEqual(['3']);
  });

  it('names them when the configured one is not there', async () => {
    const { provider } = await connect({ datasets }, { dataset: 'Finds' });
    await expect(provider.describe(patience())).rejects.toThrow(
      'no dataset "Finds". It has "Sites", "Empty", "Wrecks".',
    );
  });
});

describe('HEEP authentication', () => {
  it('signs in once, then sends only the session id, and renews it when it expires', async () => {
    const { service, provider } = await connect({ auth: 1 }, LOGIN);
    await pageOf(provider, EVERYTHING);
    expect(service.sent('GetData')[0]).toMatch(/"><sessionID>id-1<\/sessionID><charset>/);
    service.state.session = 'gone';
    expect([(await pageOf(provider, EVERYTHING)).total, service.state.signIns]).toEqual([5, 2]);
    expect(service.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });

  it('signs in again however the loss of its session is worded', async () => {
    const answer = (_, body) =>
      body.includes('>id-1<') ? '<exception>Authentication required</exception>' : undefined;
    const { provider } = await connect({ auth: 1, answer }, LOGIN);
    expect((await pageOf(provider, EVERYTHING)).total).toBe(5);
  });

  it('renews a session only once', async () => {
    const answer = (type) => (type === 'GetCap' ? undefined : '<exception>Session expired</exception>');
    const { service, provider } = await connect({ auth: 1, answer }, LOGIN);
    await expect(pageOf(provider, EVERYTHING)).rejects.toThrow('Session expired');
    expect(service.state.signIns).toBe(2);
  });

  it('signs in for guarded capabilities, and sends nothing to operations that are open', async () => {
    const { service, provider } = await connect({ guardsCap: true }, LOGIN);
    expect((await pageOf(provider, EVERYTHING)).total).toBe(5);
    expect(service.sent('GetData')[0]).not.toMatch(/secret|sessionID/);
  });

  it('gives an operation its own login', async () => {
    const { service, provider } = await connect(
      { auth: 1 },
      { ...LOGIN, credentials: { getData: { ...LOGIN, username: 'reader' } } },
    );
    await pageOf(provider, EVERYTHING);
    expect(service.sent('GetData')[0]).toContain(
      '<auth><username>reader</username><password>secret</password></auth>',
    );
  });

  it('never follows an address on another host', async () => {
    const elsewhere = await startHttp((_, response) => response.end());
    onTestFinished(elsewhere.stop);
    const { provider } = await connect({ auth: 1, host: elsewhere.url }, LOGIN);
    expect([(await pageOf(provider, EVERYTHING)).total, elsewhere.requests]).toEqual([5, []]);
  });

  it.each([
    [{}, 'The provider needs a user name and password, and none is configured.'],
    [{ ...LOGIN, password: 'hunter2' }, 'The provider reported an error: Bad login …'],
  ])('fails plainly with the login %j', async (login, message) => {
    const { provider } = await connect({ auth: 1 }, login);
    await expect(pageOf(provider, EVERYTHING)).rejects.toMatchObject({ message });
  });
});

describe('a broken HEEP service', () => {
  const replies = [
    '<html>Maintenance</html>',
    '',
    '<monuments><monument>',
    '<a>'.repeat(1e5),
    '<reply><error>Disk full</error></reply>',
  ];
  it.each(['GetCap', 'GetQuerySummary', 'GetData'])(
    'fails %s, and is never taken to have no matches',
    async (broken) => {
      for (const reply of replies) {
        const { provider } = await connect({ answer: (type) => (type === broken ? reply : undefined) });
        await expect(pageOf(provider, EVERYTHING)).rejects.toThrow(ProviderError);
      }
    },
  );

  it('fails on a reply over the size limit', async () => {
    const { provider } = await connect({}, { maxReplyBytes: 500 });
    await expect(provider.describe(patience())).rejects.toThrow('larger than the limit');
  });

  it('gives a page or a ProviderError, however its replies are damaged', async () => {
    let current;
    const { provider } = await connect({ answer: (type) => current[type] ?? '<count>2</count>' });
    const area = {
      kind: 'area',
      relation: 'OVERLAPS',
      shape: { type: 'circle', centre: [412_000, 142_000], metres: 500 },
    };
    const replies = {
      GetCap: damaged(capabilitiesDocument()),
      GetData: damaged(`<monuments>${Sites[0]}${Sites[1]}</monuments>`),
    };
    await fc.assert(
      fc.asyncProperty(fc.record(replies), async (given) => {
        current = given;
        try {
          const { offer, profile } = await provider.describe(patience());
          const page = await pageOf(provider, offer(area)?.send ?? EVERYTHING);
          expect(JSON.stringify([page, profile])).not.toContain(':null');
        } catch (error) {
          if (!(error instanceof ProviderError)) throw error;
        }
      }),
      { numRuns: 200 },
    );
  });
});

describe('a HEEP answer that could mislead', () => {
  const resultOf = async (options, query) => {
    const { gateway } = await gatewayTo(options);
    return (await gateway.search(query, 'results { total exact truncated message }')).results[0];
  };

  it.each([
    ['>100m', 100],
    [' units="meters">1 km', 1000],
    [' units="digits">4', 1000],
    ['>6 figure grid references', 100],
  ])('has the accuracy %s read as %i metres', async (written, metres) => {
    const { provider } = await connect({ spatial: SPATIAL.replace(' units="km">0.1', written) });
    expect((await provider.describe(patience())).precision).toBe(metres);
  });

  it('gives no position on a local grid, and says that an area could not be searched there', async () => {
    const spatials = { Dig: SPATIAL.replace(/<boundingBox srs="EPSG.*/g, '') };
    const options = { datasets: { Sites, Dig: [monument('7', 'Pit')] }, spatials };
    expect(
      (await pageOf((await connect(options)).provider, words('pit'))).records[0].location,
    ).toBeUndefined();
    expect(await resultOf(options, { where: BOX })).toMatchObject({
      total: 4,
      exact: false,
      message: expect.stringContaining('"Dig"'),
    });
  });

  it('counts once a record that is in two datasets, from whichever page is asked for first', async () => {
    const datasets = { Sites, Forts: [Sites[0], Sites[2], monument('8', 'New fort')] };
    expect(await resultOf({ datasets }, { text: 'fort' })).toMatchObject({ total: 4, exact: true });
    const { records } = await pageOf((await connect({ datasets })).provider, EVERYTHING, { offset: 5 });
    expect(records.map(({ uid }) => uid)).toEqual(['Forts:8']);
  });

  it('is inexact where two records may be one', async () => {
    const datasets = { Sites, Forts: [monument('3', 'Roman fort', [430_500, 190_500])] };
    expect(await resultOf({ datasets }, { text: 'roman' })).toMatchObject({ total: 2, exact: false });
  });

  it('is truncated when it stops at maxLimit and has no summary', async () => {
    const answer = (_, body) => (body.includes('<start>3') ? '<monuments/>' : undefined);
    expect(await resultOf({ lacks: 'getQuerySummary', answer }, { text: 'fort' })).toMatchObject({
      exact: false,
      truncated: true,
    });
  });
});
