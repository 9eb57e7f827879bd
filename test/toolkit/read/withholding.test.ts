import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { convert } from '../../../core/geo/crs.ts';
import { formatGridRef } from '../../../core/geo/grid-ref.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { csv, publish, read, recordsOf, useTables } from '../tables.ts';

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
        { blur: 1000 },
      );
      return {
        records: recordsOf(dataset),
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
    expect(first.records[0].summary).toBe(
      'Found at [withheld] ([withheld], [withheld]; [withheld], [withheld]), or [withheld].',
    );
    const offsets = fc.array(fc.tuple(offset, offset), { minLength: 3, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(offsets, async (moved) => {
        expect(await published(moved)).toEqual(first);
      }),
      { numRuns: 15 },
    );
  });

  it.each([
    [
      'Near SU12H, SU 14 SW, J338740 and su-1224-4219.',
      'Near [withheld], [withheld], [withheld] and [withheld].',
    ],
    [
      'At SU.1224.4219, 4122 1421, 51 10 44 N 1 49 34 W, sp4 7de, 9C3W55HF+GG',
      'At [withheld], [withheld], [withheld] [withheld], [withheld], [withheld]',
    ],
    ['At 51,179 and 1,826 W, worth £5,000', 'At [withheld] and [withheld] W, worth £5,000'],
    ['NGR 12245 42195', 'NGR [withheld]'],
    [`At 51°10'44"N, SP4 7DE, ///one.two.three`, 'At [withheld], [withheld], [withheld]'],
    [
      'Struck AD 1066 to 1087; no 1234, 1.25 g, off the A303',
      'Struck AD 1066 to 1087; no 1234, 1.25 g, off the A303',
    ],
  ])('makes %s into %s', async (written, shown) => {
    const [{ summary }] = await read(
      csv([
        ['name', 'ngr', 'summary'],
        ['Coin', 'SU122421', written],
      ]),
      { blur: 1000 },
    );
    expect(summary).toBe(shown);
  });

  it('drops a parish or a quarter sheet that is smaller than the square', async () => {
    const table = 'id,name,ngr,parish,county\nSU14SW101,Hoard,SU122421,Amesbury,Wiltshire';
    const [[fine], [coarse]] = [await read(table, { blur: 1000 }), await read(table, { blur: 10_000 })];
    expect([fine.uid, fine.places.length]).toEqual(['SU14SW101', 2]);
    expect(JSON.stringify(coarse)).not.toMatch(/SU14SW|Amesbury/);
  });

  it('drops a position that could not be read, as it still gives the place away', async () => {
    const [record] = await read('id,name,Spot\n1,Coin,SU 122 42\n', {
      blur: 1000,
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
