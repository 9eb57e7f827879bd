import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { folder, open, publish, refusal, save, useTables, workbook, zip } from '../tables.ts';

useTables();

const TABLE = 'id,name,owner\n1,Henge,Smith';

describe('a file that is no table', () => {
  it.each([
    ['', 'is empty.'],
    ['id,name\n', 'has no rows to publish.'],
    ['%PDF-1.7\n1 0 obj', 'is a PDF, not a table'],
    [Buffer.from('89504e470d0a1a0a', 'hex'), 'is a picture'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'is an old Office file'],
    [gzipSync(TABLE), 'is compressed with gzip'],
    [Buffer.from([1, 2, 3, 0, 0, 200, 7]), 'is binary data'],
    ['<!DOCTYPE html><html><title>404</title></html>', 'is a web page'],
    ['<config><port>1</port></config>', 'holding no MIDAS, ISO 19139, DIF or Dublin Core record'],
    [
      'Dear reader, hello.\nThis is a letter, not a table.\nYours, me',
      'does not look like a table of records',
    ],
    ['1,Henge,412245,142195\n2,Barrow,412000,142000', 'has no header: row 1 holds values'],
    ['id,name\n1,Henge\n2,"Barrow\n3,Cairn', 'has a quotation mark in row 3 that is never closed'],
    ['id,name\n1,a\n2,b,c\n3,d,e', 'is not a regular table: 2 of its 3 rows, starting with row 3'],
    ['{"name":"lychgate"}', 'is JSON, but neither a GeoJSON FeatureCollection nor a list of objects'],
    ['{"features":[{"properties":{"name":"a"}},{"prop', 'is cut short after feature 1'],
    ['{"features":[{"properties":{"name":a}}]}', 'is not valid JSON in feature 1'],
    ['{"crs":{"properties":{"name":"EPSG:2154"}},"features":[]}', 'is in "EPSG:2154"'],
    [zip({ 'word/document.xml': '<w/>' }), 'holds no table that can be read'],
    [zip({ 'a.shp': 'x' }), 'lacks the .dbf file'],
    [zip({ 'a.csv': TABLE, 'b.csv': TABLE }), 'holds several tables: "a.csv", "b.csv"'],
    [workbook({ Sites: [['id', 'name']] }).subarray(0, 300), 'cannot be unpacked'],
    [zip({ 'xl/workbook.xml': '<workbook>' }), 'is a damaged workbook'],
  ])('is refused with the cause (%#)', async (content, cause) => {
    const message = await refusal(publish(content));
    expect(message).toMatch(/^BAD_FILE: .*FILE/);
    expect(message).toContain(cause);
  });

  it('is refused when it is missing', async () => {
    expect(await refusal(open(`${folder}/nowhere.csv`))).toBe('BAD_FILE: FILE does not exist.');
  });
});

describe('size limits', () => {
  it('refuse a file of more than 2 GiB without reading it', async () => {
    const path = save('huge.csv', TABLE);
    truncateSync(path, 3 * 1024 ** 3);
    expect(await refusal(open(path))).toBe(
      'LIMIT_EXCEEDED: FILE is 3 GiB, past the limit of 2 GiB. Split it, or publish an extract.',
    );
  });

  it('refuse a zip by the size that it would unpack to', async () => {
    const bytes = Buffer.from(zip({ 'a.csv': TABLE }));
    bytes.writeUInt32LE(3 * 1024 ** 3, bytes.indexOf('PK\x01\x02') + 24);
    expect(await refusal(publish(bytes))).toContain('a.csv in FILE is 3 GiB, past the limit of 2 GiB');
  });

  it('refuse more than 1,000 columns', async () => {
    expect(await refusal(publish(`name${',x'.repeat(1000)}\nHenge`))).toContain(
      'has 1001 columns, past the limit of 1000',
    );
  });
});

describe('a mapping', () => {
  it.each([
    [{ hide: 'ownr' }, 'There is no column "ownr". Did you mean "owner"?'],
    [{ fields: { titles: 'name' } }, '"titles" is not a role. Did you mean "title"?'],
    [
      { fields: { title: 'owner' }, hide: 'owner' },
      '"owner" cannot be both hidden and used for title. Choose one.',
    ],
    [{ blur: '1km' }, 'blur.metres cannot be "1km". Expected whole metres, such as 1000.'],
    [
      { blur: { metres: 100, where: { secret: 'yes' } } },
      'There is no column "secret". The columns are "id", "name", "owner".',
    ],
    [
      { registeredOnly: { columns: 'id' } },
      `"id" is each record's uid, which everyone sees. Choose another uid, or do not restrict it.`,
    ],
  ])('of %j stops the load', async (mapping, message) => {
    expect(await refusal(publish(TABLE, mapping))).toBe(`BAD_CONFIGURATION: ${message}`);
  });

  it('gives the line of a mistake in its file', async () => {
    save('typo.lychgate.yaml', 'title: Sites\n\nblurr: 1000\n');
    expect(await refusal(open(save('typo.csv', TABLE)))).toBe(
      'BAD_CONFIGURATION: FILE, line 3: "blurr" is not a setting. Did you mean "blur"?',
    );
  });

  it.each(['utf-8', 'utf-16le', 'windows-1252'])(
    'is read from beside the table when Windows saved it as %s',
    async (charset) => {
      save(
        `${charset}.lychgate.yaml`,
        iconv.encode('title: Môn’s sites\r\nhide: [owner]\r\n', charset, { addBOM: true }),
      );
      const dataset = await open(save(`${charset}.csv`, TABLE));
      expect([dataset.about.title, dataset.record('1', 0).fields]).toEqual(['Môn’s sites', undefined]);
    },
  );
});
