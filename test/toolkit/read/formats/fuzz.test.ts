import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { InputError } from '../../../../core/input-error.ts';
import { openShapefile } from '../../../../toolkit/read/formats/shapefile.ts';
import { openWorkbook } from '../../../../toolkit/read/formats/workbook.ts';
import { fuzz, FUZZING, mutated, unlessRefusedWith } from '../../../support/fuzz.ts';
import { workbook } from '../../tables.ts';

const sourceOf = (bytes) =>
  bytes &&
  async function* () {
    yield Buffer.from(bytes);
  };

const rowsOf = (opening) =>
  unlessRefusedWith(InputError, async () => {
    const rows = [];
    for await (const row of (await opening).rows()) rows.push(row);
    return rows;
  });

const dbf = Buffer.alloc(65 + 9, ' ').fill(0, 0, 64);
dbf.writeUInt32LE(1, 4);
dbf.writeUInt16LE(65, 8);
dbf.writeUInt16LE(9, 10);
dbf.write('NAME\0\0\0\0\0\0\0C\0\0\0\0\x08', 32);
dbf.write('\r Barrow', 64);

const shp = Buffer.alloc(108 + 112);
shp.writeInt32BE(9994);
shp.writeInt32BE(56, 104);
shp.writeInt32LE(5, 108);
shp.writeInt32LE(1, 144);
shp.writeInt32LE(4, 148);
[0, 0, 0, 9, 9, 9, 0, 0].forEach((metres, index) => shp.writeDoubleLE(400_000 + metres, 156 + index * 8));

const prj =
  'PROJCS["UTM 30N",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",-3],PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],UNIT["metre",1]]';
const LAYER = { shp, dbf, prj, cpg: 'UTF-8' };
const readLayer = (parts) => rowsOf(openShapefile('a.shp', (extension) => sourceOf(parts[extension]), {}));

it.each(Object.keys(LAYER))('reads or refuses a shapefile with a damaged .%s', FUZZING, async (part) => {
  expect(await readLayer(LAYER)).toMatchObject([{ cells: { NAME: 'Barrow' } }]);
  await fuzz(mutated(LAYER[part]), async (bytes) => {
    const rows = await readLayer({ ...LAYER, [part]: bytes });
    expect(JSON.stringify(rows ?? []).length).toBeLessThan(2000);
  });
});

const BOOK = unzipSync(
  workbook({
    Sites: [
      ['Name', 'Easting', 'Listed', 'Id'],
      ['Barrow', 400_000, { value: 30_000, style: 1 }, { value: 12, style: 2 }],
    ],
  }),
);
const readBook = (members) =>
  rowsOf(openWorkbook('a.xlsx', { member: (name) => sourceOf(members[name]) }, {}));
const awkward = fc.constantFrom(
  '',
  '0',
  '-1',
  '1e999',
  'NaN',
  'ZZZZZ1',
  'XFD1',
  '4294967296',
  '2999999',
  's',
  'b',
);

it('reads or refuses a workbook with a damaged part', FUZZING, async () => {
  expect(await readBook(BOOK)).toMatchObject([{ cells: { Name: 'Barrow', Id: '00012' } }]);
  const parts = Object.entries(BOOK).map(([name, bytes]) =>
    fc.oneof(mutated(bytes), mutated(bytes, awkward)).map((damaged) => ({ [name]: damaged })),
  );
  await fuzz(fc.oneof(...parts), async (part) => {
    expect((await readBook({ ...BOOK, ...part }))?.length ?? 0).toBeLessThan(3);
  });
});

it('reads or refuses a sheet whose rows and cells say anything', FUZZING, () => {
  const cell = fc
    .tuple(awkward, awkward, awkward, awkward)
    .map(([r, t, s, v]) => `<c r="${r}" ${t && `t="${t}"`} s="${s.length % 3}"><v>${v}</v></c>`);
  const row = fc.tuple(awkward, fc.array(cell)).map(([r, cells]) => `<row r="${r}">${cells.join('')}</row>`);
  return fuzz(fc.array(row), async (rows) => {
    const sheet = Buffer.from(BOOK['xl/worksheets/sheet0.xml'])
      .toString()
      .replace('</sheetData>', `${rows.join('')}$&`);
    const read = await readBook({ ...BOOK, 'xl/worksheets/sheet0.xml': sheet });
    expect(read?.filter(({ place }) => !(place > 0)) ?? []).toEqual([]);
  });
});
