import fc from 'fast-check';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { locate } from '../../core/geo/location.ts';
import { layerColour } from '../../tiles/layer-colour.ts';
import { bytesOf, exceptionOf, imageOf, layerOf, P, site, startMaps, wmsClient } from './maps.ts';

let maps, session;
beforeAll(async () => {
  maps = await startMaps({ aliases: { selection: 'results', single: 'record' } });
  session = maps.add([layerOf('county', [P])]);
});
afterAll(() => maps.stop());

const OLD = { VERSION: '1.1.1', CRS: undefined, SRS: 'EPSG:27700' };

describe('where a point is drawn', () => {
  it('is its own pixel in both versions, under a dot 9 pixels wide', async () => {
    const image = await session.image({});
    expect(image.ink).toEqual({ left: 96, top: 96, right: 104, bottom: 104 });
    expect(image.hex(100, 100)).toBe(layerColour(0));
    expect((await session.image(OLD)).bytes).toEqual(image.bytes);
  });

  it('is its own pixel for any box and size, stretched to fit', async () => {
    const span = fc.integer({ min: 1, max: 500_000 });
    const side = fc.integer({ min: 1, max: 300 });
    const property = fc.asyncProperty(
      span,
      span,
      span,
      span,
      side,
      side,
      async (west, south, east, north, width, height) => {
        const [x, y] = [
          Math.floor((west * width) / (west + east)),
          Math.floor((north * height) / (north + south)),
        ];
        const BBOX = [401005 - west, 201555 - south, 401005 + east, 201555 + north].join();
        expect((await session.image({ BBOX, WIDTH: width, HEIGHT: height })).ink).toEqual({
          left: Math.max(0, x - 4),
          top: Math.max(0, y - 4),
          right: Math.min(width - 1, x + 4),
          bottom: Math.min(height - 1, y + 4),
        });
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });

  it('follows each version’s order of axes', async () => {
    const caister = maps.add([layerOf('county', [site('c', 651409, 313177)])]);
    const size = { WIDTH: 200, HEIGHT: 100 };
    const image = await caister.image({ ...size, CRS: 'EPSG:4326', BBOX: '52.6,1.6,52.7,1.8' });
    expect(image.centre).toEqual([116, 42]);
    for (const system of [{ CRS: 'CRS:84' }, { ...OLD, SRS: 'EPSG:4326' }]) {
      expect((await caister.image({ ...size, ...system, BBOX: '1.6,52.6,1.8,52.7' })).bytes).toEqual(
        image.bytes,
      );
    }
  });

  it('is right in the Irish Grid', async () => {
    const belfast = maps.add([
      layerOf('ni', [{ uid: 'b', location: locate([333805, 374005], 'IRISH_GRID') }]),
    ]);
    expect((await belfast.image({ CRS: 'EPSG:29902', BBOX: '333000,373000,335560,375560' })).centre).toEqual([
      80, 155,
    ]);
  });

  it('is nowhere on the national grid, but right in degrees, for a place far from Britain', async () => {
    const abroad = maps.add([layerOf('sea', [{ uid: 'f', location: locate([-58.5, -51.5], 'WGS84') }])]);
    expect((await abroad.image({ BBOX: '-3e7,-3e7,3e7,3e7' })).ink).toBeUndefined();
    expect(
      (await abroad.image({ CRS: 'CRS:84', BBOX: '-180,-90,180,90', WIDTH: 360, HEIGHT: 180 })).centre,
    ).toEqual([121, 141]);
  });

  it('reaches into the next tile', async () => {
    const edge = maps.add([layerOf('county', [site('e', 402550, 201555)])]);
    expect((await edge.image({ BBOX: '402560,200000,405120,202560' })).at(0, 100)[3]).toBe(255);
  });

  it('is nowhere in a box outside the data', async () => {
    expect((await session.image({ BBOX: '0,0,1000,1000' })).ink).toBeUndefined();
  });
});

describe('a request', () => {
  it.each([
    { SERVICE: undefined },
    { STYLES: undefined },
    { STYLES: 'default' },
    { STYLES: ',,' },
    { EXCEPTIONS: 'xml' },
    { TILED: 'true', _olSalt: '0.5' },
    { BBOX: '4e5,2.0E+5,4.0256e5,202560' },
    { BBOX: undefined, bBoX: '400000,200000,402560,202560' },
    { TRANSPARENT: 'true', REQUEST: 'getmap', SERVICE: 'wms', CRS: 'epsg:27700' },
    { FORMAT: 'image/png; mode=8bit' },
    { DPI: '90' },
    { LAYERS: 'results_county' },
    { LAYERS: 'selection' },
  ])('gives the same PNG with %o', async (parameters) => {
    expect(await bytesOf(await session.map(parameters))).toEqual(await bytesOf(await session.map({})));
  });

  it('may have a bare STYLES, an unescaped exponent and its session as a parameter', async () => {
    const query =
      'request=GetMap&layers=results&STYLES&crs=EPSG:27700&bbox=4e+5,2e+5,402560,202560&width=256&height=256&transparent=TRUE';
    expect(await bytesOf(await fetch(`${maps.url}/wms?SESSIONID=${session.id}&${query}`))).toEqual(
      await bytesOf(await session.map({})),
    );
    expect(
      await exceptionOf(await fetch(`${maps.url}/wms?SESSIONID=${session.id.toLowerCase()}&${query}`)),
    ).toBe('410 SessionExpired');
  });

  it('may come from any site', async () => {
    expect((await session.map({})).headers.get('access-control-allow-origin')).toBe('*');
    expect((await session.map({ CRS: 'none' })).headers.get('access-control-allow-origin')).toBe('*');
    const preflight = await fetch(session.wmsUrl, { method: 'OPTIONS' });
    expect([preflight.status, preflight.headers.get('access-control-allow-origin')]).toEqual([204, '*']);
  });
});

describe('the image', () => {
  it.each([
    { DPI: 192 },
    { MAP_RESOLUTION: 192 },
    { FORMAT_OPTIONS: 'antialias:full;dpi:192' },
    { DPI: 192, MAP_RESOLUTION: 192, FORMAT_OPTIONS: 'dpi:192' },
  ])('has its symbols doubled, once, by %o', async (density) => {
    const { ink } = await session.image({ WIDTH: 512, HEIGHT: 512, ...density });
    expect(ink).toEqual({ left: 192, top: 192, right: 210, bottom: 210 });
  });

  it('is opaque white, or BGCOLOR, unless it is to be transparent', async () => {
    expect((await session.image({ TRANSPARENT: undefined })).at(0, 0)).toEqual([255, 255, 255, 255]);
    for (const STYLES of ['points', 'clusters', 'heatmap']) {
      expect((await session.image({ STYLES, TRANSPARENT: 'FALSE', BGCOLOR: '0x102030' })).at(0, 0)).toEqual([
        16, 32, 48, 255,
      ]);
    }
  });

  it.each([
    ['png', 8, 5],
    ['png', 1024, 768],
    ['jpeg', 1024, 768],
    ['webp', 8, 5],
  ])('comes as %s at %i by %i', async (format, width, height) => {
    const response = await session.map({ FORMAT: `image/${format}`, WIDTH: width, HEIGHT: height });
    expect(response.headers.get('content-type')).toBe(`image/${format}`);
    expect(await sharp(await bytesOf(response)).metadata()).toMatchObject({ format, width, height });
  });

  it('is the same in WebP as in PNG, and on white in JPEG', async () => {
    const [png, webp, jpeg] = await Promise.all(
      ['png', 'webp', 'jpeg'].map((type) => session.image({ FORMAT: `image/${type}` })),
    );
    expect([webp.ink, webp.at(100, 100)]).toEqual([png.ink, png.at(100, 100)]);
    expect(jpeg.at(0, 0)).toEqual([255, 255, 255, 255]);
    for (const part of [0, 1, 2])
      expect(Math.abs(jpeg.at(100, 100)[part] - png.at(100, 100)[part])).toBeLessThan(25);
  });
});

describe('layers', () => {
  it('lie with the first lowest, each in its provider’s colour', async () => {
    const both = maps.add([layerOf('a', [P]), layerOf('b', [P], { colourIndex: 4 })]);
    const top = async (LAYERS) => (await both.image({ LAYERS })).hex(102, 100);
    expect(await top('results')).toBe(layerColour(4));
    expect(await top('results_b,results_a')).toBe(layerColour(0));
    expect(await top('results,basemap')).toBe('#f8f6f0');
  });

  it('include one record, named by provider and uid', async () => {
    const two = maps.add([
      layerOf('a', [P, site('Q', 400505, 200505)]),
      layerOf('b', [site('Q', 402005, 202005)]),
    ]);
    expect((await two.image({ LAYERS: 'record', provider: 'a', uid: 'Q' })).centre).toEqual([50, 205]);
    expect((await two.image({ LAYERS: 'record', provider: 'b', uid: 'Q' })).centre).toEqual([200, 55]);
    expect((await session.image({ LAYERS: 'single', UID: 'P' })).centre).toEqual([100, 100]);
    expect(await exceptionOf(await two.map({ LAYERS: 'record', uid: 'Q' }))).toBe(
      '400 MissingParameterValue',
    );
    expect(await exceptionOf(await two.map({ LAYERS: 'record', provider: 'c', uid: 'Q' }))).toBe(
      '400 InvalidParameterValue',
    );
    expect(await exceptionOf(await two.map({ LAYERS: 'record', provider: 'b', uid: 'P' }))).toBe(
      '400 RecordNotFound',
    );
  });

  it('include a base map that needs no session, with land and sea where they belong', async () => {
    const image = await imageOf(
      await wmsClient(`${maps.url}/wms`).map({ LAYERS: 'basemap', BBOX: '420000,70000,471200,121200' }),
    );
    const at = (easting, northing) => image.hex((easting - 420000) / 200, (121200 - northing) / 200);
    const [wight, solent, newForest] = [at(447000, 85000), at(441000, 94000), at(427000, 107000)];
    expect([wight, solent, newForest]).toEqual(['#f8f6f0', '#d5e5ee', '#f8f6f0']);
  });
});
