import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Database from 'libsql';
import { beforeAll, expect, it } from 'vitest';
import { convert } from '../../../../core/geo/crs.ts';
import { toGeoJson } from '../../../../core/geo/geojson.ts';
import { describeWith } from '../../../support/needs.ts';
import { csv, folder, open, publish, recordsOf, refusal, save, useTables, zip } from '../../tables.ts';

useTables();

const ogr2ogr = (...flags) => promisify(execFile)('ogr2ogr', flags);

/** In the north of Ireland, where every one of the systems is in use. */
const SITES = [
  ['ID', 'Name', 'Type', 'Period', 'County', 'Material', 'WKT'],
  ['007', 'Ráth Mór & "annexe"', 'RATH', 'Iron Age', 'Armagh', 'Earth', 'POINT (-6.65 54.35)'],
  ['A2', 'Long dyke', 'DYKE', 'Roman', 'Down', '', 'LINESTRING (-6.2 54.3,-6.19 54.31,-6.18 54.31)'],
  [
    'A3',
    'Deer park',
    'PARK',
    'Medieval',
    'Tyrone',
    'Stone',
    'POLYGON ((-7.3 54.6,-7.2 54.6,-7.2 54.7,-7.3 54.7,-7.3 54.6),(-7.26 54.64,-7.24 54.64,-7.24 54.66,-7.26 54.64))',
  ],
];
const SYSTEMS = [4326, 4277, 27700, 29903, 2157, 3857];
const AS_WKT = ['-lco', 'GEOMETRY=AS_WKT'];
const MAPINFO = ['-f', 'MapInfo File', '-lco', 'ENCODING=CP1252'];
const FORMATS = [
  ...Object.entries({
    gpkg: [],
    geojson: [],
    csv: AS_WKT,
    tab: MAPINFO,
    mif: MAPINFO,
    sqlite: ['-lco', 'LAUNDER=NO'],
    fgb: ['-lco', 'SPATIAL_INDEX=NO'],
    gml: [],
  }).flatMap(([extension, flags]) => SYSTEMS.map((code) => [extension, code, flags])),
  ['gpkg', 32629, []],
  ['kml', 4326, ['-f', 'KML']],
  ['lib.kml', 4326, ['-f', 'LIBKML']],
  ['kmz', 4326, ['-f', 'LIBKML']],
];

/** To about 10 m, as GDAL's datum shifts are not ours. Formats differ in where a ring starts and which way it runs. */
function comparable({ location, bounds, geometry, fields = [], ...rest }) {
  const numbers = geometry
    ? [toGeoJson(geometry, 'WGS84').coordinates].flat(4)
    : [location.longitude, location.latitude];
  return {
    ...rest,
    fields: fields.filter(({ name }) => name !== 'gml_id'),
    shape: [geometry && toGeoJson(geometry, 'WGS84').type, Boolean(bounds), numbers.length],
    numbers: [...new Set(numbers.map((degrees) => (Math.round(degrees * 5000) / 5000).toFixed(4)))].sort(),
  };
}

describeWith(['ogr2ogr'], 'one table, saved by ogr2ogr', () => {
  let source, expected;
  const saved = async (name, ...flags) => {
    const path = join(folder, name);
    await ogr2ogr(path, source, '-oo', 'KEEP_GEOM_COLUMNS=NO', '-s_srs', 'EPSG:4326', '-t_srs', ...flags);
    return path;
  };
  const recordsAt = async (path, mapping) => recordsOf(await open(path, mapping)).map(comparable);
  beforeAll(async () => {
    source = save('sites.csv', csv(SITES));
    expected = await recordsAt(source);
  });

  it.each(FORMATS)('gives the same records as %s in EPSG:%i', async (extension, code, flags) => {
    const path = await saved(`in-${code}.${extension}`, `EPSG:${code}`, ...flags);
    // Nothing in a CSV can tell degrees of one datum from those of the other.
    const mapping = extension === 'csv' && code === 4277 ? { crs: code } : undefined;
    expect(await recordsAt(path, mapping)).toEqual(expected);
  });

  it.each(['shp', 'gdb'].flatMap((extension) => SYSTEMS.map((code) => [extension, code])))(
    'gives the same outline as %s, which has one kind of shape to a layer, in EPSG:%i',
    async (extension, code) => {
      const flags = extension === 'shp' ? ['-lco', 'ENCODING=UTF-8'] : ['-f', 'OpenFileGDB'];
      const path = await saved(
        `park-${code}.${extension}`,
        `EPSG:${code}`,
        ...flags,
        '-nlt',
        'POLYGON',
        '-where',
        "ID='A3'",
      );
      expect(await recordsAt(path, { hide: extension === 'gdb' ? ['OBJECTID'] : [] })).toEqual(
        expected.slice(2),
      );
    },
  );

  it.each(['ods', 'xlsx'])('gives the same records as %s', async (extension) => {
    await ogr2ogr(join(folder, `book.${extension}`), source, '-nlt', 'NONE');
    expect(await recordsAt(join(folder, `book.${extension}`))).toEqual(expected);
  });

  it.each([
    ['gpkg', []],
    ['tab', MAPINFO],
  ])('gives the same records as %s in a zip', async (extension, flags) => {
    await saved(`zipped-${extension}.${extension}`, 'EPSG:27700', ...flags);
    const parts = readdirSync(folder).filter((name) => name.startsWith(`zipped-${extension}.`));
    const members = parts.map((name) => [`data/${name}`, readFileSync(join(folder, name))]);
    const bytes = zip({ ...Object.fromEntries(members), 'metadata.csv': 'a,b' });
    expect(recordsOf(await publish(bytes)).map(comparable)).toEqual(expected);
  });

  it('follows the arcs of a curved outline', async () => {
    const wkt =
      'MULTISURFACE Z(CURVEPOLYGON Z(COMPOUNDCURVE Z(CIRCULARSTRING Z(400000 200000 1,400100 200100 1,400200 200000 1),(400200 200000 1,400000 200000 1))))';
    const path = join(folder, 'curved.gpkg');
    await ogr2ogr(
      path,
      save(
        'curved.csv',
        csv([
          ['Name', 'WKT'],
          ['Apse', wkt],
        ]),
      ),
      '-a_srs',
      'EPSG:27700',
      '-oo',
      'KEEP_GEOM_COLUMNS=NO',
    );
    const [ring] = toGeoJson(recordsOf(await open(path))[0].geometry, 'BRITISH_GRID').coordinates;
    expect(ring.length).toBeGreaterThan(40);
    for (const [x, y] of ring)
      expect([Math.hypot(x - 400_100, y - 200_000), y >= 200_000]).toEqual([expect.closeTo(100, 1), true]);
  });

  it.each([
    ['VirtualOGR', (path) => `VirtualOGR('${path}')`],
    ['VirtualText', (path) => `VirtualText('${path}', 'UTF-8', 1, POINT, DOUBLEQUOTE, ',')`],
  ])('reads no other file through a SQLite table of %s', async (name, using) => {
    const path = save(`${name}.sqlite`, '');
    const database = new Database(path);
    database.exec('CREATE TABLE seed (a); DROP TABLE seed; PRAGMA writable_schema = ON');
    database
      .prepare("INSERT INTO sqlite_master VALUES ('table', 'sites', 'sites', 0, ?)")
      .run([`CREATE VIRTUAL TABLE sites USING ${using(source)}`]);
    database.close();
    expect(await refusal(open(path))).toMatch(/^BAD_FILE/);
  });

  it('opens nothing that a file names', async () => {
    const requests = [];
    const server = createServer((request, response) => {
      requests.push(request.url);
      response.end();
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const address = `http://127.0.0.1:${server.address().port}`;
    try {
      const vrt = `<OGRVRTDataSource><OGRVRTLayer name="sites"><SrcDataSource>${source}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`;
      expect(await refusal(open(save('list.vrt', vrt)))).toContain('a list of other sources');
      expect(await refusal(open(save('disguised.gml', `${' '.repeat(20)}${vrt}`)))).toContain(
        'cannot be read by ogr2ogr',
      );
      const view = `!table\n!version 100\nOpen Table "${source}" Hide\nCreate View sites As\nSelect * From sites`;
      expect(await refusal(open(save('view.tab', view)))).toContain('only points to other files');

      const [x, y] = convert([-6.65, 54.35], 'WGS84', 'BRITISH_GRID');
      const gml = `<?xml version="1.0"?>
        <wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" xmlns:a="urn:a"
          xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="urn:a ${address}/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:site">
        <gml:featureMember><a:site><a:Title>Rath</a:Title><a:more xlink:href="${address}/more.gml#x"/>
        <a:at><gml:Point srsName="EPSG:27700"><gml:coordinates>${x},${y}</gml:coordinates></gml:Point></a:at></a:site></gml:featureMember>
        </wfs:FeatureCollection>`;
      expect(recordsOf(await open(save('linked.gml', gml)))).toMatchObject([{ title: 'Rath' }]);
      expect(requests).toEqual([]);
    } finally {
      server.close();
    }
  });
});
