// Two of Catmandu's repositories are harvested and published as one MEDIN catalogue, by the commands that an operator
// would run. python3-zeep then tries the specification's lists and worked examples, and a gateway searches it too.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { textAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { builtCommand } from '../../../support/built.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, python } from '../../../support/needs.ts';
import { startProcess } from '../../../support/processes.ts';
import { startWithRealWsdl } from '../medin/real-schemas.ts';
import { CATMANDU, startCatmandu } from './catmandu.ts';
import { MARINE, WEATHER } from './data-centres.ts';

const run = promisify(execFile);
const LONG = 300_000;
const ZEEP = `
import json, sys, requests, zeep
session = requests.Session()
session.trust_env = False
client = zeep.Client(sys.argv[1] + '?wsdl', transport=zeep.Transport(session=session))
# A real WSDL names a real host, so the address is always given.
service = client.create_service(next(iter(client.wsdl.bindings)), sys.argv[1])
replies = [service[sys.argv[2]](**request) for request in json.loads(sys.argv[3])]
print(json.dumps(zeep.helpers.serialize_object(replies), default=str))`;

const uidOf = (id) => `oai:surveys.example:${id}`;
const idOf = (uid) => uid.split(':').at(-1);

const terms = (...each) => ({
  SearchCriteria: {
    TermSearch: each.map(([TermTarget, Term, operator], index) => ({
      id: index + 1,
      Term,
      TermTarget,
      operator,
    })),
  },
});
const everything = terms(['FullText', '']);
const area = (SpatialOperator, [LimitWest, LimitSouth, LimitEast, LimitNorth]) => ({
  SearchCriteria: {
    SpatialSearch: {
      BoundingBox: { LimitNorth, LimitSouth, LimitWest, LimitEast },
      SpatialOperator,
      SpatialReferenceSystem: 'EPSG:4326',
    },
  },
});
const dates = (DateRangeTarget, ...each) => ({
  SearchCriteria: {
    TemporalSearch: {
      DateRange: {
        Date: each.map(([DateValue, TemporalOperator]) => ({ DateValue, TemporalOperator })),
        DateRangeTarget,
      },
    },
  },
});
const covering = (...each) => dates('TemporalCoverage', ...each);
const ordered = (search, ...orders) => ({
  ...search,
  RetrieveCriteria: {
    OrderBy: orders.map(([OrderByField, OrderByDirection]) => ({ OrderByField, OrderByDirection })),
  },
});
const rising = (field, search = everything) =>
  ordered(search, [field, 'ascending'], ['DatasetOrder', 'ascending']);

const ALL = 'frost gauges hail tides wrecks';
const EAST = [0, 51.5, 3, 54];
const marine = { ...everything, Scope: ['MEDIN'] };

/** Each search, with the records that it must find, in any order. */
const SEARCHES = {
  'FullText, in a part of the original that nothing else reads': [terms(['FullText', 'shelfhail']), 'hail'],
  Author: [terms(['Author', 'lawrence']), 'frost gauges hail'],
  'Parameter, at any level': [terms(['Parameter', 'atmosphere'], ['Parameter', 'storms']), 'hail'],
  ResourceType: [terms(['ResourceType', 'series']), 'wrecks'],
  TopicCategory: [terms(['TopicCategory', 'oceans']), 'tides'],
  Lineage: [terms(['Lineage', 'sidescan']), 'wrecks'],
  PublicAccessLimits: [terms(['PublicAccessLimits', 'restricted']), 'wrecks'],
  DataOriginator: [terms(['DataOriginator', 'harbour']), 'tides'],
  DataFormat: [terms(['DataFormat', 'netcdf']), 'tides'],

  'the example of two targets': [terms(['Abstract', 'snow + rain'], ['Author', 'lawrence']), 'gauges'],
  'the example of three terms': [
    terms(['Abstract', 'snow + rain'], ['Abstract', 'hail', 'OR'], ['Author', 'lawrence', 'AND']),
    'gauges hail',
  ],
  'the example of a range': [dates(undefined, ['2001-01-01'], ['2002-02-03']), 'frost gauges'],
  'the example of all outside a range': [
    dates(undefined, ['2001-01-01', 'Before'], ['2002-02-03', 'After']),
    'frost hail tides wrecks',
  ],
  'the example of one date': [dates(undefined, ['2001-01-01', 'OnOrbefore']), 'gauges hail wrecks'],
  'the example of a revision': [dates('LastRevisionDate', ['2001-01-01', 'OnOrbefore']), 'wrecks'],

  Overlaps: [area('Overlaps', EAST), 'hail wrecks'],
  DoesNotOverlap: [area('DoesNotOverlap', EAST), 'frost gauges tides'],
  'Within, for one of two boxes': [area('Within', EAST), 'wrecks'],
  'the gap between two boxes': [area('Overlaps', [-3, 50.2, -2, 50.8]), ''],

  Equals: [covering(['2001-01-01', 'Equals']), 'gauges'],
  DoesNotEqual: [covering(['2001-01-01', 'DoesNotEqual']), 'frost hail tides wrecks'],
  OnOrBefore: [covering(['2001-01-01', 'OnOrBefore']), 'gauges hail wrecks'],
  OnOrAfter: [covering(['2001-01-01', 'OnOrAfter']), 'frost gauges tides'],
  Before: [covering(['2001-01-01', 'Before']), 'hail wrecks'],
  After: [covering(['2001-01-01', 'After']), 'frost tides'],
  'the gap between two spans': [covering(['1000-01-01'], ['1100-12-31']), ''],
  DiscoveryIngestDate: [dates('DiscoveryIngestDate', ['2020-01-01', 'After']), ALL],
  MetadataUpdateDate: [dates('MetadataUpdateDate', ['2013-01-01', 'Equals']), 'hail'],

  'the scope MEDIN': [marine, 'tides wrecks'],
  'the scope NERC_DDC': [{ ...everything, Scope: ['NERC_DDC'] }, 'frost gauges hail'],
  'the scopes NERC and MEDIN': [{ ...everything, Scope: ['NERC', 'MEDIN'] }, ALL],
  'the scope DPPP': [{ ...everything, Scope: ['DPPP'] }, ''],

  'the format DC': [{ ...everything, OriginalFormat: 'DC' }, ''],
  'the format DIF_9.4': [{ ...everything, OriginalFormat: 'DIF_9.4' }, 'frost gauges hail'],
  'the format MEDIN_2.3': [{ ...everything, OriginalFormat: 'MEDIN_2.3' }, 'tides wrecks'],
  'the format ISO19115': [{ ...everything, OriginalFormat: 'ISO19115' }, 'tides wrecks'],
};

/** Each search, with the records that it must find, in this order. */
const ORDERS = {
  TextRelevance: [ordered(terms(['FullText', 'tides summer']), ['TextRelevance']), 'tides hail'],
  DatasetStartDate: [rising('DatasetStartDate'), 'wrecks hail gauges frost tides'],
  'DatasetEndDate, descending by default': [
    ordered(everything, ['DatasetEndDate']),
    'tides frost gauges hail wrecks',
  ],
  DataCentre: [rising('DataCentre'), 'hail gauges frost tides wrecks'],
  DatasetUpdateOrder: [rising('DatasetUpdateOrder'), 'gauges frost hail tides wrecks'],
  DatasetOrder: [rising('DatasetOrder'), 'frost hail tides gauges wrecks'],
  DiscoveryIngestDate: [rising('DiscoveryIngestDate', marine), 'tides wrecks'],
  Proximity: [rising('Proximity', area('Overlaps', EAST)), 'wrecks hail'],
  'ProximityNearMiss, which gives only what lies just outside': [
    rising('ProximityNearMiss', area('Overlaps', [0.6, 51.5, 3, 54])),
    'hail',
  ],
  'a term target': [ordered(marine, ['TopicCategory', 'descending']), 'wrecks tides'],
};

describeWith(
  [CATMANDU, 'python:zeep', 'reference'],
  'two repositories, harvested and published as MEDIN',
  () => {
    const stoppers = [];
    let folder;
    let url;

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'lychgate-chain-'));
      const centre = async (id, scope, items, format) => {
        mkdirSync(join(folder, id));
        const catmandu = await startCatmandu(join(folder, id), items, format);
        stoppers.push(catmandu.stop);
        return { id, scope, protocol: 'oai-pmh', url: catmandu.url, proxy: false, timeoutMs: LONG };
      };
      const providers = await Promise.all([
        centre('weather', ['NERC_DDC', 'NERC'], WEATHER, 'dif'),
        centre('marine', 'MEDIN', MARINE, 'marine'),
      ]);
      const config = join(folder, 'lychgate.yaml');
      writeFileSync(config, JSON.stringify({ providers }));
      await run(process.execPath, [builtCommand(), 'harvest', '--config', config]);

      const publish = [builtCommand(), 'publish', '--config', config, '--protocol', 'medin'];
      const { port, stop } = await startProcess(process.execPath, (own) => [...publish, '--port', own]);
      stoppers.push(stop);
      url = `http://127.0.0.1:${port}/discovery`;
    }, LONG);

    afterAll(async () => {
      await Promise.all(stoppers.map((stop) => stop()));
      rmSync(folder, { recursive: true, force: true });
    });

    async function zeep(operation, requests, at = url) {
      const { stdout } = await run(python, ['-c', ZEEP, at, operation, JSON.stringify(requests)]);
      return JSON.parse(stdout);
    }

    async function expectFound(cases, arrange = (ids) => ids) {
      const names = Object.keys(cases);
      const replies = await zeep(
        'doSearch',
        names.map((name) => cases[name][0]),
      );
      const found = replies.map(({ Documents, Hits, StatusMessage }) => {
        const ids = (Documents?.DocumentSimple ?? []).map(({ DocumentId }) => idOf(DocumentId));
        // A search that was refused must not pass for one that found nothing.
        return Hits === ids.length && /success/i.test(StatusMessage) ? arrange(ids).join(' ') : StatusMessage;
      });
      expect(names.map((name, index) => [name, found[index]])).toEqual(
        names.map((name) => [name, cases[name][1]]),
      );
    }

    it('answers each target, operator, scope, format and worked example', () =>
      expectFound(SEARCHES, (ids) => ids.sort()));

    it('sorts in each order', () => expectFound(ORDERS));

    it('puts first the record that has been in the most results', async () => {
      const search = terms(['Author', 'salvage']);
      const favouring = Array.from({ length: 30 }, () => search);
      const replies = await zeep('doSearch', [
        ...favouring,
        ordered(everything, ['DatasetResultsetPopularity']),
      ]);
      expect(replies.at(-1).Documents.DocumentSimple[0].DocumentId).toBe(uidOf('wrecks'));
    });

    it("joins terms by their targets, for a client that is made from the specification's own WSDL", async () => {
      const forward = async (body) =>
        (await fetch(url, { method: 'POST', headers: { 'content-type': 'text/xml' }, body })).text();
      const draft = await startWithRealWsdl('draft', forward);
      const TermSearch = [
        ['snow + rain', 'Abstract'],
        ['lawrence', 'Author'],
        ['hail', 'Abstract'],
      ].map(([Term, TermTarget]) => ({ Term, TermTarget }));
      const [{ Documents }] = await zeep('doSearch', [{ SearchCriteria: { TermSearch } }], draft.url);
      expect(Documents.DocumentId.map(idOf).sort()).toEqual(['gauges', 'hail']);
    });

    it('presents a record as it was taken in, or in each other format', async () => {
      const present = ([id, MetadataFormat]) => ({
        Documents: [{ DocumentId: uidOf(id) }],
        RetrieveCriteria: { MetadataFormat },
      });
      const asked = [
        ['gauges', 'DIF_v9.4'],
        ['wrecks', 'MEDIN_v2.3.1'],
        ['gauges', 'ISO19115'],
        ['wrecks', 'DC'],
      ];
      const replies = await zeep('doPresent', asked.map(present));
      const [dif, medin, iso, dc] = replies.map(({ Documents }) => Documents.DocumentFull[0].Document);
      expect([dif, medin]).toEqual([WEATHER[0].xml, MARINE[0].xml]);
      expect([iso, dc].map((document) => textAt(parseXml(document), '//title'))).toEqual([
        'Upland gauges',
        'Wrecks',
      ]);
    });

    it('is searched by a gateway', async () => {
      const gateway = await startGateway({
        providers: [{ id: 'medin', protocol: 'medin', url, proxy: false, timeoutMs: LONG }],
      });
      onTestFinished(gateway.stop);
      const found = async (query) => {
        const { exact, records } = await gateway.search(query, 'exact records { nodes { uid } }');
        return [exact, ...records.nodes.map(({ uid }) => idOf(uid)).sort()];
      };
      expect(await found({ text: 'snow rain' })).toEqual([true, 'gauges', 'tides']);
      expect(await found({ who: 'lawrence' })).toEqual([true, 'frost', 'gauges', 'hail']);
      expect(
        await found({ where: { box: { minX: 0, minY: 51.5, maxX: 3, maxY: 54, crs: 'WGS84' } } }),
      ).toEqual([true, 'hail', 'wrecks']);

      const inField = (name, value) => ({ fields: [{ name, value }] });
      const when = (...each) => ({
        when: { dates: each.map(([operator, date, target]) => ({ operator, date, target })) },
      });
      const [snowAndRain, hail] = [inField('Abstract', 'snow rain'), inField('Abstract', 'hail')];
      const asGateway = {
        'the example of two targets': { ...snowAndRain, who: 'lawrence' },
        'the example of three terms': { anyOf: [snowAndRain, hail], who: 'lawrence' },
        'the example of a range': when(['ON_OR_AFTER', '2001-01-01'], ['ON_OR_BEFORE', '2002-02-03']),
        'the example of all outside a range': {
          anyOf: [when(['BEFORE', '2001-01-01']), when(['AFTER', '2002-02-03'])],
        },
        'the example of one date': when(['ON_OR_BEFORE', '2001-01-01']),
        'the example of a revision': when(['ON_OR_BEFORE', '2001-01-01', 'LAST_REVISION']),
        'the gap between two spans': when(['ON_OR_AFTER', '1000-01-01'], ['ON_OR_BEFORE', '1100-12-31']),
        'the scope NERC_DDC': inField('Scope', 'NERC_DDC'),
        'the format MEDIN_2.3': inField('OriginalFormat', 'MEDIN_2.3'),
        Lineage: inField('Lineage', 'sidescan'),
      };
      for (const [name, query] of Object.entries(asGateway)) {
        const [exact, ...ids] = await found(query);
        expect([name, exact, ids.join(' ')]).toEqual([name, true, SEARCHES[name][1]]);
      }
    });
  },
);
