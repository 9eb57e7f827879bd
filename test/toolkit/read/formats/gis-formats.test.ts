import { utils, write } from '@e965/xlsx';
import { unzipSync } from 'fflate';
import Database from 'libsql';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { InputError } from '../../../../core/input-error.ts';
import { GeometryFault } from '../../../../core/geo/read-geojson.ts';
import { readArea } from '../../../../src/cli/search/read-area.ts';
import { openTable } from '../../../../toolkit/read/formats/open-table.ts';
import { readWkb } from '../../../../toolkit/read/formats/wkb.ts';
import { fuzz, FUZZING, mutated, unlessRefusedWith } from '../../../support/fuzz.ts';
import {
  folder,
  open,
  publish,
  read,
  recordsOf,
  refusal,
  save,
  useTables,
  workbook,
  zip,
} from '../../tables.ts';
import { copiesOf } from '../../../support/harvesting.ts';
import { geoPackage, kml, layer, ods, odsCell, odsContent, odsRow, placemark, wkb } from './samples.ts';

useTables();
afterEach(() => void vi.unstubAllEnvs());

const titlesOf = async (content, mapping) => (await read(content, mapping)).map(({ title }) => title);

async function rowsOf(content, options = {}) {
  const table = await openTable(save('rows.dat', content), options);
  try {
    const rows = [];
    for await (const row of table.rows()) rows.push(row);
    return rows;
  } finally {
    table.close?.();
  }
}
const cellsOf = async (content) => (await rowsOf(content)).map(({ cells }) => cells);

const PARISHES = [
  ['Survey of 1990'],
  ['Name', 'Parish'],
  ['Mill', 'Ashford'],
  ['Kiln', ''],
  ['', ''],
  ['Well', ''],
];
const FILLED = [
  { Name: 'Mill', Parish: 'Ashford' },
  { Name: 'Kiln', Parish: 'Ashford' },
  { Name: 'Well', Parish: '' },
];

function xls(rows, merges = []) {
  const sheet = { ...utils.aoa_to_sheet(rows), '!merges': merges.map(utils.decode_range) };
  return write(utils.book_new(sheet, 'Sites'), { type: 'buffer', bookType: 'biff8' });
}

describe('a merged cell fills the rows that it covers, and no others', () => {
  it('in xlsx', async () => {
    const parts = unzipSync(workbook({ Sites: PARISHES }));
    const sheet = Buffer.from(parts['xl/worksheets/sheet0.xml'])
      .toString()
      .replace('</sheetData>', '$&<mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="B3:B5"/></mergeCells>');
    const cells = await cellsOf(zip({ ...parts, 'xl/worksheets/sheet0.xml': sheet }));
    expect(cells.map((row) => ({ ...row, Parish: row.Parish ?? '' }))).toEqual(FILLED);
  });

  it('in xls', async () => expect(await cellsOf(xls(PARISHES, ['A1:B1', 'B3:B5']))).toEqual(FILLED));

  it('in ods', async () => {
    const rows = PARISHES.with(2, ['Mill', odsCell('Ashford', 'table:number-rows-spanned="3"')]);
    const cells = await cellsOf(ods({ Sites: rows.map((row) => odsRow(row)) }));
    expect(cells.map((row) => ({ ...row, Parish: row.Parish ?? '' }))).toEqual(FILLED);
  });
});

describe('an xls workbook', () => {
  it('gives dates and padded ids as they are shown', async () => {
    const rows = [
      ['Id', 'Name', 'Listed'],
      [{ t: 'n', v: 12, z: '00000' }, 'Tŷ Mawr', { t: 'n', v: 27_325, z: 'dd/mm/yyyy' }],
    ];
    expect(await cellsOf(xls(rows))).toEqual([{ Id: '00012', Name: 'Tŷ Mawr', Listed: '1974-10-23' }]);
  });

  it('is refused when it is cut short', async () => {
    expect(await refusal(publish(xls(PARISHES).subarray(0, 700)))).toMatch(
      /^BAD_FILE: FILE is an old Office file/,
    );
  });
});

describe('an ods workbook', () => {
  const header = odsRow(['Id', 'Name', 'Listed', 'Easting']);

  it('gives values, not their rounding, and passes over hidden sheets, comments and padding', async () => {
    const row = odsRow([
      odsCell('007', 'office:value-type="float" office:value="7"'),
      '<table:table-cell><office:annotation><text:p>Check</text:p></office:annotation><text:p>Old<text:s/>mill</text:p></table:table-cell>',
      odsCell('10/23/74', 'office:value-type="date" office:date-value="1974-10-23"'),
      odsCell('4.12E+05', 'office:value-type="float" office:value="412245.5"'),
      '<table:table-cell table:number-columns-repeated="16000"/>',
    ]);
    const gap = odsRow(['<table:table-cell/>'], 'table:number-rows-repeated="1000000"');
    expect(
      await rowsOf(ods({ Secret: [header, odsRow(['1', 'Hoard'])], Sites: [header, gap, row, gap] })),
    ).toEqual([
      { place: 1_000_002, cells: { Id: '007', Name: 'Old mill', Listed: '1974-10-23', Easting: '412245.5' } },
    ]);
  });

  it.each([
    [odsRow(['1', 'Mill'], 'table:number-rows-repeated="999999999"'), 'has more rows than an index holds'],
    [odsRow([odsCell('x', 'table:number-columns-repeated="999999999"')]), 'has 999999999 columns'],
    [
      odsRow(['x'.repeat(5000)], 'table:number-rows-repeated="1000000"'),
      'with its repeated cells written out',
    ],
    [odsRow([odsCell('<a>'.repeat(300))]), 'is nested too deeply'],
  ])('is refused past a limit (%#)', async (row, cause) => {
    expect(await refusal(publish(ods({ Sites: [header, row] })))).toMatch(
      new RegExp(`^LIMIT_EXCEEDED: .*${cause}`),
    );
  });
});

describe('KML', () => {
  const link = '<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>';

  it('takes columns from data, times, folders and the tables that ArcGIS writes', async () => {
    const table = `<html><head><META http-equiv="Content-Type" content="text/html"></head><body><table><tr><td>Mill</td></tr><tr><td><table>
      <tr><td>Type</td><td>WATERMILL</td></tr><tr bgcolor="#D4E4F3"><td>Grade</td><td>II</td></tr></table></td></tr></table></body></html>`;
    const body =
      placemark(
        'Kiln',
        '<ExtendedData><Data name="NAME"><displayName>N</displayName><value>Lime kiln</value></Data></ExtendedData>',
      ) +
      placemark('Mill', `<description><![CDATA[${table}]]></description>`) +
      `<Folder><name>Forts</name>${placemark('Camp', '<description>A bank</description><TimeSpan><begin>0043</begin><end>0410-06</end></TimeSpan>')}</Folder>`;
    expect(await cellsOf(kml(body))).toEqual([
      { 'Placemark name': 'Kiln', NAME: 'Lime kiln' },
      { Name: 'Mill', Type: 'WATERMILL', Grade: 'II' },
      { Name: 'Camp', Description: 'A bank', From: '43', To: '410', Folder: 'Forts' },
    ]);
  });

  it('follows no link, and says so', async () => {
    save('other.kml', kml(placemark('Elsewhere')));
    const dataset = await publish(kml(link + placemark('Mill')));
    expect(recordsOf(dataset)).toMatchObject([
      { title: 'Mill', location: { longitude: -1.8, latitude: 51.2 } },
    ]);
    expect(dataset.report.notes).toEqual([expect.stringContaining('1 link to other KML')]);
    expect(await refusal(publish(kml(link)))).toContain('links are never followed');
  });

  it.each([
    [kml(placemark('Mill')).slice(0, -20), 'is malformed XML, or cut short'],
    [`<!DOCTYPE kml [<!ENTITY a SYSTEM "other.kml">]><kml>${placemark('&a;')}</kml>`, 'undefined entity'],
    [kml('<Folder>'.repeat(300)), 'is nested too deeply'],
    [kml(placemark('Mill', '<a/>'.repeat(500_001))), 'has too many elements'],
  ])('is refused with the cause (%#)', async (content, cause) => {
    expect(await refusal(publish(content))).toContain(cause);
  });
});

describe('a GeoPackage', () => {
  const view = `CREATE VIEW endless AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT x AS Name FROM n;
    INSERT INTO gpkg_contents VALUES ('endless', 'features');`;

  it('gives its only layer, or the one that is named', async () => {
    expect(await read(geoPackage(layer('sites')))).toMatchObject([
      { uid: '7', location: { easting: 412_000 } },
    ]);
    const two = geoPackage(layer('sites') + layer('parks'));
    expect(await refusal(publish(two))).toContain('holds several tables: "sites", "parks"');
    expect(await titlesOf(two, { sheet: 'Parks' })).toEqual(['Henge of parks']);
    expect(await titlesOf(zip({ 'a.gpkg': two }), { sheet: 'parks' })).toEqual(['Henge of parks']);
  });

  it('runs no view or generated column', async () => {
    const bytes = geoPackage(
      `${layer('sites')} ${view} ALTER TABLE sites ADD Big AS (hex(zeroblob(900000000)));`,
    );
    expect(await cellsOf(bytes)).toEqual([{ Name: 'Henge of sites' }]);
    expect(await refusal(publish(bytes, { sheet: 'endless' }))).toContain('Views are never run');
  });

  it('reads every page of rows, and text that is not UTF-8', async () => {
    const rows = await rowsOf(
      geoPackage(`${layer('sites')}
        WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n LIMIT 450)
        INSERT INTO sites SELECT x * 10, NULL, CAST(x'4df46e' AS TEXT) FROM n;`),
    );
    expect([rows.length, rows.at(-1)]).toEqual([451, { place: 451, id: '4500', cells: { Name: 'Môn' } }]);
  });

  it('reports a feature whose geometry is damaged', async () => {
    const { report } = await publish(
      geoPackage(`${layer('sites')} INSERT INTO sites VALUES (8, x'47500000000000000000', 'Mill');`),
    );
    expect(report.refused).toEqual([
      { count: 1, places: [2], reason: 'a geometry that cannot be read, as it is cut short' },
    ]);
  });

  it('gives the edits of a GIS that still has it open', async () => {
    const path = save('edited.gpkg', geoPackage(layer('sites')));
    const gis = new Database(path);
    gis.exec("PRAGMA journal_mode = WAL; UPDATE sites SET Name = 'Renamed'");
    expect(recordsOf(await open(path))).toMatchObject([{ title: 'Renamed' }]);
    gis.close();
  });
});

it.each([
  'var json_Sites_1 = JSON;',
  '// Don\'t edit "this" {file}\nexport const sites=JSON',
  '/* sites */ window.sites = JSON;\n',
  'export default JSON',
  'callback(JSON);',
])('reads GeoJSON from the script %j', async (script) => {
  const json = JSON.stringify({ features: [{ type: 'Feature', properties: { name: 'Mill' } }] });
  expect(await titlesOf(script.replace('JSON', json))).toEqual(['Mill']);
});

it('says which of the tables in a zip was read, and reads another when it is named', async () => {
  const bytes = zip({ 'sites.csv': 'id,name\n1,Mill', 'sites.gpkg': geoPackage(layer('sites')) });
  expect((await publish(bytes)).report.notes).toEqual([
    'The table "sites.csv" was read, and not "sites.gpkg". To read another, name the sheet.',
  ]);
  expect(await titlesOf(bytes, { sheet: 'sites.gpkg' })).toEqual(['Henge of sites']);
});

it('gives the area of a search', async () => {
  const line = '<LineString><coordinates>-1.8,51.2 -1.7,51.3</coordinates></LineString>';
  const kmz = zip({ 'doc.kml': kml(`<Placemark>${line}</Placemark>`) });
  expect(await readArea(save('route.kmz', kmz), {})).toMatchObject({
    crs: 'WGS84',
    geometry: {
      geometries: [
        {
          type: 'LineString',
          coordinates: [
            [-1.8, 51.2],
            [-1.7, 51.3],
          ],
        },
      ],
    },
    warnings: [],
  });
  const layers = save('site.gpkg', geoPackage(layer('sites') + layer('parks')));
  expect(await readArea(layers, { areaSheet: 'parks' })).toMatchObject({
    crs: 'BRITISH_GRID',
    geometry: { geometries: [{ type: 'Point', coordinates: [412_000, 142_000] }] },
    warnings: [],
  });
});

it('is searched as a provider, in one format after another', async () => {
  const path = save('provider.dat', geoPackage(layer('sites')));
  const { records } = await copiesOf({ protocol: 'file', path });
  const titles = () => records().map(({ title }) => title);
  expect(titles()).toEqual(['Henge of sites']);
  save(
    'provider.dat',
    xls([
      ['Name', 'Parish'],
      ['Mill', 'Ashford'],
    ]),
  );
  await expect.poll(titles, { timeout: 50_000 }).toEqual(['Mill']);
});

describe('a source for ogr2ogr', () => {
  it('says what to install', async () => {
    vi.stubEnv('PATH', folder);
    expect(await refusal(publish('!table\n!version 300'))).toBe(
      'BAD_FILE: FILE is a MapInfo table, which ogr2ogr would read, but that is not installed. Install GDAL (gdal-bin on Debian), or save the table as a GeoPackage.',
    );
  });

  it.each(['PG:dbname=her password=sesame', 'postgresql://me:sesame@127.0.0.1/her'])(
    'keeps the password of %s out of sight',
    async (source) => {
      vi.stubEnv('PATH', folder);
      const message = await refusal(open(source, { sheet: 'sites' }));
      expect(message).toContain('PGPASSWORD');
      expect(message).not.toContain('sesame');
    },
  );
});

describe('a damaged file is read or refused', () => {
  const survives = async (content) =>
    expect((await unlessRefusedWith(InputError, () => rowsOf(content)))?.length ?? 0).toBeLessThan(10);

  it('as KML', FUZZING, () => {
    const ring = '<LinearRing><coordinates>0,50 1,50 1,51 0,50</coordinates></LinearRing>';
    const shape = `<MultiGeometry><Polygon><outerBoundaryIs>${ring}</outerBoundaryIs></Polygon></MultiGeometry>`;
    return fuzz(mutated(kml(placemark('Mill', shape))), survives);
  });

  it('as ods', FUZZING, () => {
    const content = odsContent({
      Sites: [odsRow(['Id', 'Name']), odsRow([odsCell('1', 'table:number-rows-spanned="2"'), 'Mill'])],
    });
    return fuzz(mutated(content), (bytes) =>
      survives(zip({ mimetype: 'opendocument.spreadsheet', 'content.xml': bytes })),
    );
  });

  it('as a GeoPackage', FUZZING, () => fuzz(mutated(geoPackage(layer('sites'))), survives));

  it('as well-known binary', FUZZING, () => {
    const arc = wkb(8, 3, [0, 0], [1, 1], [2, 0]);
    const valid = wkb(
      7,
      3,
      wkb(1001, [1, 2, 3]),
      wkb(3, 1, 3, [0, 0], [1, 1], [2, 0]),
      wkb(10, 1, wkb(9, 1, arc)),
    );
    expect(readWkb(valid).geometries.map(({ type }) => type)).toEqual(['Point', 'Polygon', 'Polygon']);
    return fuzz(mutated(valid), async (bytes) => {
      const geometry = await unlessRefusedWith(GeometryFault, () => readWkb(bytes));
      expect(JSON.stringify(geometry ?? {})).not.toContain('null');
    });
  });
});
