import { afterAll, beforeAll, expect, it } from 'vitest';
import { startDemo } from '../../support/gateway.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { atRisk, degraded, linkTrial, readRows, scheduled } from './link-trial.ts';
import { EVERYWHERE, idsOf, listOf, pageOf } from './merged-list.ts';

const SLOW = 300_000;
const demoOf = (...names) => startDemo(names.map((name) => reference('data/records', name)));
const plain = (text) =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

describeWith(['reference'], 'scheduled monuments and the Heritage at Risk Register', () => {
  it(
    'link all 2,112 shared list entries, and nothing else',
    { timeout: SLOW },
    async ({ onTestFinished }) => {
      const gateway = await demoOf('ScheduledMonuments.csv', 'openrefineHAR.csv');
      onTestFinished(() => gateway.stop());
      const { id, total } = await gateway.search(EVERYWHERE, 'id total');
      const filter = [{ field: 'PROVIDER', values: ['openrefinehar'] }];
      const records = await listOf(gateway, id, { filter, fields: 'uid sameAs { record { uid } }' });

      const entries = new Set(readRows('ScheduledMonuments.csv').map((row) => row.ListEntry));
      const shared = atRisk().flatMap(({ entry }) => (entries.has(entry) ? [`${entry} ${entry}`] : []));
      expect(shared).toHaveLength(2112);
      expect(
        records.flatMap(({ uid, sameAs }) => sameAs.map(({ record }) => `${uid} ${record.uid}`)).sort(),
      ).toEqual(shared.sort());
      expect((await pageOf(gateway, id, { first: 0, collapse: true })).totalCount).toBe(total - 2112);
    },
  );

  it.each([
    ['with identifiers and links hidden', (rows) => rows, 0.95],
    ['with one side also rounded to 100 m and cut to five words', degraded, 0.9],
  ])('link by position and name %s', { timeout: SLOW }, async (_, alter, recall) => {
    const trial = await linkTrial(scheduled(), alter(atRisk()));
    expect(trial.shared).toBe(2112);
    expect(trial.precision).toBeGreaterThanOrEqual(0.99);
    expect(trial.recall).toBeGreaterThanOrEqual(recall);
  });
});

describeWith(['reference'], 'the merged list of real files, beside brute force', () => {
  const FIELDS =
    'id title types periods years { from to } places { kind name } designation { grade } updated distance';
  const QUERY = {
    where: { near: { point: { britishGrid: { easting: 400_000, northing: 300_000 } }, metres: 600_000 } },
  };
  let gateway, id, records;

  /** From each provider's own list, which owes nothing to the merge. */
  async function ownRecords(provider) {
    const document = `query ($after: String) { session(id: "${id}") { results(providers: ["${provider}"]) {
      records(first: 1000, after: $after) { pageInfo { hasNextPage endCursor } nodes { ${FIELDS} } } } } }`;
    const all = [];
    for (let pageInfo = { hasNextPage: true }; pageInfo.hasNextPage;) {
      const page = (await gateway.data(document, { after: pageInfo.endCursor })).session.results[0].records;
      all.push(...page.nodes);
      pageInfo = page.pageInfo;
    }
    return all.map((record, place) => ({ ...record, provider, place }));
  }

  beforeAll(async () => {
    gateway = await demoOf(
      'openrefineHAR.csv',
      'hfa.pas.lp.json',
      'he_parks_gardens.json',
      'scheduled_monuments_wales_centroids_cleaned.csv',
    );
    const search = await gateway.search(QUERY, 'id results { provider { id } }');
    id = search.id;
    records = (await Promise.all(search.results.map(({ provider }) => ownRecords(provider.id)))).flat();
  }, SLOW);
  afterAll(() => gateway?.stop());

  it.each([
    ['TITLE', ({ title }) => plain(title ?? '') || undefined],
    ['EARLIEST', ({ years }) => years?.from ?? years?.to ?? undefined],
    ['LATEST', ({ years }) => (years ? -(years.to ?? years.from) : undefined)],
    ['DISTANCE', ({ distance }) => distance],
    ['RELEVANCE', ({ distance }) => distance],
    ['UPDATED', ({ updated }) => (updated ? -Date.parse(updated) : undefined)],
  ])('agrees in order of %s', { timeout: SLOW }, async (orderBy, keyOf) => {
    const keyed = records.map((record) => ({ ...record, key: keyOf(record) }));
    const present = keyed.filter(({ key }) => key !== undefined);
    const absent = keyed.filter(({ key }) => key === undefined);
    const expected = [
      ...present.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : a.place - b.place)),
      ...absent.sort((a, b) => a.place - b.place),
    ];
    expect(new Set(present.map(({ key }) => key)).size).toBeGreaterThan(1);
    expect(idsOf(await listOf(gateway, id, { orderBy }))).toEqual(idsOf(expected));
  });

  const same = (value) => plain(value.replace(/['’]/g, ''));
  const named = (kind) => (record) =>
    record.places.filter((place) => place.kind === kind).map(({ name }) => name);
  const VALUES = {
    PROVIDER: ({ provider }) => [provider],
    TYPE: ({ types }) => types,
    PERIOD: ({ periods }) => periods,
    COUNTY: named('COUNTY'),
    PARISH: named('PARISH'),
    GRADE: ({ designation }) => (designation?.grade ? [designation.grade] : []),
  };
  const keysOf = (record, field) => [...new Set(VALUES[field](record).map(same))].filter(Boolean);

  it.each([[{}], [{ TYPE: ['Church', 'Hillfort'], COUNTY: ['Devon', 'Norfolk', 'Kent'] }]])(
    'agrees in every facet under %j',
    async (chosen) => {
      const filter = Object.entries(chosen).map(([field, values]) => ({ field, values }));
      const document = `query ($filter: [FacetFilter!]) { session(id: "${id}") {
      facets(fields: [${Object.keys(VALUES)}], filter: $filter, first: 1000) { field totalCount values { value count } } } }`;
      for (const { field, totalCount, values } of (await gateway.data(document, { filter })).session.facets) {
        const others = filter.filter((each) => each.field !== field);
        const counts = new Map();
        for (const record of records) {
          if (
            !others.every((each) =>
              each.values.some((value) => keysOf(record, each.field).includes(same(value))),
            )
          )
            continue;
          for (const key of keysOf(record, field)) counts.set(key, (counts.get(key) ?? 0) + 1);
        }
        if (filter.length === 0) expect(counts.size).toBeGreaterThan(2);
        expect(totalCount).toBe(counts.size);
        expect(values.map(({ count }) => count)).toEqual(
          [...counts.values()].sort((a, b) => b - a).slice(0, 1000),
        );
        expect(values.filter(({ value, count }) => counts.get(same(value)) !== count)).toEqual([]);
      }
    },
  );

  it("agrees with a count of a file's own column", async () => {
    const fields =
      'facets(fields: [GRADE], filter: [{field: PROVIDER, values: ["openrefinehar"]}]) { values { label count } }';
    const { values } = (await gateway.data(`{ session(id: "${id}") { ${fields} } }`)).session.facets[0];
    const rows = readRows('openrefineHAR.csv');
    const counts = ['I', 'II*', 'II'].map((label) => ({
      label,
      count: rows.filter(({ grade }) => grade === label).length,
    }));
    expect(values).toEqual(counts.sort((a, b) => b.count - a.count));
  });
});
