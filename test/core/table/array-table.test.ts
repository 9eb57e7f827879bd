import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { makeRecord } from '../../../core/record.ts';
import { ArrayTable } from '../../../core/table/array-table.ts';
import { sortKeyOf } from '../../../core/table/sort-keys.ts';
import { fold } from '../../../core/text/words.ts';
import { Gazetteer } from '../../../core/vocabulary/gazetteer.ts';

const at = (x, y, precision) => locate([x, y], 'BRITISH_GRID', precision);
const square = (west) => ({
  type: 'MultiPolygon',
  coordinates: [
    [
      [
        [west, 51],
        [west + 1, 51],
        [west + 1, 52],
        [west, 52],
        [west, 51],
      ],
    ],
  ],
});
const gazetteer = new Gazetteer([
  { kind: 'COUNTY', name: 'Somerset', boundary: square(-3) },
  { kind: 'COUNTY', name: 'Wiltshire', boundary: square(-2) },
]);
const table = new ArrayTable(
  [
    { uid: '1010140', title: 'Henge', types: ['Henge', 'HENGE', '-'], location: at(412_245, 142_195, 100) },
    {
      uid: 'b',
      places: [{ kind: 'COUNTY', name: 'Wilts' }],
      spans: [{ to: 410 }],
      location: at(412_251, 142_191),
    },
    { uid: 'c', identifiers: [{ name: 'NHLE', value: '1010140' }], dates: { ingest: '2001-02-03' } },
    {
      uid: 'd',
      title: 'Dyke',
      bounds: { minX: 390_000, minY: 160_000, maxX: 410_000, maxY: 161_000, crs: 'BRITISH_GRID' },
    },
  ].map(makeRecord),
);
const spelt = ({ codes, lists, values }) =>
  [...codes].map((code) =>
    lists[code].map((value) => values[value].spelling + (values[value].byPosition ? '?' : '')).join(),
  );

describe('a table over an array', () => {
  it('has one facet value for each key', async () => {
    expect(spelt(await table.facet('TYPE'))).toEqual(['Henge', '', '', '']);
  });

  it('marks a county that comes from position, and leaves a stated one alone', async () => {
    expect(spelt(await table.facet('COUNTY', gazetteer))).toEqual([
      'Wiltshire?',
      'Wilts',
      '',
      'Somerset?,Wiltshire?',
    ]);
    expect(spelt(await table.facet('COUNTY'))).toEqual(['', 'Wilts', '', '']);
  });

  it('gives NaN for a sort key that a record lacks', async () => {
    expect([...(await table.sortKeys('EARLIEST'))]).toEqual([NaN, 410, NaN, NaN]);
    expect([...(await table.sortKeys('UPDATED'))]).toEqual([NaN, NaN, Date.UTC(2001, 1, 3), NaN]);
  });

  it('finds rows by uid, by number and by nearness', () => {
    expect([table.find('c'), table.find('z')]).toEqual([2, undefined]);
    expect(table.rowsWithNumber('NHLE 1010140')).toEqual([0, 2]);
    expect(table.rowsNear({ minX: 412_290, minY: 142_190, maxX: 412_300, maxY: 142_200 })).toEqual([0]);
  });

  it('puts a record with only bounds at their centre, and one with no position nowhere', async () => {
    const { rows, eastings, hasBounds } = await table.points();
    const points = [...(await table.pointsOf(Uint32Array.of(2, 3)))];
    expect(points.map((point) => [rows[point], eastings[point], hasBounds[point]])).toEqual([
      [3, 400_000, 1],
    ]);
  });
});

it('never gives two titles keys that contradict their order', () => {
  const title = fc
    .string({ unit: fc.constantFrom(...'az0 .Éж城'), maxLength: 12 })
    .filter((text) => fold(text) !== '');
  fc.assert(
    fc.property(fc.constantFrom('', 'Church of'), title, title, (start, ...ends) => {
      const [first, second] = ends.map((end) => fold(start + end)).sort();
      const keyOf = (text) => sortKeyOf(makeRecord({ uid: '', title: text }), 'TITLE');
      expect(keyOf(first)).toBeLessThanOrEqual(keyOf(second));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
