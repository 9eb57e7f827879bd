// Model-written rows and queries, drawn from so few words and positions that they often meet.
import fc from 'fast-check';
import { boxAround, boxIn } from '../../core/geo/box.ts';
import { convert } from '../../core/geo/crs.ts';
import { geometryFrom } from '../../core/geo/geojson.ts';
import { areaShape, polygonShape } from '../../core/geo/shape.ts';
import { allOf, anyOf, not } from '../../core/query/combine.ts';

export const one = (...values) => fc.constantFrom(...values);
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
export const phrase = fc.array(word, { maxLength: 3 }).map((words) => words.join(' '));
const several = (value) => fc.array(value, { maxLength: 2 }).map((values) => values.join(';'));
const county = one('Somerset', 'North Somerset', 'Down', 'Co. Down', 'Down (East)', 'Down (West)');
// On a lattice, so that records often lie exactly on an edge.
const step = fc.noBias(fc.integer({ min: 0, max: 12 })).map((steps) => steps * 500);
export const corner = fc.tuple(step, step).map(([x, y]) => [150_000 + x, 520_000 + y]);
export const box = fc.tuple(corner, corner).map((corners) => boxAround(corners, 'BRITISH_GRID'));
const line = ({ minX, minY, maxX, maxY }) => `LINESTRING(${minX} ${minY},${maxX} ${maxY})`;
const day = one('1952-03-01', '1974-10-03', '1974-11-30');
const blank = (value) => fc.option(value, { nil: '', freq: 4 });

export const row = fc.record({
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
  fc.tuple(corner, corner, one(0, 700)).map(([from, to, metres]) => {
    const route = { type: 'LineString', coordinates: [from, [to[0] + 1, to[1]]] };
    return areaShape(geometryFrom(route, 'BRITISH_GRID').geometry, metres);
  }),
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
export const tree = (depth) => {
  if (depth === 0) return criterion;
  const parts = fc.array(tree(depth - 1), { maxLength: 3 });
  return fc.oneof(criterion, criterion, parts.map(allOf), parts.map(anyOf), tree(depth - 1).map(not));
};
