import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { boxAround, boxIn, unionOf } from '../../core/geo/box.ts';
import { convert } from '../../core/geo/crs.ts';
import { extentIn, polygonShape } from '../../core/geo/shape.ts';
import { allOf, anyOf, not } from '../../core/query/combine.ts';
import { matcher } from '../../core/query/matcher.ts';
import { EVERYTHING } from '../../core/query/query.ts';
import { csv, publish, recordsOf, useTables } from '../toolkit/tables.ts';

useTables();

const one = (...values) => fc.constantFrom(...values);
const word = one(
  'fort',
  'Fort.',
  'hill',
  'Môn',
  'mon',
  "Mary's",
  's',
  'AND',
  'NEAR',
  'a_b',
  '"',
  '*',
  '§',
  'Ærø',
  '城',
  '½',
  '12',
);
const phrase = fc.array(word, { maxLength: 3 }).map((words) => words.join(' '));
const several = (value) => fc.array(value, { maxLength: 2 }).map((values) => values.join(';'));
const county = one('Somerset', 'North Somerset', 'Down');
// On a lattice, so that records often lie exactly on an edge.
const step = fc.noBias(fc.integer({ min: 0, max: 12 })).map((steps) => steps * 500);
const corner = fc.tuple(step, step).map(([x, y]) => [150_000 + x, 520_000 + y]);
const box = fc.tuple(corner, corner).map((corners) => boxAround(corners, 'BRITISH_GRID'));
const line = ({ minX, minY, maxX, maxY }) => `LINESTRING(${minX} ${minY},${maxX} ${maxY})`;
const day = one('1952-03-01', '1974-10-03', '1974-11-30');
const blank = (value) => fc.option(value, { nil: '', freq: 4 });

const row = fc.record({
  name: phrase.map((text) => `Site ${text}`),
  summary: phrase,
  description: phrase,
  entity: blank(one('Find', 'Monument')),
  type: several(one('Fort', 'Hill Fort', 'Hill', 'Motte')),
  period: several(one('Roman', 'Iron Age', 'Medieval')),
  county: blank(county),
  parish: blank(county),
  locality: blank(one('Fort Hill', 'Môn')),
  people: several(one('Mary Hill', 'Fort')),
  grade: blank(one('I', 'II*')),
  listed: blank(day),
  updated: blank(day),
  wkt: blank(
    fc.oneof(
      corner.map(([x, y]) => `POINT(${x} ${y})`),
      box.map(line),
      box.map((grid) => line(boxIn(grid, 'WGS84'))),
      one('POINT(30 10)', 'LINESTRING(-40 30,20 70)', 'LINESTRING(5 50,30 51)'),
    ),
  ),
  'Soil kind': phrase,
  Owner: phrase,
});

const shape = fc.oneof(
  fc.record({ type: one('circle'), centre: corner, metres: step }),
  fc
    .tuple(box, one('BRITISH_GRID', 'WGS84', 'IRISH_GRID'))
    .map(([grid, crs]) => ({ type: 'box', box: boxIn(grid, crs) })),
  one({ type: 'box', box: { minX: -1e6, minY: -1e6, maxX: 2e6, maxY: 2e6, crs: 'BRITISH_GRID' } }),
  corner.map(([x, y]) => {
    const ring = [
      [x - 7, y - 3],
      [x + 3000, y],
      [x, y + 3100],
      [x - 7, y - 3],
    ];
    return polygonShape({
      type: 'MultiPolygon',
      coordinates: [[ring.map((at) => convert(at, 'BRITISH_GRID', 'WGS84'))]],
    });
  }),
);
const of = (kind, parts) => fc.record({ kind: one(kind), ...parts });
const criterion = fc.oneof(
  {
    weight: 4,
    arbitrary: of('text', {
      field: one('any', 'title', 'what', 'type', 'place', 'who'),
      match: one('ALL', 'ANY', 'EXACT'),
      text: phrase,
    }),
  },
  { weight: 3, arbitrary: of('area', { shape, relation: one('OVERLAPS', 'WITHIN', 'DOES_NOT_OVERLAP') }) },
  of('admin', {
    level: one('COUNTY', 'PARISH', 'DISTRICT'),
    name: county,
    boundary: fc.option(shape, { nil: undefined }),
  }),
  of('terms', {
    terms: one([]),
    expanded: fc.array(fc.record({ label: one('FORT', 'hill-fort', 'Motte') })),
  }),
  of('years', {
    years: one({ from: 43, to: 410 }, { to: 43 }, { from: 410, to: 410 }),
    relation: one('OVERLAPS', 'WITHIN'),
  }),
  of('date', {
    target: one('LAST_REVISION', 'COVERAGE'),
    operator: one('EQUALS', 'BEFORE', 'DOES_NOT_EQUAL'),
    date: day,
  }),
  of('uid', { uid: one('7', '007', "' OR 1=1 --") }),
  of('entities', { entities: one(['monument'], ['Find']) }),
  of('grade', { grade: one('I', 'II', 'II*') }),
  of('listed', { year: one(1952, 1974), month: one(10, undefined) }),
  of('field', { name: one('soilkind', 'Owner', 'other'), value: phrase }),
);
const tree = (depth) => {
  if (depth === 0) return criterion;
  const parts = fc.array(tree(depth - 1), { maxLength: 3 });
  return fc.oneof(criterion, criterion, parts.map(allOf), parts.map(anyOf), tree(depth - 1).map(not));
};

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
