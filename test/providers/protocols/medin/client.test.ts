import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { allOf, anyOf, not } from '../../../../core/query/combine.ts';
import { EVERYTHING } from '../../../../core/query/query.ts';
import { attribute, select, textAt, textsAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { detect } from '../../../../providers/protocols/medin/detect.ts';
import { protocol } from '../../../../providers/protocols/medin/protocol.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { relax } from '../../../../src/search/plan/relax.ts';
import { ANONYMOUS, damaged, open, pageOf, patience, words } from '../heep/made-up.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith } from '../../../support/needs.ts';
import { FILES, realRecord, startService, status, summary } from './mock-service.ts';
import { DIALECTS, schemaErrors } from './real-schemas.ts';

const field = (name, value) => ({ kind: 'field', name, value });
const date = (operator, day, target = 'COVERAGE') => ({ kind: 'date', target, operator, date: day });
const SEA = { minX: -5, minY: 50, maxX: -1e-7, maxY: 52, crs: 'WGS84' };
const area = (relation, box = SEA) => ({ kind: 'area', shape: { type: 'box', box }, relation });

async function connect(dialect, options, settings) {
  const service = await startService(dialect, options);
  const provider = await open(protocol, { url: service.url, ...settings });
  onTestFinished(() => provider.close());
  const capabilities = await provider.describe(patience());
  const search = (query, request) => pageOf(provider, relax(query, capabilities).send, request);
  /** The doSearch that carries a query, or undefined when one request cannot. */
  const sent = async (query, request) => {
    const offer = relax(query, capabilities);
    if (!offer || !capabilities.accepts(offer.send)) return undefined;
    await search(query, request);
    return parseXml(service.calls('DoSearch').at(-1));
  };
  const terms = async (query) => {
    const request = await sent(query);
    const describeTerm = (term) =>
      [
        attribute(term, 'id'),
        attribute(term, 'operator'),
        `${textAt(term, 'TermTarget')}(${textAt(term, 'Term') ?? ''})`,
      ]
        .filter(Boolean)
        .join(' ');
    return request && select(request, '//TermSearch').map(describeTerm);
  };
  return { service, provider, capabilities, search, sent, terms };
}

async function gatewayTo(dialect, options, settings) {
  const service = await startService(dialect, options);
  const gateway = await startGateway({
    providers: [{ id: 'sea', protocol: 'medin', url: service.url, proxy: false, ...settings }],
  });
  onTestFinished(gateway.stop);
  return { service, gateway };
}

describeWith(['reference', 'xmllint'], 'the MEDIN client', () => {
  describe.each(DIALECTS)('in the %s dialect', (dialect) => {
    it('sends requests that are valid by the real schema', async () => {
      const { service, provider, search } = await connect(dialect);
      const everyPart = allOf([
        words('wreck <![CDATA[a]]><z/>'),
        field('Lineage', 'sonar'),
        area('WITHIN'),
        date('ON_OR_AFTER', '2001-01-01'),
        date('BEFORE', '2002-02-03'),
        anyOf([field('scope', 'medin'), field('scope', 'NERC')]),
        field('original format', 'DIF_v9.4'),
      ]);
      await search(everyPart, { order: { by: 'Proximity', descending: false } });
      await search(area('DOES_NOT_OVERLAP'));
      await search({ kind: 'years', years: { from: -800, to: 43 }, relation: 'OVERLAPS' });
      if (dialect !== 'draft') await pageOf(provider, EVERYTHING);
      await provider.details({ uids: ['dif', 'dc'], format: 'DC', visitor: ANONYMOUS }, patience());

      expect(schemaErrors(dialect, service.calls())).toEqual([]);
      expect(
        schemaErrors(dialect, [service.calls('DoSearch')[0].replaceAll('HowMany', 'Count')]),
      ).not.toEqual([]);
      const first = parseXml(service.calls('DoSearch')[0]);
      const format = dialect === 'draft' ? 'Format' : 'OriginalFormat';
      const parts = [
        'Scope',
        format,
        'OrderBy/*',
        'Start',
        'HowMany',
        'LimitEast',
        'SpatialOperator',
        'Date/*',
      ];
      expect(parts.map((part) => textsAt(first, `//${part}`).join(' '))).toEqual([
        'NERC MEDIN',
        'DIF_v9.4',
        'Proximity ascending',
        '1',
        '100',
        '-0.000000100000',
        'Within',
        '2001-01-01 OnOrAfter 2002-02-03 Before',
      ]);
    });

    it('is detected, and publishes its lists', async () => {
      const { service, capabilities } = await connect(dialect);
      expect(await detect(`${service.url}?wsdl`, patience())).toEqual({
        protocol: 'medin',
        url: service.url,
      });
      expect(capabilities.profile.formats).toEqual(['DC', 'DIF_v9.4', 'MEDIN_v2.3.1']);
      expect(capabilities.profile.lists).toContainEqual({ name: 'ScopeList', values: ['MEDIN', 'NERC'] });
    });

    it('reads a page of summaries, despite empty and reversed dates', async () => {
      const { search } = await connect(dialect);
      const { total, records } = await search(words('wreck'), { offset: 4, count: 1 });
      expect(total).toBe(6);
      expect(records).toMatchObject([
        {
          uid: 'dif',
          title: 'Wreck survey',
          summary: 'Of the bay.',
          people: dialect === 'draft' ? [] : ['Survey unit', 'Harbour board'],
          spans: [{ from: 2001, to: 2003 }],
          dates: { coverage: { from: '2001-01-01', to: '2003-05-01' }, lastRevision: undefined },
          location: { longitude: -3.5, latitude: 50.5 },
          bounds: { minX: -4, minY: 50, maxX: -3, maxY: 51, crs: 'WGS84' },
        },
      ]);
    });

    it('tells no matches from a failure', async () => {
      const empty = await connect(dialect, { ids: [] });
      expect(await empty.search(words('wreck'))).toEqual({ total: 0, records: [], unreadable: 0 });
      const answer = (operation) =>
        operation === 'DoSearch' ? `${status(false, 'Database error: no results')}<Hits>0</Hits>` : undefined;
      const broken = await connect(dialect, { answer });
      await expect(broken.search(words('wreck'))).rejects.toThrow(
        'The provider reported an error: Database error',
      );
    });

    it('fills a page with whole documents, and counts those that are lost', async () => {
      const ids = ['missing', ...Object.keys(FILES), 'torn'];
      const { search, service } = await connect(dialect, { ids }, { detail: 'full' });
      const { records, unreadable } = await search(words('wreck'));
      expect([records.map(({ uid }) => uid), unreadable]).toEqual([Object.keys(FILES), 2]);
      expect(service.calls('DoPresent')).toHaveLength(dialect === 'draft' ? 1 : 0);
    });

    it('gets many details in one doPresent, where a missing one sinks no other', async () => {
      const { gateway, service } = await gatewayTo(dialect, { ids: ['dif', 'missing', 'dc'] });
      const fields = 'results { records { nodes { detail { source } } } }';
      const { results } = await gateway.search({ text: 'wreck' }, fields, { until: 'ANSWERED' });
      expect(results[0].records.nodes.map(({ detail }) => detail?.source.slice(-6))).toEqual([
        '</DIF>',
        undefined,
        'ecord>',
      ]);
      expect(service.calls('DoPresent').map((call) => textsAt(parseXml(call), '//DocumentId'))).toEqual([
        ['dif', 'missing', 'dc'],
      ]);
    });

    it('gives null when the service words its lack of every document otherwise', async () => {
      const answer = (operation) =>
        operation === 'DoPresent' ? status(false, 'None of the documents could be retrieved') : undefined;
      const { provider } = await connect(dialect, { answer });
      expect(await provider.details({ uids: ['x'], visitor: ANONYMOUS }, patience())).toEqual([null]);
    });

    it('gives null for a missing document, and an error for a torn one', async () => {
      const { provider } = await connect(dialect);
      const details = (uids) => provider.details({ uids, visitor: ANONYMOUS }, patience());
      expect(await details(['missing'])).toEqual([null]);
      expect(await details(['torn', 'dif'])).toMatchObject([
        expect.any(ProviderError),
        { source: realRecord('dif').trim().replaceAll('\r', '') },
      ]);
    });
  });

  const snowOrHail = anyOf([words('snow rain'), words('hail')]);
  const [sonar, lidar] = [field('lineage', 'sonar'), field('lineage', 'lidar')];

  it("follows the draft's rule of OR within a target and AND between them", async () => {
    const { terms, capabilities } = await connect('draft');
    expect(await terms(allOf([snowOrHail, words('lawrence', 'ALL', 'who')]))).toEqual([
      'Author(lawrence)',
      'FullText(hail)',
      'FullText(snow + rain)',
    ]);
    expect(await terms(allOf([words('a b', 'ANY'), words('c', 'ALL', 'title')]))).toEqual([
      'FullText(c + a)',
      'FullText(c + b)',
    ]);
    expect(await terms(anyOf([words('snow'), sonar]))).toBeUndefined();
    expect(await terms(allOf([words('snow'), not(sonar)]))).toBeUndefined();
    expect(capabilities.accepts(EVERYTHING)).toBe(false);
  });

  it("numbers the production service's terms, and never mixes its operators", async () => {
    const { terms } = await connect('production');
    expect(await terms(allOf([snowOrHail, field('Parameter', 'sea level'), not(sonar)]))).toEqual([
      '1 Parameters(sea)',
      '2 AND Parameters(level)',
      '3 AND FullText(hail snow + rain)',
      '4 AND_NOT Lineage(sonar)',
    ]);
    expect(await terms(anyOf([words('snow'), lidar, not(sonar)]))).toEqual([
      '1 FullText(snow)',
      '2 OR Lineage(lidar)',
      '3 OR_NOT Lineage(sonar)',
    ]);
    expect(await terms(allOf([words('hail'), anyOf([words('snow'), sonar])]))).toBeUndefined();
    expect(await terms(not(sonar))).toBeUndefined();
  });

  it('keeps text as text, and leaves out the words that break the service', async () => {
    const { terms } = await connect('draft');
    expect(await terms(words('<![CDATA[a]]><z/> O\'Neill 50% a" or "b'))).toEqual([
      'FullText(<![CDATA[a]]><z/> + O\'Neill + 50% + a" + "b)',
    ]);
    expect(await terms(words('motte-and-bailey, ruined.'))).toEqual(['FullText(motte + bailey + ruined)']);
    expect(await terms(words('motte or bailey', 'ANY'))).toBeUndefined();
  });

  it('sends each date operator and target, and only the pairs that have one meaning', async () => {
    const { sent } = await connect('production');
    const range = async (query) => {
      const request = await sent(query);
      return request && [...textsAt(request, '//Date/*'), textAt(request, '//DateRangeTarget')].join(' ');
    };
    const [early, late] = ['2001-01-01', '2002-02-03'];
    expect([
      await range(date('EQUALS', early, 'LAST_REVISION')),
      await range(date('DOES_NOT_EQUAL', early, 'INGEST')),
      await range(date('ON_OR_BEFORE', early, 'METADATA_UPDATE')),
      await range(anyOf([date('AFTER', late), date('BEFORE', early)])),
      await range(allOf([date('AFTER', late), date('BEFORE', early)])),
      await range(allOf([date('AFTER', early), date('BEFORE', late, 'INGEST')])),
    ]).toEqual([
      '2001-01-01 Equals LastRevisionDate',
      '2001-01-01 DoesNotEqual DiscoveryIngestDate',
      '2001-01-01 OnOrBefore MetadataUpdateDate',
      '2001-01-01 Before 2002-02-03 After TemporalCoverage',
      undefined,
      undefined,
    ]);
  });

  it('refuses a value that is in no list, and proximity to nothing', async () => {
    const { search } = await connect('production');
    await expect(search(field('Scope', 'Mars'))).rejects.toMatchObject({
      unsupported: true,
      message: 'The provider has no scope "Mars". It has "MEDIN", "NERC".',
    });
    await expect(search(words('wreck'), { order: { by: 'Proximity' } })).rejects.toMatchObject({
      unsupported: true,
    });
  });

  it.each([
    ['summary', 'NATIVE', 6],
    ['full', 'FILTERED', 2],
  ])('with %s records calls a text search %s', async (detail, handling, total) => {
    const { gateway } = await gatewayTo('production', {}, { detail });
    expect(await gateway.search({ text: 'allspecies' }, 'total results { plan { handling } }')).toEqual({
      total,
      results: [{ plan: [{ handling }] }],
    });
  });

  it.each([
    [{ who: 'lawrence' }, ['NATIVE']],
    [{ text: 'snow hail', match: 'ANY' }, ['NATIVE']],
    [{ text: 'snow', not: { text: 'hail' } }, ['NATIVE', 'NATIVE']],
    [{ text: 'snow storm', match: 'EXACT' }, ['APPROXIMATE']],
    [{ text: 'snow and hail' }, ['APPROXIMATE']],
  ])('counts %j in one call, as %j', async (query, handlings) => {
    const { gateway, service } = await gatewayTo('production');
    const { results } = await gateway.search(query, 'results { total plan { handling } }');
    expect(results).toEqual([{ total: 6, plan: handlings.map((handling) => ({ handling })) }]);
    expect(service.calls('DoSearch')).toHaveLength(1);
  });

  it('asks the draft for years in its documented form for an overlap', async () => {
    const { sent } = await connect('draft');
    const request = await sent({ kind: 'years', years: { from: 2001, to: 2002 }, relation: 'OVERLAPS' });
    expect(textsAt(request, '//Date/*')).toEqual(['2001-01-01', '2002-12-31']);
  });

  it('keeps near misses, and does not call them matches', async () => {
    const { gateway } = await gatewayTo('production');
    const query = '{ where: { near: { point: { gridRef: "TQ 30 80" }, metres: 1000 } } }';
    const fields = '{ total results { plan { handling } } }';
    expect(
      await gateway.data(`{ inside: search(query: ${query}, until: FETCHED) ${fields}
        near: search(query: ${query}, until: FETCHED, providerOrder: { by: "ProximityNearMiss" }) ${fields} }`),
    ).toEqual({
      inside: { total: 0, results: [{ plan: [{ handling: 'FILTERED' }] }] },
      near: { total: 6, results: [{ plan: [{ handling: 'APPROXIMATE' }] }] },
    });
  });

  it('fails on a reply that is not an answer', async () => {
    const hollow = '<Envelope><Body><DoSearchReturn/></Body></Envelope>';
    for (const reply of ['<html>Maintenance</html>', '', '<Envelope><Body>', '<a>'.repeat(1e5), hollow]) {
      const { search } = await connect('production', {
        raw: (operation) => (operation === 'DoSearch' ? reply : undefined),
      });
      await expect(search(words('wreck'))).rejects.toThrow(ProviderError);
    }
  });

  it('gives a page or a ProviderError, however a reply is damaged', async () => {
    let current;
    const { search } = await connect('production', {
      answer: (operation) => (operation === 'DoSearch' ? current : undefined),
    });
    const whole = `${status(true, 'Success')}<Hits>1</Hits><Documents>${summary('production', 'a')}</Documents>`;
    await fc.assert(
      fc.asyncProperty(damaged(whole), async (content) => {
        current = content;
        const page = await search(words('wreck')).catch(
          (error) => void expect(error).toBeInstanceOf(ProviderError),
        );
        expect(JSON.stringify(page ?? {})).not.toContain(':null');
      }),
    );
  });
});
