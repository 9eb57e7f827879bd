import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { unionOf } from '../../core/geo/box.ts';
import { extentIn } from '../../core/geo/shape.ts';
import { matcher } from '../../core/query/matcher.ts';
import { EVERYTHING } from '../../core/query/query.ts';
import { csv, publish, recordsOf, useTables } from '../toolkit/tables.ts';
import { row, tree } from './random-tables.ts';

useTables();

describe('searching an index', () => {
  let table, dataset, records;
  beforeAll(async () => {
    const rows = fc.sample(fc.noBias(row), 100);
    table = csv([Object.keys(rows[0]), ...rows.map(Object.values)]);
    dataset = await publish(table);
    records = recordsOf(dataset);
  });

  it('finds just what the matcher does, in order, with their bounds', () => {
    expect([records.length, dataset.about.carries.length]).toEqual([100, 13]);
    fc.assert(
      fc.property(tree(2), (query) => {
        const wanted = records.filter(matcher(query));
        const found = dataset.search(query, 0);
        expect(found.page(0, found.total).map(({ uid }) => uid)).toEqual(wanted.map(({ uid }) => uid));
        expect(found.bounds).toEqual(
          unionOf(
            wanted.map((record) => extentIn(record, 'BRITISH_GRID')),
            'BRITISH_GRID',
          ),
        );
      }),
      { numRuns: 400 },
    );
  });

  it('pages, and narrows by a test of its own without spoiling the cached search', () => {
    const graded = ({ grade }) => grade === 'I';
    expect(dataset.search(EVERYTHING, 0, graded).page(2, 3)).toEqual(records.filter(graded).slice(2, 5));
    expect(dataset.search(EVERYTHING, 0).page(98, 10)).toEqual(records.slice(98));
    expect(dataset.search(EVERYTHING, 0).page(300, 10)).toEqual([]);
  });

  it('counts every match but hands over no more than the record limit', async () => {
    const found = (await publish(table, { recordLimit: 10 })).search(EVERYTHING, 0);
    expect([found.total, found.available, found.page(8, 50)]).toEqual([100, 10, records.slice(8, 10)]);
  });

  it('takes a search of thousands of words', () => {
    const text = Array.from({ length: 3000 }, (_, index) => `w${index}`).join(' ');
    const totals = ['ALL', 'ANY', 'EXACT'].map(
      (match) => dataset.search({ kind: 'text', field: 'any', match, text: `site ${text}` }, 0).total,
    );
    expect(totals).toEqual([0, 100, 0]);
  });
});

describe('coverage', () => {
  it('names counties only when every located record does', async () => {
    const rows =
      'name,county,period,easting,northing\nA,Wiltshire,Roman,412000,142000\nB,Dorset,Medieval,380000,90000';
    const covered = {
      bounds: { minX: 380_000, minY: 90_000, maxX: 412_000, maxY: 142_000, crs: 'BRITISH_GRID' },
      years: { from: 43, to: 1540 },
    };
    expect((await publish(rows)).about.coverage).toEqual({ ...covered, counties: ['Dorset', 'Wiltshire'] });
    expect((await publish(`${rows}\nC,,,400000,100000`)).about.coverage).toEqual(covered);
  });
});
