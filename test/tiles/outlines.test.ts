import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { convert } from '../../core/geo/crs.ts';
import { partsIn } from '../../core/geo/geometry.ts';
import { positionsOf } from '../../core/geo/parts.ts';
import { render } from '../../tiles/draw/render.ts';
import { PROJECTIONS } from '../../tiles/geometry/projection.ts';
import { buildIndex } from '../../tiles/index/build-index.ts';
import { projectOutline } from '../../tiles/index/project-outline.ts';
import { sizeOfDrawing, sizeOfIndexing } from '../../tiles/job-cost.ts';
import { layerColour } from '../../tiles/layer-colour.ts';
import { PackedPoints, packPoints } from '../../tiles/pack-points.ts';
import { raise, stopFlag } from '../../tiles/stop-flag.ts';
import { atPixel, layerOf, P, ringOf, shaped, startMaps } from './maps.ts';

/** A park with a hole at its middle, and a second part. The bottom left of its box is empty. */
const PARK = shaped('park', 'MultiPolygon', [
  [ringOf(20, 20, 160, 140), ringOf(90, 90, 130, 130)],
  [ringOf(180, 180, 200, 200)],
]);
const DYKE = shaped('dyke', 'LineString', [atPixel(10, 220.5), atPixel(100, 220.5), atPixel(130, 250)]);
const BARROWS = shaped('barrows', 'MultiPolygon', [[ringOf(29, 29, 32, 32)], [ringOf(199, 99, 202, 102)]]);

let maps, session;
beforeAll(async () => {
  maps = await startMaps();
  session = maps.add([layerOf('a', [PARK, DYKE])]);
});
afterAll(() => maps.stop());

const alphasOf = (image, ...pixels) => pixels.map(([x, y]) => image.at(x, y)[3]);
const [INSIDE, PART, HOLE, CORNER] = [
  [50, 50],
  [190, 190],
  [110, 110],
  [30, 190],
];

describe('a polygon', () => {
  it('is translucent in every part, and clear in its hole and in the corner of its box', async () => {
    const image = await session.image({});
    expect(alphasOf(image, INSIDE, PART, HOLE, CORNER)).toEqual([68, 68, 0, 0]);
    expect(image.hex(...INSIDE)).toBe(layerColour(0));
  });

  it('fills a view that lies inside it, and leaves clear one that lies in its hole', async () => {
    expect(
      alphasOf(await session.image({ BBOX: '400500,202000,400510,202010' }), [0, 0], [255, 255]),
    ).toEqual([68, 68]);
    expect((await session.image({ BBOX: '401100,201450,401110,201460' })).ink).toBeUndefined();
  });

  it('is the same dot as a point while it is smaller than one', async () => {
    const [small, point] = [shaped('s', 'Polygon', [ringOf(97, 97, 104, 104)]), P].map((record) =>
      maps.add([layerOf('a', [record])]),
    );
    expect((await small.image({})).data).toEqual((await point.image({})).data);
    expect(await small.uids({ I: 100, J: 100 })).toEqual(['s']);
  });

  it('has a dot on each of its parts while they are all small and far apart', async () => {
    const scattered = maps.add([layerOf('a', [BARROWS])]);
    expect((await scattered.image({})).patches()).toEqual([
      [30, 30],
      [200, 100],
    ]);
    expect([await scattered.uids({ I: 203, J: 100 }), await scattered.uids({ I: 115, J: 65 })]).toEqual([
      ['barrows'],
      [],
    ]);
  });

  it('lies under the dots of every provider', async () => {
    const image = await maps
      .add([layerOf('a', [P]), layerOf('b', [shaped('b', 'Polygon', [ringOf(0, 0, 200, 200)])])])
      .image({});
    expect([image.hex(100, 100), image.hex(50, 50)]).toEqual([layerColour(0), layerColour(1)]);
  });
});

it('draws a line with soft edges and no fill, and wider at a higher DPI', async () => {
  const across = async (DPI) => alphasOf(await session.image({ DPI }), [50, 218], [50, 219], [50, 220]);
  expect([await across(96), await across(192)]).toEqual([
    [0, 153, 255],
    [187, 255, 255],
  ]);
  expect(alphasOf(await session.image({}), [90, 232])).toEqual([0]);
});

it('draws each of several points', async () => {
  const lodges = shaped('l', 'MultiPoint', [atPixel(30.5, 40.5), atPixel(200.5, 90.5)]);
  expect((await maps.add([layerOf('a', [lodges])]).image({})).patches()).toEqual([
    [30, 40],
    [200, 90],
  ]);
});

it('draws outlines under clusters and as the chosen record, but not in a heat map', async () => {
  const inked = async (parameters) => alphasOf(await session.image(parameters), INSIDE, CORNER).map(Boolean);
  expect(await inked({ STYLES: 'clusters' })).toEqual([true, false]);
  expect(await inked({ LAYERS: 'record', uid: 'park' })).toEqual([true, false]);
  expect(await inked({ STYLES: 'heatmap' })).toEqual([false, false]);
});

describe('a click', () => {
  const click = ([I, J], more) => session.uids({ I, J, FEATURE_COUNT: 9, ...more });

  it.each([{}, { DPI: 192 }, { LAYERS: 'record', uid: 'park' }])(
    'finds a polygon only where it is, with %o',
    async (more) => {
      const found = await Promise.all(
        [INSIDE, PART, HOLE, [92, 110], CORNER].map((pixel) => click(pixel, more)),
      );
      expect(found).toEqual([['park'], ['park'], [], [], []]);
    },
  );

  it('finds a line from just beside it, and an outline under clusters', async () => {
    expect([await click([50, 222]), await click([50, 226])]).toEqual([['dyke'], []]);
    expect(await click(INSIDE, { STYLES: 'clusters' })).toEqual(['park']);
  });

  it('gives points, then lines, and then the smallest polygons', async () => {
    const records = [
      shaped('large', 'Polygon', [ringOf(0, 0, 250, 250)]),
      shaped('small', 'Polygon', [ringOf(90, 90, 120, 120)]),
      shaped('line', 'LineString', [atPixel(0, 0), atPixel(250, 250)]),
      P,
    ];
    expect(await maps.add([layerOf('a', records, {}, 3)]).uids({ I: 100, J: 100, FEATURE_COUNT: 9 })).toEqual(
      ['P', 'line', 'small', 'large'],
    );
  });
});

it.each([
  ['BRITISH_GRID', 'WEB_MERCATOR'],
  ['BRITISH_GRID', 'IRISH_GRID'],
  ['WGS84', 'BRITISH_GRID'],
  ['IRISH_GRID', 'WGS84'],
])('carries every vertex from %s to %s to within 5 cm', (crs, name) => {
  for (const metres of [100, 19_000, 45_000]) {
    const line = Array.from({ length: 30 }, (_, at) =>
      convert([200_000 + (metres * at) / 29, 600_000 + metres * ((at * 0.37) % 1)], 'BRITISH_GRID', crs),
    );
    const record = shaped('', 'LineString', line, crs);
    const [projected] = projectOutline(
      record.geometry,
      new PackedPoints(packPoints([record])),
      0,
      name,
    ).lines;
    const exact = positionsOf(partsIn(record.geometry, crs).lines[0]).flatMap((at) =>
      PROJECTIONS[name].from(at, crs),
    );
    const worst = Math.max(...exact.map((value, at) => Math.abs(value - projected[at])));
    expect(worst * PROJECTIONS[name].metresPerUnit).toBeLessThan(0.05);
  }
});

describe('the packed form', () => {
  it('gives each geometry back, and refuses a page that is cut short anywhere', () => {
    const packed = packPoints([PARK, {}, P, DYKE]);
    const outlines = [...new PackedPoints(packed).outlines()].map(([point, read]) => [point, read()]);
    expect(outlines).toEqual([
      [0, PARK.geometry],
      [2, DYKE.geometry],
    ]);
    for (let length = 12; length < packed.length; length++)
      expect(() => new PackedPoints(packed.subarray(0, length))).toThrow('cut short');
  });

  it('still draws a page of version 1', async () => {
    const stored = Buffer.from(
      'mgEAAAIAAAABAAAAAAAAAIbU0P5fvNIelOJjAmyMMwEAAAEAAADwXtH+oKHRHkhCZAL4UTIBAAABAAAAAAAAAADQcRhBAAAAAKB5CEEAAAAAQIkYQQAAAABAiQhB',
      'base64',
    );
    const image = await maps.add([layerOf('a', [], { pages: async () => [stored] })]).image({});
    expect([stored[1], image.ink, image.hex(100, 100)]).toEqual([
      1,
      { left: 50, top: 96, right: 200, bottom: 206 },
      layerColour(0),
    ]);
  });
});

describe('costly outlines', () => {
  const zigzag = shaped(
    'z',
    'LineString',
    Array.from({ length: 20_000 }, (_, at) => atPixel(at / 80, 256 * (at % 2))),
  );
  const jobOf = (records) => ({ pages: [packPoints(records)], projection: 'BRITISH_GRID' });
  const drawingOf = (records, side = 2560) => ({
    format: 'image/png',
    view: {
      projection: 'BRITISH_GRID',
      box: { minX: 400_000, minY: 200_000, maxX: 400_000 + side, maxY: 200_000 + side },
      width: 256,
      height: 256,
      scale: 1,
    },
    parts: [{ kind: 'points', layers: [{ id: 'a', colour: '#000000', index: buildIndex(jobOf(records)) }] }],
  });

  it('are kept off the event loop, unless they are only dots', () => {
    expect([[PARK], [zigzag]].map((records) => sizeOfIndexing(jobOf(records)))).toEqual(['quick', 'small']);
    const drawings = [
      drawingOf([PARK]),
      drawingOf([zigzag]),
      drawingOf(Array(5).fill(zigzag)),
      drawingOf([zigzag], 256_000),
    ];
    expect(drawings.map(sizeOfDrawing)).toEqual(['quick', 'small', 'large', 'quick']);
  });

  it('are neither indexed nor drawn once they are abandoned', async () => {
    const stop = stopFlag();
    raise(stop);
    expect(() => buildIndex({ ...jobOf([PARK]), stop })).toThrow('abandoned');
    for (const format of ['image/png', 'application/vnd.mapbox-vector-tile'])
      await expect(render({ ...drawingOf([PARK]), format, stop })).rejects.toThrow('abandoned');
  });
});
