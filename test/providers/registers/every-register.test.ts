// Every built-in register, searched live and from a copy, against a stand-in with its reported fields and habits.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { NATIONAL_REGISTERS } from '../../../providers/registers/registers.ts';
import { closeProviders, resolveConfig } from '../../../src/config/resolve-config.ts';
import { startGateway } from '../../support/gateway.ts';
import { SLOW_SUITE } from '../../support/needs.ts';
import { harvestAll } from './harvest-all.ts';
import { LAYERS, positionOf } from './layers.ts';
import { startStandIns } from './stand-ins.ts';

const ROWS = 60;
const RECORD = `uid title summary types periods years { from to } url rights updated places { kind name }
  designation { grade listed } identifiers { name value } location { latitude longitude }`;
const near = (latitude, longitude) => ({
  latitude: expect.closeTo(latitude, 2),
  longitude: expect.closeTo(longitude, 2),
});
const [easting, northing] = positionOf(LAYERS['hes-listed-buildings'], 1);
/** Where the second building of Scotland's first listing stands. */
const secondPart = { easting, northing };
const numbered = (name, value) => ({ identifiers: [{ name, value }] });

/** What the first row of some layers must be read as. */
const FIRST_ROWS = {
  'he-at-risk': {
    ...numbered('NHLE', '1580000'),
    url: expect.stringMatching(/list-entry\/7$/),
    location: near(52.2, -1.6),
  },
  'he-aerial-mapping': { types: ['CASTLE', 'DITCH'], periods: ['MEDIEVAL', '20TH CENTURY'] },
  canmore: {
    title: 'ASHFORD',
    summary: 'AN DUN',
    types: ['CASTLE', 'FINDSPOT'],
    updated: null,
    ...numbered('Canmore', '1'),
  },
  'hes-listed-buildings': { designation: { grade: 'A', listed: '1950-01-01' }, ...numbered('HES', 'LB1') },
  'cadw-scheduled-monuments': {
    uid: 'GM000',
    title: 'Ashford Castle',
    types: ['Castle'],
    ...numbered('Cadw SAM', 'GM000'),
  },
  'cadw-listed-buildings': { designation: { grade: 'I', listed: '1950-01-01' }, ...numbered('Cadw LB', '1') },
  coflein: { url: 'https://coflein.gov.uk/en/site/1', ...numbered('NPRN', '1') },
  'ni-monuments': {
    url: 'https://apps.communities-ni.gov.uk/NISMR-public/Details.aspx?MonID=500',
    location: near(54.519, -6.225),
    ...numbered('NI SMR', 'ARM000:000'),
  },
  'ni-buildings': {
    url: 'https://apps.communities-ni.gov.uk/Buildings/buildview.aspx?id=900&js=false',
    years: { from: 1860, to: 1879 },
    designation: { grade: 'B_PLUS' },
    ...numbered('NI HB', 'HB02/00/000'),
  },
  'ie-monuments': {
    types: ['Castle - tower house', 'tower house', 'Castle'],
    location: near(53.2, -7.6),
    ...numbered('Irish SMR', 'WA000-000----'),
  },
  'ie-buildings': {
    years: { from: 1820, to: 1840 },
    location: near(53.2, -7.6),
    ...numbered('NIAH', '11324010'),
  },
};

it('has a stand-in of the reported size for every register', () => {
  const sizes = NATIONAL_REGISTERS.map(({ id, size = LAYERS[id].size }) => [id, size]);
  expect(Object.fromEntries(sizes)).toEqual(
    Object.fromEntries(Object.entries(LAYERS).map(([id, { size }]) => [id, size])),
  );
});

describe('against stand-ins', SLOW_SUITE, () => {
  let standIns, dataDir, config, live, copied, outcomes;

  beforeAll(async () => {
    standIns = await startStandIns({ sizeOf: () => ROWS, limitOf: () => 24 });
    dataDir = mkdtempSync(join(tmpdir(), 'lychgate-registers-'));
    const harvested = { dataDir, providers: standIns.entries({ harvest: true }) };
    config = await resolveConfig(harvested);
    outcomes = await harvestAll(harvested);
    [live, copied] = await Promise.all([
      startGateway({ providers: standIns.entries() }),
      startGateway(harvested),
    ]);
  }, 600_000);

  afterAll(async () => {
    await Promise.all([live.stop(), copied.stop(), closeProviders(config.providers)]);
    await standIns.stop();
    rmSync(dataDir, { recursive: true });
  });

  const ask = async (gateway, id, query) => {
    const fields = `results { status message total exact records(first: 100) { nodes { ${RECORD} } } }`;
    const [{ records, ...result }] = (await gateway.search(query, fields, { providers: [id] })).results;
    return { ...result, records: records.nodes };
  };

  it.each(NATIONAL_REGISTERS.map(({ id }) => id))('%s is searched and harvested', async (id) => {
    const { provider } = config.providers.find(({ settings }) => settings.id === id);
    expect((await provider.describe(new AbortController().signal)).drift).toEqual([]);
    const count = id === 'hes-listed-buildings' ? ROWS - 3 : ROWS;
    expect(outcomes[id]).toMatchObject({ kind: 'harvested', copy: { levels: [{ count, caveats: [] }] } });

    const found = await ask(live, id, { text: 'castle' });
    expect(found).toMatchObject({ status: 'OK', message: null, total: 3, exact: true });
    const [first] = found.records;
    expect(first).toMatchObject({
      title: expect.any(String),
      location: { latitude: expect.any(Number) },
      rights: expect.stringMatching(/^[^{]+(Open Government Licence|CC BY 4\.0)[^{]+$/),
      ...FIRST_ROWS[id],
    });
    const around = { where: { near: { point: { wgs84: first.location }, metres: 100 } } };
    expect((await ask(live, id, around)).records.map(({ uid }) => uid)).toEqual([first.uid]);

    const { calls } = standIns.traffic[id];
    const fromCopy = await ask(copied, id, { text: 'castle' });
    expect(fromCopy).toEqual({ ...found, records: expect.arrayContaining(found.records) });
    expect(standIns.traffic[id].calls).toBe(calls);
  });

  it.each([
    ['canmore', { when: { period: 'Medieval' }, text: 'castle' }, 1],
    ['canmore', { where: { county: 'Highland' } }, 20],
    ['canmore', { text: 'an dun' }, 7],
    ['hes-listed-buildings', { text: 'doocot' }, 3],
    ['hes-listed-buildings', { where: { near: { point: { britishGrid: secondPart }, metres: 5 } } }, 1],
    ['cadw-scheduled-monuments', { text: 'castell' }, 3],
    ['cadw-scheduled-monuments', { where: { county: 'Sir Gaerfyrddin' } }, ROWS],
    ['cadw-scheduled-monuments', { uid: 'GM007' }, 1],
    ['cadw-listed-buildings', { what: { grade: 'I' } }, 2],
    ['ni-buildings', { what: { grade: 'B_PLUS' } }, 8],
    ['ni-buildings', { what: { grade: 'B1' } }, 8],
    ['ni-buildings', { what: { grade: 'B' } }, 7],
    ['ie-monuments', { what: { terms: ['passage tomb'] } }, 2],
    ['he-aerial-mapping', { what: { specificType: 'ditch' }, text: 'castle' }, 2],
  ])('%s finds %j', async (id, query, total) => {
    for (const gateway of [live, copied])
      expect(await ask(gateway, id, query)).toMatchObject({ total, exact: true });
  });

  it("does not place Northern Ireland's unlocated sites", async () => {
    const everywhere = { near: { point: { wgs84: { latitude: 54.6, longitude: -6.6 } }, metres: 100_000 } };
    for (const gateway of [live, copied]) {
      expect((await ask(gateway, 'ni-monuments', { uid: 'ARM000:003' })).records).toMatchObject([
        { location: null },
      ]);
      expect((await ask(gateway, 'ni-monuments', { where: everywhere })).total).toBe(ROWS - 6);
    }
  });

  it.each([
    ['Powys', 'Wales'],
    ['Sir Benfro', 'Wales'],
    ['Co. Cork', 'Ireland'],
  ])('asks for %s only in %s', async (county, country) => {
    const { results } = await live.search(
      { where: { county } },
      'results { provider { country } skipReason }',
    );
    const asked = results.filter(({ skipReason }) => skipReason !== 'OUTSIDE_COVERAGE');
    expect(new Set(asked.map(({ provider }) => provider.country))).toEqual(new Set([country]));
  });

  it('counts a Welsh county once, though Cadw names it in two languages', async () => {
    for (const gateway of [live, copied]) {
      const { facets } = await gateway.search(
        { text: 'castle' },
        'facets(fields: [COUNTY]) { values { label count } }',
        {
          providers: ['cadw-scheduled-monuments'],
        },
      );
      expect(facets).toEqual([{ values: [{ label: 'Carmarthenshire', count: 3 }] }]);
    }
  });
});
