import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { Command } from 'commander';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { slotName } from '../../../catalogue/index-cache.ts';
import { streamDigest } from '../../../core/digest.ts';
import { convert } from '../../../core/geo/crs.ts';
import { formatGridRef } from '../../../core/geo/grid-ref.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { VERSION } from '../../../core/version.ts';
import { mappingOf, withMappingOptions } from '../../../src/cli/publish/mapping-options.ts';
import { blur } from '../../../toolkit/read/blur.ts';
import { formatReport } from '../../../toolkit/read/format-report.ts';
import { declarationFor } from '../../../toolkit/serve/declaration-for.ts';
import { csv, open, publish, read, recordsOf, refusal, save, useTables } from '../tables.ts';

useTables();

const text = (words) => ({ kind: 'text', field: 'any', match: 'ALL', text: words });
const near = (centre, metres) => ({
  kind: 'area',
  relation: 'OVERLAPS',
  shape: { type: 'circle', centre, metres },
});

const FINDS = csv([
  ['id', 'name', 'description', 'easting', 'northing', 'Finder', 'NHLE', 'Sensitive'],
  ['1', 'Coin', 'Under the oak', 412_245, 142_195, 'Smithers', '1010140', 'N'],
  ['2', 'Hoard', 'Beside the oak', 413_377, 143_311, 'Jonesby', '1010141', 'Y'],
]);

describe('a hidden column', () => {
  it('leaves no trace, even in the index', async () => {
    const dataset = await publish(FINDS, { hide: ['finder', 'NHLE', 'description'] });
    expect(Object.keys(dataset.record('1', 1))).toEqual([
      'uid',
      'title',
      'types',
      'periods',
      'spans',
      'places',
      'people',
      'location',
      'fields',
    ]);
    expect(
      readFileSync(dataset.report.indexPath, 'latin1').match(/smithers|finder|1010140|oak/gi),
    ).toBeNull();
  });
});

describe('what is for registered users', () => {
  it('is not shown to others, nor found or counted for them', async () => {
    const dataset = await publish(FINDS, {
      registeredOnly: { columns: ['description', 'Finder'], where: { Sensitive: true } },
    });
    const queries = [
      EVERYTHING,
      text('oak'),
      { kind: 'field', name: 'Finder', value: 'Smithers' },
      { kind: 'uid', uid: '2' },
      near([413_377, 143_311], 5),
    ];
    expect(queries.map((query) => dataset.search(query, 1).total)).toEqual([2, 2, 1, 1, 1]);
    expect(queries.map((query) => dataset.search(query, 0).total)).toEqual([1, 0, 0, 0, 0]);
    expect([dataset.record('2', 0), dataset.record('2', 1).title]).toEqual([undefined, 'Hoard']);
    expect(JSON.stringify(dataset.record('1', 0))).not.toMatch(/oak|Smithers/);
    expect(dataset.about.coverage.bounds).toMatchObject({
      minX: 410_000,
      minY: 140_000,
      maxX: 420_000,
      maxY: 150_000,
    });
  });

  it('leaves its counties and years out of the coverage', async () => {
    const table = 'name,county,year,secret\nCoin,Kent,1200,\nHoard,Rutland,800,Y - see file';
    const coverage = async (mapping) => (await publish(table, mapping)).about.coverage;
    expect(await coverage({ registeredOnly: { where: { secret: 'yes' } } })).toEqual({});
    expect(await coverage({ registeredOnly: { columns: 'secret' } })).toEqual({
      counties: ['Kent', 'Rutland'],
      years: { from: 800, to: 1200 },
    });
  });

  it('says so when its condition picks nothing', async () => {
    const { report } = await publish(FINDS, { registeredOnly: { where: { Sensitive: 'secret' } } });
    expect(report.notes).toEqual([expect.stringContaining('protects nothing')]);
  });
});

describe('blurring', () => {
  it('moves a sensitive record to the centre of its square, for searches too', async () => {
    const dataset = await publish(FINDS, { blur: { metres: 1000, where: { Sensitive: 'yes' } } });
    expect(
      recordsOf(dataset, 1).map(({ location }) => [location.easting, location.northing, location.precision]),
    ).toEqual([
      [412_245, 142_195, undefined],
      [413_500, 143_500, 1000],
    ]);
    expect(
      [near([413_377, 143_311], 100), near([413_500, 143_500], 1)].map(
        (query) => dataset.search(query, 0).total,
      ),
    ).toEqual([0, 1]);
    expect(dataset.about.accuracy).toBeUndefined();
    expect(readFileSync(dataset.report.indexPath, 'latin1').match(/413377|143311/g)).toBeNull();
  });

  const findAt = ([name, x, y]) => {
    const [longitude, latitude] = convert([x, y], 'BRITISH_GRID', 'WGS84').map((degrees) =>
      degrees.toFixed(5),
    );
    const reference = formatGridRef([x, y], 'BRITISH_GRID');
    const rough = formatGridRef([x, y], 'BRITISH_GRID', 100).replaceAll(' ', '');
    return {
      id: `${rough}-${name}`,
      name: `${name} at ${rough.toLowerCase()}`,
      description: `Found at ${reference} (E ${x}, N ${y.toLocaleString('en-GB')}; ${latitude}, ${longitude}), or ${x}${y}.`,
      wkt: `LINESTRING(${x} ${y},${x + 2} ${y + 2})`,
      'Original NGR': `${rough}9`,
      Spot: `${y}`,
      E10: reference.slice(3, 7),
      N100: `${y}`.slice(0, 4),
      address: `Field ${x % 97}`,
      url: `https://maps.example/?q=${latitude},${longitude}`,
    };
  };

  it('publishes the same thing wherever in their squares the finds lie, and however the table is sorted', async () => {
    const offset = fc.noBias(fc.integer({ min: 0, max: 990 }));
    const published = async (offsets) => {
      const spots = offsets.map(([x, y], index) => [`Find ${'ABC'[index]}`, 412_000 + x, 142_000 + y]);
      const finds = spots.sort((a, b) => a[1] - b[1]).map(findAt);
      const dataset = await publish(
        csv([
          ['OBJECTID', ...Object.keys(finds[0])],
          ...finds.map((find, row) => [row, ...Object.values(find)]),
        ]),
        { blur: { metres: 1000, allow: ['description', 'url', 'fields'] } },
      );
      return {
        records: recordsOf(dataset),
        forRegistered: recordsOf(dataset, 1),
        coverage: dataset.about.coverage,
        accuracy: dataset.about.accuracy,
      };
    };
    const first = await published([
      [1, 2],
      [300, 4],
      [500, 600],
    ]);
    expect(first).toMatchObject({ accuracy: 1000, records: { length: 3 } });
    expect(first.records[0].summary).toBe('Found at [withheld] ([withheld], N [withheld]), or [withheld].');
    const offsets = fc.array(fc.tuple(offset, offset), { minLength: 3, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(offsets, async (moved) => {
        expect(await published(moved)).toEqual(first);
      }),
      { numRuns: 15 },
    );
  });

  it('drops a parish or a quarter sheet that is smaller than the square', async () => {
    const table = 'id,name,ngr,parish,county\nSU14SW101,Hoard,SU122421,Amesbury,Wiltshire';
    const [[fine], [coarse]] = [await read(table, { blur: 1000 }), await read(table, { blur: 10_000 })];
    expect([fine.uid, fine.places.length]).toEqual(['SU14SW101', 2]);
    expect(JSON.stringify(coarse)).not.toMatch(/SU14SW|Amesbury/);
  });

  it('drops a position that could not be read, as it still gives the place away', async () => {
    const [record] = await read('id,name,Spot\n1,Coin,SU 122 42\n', {
      blur: { metres: 1000, allow: 'fields' },
      fields: { gridRef: 'Spot' },
    });
    expect(JSON.stringify(record)).not.toContain('122');
  });
});

it.each([{}, { fields: { title: 'Field name' } }])(
  'does not title a blurred find by its field, given %j',
  async (mapping) => {
    const table = 'FindNo,Object,Field name,Easting,Northing\nF1,Torc,Long Acre,412345,145678';
    const [record] = await read(table, { blur: 10_000, ...mapping });
    expect([record.title, JSON.stringify(record).includes('Acre')]).toEqual(['Torc', false]);
  },
);

describe('what a blurred record withholds', () => {
  const TORC = {
    id: 'T1',
    name: 'Torc at 122421',
    type: 'Torc',
    county: 'Wiltshire',
    town: 'Larkhill',
    ngr: 'SU 12245 42195',
    Summary: 'Under the oak at 12244219',
    Alias: 'Fargo hoard',
    Description: 'Behind the barn',
    People: 'Farmer Giles',
    Source: 'Tithe plot',
    Link: 'https://her.example/torc',
    Image: 'https://her.example/torc.jpg',
    NHLE: '1010140',
    Material: 'Gold',
    Landowner: 'Squire',
  };
  const TABLE = csv([Object.keys(TORC), Object.values(TORC)]);
  const allowing = (allow, more) => publish(TABLE, { blur: { metres: 1000, allow }, ...more });
  const withheldBy = ({ report }) => report.withheld.map(({ name }) => name);

  it('is all but its title, classification and square, which registered users still see', async () => {
    const dataset = await allowing();
    const shown = {
      uid: 'T1',
      title: 'Torc at [withheld]',
      types: ['Torc'],
      periods: [],
      spans: [],
      places: [{ kind: 'COUNTY', name: 'Wiltshire' }],
      people: [],
      location: expect.objectContaining({ easting: 412_500, northing: 142_500, precision: 1000 }),
    };
    expect(dataset.record('T1', 0)).toEqual(shown);
    expect(dataset.record('T1', 1)).toMatchObject({
      ...shown,
      summary: 'Under the oak at [withheld] (Fargo hoard)',
      description: 'Behind the barn',
      people: ['Farmer Giles'],
      url: TORC.Link,
      fields: { length: 4 },
    });
  });

  it('cannot be found by a search, and is not declared', async () => {
    const dataset = await allowing();
    const withheld = [
      ...['oak', 'fargo', 'barn', 'giles'].map(text),
      { kind: 'field', name: 'Material', value: 'Gold' },
    ];
    const queries = [...withheld, ...['122421', '12244219', 'larkhill'].map(text)];
    const totals = (level) => queries.map((query) => dataset.search(query, level).total);
    expect([totals(0), totals(1)]).toEqual([
      [0, 0, 0, 0, 0, 0, 0, 0],
      [1, 1, 1, 1, 1, 0, 0, 0],
    ]);
    expect(declarationFor(dataset.about, 0).holds).toEqual([
      'text',
      'title',
      'types',
      'places',
      'county',
      'location',
    ]);
    expect(declarationFor(dataset.about, 1).restricted).toEqual(['people', 'fields']);
  });

  it('is reported, with the way to allow it', async () => {
    const dataset = await allowing();
    expect(formatReport(dataset.report)).toMatch(
      /withheld +1 record: Summary\n[^]*dropped +every blurred record's town[^]*--blur-allow "Summary"/,
    );
    const everything = await allowing(withheldBy(dataset));
    expect(recordsOf(everything, 0)).toEqual(recordsOf(dataset, 1));
    expect(everything.report).toMatchObject({ withheld: [], hasTwoLevels: false });
  });

  it('is allowed column by column, and is still stripped', async () => {
    const dataset = await allowing(['summary', 'material']);
    expect(dataset.record('T1', 0)).toMatchObject({
      summary: 'Under the oak at [withheld]',
      fields: [{ name: 'Material', value: 'Gold' }],
    });
    expect(withheldBy(dataset)).toEqual([
      'Alias',
      'Description',
      'People',
      'Source',
      'Link',
      'Image',
      'NHLE',
      'Landowner',
    ]);
    expect(declarationFor(dataset.about, 0).holds).toContain('fields');
  });

  it('keeps a restricted column back when all fields are allowed', async () => {
    const dataset = await allowing('fields', { registeredOnly: { columns: 'Landowner' } });
    expect(dataset.record('T1', 0).fields.map(({ name }) => name)).toEqual(['Alias', 'NHLE', 'Material']);
  });

  it.each([
    ['Materiel', {}, 'There is no column "Materiel". Did you mean "Material"?'],
    ['town', {}, 'cannot show "town", as it may give their position'],
    ['Landowner', { hide: 'Landowner' }, 'as it is hidden'],
    ['Landowner', { registeredOnly: { columns: 'Landowner' } }, 'as it is for registered users only'],
  ])('cannot be made to show %s, given %j', async (column, more, message) => {
    expect(await refusal(allowing(column, more))).toContain(message);
  });

  it("is allowed by a flag, which adds to the mapping file's list", async () => {
    save('flagged.lychgate.yaml', 'blur: { metres: 1000, allow: Material }');
    const flags = withMappingOptions(new Command())
      .parse(['--blur-allow', 'People'], { from: 'user' })
      .opts();
    const { report } = await open(save('flagged.csv', TABLE), mappingOf(flags));
    expect(report.settings.blur).toEqual({ metres: 1000, allow: ['Material', 'People'] });
  });

  it('is allowed by part for XML records', async () => {
    const xml = `<dc xmlns:d="http://purl.org/dc/elements/1.1/"><d:title>Torc</d:title><d:description>Under the oak</d:description></dc>`;
    const [closed, opened] = [
      await publish(xml, { blur: 1000 }),
      await publish(xml, { blur: { metres: 1000, allow: 'summary' } }),
    ];
    expect([withheldBy(closed), recordsOf(closed)[0].summary]).toEqual([['summary'], undefined]);
    expect(recordsOf(opened)[0].summary).toBe('Under the oak');
  });

  it('includes any part that blurring does not know', () => {
    const record = { uid: '1', types: [], periods: [], spans: [], places: [], people: [], outline: [1, 2] };
    expect(blur(record, 1000, { roles: {} })).not.toHaveProperty('outline');
  });

  it('includes a uid that a national register would look up, and leaves no mark on the one in its place', async () => {
    const uids = async (notes, allow) => {
      const table = `ListEntry,name,ngr,notes\n1010140,Barrow,SU122421,${notes}`;
      return (await read(table, { blur: { metres: 1000, allow } })).map(({ uid }) => uid);
    };
    expect(await uids('By the oak')).toEqual([expect.stringMatching(/^[\da-f]{10}$/)]);
    expect(await uids('By the oak')).toEqual(await uids('By the ash'));
    expect(await uids('By the oak', 'ListEntry')).toEqual(['1010140']);
  });

  it('includes both halves of a position that was split into types', async () => {
    const [{ types }] = await read('name,ngr,type\nTorc,SU122421,"Hoard, 1224, 4219"', { blur: 1000 });
    expect(types).toEqual(['Hoard']);
  });

  it("includes the table's order, in every kind of search", async () => {
    const dataset = await publish('id,name,ngr\nC,Torc,SU121421\nA,Torc,SU125421\nB,Torc,SU129421', {
      blur: 1000,
    });
    for (const query of [text('torc'), near([412_500, 142_500], 900)]) {
      expect(
        dataset
          .search(query, 0)
          .page(0, 3)
          .map(({ uid }) => uid),
      ).toEqual(['A', 'B', 'C']);
    }
  });

  it('is not served from an index that was built with no reading version in its name', async () => {
    const path = save('upgraded.csv', TABLE);
    const [leaky, first] = [await open(path), await open(path, { blur: 1000 })];
    const contents = slotName([1, VERSION, await streamDigest(['\0', TABLE])]);
    const old = first.report.indexPath.replace(/[\da-f]{20}(?=\.lychgate$)/, contents);
    await first.close();
    rmSync(first.report.indexPath);
    copyFileSync(leaky.report.indexPath, old);
    const upgraded = await open(path, { blur: 1000 });
    expect([upgraded.report.reused, upgraded.record('T1', 0).summary, existsSync(old)]).toEqual([
      false,
      undefined,
      false,
    ]);
  });
});
