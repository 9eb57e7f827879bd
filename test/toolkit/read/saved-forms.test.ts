import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../../support/needs.ts';
import { csv, folder, open, publish, read, recordsOf, save, useTables, workbook, zip } from '../tables.ts';

useTables();

const HEADER = ['ID', 'Name', 'Type', 'Period', 'Listed', 'Latitude', 'Longitude', 'Cost'];
const ROWS = [
  ['00123', 'Castell Môn', 'Castle; Motte', 'Medieval', '23/10/1974', 53.2648, -4.0897, '£5'],
  ['00124', 'Café, "The Old Mill"', 'Mill', '', '02/03/1952', 51.1789, -1.8262, ''],
  ['00125', 'Llan y Tân & well', '', 'Roman', '', 52.5, -3.25, ''],
];
const TABLE = [HEADER, ...ROWS];
const withCells = (change) => [HEADER, ...ROWS.map((row) => row.map(change))];
const dated = (dates) =>
  csv(withCells((cell, column, row) => (column === 4 ? (dates[Number(row[0]) - 123] ?? '') : cell)));

let expected;
beforeAll(async () => (expected = await read(csv(TABLE))));

describe('one table, however it was saved', () => {
  it('is read as records', () => {
    expect(expected[0]).toEqual({
      uid: '00123',
      title: 'Castell Môn',
      types: ['Castle', 'Motte'],
      periods: ['Medieval'],
      spans: [{ from: 1066, to: 1540 }],
      places: [],
      people: [],
      listed: '1974-10-23',
      location: {
        latitude: 53.2648,
        longitude: -4.0897,
        easting: expect.closeTo(260_700, -3),
        northing: expect.closeTo(376_200, -3),
      },
      fields: [{ name: 'Cost', value: '£5' }],
    });
    expect(expected.map(({ title }) => title)).toEqual(ROWS.map((row) => row[1]));
  });

  const inExcel = (cell, column) => {
    if (column === 0) return { value: Number(cell), style: 2 };
    if (column === 4 && cell) return { value: cell.endsWith('1974') ? 27_325 : 19_055, style: 1 };
    return typeof cell === 'number' ? { value: cell.toPrecision(17) } : cell;
  };
  it.each([
    ['with a byte-order mark', `\uFEFF${csv(TABLE)}`],
    ['as UTF-16 with tabs', iconv.encode(csv(TABLE, '\t'), 'utf-16le', { addBOM: true })],
    ['as UTF-16 with no mark', iconv.encode(csv(TABLE), 'utf-16be')],
    ...['windows-1252', 'cp850', 'cp437', 'macintosh'].map((page) => [
      `as ${page}`,
      iconv.encode(csv(TABLE), page),
    ]),
    [
      'with semicolons and decimal commas',
      csv(
        withCells((cell) => (typeof cell === 'number' ? String(cell).replace('.', ',') : cell)),
        ';',
      ),
    ],
    ['with bars and old Mac line ends', csv(TABLE, '|').replaceAll('\r\n', '\r')],
    ["with Excel's separator line", `sep=;\n${csv(TABLE, ';')}`],
    ['with a title row', csv([['County sites, 2024'], [], ...TABLE])],
    [
      'with a title block as wide as the table',
      csv([['Sites', '', '', '', '', '', '', ''], ['Exported', '1 May 2024'], ...TABLE]),
    ],
    ['with empty rows and columns', csv(TABLE.flatMap((row) => [['', ...row, ''], [], ['', '', '']]))],
    ['with padded cells', TABLE.map((row) => row.map((cell) => `  ${csv([[cell]])} `).join(',')).join('\n')],
    [
      'with null markers',
      csv(withCells((cell, column) => cell || ['NA', 'NULL', '#N/A', '-', '\\N'][column % 5])),
    ],
    ['with a total below', csv([...TABLE, ['Total', '', '', '', '', '', '', '£5'], ['Source: the county']])],
    ['with cells padded by NULs', csv(withCells((cell) => `${cell}\0\0`))],
    ['with ids guarded from Excel', csv(TABLE).replace(/^\d+/gm, '="$&"')],
    ['with ISO dates', dated(['1974-10-23T00:00:00Z', '1952/03/02'])],
    ['with American dates', dated(['10/23/1974', '3/2/1952 12:00:00 AM'])],
    ['with named months', dated(['23rd October 1974', '02-Mar-52'])],
    ['with dates as numbers', dated(['151718400000', '19055'])],
    ['in a zip', zip({ 'sites/sites.csv': csv(TABLE), 'readme.txt': 'Hello', '__MACOSX/._sites.csv': '' })],
    [
      'as a workbook with a cover sheet',
      workbook({
        About: [['County sites'], ['Made in 2024']],
        Sites: [['Sites'], [], ...withCells(inExcel)],
      }),
    ],
    [
      'as a workbook that first explains its columns',
      workbook({
        Key: [
          ['Name', 'Description'],
          ['ID', 'Our number'],
        ],
        Sites: withCells(inExcel),
      }),
    ],
    ["with a separator that only Excel's line names", `sep=^\n${csv(TABLE, '^')}`],
    [
      'as a JSON list',
      JSON.stringify(
        ROWS.map((row) => Object.fromEntries(HEADER.map((name, column) => [name, row[column]]))),
      ),
    ],
  ])('gives the same records %s', async (_, content) => {
    expect(await read(content)).toEqual(expected);
  });

  it.each([
    ['windows-1252', 'St Mary’s – the “Old” Church'],
    ['windows-1252', 'ST MARY’S'],
    ['windows-1252', 'Dùn Èideann'],
    ['windows-1252', 'London–Dover road'],
    ['cp850', 'Dún Laoghaire café'],
    ['cp850', 'Ynys Môn'],
    ['macintosh', 'St Mary’s café'],
  ])('tells %s from the one name %s, and says that it guessed', async (page, title) => {
    const dataset = await publish(iconv.encode(`id,name\n1,${title}`, page));
    expect(recordsOf(dataset)[0].title).toBe(title);
    expect(dataset.report.notes).toEqual([expect.stringContaining(`Read as ${page} it has`)]);
  });

  it('finds a first accent deep in a file, and UTF-8 that is split between reads', async () => {
    const rows = (name) => `id,name\n${'1,Plain barrow on a hill\n'.repeat(3000)}2,${name}`;
    expect((await read(iconv.encode(rows('Môn'), 'cp1252'))).at(-1).title).toBe('Môn');
    expect((await read(rows('€'.repeat(70_000)))).at(-1).title).toBe('€'.repeat(70_000));
  });

  it('takes the charset, separator, header row and sheet that it is told', async () => {
    const text = iconv.encode('name~id\nname~ref\nTŷ Gwyn~7', 'iso-8859-14');
    expect(await read(text, { charset: 'iso-8859-14', separator: '~', headerRow: 2 })).toMatchObject([
      { uid: '7', title: 'Tŷ Gwyn' },
    ]);
    const book = workbook({
      Sites: TABLE,
      Finds: [
        ['id', 'name'],
        ['F1', 'Coin'],
      ],
    });
    expect(await read(book, { sheet: 'finds' })).toMatchObject([{ uid: 'F1', title: 'Coin' }]);
  });
});

describeWith(['ogr2ogr'], 'files that GDAL writes', () => {
  const convert = (name, source, ...flags) => {
    execFileSync('ogr2ogr', [join(folder, name), source, ...flags], { stdio: 'pipe' });
    return join(folder, name);
  };
  const points = [
    '-oo',
    'X_POSSIBLE_NAMES=Longitude',
    '-oo',
    'Y_POSSIBLE_NAMES=Latitude',
    '-oo',
    'KEEP_GEOM_COLUMNS=NO',
  ];

  it.each([
    ['sites.xlsx', []],
    ['sites.geojson', points],
    ['sites.geojsonl', [...points, '-a_srs', 'EPSG:4326', '-f', 'GeoJSONSeq', '-lco', 'RS=YES']],
    ['sites.shp.zip', [...points, '-a_srs', 'EPSG:4326', '-lco', 'ENCODING=UTF-8']],
    ['sites.shp', [...points, '-dim', 'XYZ']],
  ])('gives the same records as %s', async (name, flags) => {
    expect(recordsOf(await open(convert(name, save('gdal.csv', csv(TABLE)), ...flags)))).toEqual(expected);
  });

  it.each([27_700, 29_903, 2157, 3857, 4277, 32_630])(
    'places a shapefile in EPSG:%i within 5 m',
    async (code) => {
      const source = save('ulster.csv', 'Name,Longitude,Latitude\nFort,-5.7,54.7\n');
      const [{ location }] = recordsOf(
        await open(
          convert(`in-${code}.shp.zip`, source, ...points, '-s_srs', 'EPSG:4326', '-t_srs', `EPSG:${code}`),
        ),
      );
      expect(
        Math.hypot((location.longitude + 5.7) * 64_000, (location.latitude - 54.7) * 111_000),
      ).toBeLessThan(5);
    },
  );

  it('gives lines and polygons their bounds, and a deleted or empty shape nothing', async () => {
    const source = save(
      'areas.csv',
      'Name,WKT\nPark,"POLYGON((400000 100000,400200 100000,400200 100100,400000 100000))"\nGone,\nLost,',
    );
    const path = convert('areas.shp', source, '-a_srs', 'EPSG:27700', '-select', 'Name');
    const dbf = readFileSync(join(folder, 'areas.dbf'));
    dbf.write('*', dbf.indexOf('Gone') - 1);
    save('areas.dbf', dbf);
    expect(
      recordsOf(await open(path)).map(({ title, bounds, location }) => [title, bounds, location?.easting]),
    ).toEqual([
      ['Park', { minX: 400_000, minY: 100_000, maxX: 400_200, maxY: 100_100, crs: 'BRITISH_GRID' }, 400_100],
      ['Lost', undefined, undefined],
    ]);
  });
});
