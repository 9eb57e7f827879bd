import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { readArea } from '../../../../src/cli/search/read-area.ts';

const folder = mkdtempSync(join(tmpdir(), 'lychgate-area-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(contents, flags = {}) {
  const path = join(folder, 'site');
  writeFileSync(path, typeof contents === 'string' ? contents : JSON.stringify(contents));
  return readArea(path, flags);
}

const LINE = {
  type: 'LineString',
  coordinates: [
    [400_000, 200_000],
    [400_200, 200_100],
  ],
};
const WKT = 'LINESTRING (400000 200000,400200 200100)';
const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::27700' } };
const feature = (geometry) => ({ type: 'Feature', properties: {}, geometry });
const collection = (...geometries) => ({ type: 'FeatureCollection', crs, features: geometries.map(feature) });

describe('the file given to --area', () => {
  it.each([
    ['a collection', collection(LINE)],
    ['a feature', { ...feature(LINE), crs }],
    ['a lone geometry', { ...LINE, crs }],
    ['WKT', `${WKT}\r\n`],
    ['a table with WKT', `name,wkt\nRoute,"${WKT}"\n`],
  ])('may be %s', async (_, contents) => {
    expect(await read(contents)).toMatchObject({ crs: 'BRITISH_GRID', geometry: { geometries: [LINE] } });
  });

  it('may be a table of positions', async () => {
    const { geometry } = await read('name,easting,northing\nT1,400000,200000\nT2,400500,200100\n');
    expect(geometry.geometries).toEqual([
      {
        type: 'MultiPoint',
        coordinates: [
          [400_000, 200_000],
          [400_500, 200_100],
        ],
      },
    ]);
  });

  it('is sent as one geometry, however many pieces it is drawn in', async () => {
    const { geometry } = await read(collection(LINE, LINE, LINE));
    expect(geometry.geometries).toEqual([
      { type: 'MultiLineString', coordinates: Array(3).fill(LINE.coordinates) },
    ]);
  });

  it('takes its system from --area-crs', async () => {
    expect(await read(LINE, { areaCrs: 'EPSG:29903' })).toMatchObject({ crs: 'IRISH_GRID', warnings: [] });
  });

  it('says what it assumed or passed over', async () => {
    expect((await read(WKT)).warnings).toEqual([expect.stringContaining('read as British National Grid')]);
    expect((await read(collection(LINE, null))).warnings).toEqual([
      expect.stringContaining('1 feature with no geometry'),
    ]);
  });

  it('warns of a boundary that is only a line', async () => {
    const coordinates = [...LINE.coordinates, [400_000, 200_100], LINE.coordinates[0]];
    expect((await read({ ...LINE, coordinates, crs })).warnings).toEqual([
      expect.stringContaining('the ground inside it is not part of the site'),
    ]);
  });

  it.each([
    [LINE, 'look like metres, not degrees. Add --area-crs EPSG:27700'],
    [collection({ type: 'Point', coordinates: [-2, 52] }), 'look like degrees, not metres'],
    [collection(), 'holds no points, lines or polygons'],
    [collection(LINE, { type: 'Point', coordinates: ['x', 1] }), 'has a fault in feature 2'],
    ['name,easting,northing\nT1,400000,200000\nT2,,\n', 'has no position in or near Britain in row 3'],
  ])('is refused with the reason: %#', async (contents, message) => {
    await expect(read(contents)).rejects.toThrow(message);
  });
});
