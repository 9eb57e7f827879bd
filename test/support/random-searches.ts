import fc from 'fast-check';
import { convert } from '../../core/geo/crs.ts';
import { locate } from '../../core/geo/location.ts';
import { matcher } from '../../core/query/matcher.ts';
import { makeRecord, withPeriodYears } from '../../core/record.ts';
import { Periods, STANDARD_PERIODS } from '../../core/time/periods.ts';
import { loadVocabulary } from '../../core/vocabulary/vocabulary.ts';
import { configSchema } from '../../src/config/schema.ts';
import { parseSearchInput } from '../../src/graphql/parse-search-input.ts';

const WORDS = ['castle', 'mill', 'Môn', "Mary's", 'and', 'fort', 'old', 'hill'];
const TYPES = ['Castle', 'Motte', 'Round Barrow', 'Long Barrow', 'Abbey', 'Hillfort'];
const PERIODS = ['Roman', 'Iron Age', 'Medieval', 'Post Medieval', 'Early Medieval'];
const COUNTIES = ['Somerset', 'North Somerset', 'Wiltshire'];
const PEOPLE = ['Wren', 'Brunel', "O'Neill"];

/** The years at which those periods meet, and their neighbours. */
const YEARS = [-800, -1, 1, 42, 43, 44, 409, 410, 411, 1066, 1540, 1901];

const one = (values) => fc.constantFrom(...values);
const some = (values, maxLength) => fc.uniqueArray(one(values), { maxLength });
const often = (value) => fc.option(value, { nil: undefined });
const phrase = fc.array(one(WORDS), { minLength: 1, maxLength: 3 }).map((words) => words.join(' '));
// On a 500 m lattice, so that records often lie exactly on the edge of a box or a circle.
const easting = fc.noBias(fc.integer({ min: 0, max: 30 })).map((step) => 400_000 + step * 500);
const northing = fc.noBias(fc.integer({ min: 0, max: 30 })).map((step) => 150_000 + step * 500);
const year = one(YEARS);
const span = fc.oneof(
  {
    weight: 2,
    arbitrary: fc.tuple(year, year).map((ends) => ({ from: Math.min(...ends), to: Math.max(...ends) })),
  },
  year.map((only) => ({ from: only, to: only })),
);

/** Model-written rows of a table, in which any column may be empty. */
export const randomRows = (count) =>
  fc
    .sample(
      fc.noBias(
        fc.record({
          title: phrase,
          summary: often(phrase),
          types: some(TYPES, 2),
          periods: some(PERIODS, 2),
          county: often(one(COUNTIES)),
          people: some(PEOPLE, 1),
          grade: often(one(['I', 'II*', 'II'])),
          listed: often(one(['1952-03-01', '1974-10-03', '1974-11-30'])),
          position: often(fc.tuple(easting, northing)),
        }),
      ),
      count,
    )
    .map((row, index) => ({ uid: `00${index}`, ...row }));

/** The same, but every other row has its own `from` and `to` years. A table of them needs those two columns. */
export function randomDatedRows(count) {
  const spans = fc.sample(fc.noBias(span), count);
  return randomRows(count).map((row, index) => (index % 2 ? row : { ...row, periods: [], ...spans[index] }));
}

const relation = one(['OVERLAPS', 'OVERLAPS', 'WITHIN', 'DOES_NOT_OVERLAP']);
const size = one([500, 1500, 2000, 6000, 12_000]);
const corner = fc.tuple(easting, northing, size);

const area = fc.oneof(
  corner.map(([easting, northing, metres]) => ({
    near: { point: { britishGrid: { easting, northing } }, metres },
  })),
  corner.map(([minX, minY, side]) => ({ box: { minX, minY, maxX: minX + side, maxY: minY + side } })),
  corner.map(([x, y, side]) => {
    const triangle = [
      [x - 7, y - 3],
      [x + side, y + 11],
      [x + 13, y + side + 90],
      [x - 7, y - 3],
    ];
    return {
      polygon: { type: 'Polygon', coordinates: [triangle.map((p) => convert(p, 'BRITISH_GRID', 'WGS84'))] },
    };
  }),
);

/** A period with one of its ends replaced by a typed year. */
const partOfPeriod = fc
  .tuple(one(PERIODS), one(['from', 'to']), year)
  .map(([period, end, typed]) => ({ period, [end]: typed }))
  .filter((when) => {
    const { from, to } = endsOf(when);
    return from <= to;
  });

/** A `WhenInput` by period or by years, most of which fall on the edge of some record's. */
export const randomYears = fc.oneof(
  fc.record({ period: one(PERIODS) }),
  span,
  fc.oneof(fc.record({ from: year }), fc.record({ to: year })),
  partOfPeriod,
);

const criterion = fc.oneof(
  { weight: 3, arbitrary: fc.record({ text: phrase, match: one(['ALL', 'ANY', 'EXACT']) }) },
  {
    weight: 3,
    arbitrary: fc.tuple(area, relation).map(([shape, relation]) => ({ where: { ...shape, relation } })),
  },
  fc.record({ title: phrase }),
  fc.record({ who: one(PEOPLE) }),
  fc.record({ where: fc.oneof(fc.record({ county: one(COUNTIES) }), fc.record({ place: one(COUNTIES) })) }),
  fc.record({ what: fc.record({ terms: one([['Barrow'], ['Castle'], ['Abbey', 'Hillfort']]) }) }),
  fc.record({
    what: fc.oneof(fc.record({ specificType: one(['barrow', 'motte']) }), fc.record({ text: phrase })),
  }),
  fc.record({ what: fc.record({ grade: one(['I', 'II_STAR', 'II']) }) }),
  {
    weight: 2,
    arbitrary: fc
      .tuple(randomYears, one(['OVERLAPS', 'OVERLAPS', 'WITHIN']))
      .map(([when, relation]) => ({ when: { ...when, relation } })),
  },
  fc.record({ when: fc.record({ listed: one([{ year: 1974 }, { year: 1974, month: 10 }]) }) }),
);

const treeOf = (depth) => {
  if (depth === 0) return criterion;
  const parts = fc.array(treeOf(depth - 1), { minLength: 2, maxLength: 3 });
  return fc.oneof(
    { weight: 2, arbitrary: criterion },
    fc.record({ allOf: parts }),
    fc.record({ anyOf: parts }),
    fc.record({ allOf: fc.tuple(criterion), not: treeOf(depth - 1) }),
    fc.record({ not: criterion }),
  );
};

/** A `SearchInput` over those rows. */
export const randomSearch = treeOf(2);

/** The uids that a search should find, by looking at every record. */
export async function bruteForce(input, records) {
  const context = {
    vocabulary: await (vocabulary ??= loadVocabulary([])),
    limits: configSchema.shape.limits.parse({}),
  };
  return records
    .filter(testFor(input, context))
    .map(({ uid }) => uid)
    .sort();
}

let vocabulary;

/** Years are judged here, apart from the product's own parser and matcher, which judge the other criteria. */
function testFor({ allOf = [], anyOf, not, when, ...rest }, context) {
  const tests = allOf.map((part) => testFor(part, context));
  if (anyOf) {
    const alternatives = anyOf.map((part) => testFor(part, context));
    tests.push((record) => alternatives.some((test) => test(record)));
  }
  if (not) {
    const unwanted = testFor(not, context);
    tests.push((record) => !unwanted(record));
  }
  const { listed, dates, ...years } = when ?? {};
  if (years.period ?? years.from ?? years.to)
    tests.push(({ spans }) => spans.some((span) => isOfYears(span, years)));
  const others = (listed ?? dates) ? { ...rest, when: { listed, dates } } : rest;
  if (Object.keys(others).length > 0) tests.push(matcher(parseSearchInput(others, context)));
  return (record) => tests.every((test) => test(record));
}

function endsOf({ period, from, to }) {
  const own = STANDARD_PERIODS.find(({ name }) => name === period)?.years;
  return { from: from ?? own?.from ?? -Infinity, to: to ?? own?.to ?? Infinity };
}

function isOfYears({ from: first = -Infinity, to: last = Infinity }, when) {
  const { from, to } = endsOf(when);
  if (when.relation === 'WITHIN' || first === last) return from <= first && last <= to;
  const reachesStart = when.from === undefined ? last > from : last >= from;
  const reachesEnd = when.to === undefined ? first < to : first <= to;
  return reachesStart && reachesEnd;
}

/** The record that a row stands for. */
export const recordOf = ({ county, position, from, to, ...row }) =>
  withPeriodYears(
    makeRecord({
      ...row,
      spans: (from ?? to) === undefined ? [] : [{ from, to }],
      places: county ? [{ kind: 'COUNTY', name: county }] : [],
      location: position && locate(position, 'BRITISH_GRID'),
    }),
    new Periods(),
  );
