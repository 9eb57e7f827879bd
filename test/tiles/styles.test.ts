import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { layerColour } from '../../tiles/layer-colour.ts';
import { clusteredPositions, layerOf, P, site, startMaps, wrongPixels } from './maps.ts';

const SQUARE = { x: 400_000, y: 60_000, side: 51_200 };
const positions = clusteredPositions(12_000, SQUARE);

let maps, busy;
beforeAll(async () => {
  maps = await startMaps();
  const records = positions.map(([x, y], at) =>
    site(`${at}`, x, y, { precision: at % 200 === 0 ? 5000 : 10 }),
  );
  const survey = { uid: 's', bounds: { minX: -1.9, minY: 50.5, maxX: -1.4, maxY: 50.8, crs: 'WGS84' } };
  busy = maps.add([layerOf('a', records.slice(0, 9000)), layerOf('b', [...records.slice(9000), survey])]);
});
afterAll(() => maps.stop());

describe.each([
  ['EPSG:27700', [400_000, 60_000, 451_200, 111_200], 96],
  ['EPSG:3857', [-234814.5508920615, 6496535.908013701, -156543.03392804097, 6574807.424977721], 192],
  ['CRS:84', [-2.1, 50.4, -1.2, 50.95], 96],
])('four tiles in %s, joined', (CRS, [west, south, east, north], DPI) => {
  it.each([
    ['results', 'points'],
    ['results', 'clusters'],
    ['results', 'heatmap'],
    ['basemap', 'default'],
  ])('equal one image of %s as %s', async (LAYERS, STYLES) => {
    const common = { CRS, DPI, LAYERS, STYLES };
    const whole = await busy.image({
      ...common,
      BBOX: [west, south, east, north].join(),
      WIDTH: 512,
      HEIGHT: 512,
    });
    expect(whole.ink).toBeDefined();
    const [xs, ys] = [
      [west, (west + east) / 2, east],
      [north, (south + north) / 2, south],
    ];
    for (const [column, row] of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]) {
      const tile = await busy.image({
        ...common,
        BBOX: [xs[column], ys[row + 1], xs[column + 1], ys[row]].join(),
      });
      const part = await sharp(whole.bytes)
        .ensureAlpha()
        .extract({ left: 256 * column, top: 256 * row, width: 256, height: 256 })
        .raw()
        .toBuffer();
      expect(part.filter((value, at) => value !== tile.data[at]).length).toBe(0);
    }
  });
});

describe('points', () => {
  it('cover just what a dot stamped for every one of them would, however they crowd', async () => {
    const crowd = clusteredPositions(40_000, { ...SQUARE, side: 30_000 });
    const records = crowd.map(([easting, northing]) => ({
      location: { easting, northing, longitude: -2, latitude: 51 },
    }));
    const image = await maps.add([layerOf('a', records)]).image({ BBOX: '380000,40000,482400,142400' });
    const pixels = crowd.map(([x, y]) => [(x - 380000) / 400, (142400 - y) / 400].map(Math.floor));
    expect(wrongPixels(image, pixels)).toBe(0);
  });

  it('have soft edges', async () => {
    const [, , , alpha] = (await maps.add([layerOf('a', [P])]).image({})).at(104, 102);
    expect(alpha).toBeGreaterThan(60);
    expect(alpha).toBeLessThan(200);
  });

  it('show an imprecise findspot as the square that it stands for, once that is larger than a dot', async () => {
    const find = maps.add([layerOf('a', [site('f', 401500, 201500, { precision: 1000 })])]);
    const near = await find.image({});
    expect(near.ink).toEqual({ left: 100, top: 56, right: 200, bottom: 156 });
    expect(near.at(120, 80)[3]).toBeLessThan(80);
    expect(near.at(120, 80)[3]).toBeGreaterThan(20);
    expect((await find.image({ BBOX: '401010,201010,401100,201100' })).at(128, 128)).toEqual(
      near.at(120, 80),
    );
    expect((await find.image({ BBOX: '380000,180000,431200,231200' })).ink).toEqual({
      left: 103,
      top: 144,
      right: 111,
      bottom: 152,
    });
  });

  it('turn that square to grid north in other projections', async () => {
    const find = maps.add([layerOf('a', [site('f', 645000, 305000, { precision: 10_000 })])]);
    const outline = [
      [640000, 300000],
      [650000, 300000],
      [650000, 310000],
      [640000, 310000],
    ];
    const image = await find.image({ CRS: 'CRS:84', BBOX: '1.5,52.5,1.756,52.756' });
    for (const { location } of outline.map(([x, y]) => site('corner', x, y))) {
      const [x, y] = [(location.longitude - 1.5) * 1000, (52.756 - location.latitude) * 1000].map(Math.floor);
      expect(image.at(x, y)[3]).toBeGreaterThan(70);
    }
  });

  it('show a dataset’s extent as a box, even one of the whole world or across the date line', async () => {
    const extent = (minX, minY, maxX, maxY, crs) =>
      maps.add([layerOf('a', [{ uid: 'd', bounds: { minX, minY, maxX, maxY, crs } }])]);
    expect((await extent(400500, 200500, 402000, 201000, 'BRITISH_GRID').image({})).ink).toEqual({
      left: 50,
      top: 156,
      right: 200,
      bottom: 206,
    });
    expect((await extent(-180, -90, 180, 90, 'WGS84').image({})).ink).toEqual({
      left: 0,
      top: 0,
      right: 255,
      bottom: 255,
    });
    const pacific = await extent(170, 20, -170, 60, 'WGS84').image({
      CRS: 'CRS:84',
      BBOX: '-180,-90,180,90',
      WIDTH: 360,
      HEIGHT: 180,
    });
    expect([5, 90, 180, 355].map((x) => pacific.at(x, 50)[3] > 0)).toEqual([true, false, false, true]);
  });
});

describe('clusters', () => {
  it('hold every point once, and keep apart', async () => {
    const view = { BBOX: '390000,50000,466800,126800', STYLES: 'clusters' };
    const image = await busy.image(view);
    const symbols = image.patches().map((centre) => centre.map(Math.round));
    expect(symbols.length).toBeGreaterThan(5);
    let total = 0;
    for (const [I, J] of symbols) total += (await (await busy.info({ ...view, I, J })).json()).numberMatched;
    expect(total).toBe(12_001);
  });

  it('show their count, in a ring shared among the providers', async () => {
    const cluster = (first, second) =>
      maps
        .add([layerOf('a', Array(first).fill(P)), layerOf('b', Array(second).fill(P))])
        .image({ STYLES: 'clusters' });
    const [even, more] = [await cluster(10, 10), await cluster(10, 11)];
    expect([even.centre, even.hex(111, 100), even.hex(89, 100)]).toEqual([
      [100, 100],
      layerColour(0),
      layerColour(1),
    ]);
    const label = (image) => Array.from({ length: 13 }, (_, x) => image.hex(94 + x, 100));
    expect(label(even)).not.toEqual(label(more));
  });

  it('leave a lone point as a dot', async () => {
    const lone = maps.add([layerOf('a', [P])]);
    expect((await lone.image({ STYLES: 'clusters' })).data).toEqual((await lone.image({})).data);
  });
});

describe('a heat map', () => {
  it('darkens with density, and still shows a lone point beside a crowd', async () => {
    const records = [
      P,
      ...Array(50).fill(site('some', 400505, 200505)),
      ...Array(5000).fill(site('many', 402005, 202005)),
    ];
    const image = await maps.add([layerOf('a', records)]).image({ STYLES: 'heatmap', TRANSPARENT: 'FALSE' });
    const light = ([x, y]) =>
      image
        .at(x, y)
        .slice(0, 3)
        .reduce((sum, part) => sum + part);
    const lights = [
      [10, 10],
      [100, 100],
      [50, 205],
      [200, 55],
    ].map(light);
    expect(lights).toEqual(lights.toSorted((a, b) => b - a));
    expect(lights[0] - lights[1]).toBeGreaterThan(80);
    expect(lights[3]).toBeLessThan(250);
  });

  it('is centred on its points', async () => {
    expect((await maps.add([layerOf('a', [P])]).image({ STYLES: 'heatmap' })).centre).toEqual([100, 100]);
    expect((await busy.image({ BBOX: '0,0,1000,1000', STYLES: 'heatmap' })).ink).toBeUndefined();
  });
});
