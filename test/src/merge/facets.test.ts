import { deflateRawSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { at, codeOf, gatewayOver, scripted } from '../../support/scripted.ts';
import { idsOf, listOf } from './merged-list.ts';

const monument = (uid, east, types, county, more) =>
  makeRecord({
    uid,
    title: `Monument ${uid}`,
    location: east && at(400_000 + east, 200_500),
    types,
    places: [{ kind: 'COUNTY', name: county }],
    ...more,
  });

async function open(more = {}) {
  const a = scripted(
    [
      monument('1', 105, ['Hill Fort', 'hill-fort', 'Camp'], 'Devon', {
        grade: 'II*',
        periods: ['Iron Age'],
      }),
      monument('2', 305, ['Church'], 'Devon', { grade: 'II' }),
      monument('3', undefined, ['Hill Fort'], 'Ynys Môn'),
    ],
    { settings: { title: 'County HER' } },
  );
  const b = scripted([monument('4', 505, ['HILL FORT'], 'Kent'), monument('5', 705, ['Church'], 'Ynys Mon')]);
  const gateway = await gatewayOver({ a, b, ...more });
  const { id } = await gateway.search({ text: 'monument' }, 'id');
  const document = (fields) => `query ($filter: [FacetFilter!]) { session(id: "${id}") { ${fields} } }`;
  const ask = async (fields, chosen) =>
    (await gateway.data(document(fields), { filter: filterOf(chosen) })).session;
  return { gateway, id, ask, document, calls: () => a.searches.length + b.searches.length };
}

const filterOf = (chosen = {}) => Object.entries(chosen).map(([field, values]) => ({ field, values }));
const FACETS =
  'facets(fields: [PROVIDER, TYPE, PERIOD, COUNTY, GRADE], filter: $filter) { field values { value label count } }';
const countsOf = ({ facets }) =>
  Object.fromEntries(
    facets.map(({ field, values }) => [
      field,
      values.map(({ value, count }) => `${value} ${count}`).join(', '),
    ]),
  );

describe('facets', () => {
  it('count a record once for each value, however that is spelt', async () => {
    const found = await (await open()).ask(FACETS);
    expect(countsOf(found)).toEqual({
      PROVIDER: 'a 3, b 2',
      TYPE: 'Hill Fort 3, Church 2, Camp 1',
      PERIOD: 'Iron Age 1',
      COUNTY: 'Devon 2, Ynys Môn 2, Kent 1',
      GRADE: 'II 1, II_STAR 1',
    });
    const labels = [0, 4].map((facet) => found.facets[facet].values.map(({ label }) => label));
    expect(labels).toEqual([
      ['County HER', 'b'],
      ['II', 'II*'],
    ]);
  });

  it('say how many values lie beyond the first', async () => {
    expect(
      await (
        await open()
      ).ask('facets(fields: [TYPE], first: 1, filter: $filter) { totalCount values { value } }'),
    ).toEqual({
      facets: [{ totalCount: 3, values: [{ value: 'Hill Fort' }] }],
    });
  });

  it('are narrowed by the other facets, and not by their own', async () => {
    expect(
      countsOf(await (await open()).ask(FACETS, { TYPE: ['hill fort'], COUNTY: ['DEVON', 'Kent'] })),
    ).toEqual({
      PROVIDER: 'a 1, b 1',
      TYPE: 'Hill Fort 2, Camp 1, Church 1',
      PERIOD: 'Iron Age 1',
      COUNTY: 'Devon 1, Kent 1, Ynys Môn 1',
      GRADE: 'II_STAR 1',
    });
  });
});

describe('a filter', () => {
  const WINDOW =
    'SERVICE=WMS&VERSION=1.3.0&CRS=EPSG:27700&BBOX=400000,200000,401000,201000&WIDTH=100&HEIGHT=100&LAYERS=results';
  const picture = (wmsUrl) => fetch(`${wmsUrl}?${WINDOW}&REQUEST=GetMap&FORMAT=image/png&TRANSPARENT=true`);
  async function inked(wmsUrl) {
    const alpha = await sharp(await (await picture(wmsUrl)).arrayBuffer())
      .ensureAlpha()
      .extractChannel(3)
      .raw()
      .toBuffer();
    return [10, 30, 50, 70].filter((x) => alpha[50 * 100 + x] > 0);
  }

  it.each([
    [{}, ['a:1', 'a:2', 'a:3', 'b:4', 'b:5'], [10, 30, 50, 70]],
    [{ TYPE: [] }, ['a:1', 'a:2', 'a:3', 'b:4', 'b:5'], [10, 30, 50, 70]],
    [{ TYPE: ['Hill fort'] }, ['a:1', 'a:3', 'b:4'], [10, 50]],
    [{ PROVIDER: ['b'] }, ['b:4', 'b:5'], [50, 70]],
    [{ PROVIDER: ['a'], TYPE: ['Church', 'Camp'] }, ['a:1', 'a:2'], [10, 30]],
    [{ GRADE: ['II*'] }, ['a:1'], [10]],
    [{ GRADE: ['II_STAR'] }, ['a:1'], [10]],
    [{ GRADE: ['II'] }, ['a:2'], [30]],
    [{ PARISH: ['Nowhere'] }, [], []],
  ])(
    'of %j narrows the list, the map and the export alike, with no new call',
    async (chosen, ids, pixels) => {
      const { gateway, id, ask, calls } = await open();
      const before = calls();
      const { map, exportUrl } = await ask(
        'map(filter: $filter) { wmsUrl points unlocated bounds { minX maxX } } exportUrl(format: GEOJSON, filter: $filter)',
        chosen,
      );
      const [minX, maxX] = [pixels[0], pixels.at(-1)].map((x) => 400_005 + 10 * x);
      expect(idsOf(await listOf(gateway, id, { orderBy: 'TITLE', filter: filterOf(chosen) }))).toEqual(ids);
      expect(map).toMatchObject({
        points: pixels.length,
        unlocated: ids.length - pixels.length,
        bounds: pixels.length > 0 ? { minX, maxX } : null,
      });
      expect(await inked(map.wmsUrl)).toEqual(pixels);
      expect((await (await fetch(exportUrl)).json()).features.map(({ properties }) => properties.id)).toEqual(
        ids,
      );
      expect(calls()).toBe(before);
    },
  );

  it('keeps its own tiles, and answers a click only for what it shows', async () => {
    const { ask } = await open();
    const seen = [];
    for (const chosen of [{}, { TYPE: ['Church'] }, { TYPE: ['Camp'] }]) {
      const { wmsUrl } = (await ask('map(filter: $filter) { wmsUrl }', chosen)).map;
      const info = await fetch(
        `${wmsUrl}?${WINDOW}&REQUEST=GetFeatureInfo&QUERY_LAYERS=results&INFO_FORMAT=application/json&I=30&J=50`,
      );
      seen.push([
        await inked(wmsUrl),
        (await info.json()).features.map(({ properties }) => properties.title),
      ]);
    }
    expect(seen).toEqual([
      [[10, 30, 50, 70], ['Monument 2']],
      [[30, 70], ['Monument 2']],
      [[10], []],
    ]);
  });

  it("leaves out a provider's own picture, which it cannot narrow", async () => {
    const blank = { create: { width: 100, height: 100, channels: 4, background: '#0000' } };
    const drawMap = vi.fn(() => sharp(blank).png().toBuffer());
    const { ask } = await open({ c: scripted([monument('6', undefined, ['Church'], 'Kent')], { drawMap }) });
    const drawn = [];
    for (const chosen of [{ TYPE: ['Church'] }, { PROVIDER: ['a'] }, { PROVIDER: ['c'] }]) {
      await (await picture((await ask('map(filter: $filter) { wmsUrl }', chosen)).map.wmsUrl)).arrayBuffer();
      drawn.push(drawMap.mock.calls.length);
    }
    expect(drawn).toEqual([0, 0, 1]);
  });

  it('is refused for a value that no record could have, or that fits no address', async () => {
    const { gateway, document } = await open();
    const many = Array.from({ length: 400 }, () => crypto.randomUUID());
    const codes = [];
    for (const chosen of [{ GRADE: ['IV'] }, { PROVIDER: ['z'] }, { TYPE: ['?'] }, { PARISH: many }]) {
      codes.push(
        codeOf(
          await gateway.graphql(document('map(filter: $filter) { wmsUrl }'), { filter: filterOf(chosen) }),
        ),
      );
    }
    expect(codes).toEqual(['BAD_ARGUMENT', 'UNKNOWN_PROVIDER', 'BAD_ARGUMENT', 'LIMIT_EXCEEDED']);
  });

  it('that is garbled or too large in an address shows nothing, rather than everything', async () => {
    const { gateway, id } = await open();
    const packed = (value) => deflateRawSync(JSON.stringify(value)).toString('base64url');
    for (const view of ['garbled', packed({ COLOUR: ['red'] }), packed({ TYPE: ['x'.repeat(1e6)] })]) {
      expect((await fetch(`${gateway.url}/export/${id}.${view}/lychgate.csv`)).status).toBe(404);
      expect(await (await picture(`${gateway.url}/wms/${id}.${view}`)).text()).toContain('ServiceException');
    }
  });
});
