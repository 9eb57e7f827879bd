import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { makeRecord } from '../../../core/record.ts';
import { describeWith, python } from '../../support/needs.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';
import { exportUrlOf, FORMATS } from './export-url.ts';
import { around, MIXED } from './study-area.ts';

const run = promisify(execFile);

describeWith(['ogrinfo', 'python:osgeo_utils'], 'exports, as GDAL reads them', () => {
  let folder;
  beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'lychgate-gdal-'))));
  afterAll(() => rmSync(folder, { recursive: true }));

  const types = ['Barrow'];
  const records = [
    ...barrows(1, () => ({ title: '=1+1', types, spans: [{ from: -2600, to: -700 }], listed: '1952-03-01' })),
    makeRecord({ uid: 'unplaced', title: `Môn's "barrow",\n'); DROP TABLE records; --`, types }),
    makeRecord({ uid: 'abroad', types, location: locate([30, 10], 'WGS84') }),
    makeRecord({
      uid: 'area',
      types,
      bounds: { minX: 410_000, minY: 210_000, maxX: 412_000, maxY: 214_000, crs: 'BRITISH_GRID' },
    }),
  ];

  async function saved(format, providers) {
    return save(await exportUrlOf(await gatewayOver(providers), format));
  }

  async function savedWithOutlines(format) {
    const { search } = await gatewayOver({ her: scripted(MIXED) });
    return save(
      (await search(around(), `exportUrl(format: ${format}, outlines: true, numbered: true)`)).exportUrl,
    );
  }

  async function save(url) {
    const path = join(folder, basename(new URL(url).pathname));
    writeFileSync(path, Buffer.from(await (await fetch(url)).arrayBuffer()));
    return path;
  }

  async function ogrinfo(path) {
    const { stdout, stderr } = await run('ogrinfo', [
      '-al',
      ...(path.endsWith('.csv') ? ['-oo', 'AUTODETECT_TYPE=YES'] : []),
      path,
    ]);
    expect(stderr).toBe('');
    return stdout;
  }

  it.each([
    ['CSV', 27700, "'=1+1", 'POINT (400000 200000)'],
    ['GEOJSON', 4326, '=1+1', 'POINT (-2.0013'],
    ['GEOPACKAGE', 27700, '=1+1', 'POINT (400000 200000)'],
  ])('%s has its count, EPSG:%i, text as text and numbers as numbers', async (format, code, title, point) => {
    const truncated = scripted(barrows(3), { settings: { fetchLimit: 2 } });
    const info = await ogrinfo(await saved(format, { a: scripted(records), truncated }));
    expect(info).toContain('Feature Count: 6\n');
    expect(info).toContain(`\n    ID["EPSG",${code}]]\n`);
    expect(info).toContain(`title (String) = ${title}\n`);
    expect(info).toContain(`title (String) = ${records[1].title}\n`);
    expect(info).toMatch(/year_from \(Integer(64)?\) = -2600\n/);
    expect(info).toContain('longitude (Real) = -2.0013');
    expect(info).toContain('listed (Date) = 1952/03/01\n');
    expect(info).toContain(point);
    expect(info).toMatch(/easting \((Real|Integer)\) = 411000\n/);
    expect(info.match(/notice \(String\) = INCOMPLETE\. truncated: Only the first 2/g)).toHaveLength(6);
    if (format !== 'CSV') expect(info).toContain('DESCRIPTION=INCOMPLETE.');
  });

  it.each(['CSV', 'GEOJSON'])('%s has points, lines and polygons together', async (format) => {
    const info = await ogrinfo(await savedWithOutlines(format));
    expect(info.match(/(?<=^ {2})[A-Z]+(?= \()/gm).join()).toBe(
      'POINT,LINESTRING,POLYGON,MULTIPOINT,GEOMETRYCOLLECTION,POLYGON',
    );
    expect(info).toMatch(
      /number \(Integer\) = 2\n.*distance_m \(Integer\) = 200\n.*direction \(String\) = N\n/,
    );
  });

  it('GeoPackage has a valid layer for each kind of geometry', async () => {
    const path = await savedWithOutlines('GEOPACKAGE');
    const info = await ogrinfo(path);
    const layers = [...info.matchAll(/Layer name: (\w+)\nGeometry: (.+)\nFeature Count: (\d)/g)];
    expect(layers.map((match) => match.slice(1)).sort()).toEqual([
      ['lines', 'Multi Line String', '1'],
      ['multipoints', 'Multi Point', '1'],
      ['points', 'Point', '2'],
      ['polygons', 'Multi Polygon', '3'],
    ]);
    expect(info).toContain('400500 199800),(400600 200000,400600 200100,400700 200100,400600 200000)))');
    expect(info).toContain('Extent: (399200.000000, 199400.000000) - (400900.000000, 200300.000000)');
    await run(python, ['-m', 'osgeo_utils.samples.validate_gpkg', '--extra', '--warning-as-error', path]);
  });

  it.each(FORMATS)('%s opens with no records', async (format) => {
    expect(await ogrinfo(await saved(format, { a: scripted([]) }))).toContain('Feature Count: 0\n');
  });

  it('GeoPackage passes the checks of the standard, and leaves no temporary file', async () => {
    const temporary = join(folder, 'temporary');
    mkdirSync(temporary);
    vi.stubEnv('TMPDIR', temporary);
    onTestFinished(() => vi.unstubAllEnvs());
    const path = await saved('GEOPACKAGE', { a: scripted(records) });
    expect(readdirSync(temporary)).toEqual([]);
    expect(
      await run(python, ['-m', 'osgeo_utils.samples.validate_gpkg', '--extra', '--warning-as-error', path]),
    ).toEqual({ stdout: '', stderr: '' });
    expect(await ogrinfo(path)).toContain(
      'Extent: (400000.000000, 200000.000000) - (411000.000000, 212000.000000)',
    );
  });
});
