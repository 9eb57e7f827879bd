// Searches of harvested copies, beside live providers over the same records.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { SignJWT } from 'jose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { boxOnlyField } from '../../../core/box-only.ts';
import { convert } from '../../../core/geo/crs.ts';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { copiesOf, dataFolder } from '../../support/harvesting.ts';
import { describeWith } from '../../support/needs.ts';
import { bruteForce, randomDatedRows, randomSearch, recordOf } from '../../support/random-searches.ts';
import { startRedis } from '../../support/redis.ts';
import { at, barrows, gatewayOver, scripted } from '../../support/scripted.ts';
import { imageOf, shaped } from '../../tiles/maps.ts';
import { EVERYWHERE, idsOf, listOf, pageOf } from '../merge/merged-list.ts';

const BARROW = { text: 'barrow' };
const UNLIMITED = { limits: { requestsPerMinute: 0, mapRequestsPerMinute: 0 } };
const secret = 'a secret of at least thirty-two characters';
/** Each pixel is 100 m, so the lattice of the random rows falls on every fifth. */
const WINDOW =
  'SERVICE=WMS&VERSION=1.3.0&CRS=EPSG:27700&BBOX=399000,149000,416000,166000&WIDTH=170&HEIGHT=170&STYLES=';

/** A gateway whose provider "p" has been harvested, with any `others` live beside it. */
async function withCopy(provider, others = {}, config = {}) {
  provider.settings = { harvest: true, ...provider.settings };
  const copy = await copiesOf(provider, config);
  await copy.harvest();
  provider.searches.length = 0;
  const open = () =>
    gatewayOver({ p: provider, ...others }, { ...UNLIMITED, ...config, dataDir: copy.dataDir });
  return { gateway: await open(), open, harvest: copy.harvest };
}

async function searchOf(gateway, query, fields, { live = false, filter = [], headers = {} } = {}) {
  const document = `query ($query: SearchInput!, $live: Boolean, $filter: [FacetFilter!]) {
    search(query: $query, live: $live, until: FETCHED) { ${fields} map(filter: $filter) { wmsUrl } } }`;
  return (await gateway.data(document, { query, live, filter }, headers)).search;
}

const pictureOf = async ({ wmsUrl }) =>
  imageOf(await fetch(`${wmsUrl}?${WINDOW}&REQUEST=GetMap&LAYERS=results&FORMAT=image/png&TRANSPARENT=true`));
const isInked = ({ data, width }, { easting, northing }) =>
  data[4 * (width * ((166_000 - northing) / 100) + (easting - 399_000) / 100) + 3] > 0;
const csvOf = async (url) => parse(await (await fetch(url)).text(), { columns: true, bom: true });

describe('a copy, a live provider over the same table, and brute force', () => {
  const FACETS = {
    TYPE: ({ types }) => types,
    PERIOD: ({ periods }) => periods,
    COUNTY: ({ places }) => places.map(({ name }) => name),
  };
  const filters = fc.constantFrom([], [], [{ field: 'TYPE', values: ['Castle', 'Abbey'] }]);
  const orders = fc.constantFrom('RELEVANCE', 'RELEVANCE', 'TITLE', 'EARLIEST', 'LATEST');

  it('agree on records, facets and map, and the first two on order', { timeout: 120_000 }, async () => {
    const records = randomDatedRows(400).map(recordOf);
    const { gateway } = await withCopy(scripted(records));

    const agree = async (query, filter, orderBy) => {
      const fields = `total exact notices results { status plan { criterion handling } bounds { minX maxY } }
        records(first: 1000, orderBy: ${orderBy}, filter: $filter) { totalCount nodes { uid distance } }
        best: records(first: 7, orderBy: ${orderBy}, filter: $filter) { nodes { uid distance } }
        facets(fields: [TYPE, PERIOD, COUNTY], filter: $filter) { field values { value count } }
        figures: map(filter: $filter) { points unlocated bounds { minX minY maxX maxY } }`;
      const { map: copyMap, ...copy } = await searchOf(gateway, query, fields, { filter });
      const { map: liveMap, ...live } = await searchOf(gateway, query, fields, { filter, live: true });
      expect(copy).toEqual(live);
      expect(copy.best.nodes).toEqual(copy.records.nodes.slice(0, 7));

      const uids = await bruteForce(query, records);
      const matches = records.filter(({ uid }) => uids.includes(uid));
      const passing = matches.filter(({ types }) =>
        filter.every(({ values }) => values.some((v) => types.includes(v))),
      );
      expect(copy.total).toBe(matches.length);
      expect(copy.records.nodes.map(({ uid }) => uid).sort()).toEqual(passing.map(({ uid }) => uid).sort());
      for (const { field, values } of copy.facets) {
        const counts = {};
        for (const value of (field === 'TYPE' ? matches : passing).flatMap(FACETS[field])) {
          counts[value] = (counts[value] ?? 0) + 1;
        }
        expect(Object.fromEntries(values.map(({ value, count }) => [value, count]))).toEqual(counts);
      }

      const located = passing.flatMap(({ location }) => location ?? []);
      expect(copy.figures).toMatchObject({
        points: located.length,
        unlocated: passing.length - located.length,
      });
      const picture = await pictureOf(copyMap);
      expect(picture.data.equals((await pictureOf(liveMap)).data)).toBe(true);
      expect(located.every((location) => isInked(picture, location))).toBe(true);
      expect(picture.data.some(Boolean)).toBe(located.length > 0);
    };
    await fc.assert(fc.asyncProperty(randomSearch, filters, orders, agree), { numRuns: 40 });
  });
});

describe('a copy', () => {
  it('gives its map the extent that the live provider’s has', async () => {
    const coarse = makeRecord({
      uid: 'vague',
      title: 'Barrow',
      location: { ...at(455_000, 305_000), precision: 10_000 },
    });
    const { gateway } = await withCopy(scripted([...barrows(30), coarse]));
    const boxesOf = async (live) => {
      const { map } = await searchOf(gateway, BARROW, 'total', { live });
      const capabilities = await fetch(`${map.wmsUrl}?SERVICE=WMS&REQUEST=GetCapabilities`);
      return (await capabilities.text()).match(/<EX_GeographicBoundingBox>.*?<\/EX_GeographicBoundingBox>/gs);
    };
    const boxes = await boxesOf(false);
    expect(new Set(boxes).size).toBeGreaterThan(1);
    expect(boxes).toEqual(await boxesOf(true));
  });

  it('answers past the fetch limit with the provider down, and gives its date', async () => {
    const provider = scripted(barrows(1200), { settings: { fetchLimit: 50 } });
    const { gateway } = await withCopy(provider);
    const down = () => Promise.reject(new ProviderError('It is down.'));
    Object.assign(provider, { describe: down, search: down, details: down });

    const found = await searchOf(
      gateway,
      BARROW,
      `id total exact notices exportUrl(format: CSV, orderBy: TITLE)
      results { truncated harvestedAt provider { harvestedAt } records(first: 2) { nodes { uid detail { source } } } }`,
    );
    const [{ harvestedAt, ...result }] = found.results;
    expect(found).toMatchObject({ total: 1200, exact: true, notices: [] });
    expect(Date.parse(harvestedAt)).toBeLessThanOrEqual(Date.now());
    expect(result).toEqual({
      truncated: false,
      provider: { harvestedAt },
      records: { nodes: ['b0', 'b1'].map((uid) => ({ uid, detail: { source: null } })) },
    });

    const titles = barrows(1200).map(({ title }) => title);
    const listed = await listOf(gateway, found.id, { first: 170, orderBy: 'TITLE', fields: 'title' });
    expect(listed.map(({ title }) => title)).toEqual(titles.toSorted());
    const exported = await csvOf(found.exportUrl);
    expect(exported.map(({ title }) => title)).toEqual(titles.toSorted());
    expect(new Set(exported.map((row) => row.harvested_at))).toEqual(new Set([harvestedAt]));
  });

  it('gives way to the provider for `live: true`, and until it is first made', async () => {
    const provider = scripted(barrows(3));
    const { gateway } = await withCopy(provider);
    const fields = 'total results { harvestedAt }';
    const asLive = { total: 3, results: [{ harvestedAt: null }] };
    await searchOf(gateway, BARROW, fields);
    expect(provider.searches).toEqual([]);
    expect(await searchOf(gateway, BARROW, fields, { live: true })).toMatchObject(asLive);
    const withoutCopy = await gatewayOver({ p: provider }, { dataDir: dataFolder() });
    expect(await searchOf(withoutCopy, BARROW, fields)).toMatchObject(asLive);
  });

  it('draws outlines as a live provider does, and tells what was clicked', async () => {
    const ring = [
      [402_000, 152_000],
      [408_000, 152_000],
      [402_000, 158_000],
      [402_000, 152_000],
    ];
    const records = [
      makeRecord({ uid: 'point', title: 'Barrow', location: at(412_000, 162_000) }),
      makeRecord({ ...shaped('park', 'Polygon', [ring]), title: 'Barrow park' }),
    ];
    const { gateway } = await withCopy(scripted(records));
    const { map } = await searchOf(gateway, BARROW, 'total');
    const live = await searchOf(gateway, BARROW, 'total', { live: true });
    expect((await pictureOf(map)).data.equals((await pictureOf(live.map)).data)).toBe(true);
    const titlesAt = async (pixel) => {
      const layers = 'LAYERS=results&QUERY_LAYERS=results&INFO_FORMAT=application/json';
      const info = await fetch(`${map.wmsUrl}?${WINDOW}&REQUEST=GetFeatureInfo&${layers}&${pixel}`);
      return (await info.json()).features.map(({ properties }) => properties.title);
    };
    expect([await titlesAt('I=130&J=40'), await titlesAt('I=40&J=130')]).toEqual([
      ['Barrow'],
      ['Barrow park'],
    ]);
  });
});

describe('a copy of a thin register', () => {
  const box = { minX: 400_500, minY: 199_000, maxX: 402_000, maxY: 201_000, crs: 'BRITISH_GRID' };
  const records = [
    ...barrows(3),
    makeRecord({ uid: 'vague', title: 'Cairn', location: { ...at(450_500, 200_500), precision: 1000 } }),
    makeRecord({
      uid: 'boxed',
      title: 'Camp',
      bounds: box,
      fields: [boxOnlyField('a polygon crosses itself')],
    }),
  ];
  const near = (easting, metres) => ({
    where: { near: { point: { britishGrid: { easting, northing: 200_000 } }, metres } },
  });

  const cases = [
    ['searches titles for a type', { what: { terms: ['Barrow'] } }, /It gives no types/],
    ['searches text for a period', { when: { period: 'Roman' } }, /It gives no periods/],
    ['is skipped for a grade', { what: { grade: 'I' } }, /Not searched.*do not hold that/],
    ['leaves out an alternative', { anyOf: [BARROW, { who: 'Wren' }] }, /were left out/],
    ['counts squares that reach into an area', near(450_000, 200), /1 more record may lie in the area/],
    ['doubts a box at an area’s edge', near(400_500, 200), /judged by its box.*placed by its box/],
    ['is skipped outside its coverage', { when: { from: 1990 } }, /^$/],
  ];

  it('says what it cannot answer exactly, just as a live provider does', async () => {
    const holds = ['text', 'title', 'location', 'fields'];
    const capabilities = { carries: holds, holds, precision: 1000 };
    const settings = { coverage: { years: { from: -4000, to: 1900 } } };
    const { gateway } = await withCopy(scripted(records, { capabilities, settings }));
    const fields = 'total exact notices results { status skipReason message plan { criterion handling } }';
    for (const [name, query, notices] of cases) {
      const copy = await gateway.search(query, fields);
      expect(await searchOf(gateway, query, fields, { live: true }), name).toMatchObject(copy);
      expect(copy.notices.join(' '), name).toMatch(notices);
    }
  });

  it('is searched and faceted by the county that it lies in, which is never given as its own', async () => {
    const corners = [
      [399_000, 199_000],
      [400_150, 199_000],
      [400_150, 201_000],
      [399_000, 201_000],
      [399_000, 199_000],
    ];
    const geometry = {
      type: 'Polygon',
      coordinates: [corners.map((each) => convert(each, 'BRITISH_GRID', 'WGS84'))],
    };
    const properties = { CTY21CD: 'E10000013', CTY21NM: 'Gloucestershire' };
    const boundaries = join(dataFolder(), 'counties.geojson');
    writeFileSync(
      boundaries,
      JSON.stringify({ type: 'FeatureCollection', features: [{ properties, geometry }] }),
    );
    const stated = makeRecord({
      uid: 's',
      title: 'Barrow',
      places: [{ kind: 'COUNTY', name: 'Gloucestershire' }],
    });
    const { gateway } = await withCopy(scripted([...barrows(3), stated]), {}, { vocabularies: [boundaries] });

    const fields = `total exact exportUrl(format: CSV) records { nodes { uid places { name } } }
      facets(fields: [COUNTY]) { values { value count byPosition } }`;
    const found = await searchOf(gateway, { where: { county: 'Gloucestershire' } }, fields);
    expect(found).toMatchObject({ total: 3, exact: true });
    expect(found.facets).toEqual([{ values: [{ value: 'Gloucestershire', count: 3, byPosition: 2 }] }]);
    expect(found.records.nodes.map(({ places }) => places.length)).toEqual([0, 0, 1]);
    expect((await csvOf(found.exportUrl)).map(({ county }) => county)).toEqual(['', '', 'Gloucestershire']);
  });
});

describe('one search over a copy and a live provider', () => {
  it('gives one list, links between them, one set of facets and one map', async () => {
    const site = (uid, title, easting, more = {}) =>
      makeRecord({ uid, title, types: ['Castle'], location: at(easting + 3, 160_007), ...more });
    const identifiers = [{ name: 'NHLE', value: '1010140' }];
    const copied = [
      site('1', 'Corfe Castle', 401_000),
      site('2', 'Old Keep', 403_000, { identifiers }),
      site('3', 'Alton Tower', 405_000),
    ];
    const live = [
      site('x', 'Corfe Castle', 401_000),
      site('y', 'Donjon', 409_000, { identifiers }),
      site('z', 'Zeals Motte', 411_000),
    ];
    const { gateway } = await withCopy(scripted(copied), { q: scripted(live) });

    const fields = `id exportUrl(format: CSV, collapse: true) figures: map { points }
      facets(fields: [PROVIDER, TYPE]) { values { value count } }`;
    const { id, facets, figures, map, exportUrl } = await searchOf(gateway, EVERYWHERE, fields);
    const { nodes } = await pageOf(gateway, id, { orderBy: 'TITLE', fields: 'id sameAs { record { id } }' });
    expect(nodes.map(({ id, sameAs }) => [id, ...sameAs.map(({ record }) => record.id)].join(' '))).toEqual([
      'p:3',
      'p:1 q:x',
      'q:x p:1',
      'q:y p:2',
      'p:2 q:y',
      'q:z',
    ]);
    const collapsed = await pageOf(gateway, id, { orderBy: 'TITLE', collapse: true });
    expect([collapsed.totalCount, ...idsOf(collapsed.nodes)]).toEqual([4, 'p:3', 'p:1', 'q:y', 'q:z']);
    expect(facets.flatMap(({ values }) => values.map(({ value, count }) => `${value} ${count}`))).toEqual([
      'p 3',
      'q 3',
      'Castle 6',
    ]);

    const picture = await pictureOf(map);
    const inked = [405_000, 407_000, 411_000].map((easting) =>
      isInked(picture, { easting, northing: 160_000 }),
    );
    expect([figures.points, ...inked]).toEqual([6, true, false, true]);
    expect((await csvOf(exportUrl)).map((row) => [row.id, row.same_as, row.harvested_at !== ''])).toEqual([
      ['p:1', 'q:x', true],
      ['p:2', 'q:y', true],
      ['p:3', '', true],
      ['q:z', '', false],
    ]);
  });
});

describe('access to a copy', () => {
  const signedIn = async () => ({
    authorization: `Bearer ${await new SignJWT({ sub: 'a' }).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret))}`,
  });

  it('shows each user only the records of their level, in every read', async () => {
    const provider = scripted(({ level }) => barrows(level > 0 ? 3 : 1));
    const { gateway } = await withCopy(provider, {}, { auth: { secret } });
    provider.details = () => Promise.reject(new ProviderError('It is down.'));
    const fields = 'id total exportUrl(format: CSV)';
    const registered = await searchOf(gateway, BARROW, fields, { headers: await signedIn() });
    const anonymous = await searchOf(gateway, BARROW, fields);
    expect([registered.total, (await csvOf(registered.exportUrl)).length]).toEqual([3, 3]);
    expect([anonymous.total, (await csvOf(anonymous.exportUrl)).length]).toEqual([1, 1]);
    expect(await gateway.data(`{ session(id: "${registered.id}") { total } }`)).toEqual({ session: null });
    expect((await gateway.graphql('{ record(provider: "p", uid: "b2") { title } }')).data).toEqual({
      record: null,
    });

    const recordLayer = ({ wmsUrl }) =>
      fetch(`${wmsUrl}?${WINDOW}&REQUEST=GetMap&LAYERS=record&FORMAT=image/png&PROVIDER=p&UID=b2`);
    expect((await recordLayer(registered.map)).headers.get('content-type')).toBe('image/png');
    expect((await recordLayer(anonymous.map)).headers.get('content-type')).not.toBe('image/png');
  });

  it('is refused to anonymous users where the provider is for registered ones', async () => {
    const provider = scripted(barrows(3), { settings: { registeredOnly: true } });
    const { gateway } = await withCopy(provider, {}, { auth: { secret } });
    const fields = 'total results { skipReason }';
    expect(await searchOf(gateway, BARROW, fields, { headers: await signedIn() })).toMatchObject({
      total: 3,
    });
    expect(await searchOf(gateway, BARROW, fields)).toMatchObject({
      total: 0,
      results: [{ skipReason: 'REGISTERED_ONLY' }],
    });
  });
});

describeWith(['redis-server'], 'two instances that share a data folder', () => {
  it('keep a session on its version across a refresh, with nothing but the session in Redis', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    let records = barrows(30);
    const {
      gateway: first,
      open,
      harvest,
    } = await withCopy(
      scripted(() => records),
      {},
      { redis: redis.url },
    );
    const { id, exportUrl } = await searchOf(first, BARROW, 'id exportUrl(format: CSV)');
    const opening = await pageOf(first, id, { first: 10 });
    const before = idsOf(await listOf(first, id));

    records = barrows(40).reverse();
    await harvest();
    const second = await open();
    await expect.poll(async () => (await first.search(BARROW)).total, { timeout: 30_000 }).toBe(40);
    for (const gateway of [first, second]) {
      expect((await gateway.search(BARROW)).total).toBe(40);
      const rest = await listOf(gateway, id, { after: opening.endCursor });
      expect(idsOf([...opening.nodes, ...rest])).toEqual(before);
      expect(await csvOf(exportUrl.replace(first.url, gateway.url))).toHaveLength(30);
    }
    const keys = await redis.command('KEYS', '*');
    expect(keys.filter((key) => !/:(session|lease:probe):/.test(key))).toEqual([]);
  });
});
