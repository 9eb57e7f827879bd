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
    const url = await exportUrlOf(await gatewayOver(providers), format);
    const path = join(folder, basename(url));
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
