// The whole of a MEDIN catalogue: repositories are harvested, published as one, and searched as the specification says.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { rawText, select, selectOne, textAt, textsAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { readXmlRecord } from '../../../../providers/formats/read-xml-record.ts';
import { NAMESPACES, WRAPPER_NAMESPACE } from '../../../../providers/protocols/medin/dialect.ts';
import { serve } from '../../../../toolkit/serve/medin/serve.ts';
import { DIALECTS, schemaErrors } from '../../../providers/protocols/medin/real-schemas.ts';
import { startRepository } from '../../../providers/protocols/oai-pmh/repository.ts';
import { builtCommand } from '../../../support/built.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, python, SLOW_SUITE } from '../../../support/needs.ts';
import { folder, open, save, useTables } from '../../../toolkit/tables.ts';
import { ATMOSPHERIC, EMBARGOED, MARINE } from './datasets.ts';
import { publish } from './run-publish.ts';

useTables();

const PATIENCE_MS = 120_000;
/** For a test that starts further processes of its own. */
const HEAVY = { ...SLOW_SUITE, timeout: PATIENCE_MS };
const ACCOUNT = { LYCHGATE_USERNAME: 'reader', LYCHGATE_PASSWORD: 'sesame' };
const REGISTERED = { authorization: `Basic ${btoa('reader:sesame')}` };
const AUTH = { secret: 'a secret of at least thirty-two characters' };
const EVERY = 'islands january september phases clouds winds';
const TODAY = new Date().toISOString().slice(0, 10);

const tag = (name, content) => (content === undefined ? '' : `<${name}>${content}</${name}>`);
const term = (text, target = 'FullText') => tag('TermSearch', tag('Term', text) + tag('TermTarget', target));
const ALL = term('');
const area = (operator, [west, south, east, north]) => {
  const limits =
    tag('LimitNorth', north) + tag('LimitSouth', south) + tag('LimitWest', west) + tag('LimitEast', east);
  return tag('SpatialSearch', tag('BoundingBox', limits) + tag('SpatialOperator', operator));
};
const date = (value, operator) => tag('Date', tag('DateValue', value) + tag('temporalOperator', operator));
const range = (dates, target) =>
  tag('TemporalSearch', tag('DateRange', dates + tag('DateRangeTarget', target)));
const between = (from, to) => range(date(from) + date(to));
const field = (name, direction) => tag('OrderByField', name) + tag('OrderByDirection', direction);
const order = (...fields) => tag('OrderBy', fields.join(''));
const [BIRMINGHAM, SCILLY, CORNWALL] = [
  [-2, 52.4, -1.8, 52.6],
  [-7, 49.5, -6, 50.2],
  [-5, 50.4, -4.05, 51],
];

let config, url;
const stops = [];
const publishAll = (...more) =>
  publish(['--config', config, '--protocol', 'medin', ...more], ACCOUNT, (stop) => stops.push(stop));

async function repositoryOf(id, documents, scope) {
  const items = Object.entries(documents).map(([uid, xml]) => ({
    id: uid,
    xml,
    datestamp: '2008-01-01T00:00:00Z',
    sets: [],
  }));
  const repository = await startRepository(items, { formats: ['marine'] }, (stop) => stops.push(stop));
  return { id, protocol: 'oai-pmh', url: repository.url, proxy: false, timeoutMs: PATIENCE_MS, scope };
}

function folderOf(id, documents, settings) {
  for (const [index, text] of Object.values(documents).entries()) save(`${id}/${index}.xml`, text);
  return { id, protocol: 'file', path: id, ...settings };
}

beforeAll(async () => {
  const providers = [
    folderOf('embargoed', EMBARGOED, { scope: 'Insiders', registeredOnly: true }),
    await repositoryOf('marine', MARINE, ['MEDIN', 'NERC']),
    await repositoryOf('air', ATMOSPHERIC, 'NERC_DDC'),
  ];
  config = save('lychgate.yaml', JSON.stringify({ dataDir: 'data', auth: AUTH, providers }));
  await promisify(execFile)(process.execPath, [builtCommand(), 'harvest', '--config', config]);
  [{ url }] = await publishAll().entries();
}, PATIENCE_MS);
afterAll(() => Promise.all(stops.map((stop) => stop())));

async function call(operation, content, { dialect = 'draft', headers, at = url } = {}) {
  const message =
    dialect === 'revitalization'
      ? `<${operation} xmlns="${WRAPPER_NAMESPACE}">${tag('request', content)}</${operation}>`
      : `<${operation} xmlns="${NAMESPACES[dialect]}">${content}</${operation}>`;
  const body = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>${message}</Body></Envelope>`;
  return (
    await fetch(at, { method: 'POST', body, headers: { 'content-type': 'text/xml', ...headers } })
  ).text();
}

const search = async (criteria, rest = '', options) =>
  parseXml(await call('DoSearch', tag('SearchCriteria', criteria) + rest, options));

async function found(...request) {
  const reply = await search(...request);
  expect(textAt(reply, '//StatusMessage')).toMatch(/^Search was successful/);
  return textsAt(reply, '//DocumentId').join(' ');
}

async function present(ids, format, options) {
  const content = tag('Documents', ids.map((id) => tag('DocumentId', id)).join('')) + tag('Format', format);
  return select(parseXml(await call('DoPresent', content, options)), '//Document').map(rawText);
}

const listOf = async (name, options) =>
  textsAt(parseXml(await call('GetList', tag('listName', name), options)), '//listMember');

describe('doSearch', () => {
  const snowAndLawrence = term('snow + rain', 'Abstract') + term('lawrence', 'Author');

  it.each([
    [snowAndLawrence, 'islands'],
    [snowAndLawrence + term('hail', 'Abstract'), 'islands january'],
    [between('2001-01-01', '2002-02-03'), 'clouds'],
    [
      range(date('2001-01-01', 'Before') + date('2002-02-03', 'After')),
      'islands january september phases winds',
    ],
    [range(date('2001-01-01', 'OnOrbefore')), 'islands january september phases'],
    [range(date('2001-01-01', 'OnOrbefore'), 'LastRevisionDate'), 'islands'],
  ])("answers the specification's example %#", async (criteria, uids) => {
    expect(await found(criteria)).toBe(uids);
  });

  it.each([
    ['FullText', 'dredge', 'islands'],
    ['FullText', 'BADC', 'clouds'],
    ['FullText', 'repository+imagery', 'clouds'],
    ['FullText', '""atmospheric repository""', 'clouds'],
    ['FullText', 'restricted', 'islands'],
    ['FullText', 'CharacterString', ''],
    ['Abstract', 'scilly', ''],
    ['Author', 'harbour', 'september'],
    ['Parameter', 'Precipitation', 'clouds'],
    ['Parameter', 'atmosphere+sleet', 'clouds'],
    ['ResourceType', 'series', 'phases'],
    ['TopicCategory', 'oceans', 'islands'],
    ['Lineage', 'buoy dredge', 'islands january'],
    ['PublicAccessLimits', 'restricted', 'islands'],
    ['DataOriginator', 'lawrence', 'islands january'],
    ['DataFormat', 'CSV', 'islands'],
  ])('looks in %s for %s', async (target, text, uids) => {
    expect(await found(term(text, target))).toBe(uids);
  });

  it.each([
    ['Overlaps', BIRMINGHAM, ''],
    [undefined, SCILLY, 'islands'],
    ['Within', SCILLY, 'islands'],
    ['Within', CORNWALL, 'january'],
    ['DoesNotOverlap', BIRMINGHAM, EVERY],
    ['DoesNotOverlap', SCILLY, 'january september phases clouds winds'],
  ])('judges each box alone by %s %j', async (operator, edges, uids) => {
    expect(await found(area(operator, edges))).toBe(uids);
  });

  it.each([
    [between('1987-01-01', '1990-12-31'), 'islands'],
    [between('1986-06-01', '1986-06-30'), 'islands'],
    [between('1000-01-01', '1100-12-31'), ''],
    [between('0410-12-31', '1100-12-31'), 'phases'],
    [between('2003-02-01', '2003-11-30'), ''],
    [range(date('1986-01-31', 'Equals')), 'islands january'],
    [range(date('1986-01-31', 'DoesNotEqual')), 'september phases clouds winds'],
    [range(date('1986-01-01', 'Before')), 'islands phases'],
    [range(date('1986-01-01', 'OnOrBefore')), 'islands january phases'],
    [range(date('1986-09-30', 'After')), 'islands clouds winds'],
    [range(date('1986-09-30', 'OnOrAfter'), 'TemporalCoverage'), 'islands september clouds winds'],
    [range(date('2009-02-01'), 'MetadataUpdateDate'), 'september'],
    [range(date(TODAY, 'OnOrAfter'), 'DiscoveryIngestDate'), EVERY],
    [range(date(TODAY, 'Before'), 'DiscoveryIngestDate'), ''],
  ])('judges each span to the day in %s', async (criteria, uids) => {
    expect(await found(criteria)).toBe(uids);
  });

  it.each([
    [tag('Scope', 'MEDIN'), 'islands january september phases'],
    [tag('Scope', 'nerc'), 'islands january september phases'],
    [tag('Scope', 'NERC_DDC'), 'clouds winds'],
    [tag('Scope', 'DPPP'), ''],
    [tag('Scope', 'MEDIN') + tag('Scope', 'air'), EVERY],
    ...['DIF_v9.4', 'DIF_9.4'].map((name) => [tag('MetadataFormat', name), 'clouds']),
    ...['ISO19115', 'MEDIN_v2.3.1', 'MEDIN_2.3'].map((name) => [
      tag('Format', name),
      'islands january september phases',
    ]),
    [tag('OriginalFormat', 'DC'), 'winds'],
    [tag('Start', 4) + tag('HowMany', 2), 'phases clouds'],
  ])('narrows by %s', async (rest, uids) => {
    expect(await found(ALL, rest)).toBe(uids);
  });

  it.each([
    [field('DatasetStartDate'), 'winds clouds september january islands phases'],
    [field('DatasetEndDate', 'ascending'), 'phases january september islands clouds winds'],
    [field('DatasetOrder', 'ascending'), 'clouds january islands september phases winds'],
    [field('DatasetUpdateOrder'), 'islands september january phases clouds winds'],
    [
      field('DataCentre', 'ascending') + field('DatasetStartDate'),
      'clouds september january islands winds phases',
    ],
    [field('DiscoveryIngestDate') + field('DataFormat'), 'january islands september phases clouds winds'],
    [field('MEDINTermTarget.1'), 'phases winds islands january september clouds'],
    [field('Lineage', 'ascending'), 'january islands september phases clouds winds'],
    [field('Proximity', 'ascending'), 'islands september january'],
  ])('orders by %s', async (fields, uids) => {
    expect(await found(ALL, order(fields))).toBe(uids);
  });

  it('orders by relevance, and finds near misses', async () => {
    expect(await found(term('snow'), order(field('TextRelevance')))).toBe('september islands');
    expect(await found(area(undefined, CORNWALL), order(field('ProximityNearMiss')))).toBe('september');
  });

  it('gives each level of detail', async () => {
    const rest = order(field('DataCentre'), field('DatasetEndDate'));
    const at = (detail, options) => search(term('dredge'), rest + tag('RecordDetail', detail), options);
    expect(textsAt(await at('Id'), 'Body/*/*')).toEqual([
      'true',
      'Search was successful.',
      '0',
      '1',
      'islands',
    ]);
    expect(textsAt(await at('Brief'), '//MetricValue')).toEqual(['Seabed Archive', '1987-12-31']);
    const summary = await at('Summary', { dialect: 'production' });
    expect(textsAt(summary, '//LimitNorth')).toEqual(['50', '60.5']);
    expect(textAt(summary, '//OriginalFormatName')).toBe('MEDIN_v2.3.1');
  });

  it('filters by the format among its criteria for retrieval', async () => {
    expect(await found(ALL, tag('RetrieveCriteria', tag('MetadataFormat', 'DIF_9.4')))).toBe('clouds');
  });

  it('says that it found nothing as the specification does', async () => {
    const message = 'Search was successful but generated no results.';
    expect(textsAt(await search(term('zebra')), 'Body/*/*')).toEqual(['false', message, '0', '0']);
  });

  it('counts popularity, and keeps the counts when it is killed', HEAVY, async () => {
    const start = async () => {
      const run = publishAll('air', '--index-dir', `${folder}/counts`);
      return { run, at: (await run.entries())[0].url };
    };
    const first = await start();
    for (const text of ['winds', 'winds clouds', 'winds']) await found(term(text), '', first);
    first.run.child.kill('SIGKILL');
    await first.run.closed;
    const reply = await search(
      ALL,
      order(field('DatasetResultsetPopularity')) + tag('RecordDetail', 'Brief'),
      await start(),
    );
    expect([textsAt(reply, '//DocumentId'), textsAt(reply, '//MetricValue')]).toEqual([
      ['winds', 'clouds'],
      ['3', '1'],
    ]);
  });
});

describe('doPresent', () => {
  it.each([
    ['islands', 'MEDIN_v2.3.1', MARINE.islands],
    ['january', 'ISO19115', MARINE.january],
    ['clouds', 'DIF_v9.4', ATMOSPHERIC.clouds],
    ['winds', 'DC', ATMOSPHERIC.winds],
  ])(
    'gives %s in %s as it was taken in, and nothing for a missing document',
    async (uid, format, original) => {
      expect(await present([uid, 'missing'], format)).toEqual([original, '']);
    },
  );

  it.each(['ISO19115', 'DIF_v9.4', 'DC'])('keeps each box and each span in %s', async (format) => {
    const [islands, winds] = (await present(['islands', 'winds'], format)).map((text) =>
      readXmlRecord(parseXml(text)),
    );
    expect(islands.boxes.map(({ maxY }) => maxY)).toEqual([50, 60.5]);
    expect(islands.location).toMatchObject({
      longitude: expect.closeTo(-1.25, 5),
      latitude: expect.closeTo(60.25, 5),
    });
    expect(winds.dates.runs.map(({ to }) => to)).toEqual(['2003-01-31', '2003-12-31']);
  });

  it("gives a file's every character, unless some of its record is withheld", async () => {
    const text = `<?xml version="1.0"?>\r\n<!-- ]]> -->\r\n${MARINE.islands}\r\n`;
    const presented = async (mapping) => {
      const publication = await serve(await open(save('islands.xml', text), mapping), {
        host: '127.0.0.1',
        port: 0,
      });
      onTestFinished(() => publication.close());
      const options = { at: publication.url };
      return [(await present(['islands'], 'ISO19115', options))[0], await found(term('dredge'), '', options)];
    };
    expect(await presented({})).toEqual([text, 'islands']);
    for (const mapping of [
      { hide: ['Lineage'] },
      { registeredOnly: { columns: ['Lineage'] } },
      { blur: 1000 },
    ]) {
      expect(await presented(mapping)).toEqual([expect.not.stringContaining('dredge'), '']);
    }
  });
});

describe('a restricted copy', () => {
  it('is hidden from anonymous users', async () => {
    expect(await found(term('unannounced'))).toBe('');
    expect(await present(['wreck', 'embargoed:clouds'], 'ISO19115')).toEqual([]);
    expect(await listOf('ScopeList')).toEqual(['MEDIN', 'NERC_DDC', 'NERC', 'DPPP', 'marine', 'air']);
  });

  it('is shown to registered users, with a longer uid where its own is taken', async () => {
    const options = { headers: REGISTERED };
    expect(await found(ALL, tag('Scope', 'Insiders'), options)).toBe('wreck embargoed:clouds');
    expect(await present(['embargoed:clouds'], 'ISO19115', options)).toEqual([EMBARGOED.clouds]);
  });
});

it('hands over no more of a file than its record limit', HEAVY, async () => {
  const providers = [
    folderOf('marine', MARINE, { mapping: { recordLimit: 1 } }),
    folderOf('air', ATMOSPHERIC),
  ];
  const limited = save('limited.yaml', JSON.stringify({ dataDir: 'limited', providers }));
  const [entry] = await publish(['--config', limited, '--protocol', 'medin']).entries();
  const reply = await search(ALL, '', { at: entry.url });
  expect([textAt(reply, '//Hits'), ...textsAt(reply, '//DocumentId')]).toEqual([
    '6',
    'islands',
    'clouds',
    'winds',
  ]);
});

describe('a gateway', () => {
  async function uidsThrough(entry) {
    const gateway = await startGateway({ providers: [{ ...entry, proxy: false }] });
    onTestFinished(() => gateway.stop());
    return async (query) => {
      const { exact, results } = await gateway.search(query, 'exact results { records { nodes { uid } } }');
      return `${exact} ${results[0].records.nodes
        .map(({ uid }) => uid)
        .sort()
        .join(' ')}`.trim();
    };
  }

  it(
    'searches it over MEDIN',
    async () => {
      const uids = await uidsThrough({ id: 'p', protocol: 'medin', url });
      const box = ([minX, minY, maxX, maxY]) => ({ minX, minY, maxX, maxY, crs: 'WGS84' });
      const june = [
        { operator: 'ON_OR_AFTER', date: '1986-06-01' },
        { operator: 'ON_OR_BEFORE', date: '1986-06-30' },
      ];
      const cases = [
        [{ text: 'dredge' }, 'true islands'],
        [{ when: { from: 1987, to: 1990 } }, 'true islands'],
        [{ when: { from: 1000, to: 1100 } }, 'true'],
        [{ when: { dates: june } }, 'true islands'],
        [{ where: { box: box(BIRMINGHAM) } }, 'true'],
        [{ where: { box: box(SCILLY), relation: 'WITHIN' } }, 'true islands'],
        [{ fields: [{ name: 'Scope', value: 'NERC_DDC' }] }, 'true clouds winds'],
        [{ fields: [{ name: 'OriginalFormat', value: 'DIF_9.4' }] }, 'true clouds'],
        [{ fields: [{ name: 'DataFormat', value: 'CSV' }] }, 'true islands'],
      ];
      const answers = [];
      for (const [query] of cases) answers.push([query, await uids(query)]);
      expect(answers).toEqual(cases);
    },
    PATIENCE_MS,
  );

  it('gives the same answers from copies of its own', HEAVY, async () => {
    const table = {
      id: 'table',
      scope: 'DPPP',
      protocol: 'file',
      path: save('plain.csv', 'id,name\nmill,Mill\n'),
    };
    const copy = (name, scope) => ({ id: name, protocol: 'file', path: `${folder}/${name}`, scope });
    folderOf('sea', MARINE);
    folderOf('sky', ATMOSPHERIC);
    const providers = [copy('sea', ['MEDIN', 'NERC']), copy('sky', 'NERC_DDC'), table];
    const gateway = await startGateway({ dataDir: `${folder}/own`, providers });
    onTestFinished(() => gateway.stop());
    const named = (name, value) => ({ fields: [{ name, value }] });
    const during = (from, to, [start, end] = ['ON_OR_AFTER', 'ON_OR_BEFORE']) => ({
      when: {
        dates: [
          { operator: start, date: from },
          { operator: end, date: to },
        ],
      },
    });
    const cases = [
      [named('Scope', 'NERC'), 'islands january phases september'],
      [named('scope', 'nerc_ddc'), 'clouds winds'],
      [named('Scope', 'DPPP'), 'mill'],
      [{ not: named('Scope', 'MEDIN') }, 'clouds mill winds'],
      [named('OriginalFormat', 'DIF_9.4'), 'clouds'],
      [named('OriginalFormat', 'ISO19115'), 'islands january phases september'],
      [during('1000-01-01', '1100-12-31'), ''],
      [during('1000-01-01', '1540-01-01'), 'phases'],
      [during('2003-01-31', '2003-12-01', ['AFTER', 'BEFORE']), ''],
      [during('2003-01-31', '2003-12-02', ['AFTER', 'BEFORE']), 'winds'],
    ];
    const answers = [];
    for (const [query] of cases) {
      const { records } = await gateway.search(query, 'records { nodes { uid } }');
      answers.push([
        query,
        records.nodes
          .map(({ uid }) => uid)
          .sort()
          .join(' '),
      ]);
    }
    expect(answers).toEqual(cases);
  });

  it.each(['heritage-gateway', 'heep', 'z3950'])(
    'searches the same copies over %s',
    HEAVY,
    async (protocol) => {
      const [entry] = await publish(['--config', config, '--protocol', protocol]).entries();
      const uids = await uidsThrough(entry);
      expect(await uids({ text: 'clouds hail unannounced', match: 'ANY' })).toBe('true clouds january');
    },
  );
});

it.each([
  [['nowhere'], 'There is no provider "nowhere".'],
  [['--blur', '1000'], '--blur is for a table.'],
  [['--logo', 'https://her.example/a.png'], '--logo is only for --protocol heritage-gateway.'],
])(
  'refuses %j',
  async (more, message) => {
    const run = publishAll(...more);
    expect([(await run.closed)[0], run.output()]).toEqual([2, expect.stringContaining(message)]);
  },
  PATIENCE_MS,
);

describeWith(['reference', 'xmllint'], 'the real schemas', () => {
  it.each(DIALECTS)('accept every kind of reply in the %s dialect', async (dialect) => {
    const options = { dialect };
    const everything = tag('SearchCriteria', ALL) + order(field('DataCentre'), field('DatasetStartDate'));
    const details = await listOf('RecordDetailList', options);
    const replies = await Promise.all([
      call('GetListNames', '', options),
      call('GetList', tag('listName', 'ScopeList'), options),
      ...details.map((detail) => call('DoSearch', everything + tag('RecordDetail', detail), options)),
      call('DoSearch', tag('SearchCriteria', term('zebra')), options),
      call(
        'DoPresent',
        tag(
          'Documents',
          `${EVERY} missing`
            .split(' ')
            .map((id) => tag('DocumentId', id))
            .join(''),
        ),
        options,
      ),
    ]);
    expect(replies.filter((reply) => selectOne(parseXml(reply), '//Documents'))).toHaveLength(
      details.length + 1,
    );
    expect(schemaErrors(dialect, replies)).toEqual([]);
  });
});

describeWith(['python:zeep'], 'python3-zeep', () => {
  it(
    'uses every member of every list',
    async () => {
      const script = `
import json, sys, requests, zeep
session = requests.Session()
session.trust_env = False
service = zeep.Client(sys.argv[1] + '?wsdl', transport=zeep.Transport(session=session)).service
every = {'TermSearch': [{'id': 1, 'TermTarget': 'FullText'}]}
box = {'LimitNorth': 51, 'LimitSouth': 50.4, 'LimitWest': -5, 'LimitEast': -4.05}
search = lambda criteria=every, **rest: service.doSearch(SearchCriteria=criteria, **rest)
dated = lambda date, **rest: search({'TemporalSearch': {'DateRange': {'Date': [{'DateValue': '1986-01-31', **date}], **rest}}})
present = lambda name: service.doPresent(Documents=[{'DocumentId': 'clouds'}], RetrieveCriteria={'MetadataFormat': name})
uses = {
    'TermTargetList': lambda name: search({'TermSearch': [{'id': 1, 'Term': '1986', 'TermTarget': name}]}),
    'SpatialOperatorList': lambda name: search({'SpatialSearch': {'BoundingBox': box, 'SpatialOperator': name}}),
    'SpatialReferenceSystemList': lambda name: search({'SpatialSearch': {'BoundingBox': box, 'SpatialReferenceSystem': name}}),
    'DateRangeTargetList': lambda name: dated({'TemporalOperator': 'After'}, DateRangeTarget=name),
    'TemporalOperatorList': lambda name: dated({'TemporalOperator': name}),
    'OrderByFieldList': lambda name: search({'SpatialSearch': {'BoundingBox': box}}, RetrieveCriteria={'OrderBy': [{'OrderByField': name}]}),
    'ScopeList': lambda name: search(Scope=[name]),
    'PresentFormatList': present,
    'MetadataFormatList': present,
    'OriginalFormatList': lambda name: search(OriginalFormat=name),
    'RecordDetailList': lambda name: search(RetrieveCriteria={'RecordDetail': name}),
}
outcome = lambda reply: getattr(reply, 'Hits', 'shown') if reply.Status else reply.StatusMessage
print(json.dumps({
    name: ' '.join(f'{member}={outcome(uses[name](member))}' for member in service.getList(name).listMember)
    for name in service.getListNames() if name != 'LychgateExtensionList'
}))`;
      const { stdout } = await promisify(execFile)(python, ['-c', script, url]);
      const formats = 'ISO19115=shown MEDIN_v2.3.1=shown DIF_v9.4=shown DC=shown';
      expect(JSON.parse(stdout)).toEqual({
        TermTargetList: expect.stringMatching(/^FullText=2( \w+=0){8} Title=2 Subject=2( \w+=0){4}$/),
        SpatialOperatorList: 'Overlaps=1 DoesNotOverlap=5 Within=1',
        SpatialReferenceSystemList: 'EPSG:4326=1 EPSG:27700=0 EPSG:29903=0',
        DateRangeTargetList:
          'TemporalCoverage=4 LastRevisionDate=2 DiscoveryIngestDate=6 MetadataUpdateDate=6 DayCoverage=4',
        TemporalOperatorList: 'Equals=2 DoesNotEqual=4 OnOrBefore=3 OnOrAfter=5 Before=3 After=4',
        OrderByFieldList: expect.stringMatching(/^(\w+=1 ?){18}$/),
        ScopeList: 'MEDIN=4 NERC_DDC=2 NERC=4 DPPP=0 marine=4 air=2',
        PresentFormatList: formats,
        MetadataFormatList: formats,
        OriginalFormatList: 'ISO19115=4 MEDIN_v2.3.1=4 DIF_v9.4=1 DC=1',
        RecordDetailList: 'DocumentSimple=6 DocumentBrief=6 DocumentSummary=6 DocumentFull=6',
      });
    },
    PATIENCE_MS,
  );
});
