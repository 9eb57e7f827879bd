import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { gatewayEntry } from '../../../src/cli/publish/gateway-entry.ts';
import { openDataset } from '../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { startDemo, startGateway } from '../../support/gateway.ts';
import { describeWith, reference, SLOW_SUITE } from '../../support/needs.ts';
import { bruteForce, randomDatedRows, randomSearch, recordOf } from '../../support/random-searches.ts';

async function demo(files, options) {
  const gateway = await startDemo(files, options);
  onTestFinished(() => gateway.stop());
  return gateway;
}

/** For each field of a row: its columns, their values, and the row without it. */
const FIELDS = {
  summary: { columns: 'description', cells: ({ summary }) => summary, absent: { summary: undefined } },
  types: { columns: 'type', cells: ({ types }) => types.join(';'), absent: { types: [] } },
  years: {
    columns: 'period,from,to',
    cells: ({ periods, from, to }) => [periods.join(';'), from, to],
    absent: { periods: [], from: undefined, to: undefined },
  },
  county: { columns: 'county', cells: ({ county }) => county, absent: { county: undefined } },
  people: { columns: 'people', cells: ({ people }) => people.join(';'), absent: { people: [] } },
  grade: { columns: 'grade', cells: ({ grade }) => grade, absent: { grade: undefined } },
  listed: { columns: 'listdate', cells: ({ listed }) => listed, absent: { listed: undefined } },
  position: {
    columns: 'easting,northing',
    cells: ({ position = ['', ''] }) => position,
    absent: { position: undefined },
  },
};

/** The fields that a search cannot be exact without. */
function fieldsOf({ allOf = [], anyOf = [], not, what = {}, when = {}, where = {}, who }) {
  const needs = {
    types: what.terms ?? what.specificType,
    years: when.period ?? when.from ?? when.to,
    county: where.county ?? where.place,
    people: who,
    grade: what.grade,
    listed: when.listed,
    position: where.near ?? where.box ?? where.polygon,
  };
  const inner = [...allOf, ...anyOf, ...(not ? [not] : [])].flatMap(fieldsOf);
  return [...Object.keys(needs).filter((field) => needs[field] !== undefined), ...inner];
}

/** Publishes rows without some fields, and gives its two entries: as printed, and by its address alone. */
async function published(rows, removed, protocol) {
  const kept = Object.entries(FIELDS).flatMap(([name, field]) => (removed.includes(name) ? [] : field));
  const lines = rows.map((row) => [row.uid, row.title, ...kept.map(({ cells }) => cells(row))].join());
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-'));
  const file = join(folder, 'sites.csv');
  writeFileSync(file, [['id,name', ...kept.map(({ columns }) => columns)].join(), ...lines].join('\n'));
  const dataset = await openDataset(file, { vocabulary: await loadVocabulary([]) });
  const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
  onTestFinished(async () => {
    await publication.close();
    await dataset.close();
    rmSync(folder, { recursive: true });
  });
  const [printed] = parse(gatewayEntry(dataset.about, dataset.report.loaded, publication)).providers;
  const records = rows.map((row) =>
    recordOf(Object.assign({ ...row }, ...removed.map((name) => FIELDS[name].absent))),
  );
  return [printed, { protocol, url: printed.url }].map((entry) => ({ entry, removed, records }));
}

it.each(SERVED_PROTOCOLS)(
  'gives no wrong exact total over %s, and none at all for a field that the table lacks',
  { ...SLOW_SUITE, timeout: 300_000 },
  async (protocol) => {
    const rows = randomDatedRows(60);
    const names = Object.keys(FIELDS);
    const [some] = fc.sample(fc.noBias(fc.subarray(names, { minLength: 3, maxLength: 5 })), {
      numRuns: 1,
      seed: Number(process.env.SEED ?? 1066) + protocol.length,
    });
    const removals = [[], some, names.filter((name) => !some.includes(name))];
    const tables = (await Promise.all(removals.map((removed) => published(rows, removed, protocol)))).flat();
    const gateway = await startGateway({
      limits: { requestsPerMinute: 0 },
      providers: tables.map(({ entry }, index) => ({
        ...entry,
        id: `t${index}`,
        proxy: false,
        timeoutMs: 60_000,
      })),
    });
    onTestFinished(() => gateway.stop());

    const counts = { answerable: 0, exact: 0 };
    const property = fc.asyncProperty(randomSearch, async (query) => {
      const { results } = await gateway.search(
        query,
        'results { status message total exact records(first: 100) { nodes { uid } } }',
      );
      for (const [index, { records: found, ...result }] of results.entries()) {
        const { removed, records } = tables[index];
        if (fieldsOf(query).some((field) => removed.includes(field))) {
          expect({ removed, ...result }).toMatchObject({ exact: false, message: expect.any(String) });
          continue;
        }
        counts.answerable++;
        const uids = await bruteForce(query, records);
        if (result.status === 'SKIPPED') {
          // Only a provider that can hold no match may be skipped and still be exact.
          expect({ removed, missed: result.exact ? uids : [] }).toEqual({ removed, missed: [] });
          continue;
        }
        expect({ removed, ...result, uids: found.nodes.map(({ uid }) => uid).sort() }).toEqual({
          removed,
          status: 'OK',
          message: null,
          total: uids.length,
          exact: true,
          uids,
        });
        counts.exact++;
      }
    });
    await fc.assert(property, {
      numRuns: Number(process.env.RUNS ?? 60),
      seed: Number(process.env.SEED ?? 1066),
    });
    expect(counts.exact / counts.answerable).toBeGreaterThan(0.8);
  },
);

it.each(SERVED_PROTOCOLS)('finds every spelling of a place over %s', async (protocol) => {
  const counties = [
    'Edinburgh',
    'City of Edinburgh',
    '"EDINBURGH, CITY OF"',
    'Hull',
    'Kingston upon Hull',
    'East Edinburgh',
  ];
  const rows = randomDatedRows(counties.length).map((row, index) => ({ ...row, county: counties[index] }));
  const [{ entry }] = await published(rows, [], protocol);
  const gateway = await startGateway({ providers: [{ ...entry, proxy: false }] });
  onTestFinished(() => gateway.stop());
  const totals = [];
  for (const county of ['Edinburgh', 'City of Edinburgh', 'Edinburgh, City of', 'Hull', 'Kingston upon Hull'])
    totals.push(await gateway.search({ where: { county } }));
  expect(totals).toEqual([3, 3, 3, 2, 2].map((total) => ({ total, exact: true })));
});

describeWith(['reference'], 'the scheduled monuments, which have names and no types', () => {
  it.each(SERVED_PROTOCOLS)('give their barrows over %s, and say how', async (protocol) => {
    const gateway = await demo([reference('data/records/ScheduledMonuments.csv')], { protocol });
    const { total, exact, notices } = await gateway.search(
      { what: { terms: ['Barrow'] } },
      'total exact notices',
    );
    expect([total > 4542, total < 7000, exact]).toEqual([true, true, false]);
    expect(notices).toEqual([expect.stringContaining('its titles were searched for “Barrow”')]);
    const { results } = await gateway.search(
      { where: { parish: 'Avebury' } },
      'results { skipReason exact }',
    );
    expect(results).toEqual([{ skipReason: 'CANNOT_SEARCH', exact: false }]);
  });
});

describeWith(['reference'], 'the reference searches', () => {
  it.each(SERVED_PROTOCOLS)(
    'give their totals over %s',
    async (protocol) => {
      const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8'));
      const files = [...new Set(cases.map(({ file }) => file))];
      const vocab = [...new Set(cases.flatMap(({ vocab }) => (vocab ? reference('data/vocab', vocab) : [])))];
      const gateway = await demo(
        files.map((file) => reference('data/records', file)),
        { protocol, vocab },
      );
      const { providers } = await gateway.data('{ providers { id } }');
      const found = [];
      for (const { file, query } of cases) {
        const { total, exact } = await gateway.search(query, 'total exact', {
          providers: [providers[files.indexOf(file)].id],
        });
        found.push({ query, total, exact });
      }
      expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
    },
    300_000,
  );
});
