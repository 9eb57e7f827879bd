// How the portal reads a site from a file, and writes it in an address. None of it needs a browser.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { convert } from '../../core/geo/crs.ts';
import { itmToIrishGrid } from '../../web/site/itm-to-irish-grid.ts';
import { readSiteFile } from '../../web/site/read-site-file.ts';
import { polygonCount } from '../../web/site/shape.ts';
import { decodeShape, encodeShape } from '../../web/site/site-code.ts';
import { describeWith } from '../support/needs.ts';

const MOST_VERTICES = 20;
const read = (name, contents) => readSiteFile([new File([contents], name)], MOST_VERTICES);
const json = JSON.stringify;
const point = (coordinates, name) =>
  json({ type: 'Point', coordinates, crs: name && { properties: { name } } });

describe('a site in an address', () => {
  const triangle = {
    points: [],
    lines: [],
    polygons: [[JSON.parse('[[400000,200000],[401000,200000],[400000,201000]]')]],
  };

  it('comes back as it was, in degrees or in metres', () => {
    const shapes = (min, max, scale) => {
      const ordinate = fc.integer({ min: min * scale, max: max * scale }).map((units) => units / scale);
      const path = fc.array(fc.tuple(ordinate, ordinate), { maxLength: 5 });
      const paths = fc.array(path, { maxLength: 3 });
      return fc.record({ points: path, lines: paths, polygons: fc.array(paths, { maxLength: 2 }) });
    };
    const anyShape = fc.oneof(shapes(-180, 180, 1e7), shapes(1000, 1_300_000, 100));
    fc.assert(fc.property(anyShape, (shape) => void expect(decodeShape(encodeShape(shape))).toEqual(shape)));
  });

  it('is still read from a link that was kept', () => {
    expect(decodeShape('1ttxkni.BAAABBDgotYg0mMw-BAv-Bw-B')).toEqual(triangle);
  });

  it('is refused wherever it is cut short or altered', () => {
    const code = encodeShape(triangle);
    for (let at = 0; at < code.length; at++) {
      expect(decodeShape(code.slice(0, at))).toBeUndefined();
      expect(decodeShape(`${code.slice(0, at)}_${code.slice(at + 1)}`)).toBeUndefined();
    }
  });
});

it('counts the parts of a site whose rings are listed together, and not its holes', () => {
  const square = (from, to) =>
    JSON.parse(`[[${from},${from}],[${from},${to}],[${to},${to}],[${to},${from}]]`);
  const [hole, shell, island, apart] = [square(1, 8), square(0, 9), square(2, 3), square(20, 30)];
  expect(polygonCount({ polygons: [[hole, shell]] })).toBe(1);
  expect(polygonCount({ polygons: [[hole, shell, island, apart], [island]] })).toBe(4);
});

it.each([
  [430_000, 520_000],
  [760_000, 940_000],
  [715_000, 600_000],
])('draws ITM %i, %i where the gateway puts it', (x, y) => {
  const wanted = convert([x, y], 'IRISH_TM', 'IRISH_GRID');
  expect(itmToIrishGrid([x, y])).toEqual(wanted.map((metres) => expect.closeTo(metres, 1)));
});

describe('a site in a file', () => {
  it.each([
    [point([-2, 53]), 'wgs84', false],
    [point(['-2', '53', 120]), 'wgs84', false],
    [point([-2, 53], 'urn:ogc:def:crs:OGC:1.3:CRS84'), 'wgs84', false],
    [point([400_000, 200_000]), 'british', true],
    [point([400_000, 200_000], 'urn:ogc:def:crs:EPSG::27700'), 'british', false],
    [point([300_000, 380_000], 'EPSG:29903'), 'irish', false],
    [point([715_000, 734_000], 'urn:ogc:def:crs:EPSG::2157'), 'itm', false],
  ])('%s is in the system "%s"', async (text, system, isGridAssumed) => {
    expect(await read('site.geojson', text)).toMatchObject({ system, isGridAssumed });
  });

  it.each([
    ['site.geojson', 'it is empty', ''],
    ['site.kml', 'it is not GeoJSON', '<kml/>'],
    ['site.geojson', 'its JSON is damaged or cut short', '{"type": "Poly'],
    ['site.geojson', 'it has "Topology" where a GeoJSON type should be', json({ type: 'Topology' })],
    ['site.geojson', 'it has [1,null] where a pair of co-ordinates should be', point([1, null])],
    ['site.geojson', 'it holds no points, lines or polygons', json({ type: 'Feature', geometry: null })],
    ['site.geojson', 'it is in “EPSG:3857”', point([1000, 1000], 'EPSG:3857')],
    [
      'site.geojson',
      'it has 21 vertices, and the limit is 20',
      json({ type: 'MultiPoint', coordinates: Array(21).fill([1, 2]) }),
    ],
    ['site.zip', 'it is damaged or cut short', 'not a zip'],
    ['site.zip', 'it holds no .shp file', zipSync({ 'notes.txt': new Uint8Array(1) })],
    [
      'site.zip',
      'it holds 2 shapefiles',
      zipSync({ 'a.shp': new Uint8Array(1), 'b.shp': new Uint8Array(1) }),
    ],
    ['site.shp', 'it is damaged or cut short', 'not a shapefile'],
  ])('%s is refused because %s', async (name, reason, contents) => {
    await expect(read(name, contents)).rejects.toThrow(`“${name}” cannot be used: ${reason}`);
  });
});

describeWith(['ogr2ogr'], 'a site in a shapefile that GDAL wrote', () => {
  const ring = JSON.parse('[[0,0],[0,900],[900,900],[900,0],[0,0]]');
  const hole = JSON.parse('[[100,100],[200,100],[200,200],[100,100]]');
  const none = { points: [], lines: [], polygons: [] };

  function shapefileOf(geometry, options) {
    const folder = mkdtempSync(join(tmpdir(), 'site-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    execFileSync('ogr2ogr', [...options, join(folder, 'site.shp'), json(geometry)]);
    return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  }

  it.each([
    ['Polygon', 'XY', 27700, 'british', [ring, hole], { polygons: [[ring, hole]] }],
    ['MultiLineString', 'XYZ', 29903, 'irish', [ring, hole], { lines: [ring, hole] }],
    ['Polygon', 'XY', 2157, 'itm', [ring], { polygons: [[ring]] }],
    ['MultiPoint', 'XYM', 27700, 'british', hole, { points: hole }],
    ['Point', 'XY', 4326, 'wgs84', [-2, 53], { points: [[-2, 53]] }],
  ])(
    'gives a %s in %s and EPSG:%i, zipped or loose',
    async (type, dimensions, code, system, coordinates, parts) => {
      const files = shapefileOf({ type, coordinates }, ['-dim', dimensions, '-a_srs', `EPSG:${code}`]);
      const loose = Object.entries(files).map(([name, bytes]) => new File([bytes], name));
      const site = { shape: { ...none, ...parts }, system, isGridAssumed: false };
      expect(await readSiteFile(loose, MOST_VERTICES)).toEqual({ name: 'site.shp', ...site });
      expect(await read('site.zip', zipSync(files))).toEqual({ name: 'site.zip', ...site });
      await expect(read('site.shp', files['site.shp'].subarray(0, -4))).rejects.toThrow('cut short');
    },
  );
});
