// Random records and queries, and what is needed to put them through a protocol. The MEDIN tests use them too.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { boxIn, unionOf } from '../../../../core/geo/box.ts';
import { locate } from '../../../../core/geo/location.ts';
import { extentIn } from '../../../../core/geo/shape.ts';
import { ASPECTS } from '../../../../core/query/aspects.ts';
import { allOf, anyOf, not } from '../../../../core/query/combine.ts';
import { matcher } from '../../../../core/query/matcher.ts';
import { makeRecord } from '../../../../core/record.ts';
import { plan } from '../../../../src/search/plan/plan.ts';

export const ANONYMOUS = { level: 0 };
export const patience = () => AbortSignal.timeout(50_000);

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 4 });
const few = (arbitrary) => fc.uniqueArray(arbitrary, { maxLength: 2, selector: JSON.stringify });
const word = fc.constantFrom(
  'fort',
  'Mill',
  'Môn',
  "O'Neill",
  'and',
  'a+b',
  '<b>&',
  'long',
  'barrow',
  '""x""',
);
const text = fc.array(word, { minLength: 1, maxLength: 3 }).map((some) => some.join(' '));
const type = fc.constantFrom('Barrow', 'Long barrow', 'Motte and bailey', 'Fort');
const name = fc.constantFrom('Somerset', 'North Somerset', 'Ynys Môn');
const level = fc.constantFrom('COUNTY', 'DISTRICT', 'PARISH');
const grade = fc.constantFrom('I', 'II*', 'II');
const day = fc.constantFrom('1952-01-01', '1974-10-05', '1974-12-31', '2001-06-15');
const year = maybe(fc.constantFrom(-40_000, -800, -1, 43, 410, 1066, 1974));
const span = fc
  .tuple(year, year)
  .filter(([from, to]) => (from ?? to) !== undefined && !(from > to))
  .map(([from, to]) => ({ from, to }));
const metres = (from) => fc.integer({ min: 0, max: 10 }).map((step) => from + step * 1000);
const gridBox = fc
  .tuple(metres(400_000), metres(200_000), metres(1000), metres(1000))
  .map(([x, y, width, height]) => ({
    minX: x,
    minY: y,
    maxX: x + width,
    maxY: y + height,
    crs: 'BRITISH_GRID',
  }));
const box = fc.tuple(gridBox, fc.constantFrom('BRITISH_GRID', 'WGS84')).map((given) => boxIn(...given));
const point = fc.tuple(metres(400_000), metres(200_000));

export const someRecord = fc
  .record({
    uid: fc.constantFrom('00123', 'A 1/2', '<&>'),
    entity: maybe(fc.constantFrom('Find', 'Building')),
    title: maybe(text),
    summary: text,
    description: maybe(text),
    types: few(type),
    periods: few(fc.constantFrom('Roman', 'Iron Age')),
    spans: few(span),
    places: few(fc.record({ kind: level, name })),
    people: few(text),
    grade: maybe(grade),
    listed: maybe(day),
    dates: maybe(fc.record({ coverage: maybe(fc.record({ from: day })), lastRevision: day })),
    where: maybe(
      fc.record({ point, precision: maybe(fc.constant(100)), bounds: fc.option(gridBox, { freq: 2 }) }),
    ),
    url: maybe(fc.constant('https://her.example/1?a&b')),
    images: maybe(fc.constant([{ url: 'https://her.example/1.jpg', alt: 'From the south' }])),
    rights: maybe(text),
    identifiers: maybe(fc.constant([{ name: 'NHLE', value: '1010140' }])),
    sources: maybe(fc.constant(['A survey'])),
    fields: maybe(fc.tuple(fc.record({ name: fc.constantFrom('Lineage', 'Condition'), value: text }))),
  })
  .map(({ where, ...found }) =>
    makeRecord({
      ...found,
      location: where && locate(where.point, 'BRITISH_GRID', where.precision),
      bounds: where?.bounds ?? undefined,
    }),
  );

export const RECORDS = fc.sample(someRecord, 60).map((record, index) => ({ ...record, uid: `0${index}` }));

const is = (kind, parts) => fc.record({ kind: fc.constant(kind), ...parts });
const criterion = fc.oneof(
  {
    weight: 6,
    arbitrary: is('text', {
      field: fc.constantFrom('any', 'any', 'title', 'what', 'type', 'place', 'who'),
      match: fc.constantFrom('ALL', 'ANY', 'EXACT'),
      text: fc.oneof(word, text),
    }),
  },
  {
    weight: 3,
    arbitrary: is('area', {
      shape: fc.oneof(
        box.map((value) => ({ type: 'box', box: value })),
        fc.record({ type: fc.constant('circle'), centre: point, metres: metres(500) }),
      ),
      relation: fc.constantFrom('OVERLAPS', 'WITHIN', 'DOES_NOT_OVERLAP'),
    }),
  },
  is('admin', { level, name }),
  fc.uniqueArray(type, { minLength: 1 }).map((labels) => {
    const terms = labels.map((label) => ({ label }));
    return { kind: 'terms', terms, expanded: terms };
  }),
  is('years', {
    years: span,
    periodEnds: maybe(fc.constantFrom('from', 'to', 'both')),
    relation: fc.constantFrom('OVERLAPS', 'WITHIN'),
  }),
  is('date', {
    target: fc.constantFrom('COVERAGE', 'LAST_REVISION'),
    operator: fc.constantFrom('EQUALS', 'DOES_NOT_EQUAL', 'BEFORE', 'ON_OR_BEFORE', 'AFTER', 'ON_OR_AFTER'),
    date: day,
  }),
  is('uid', { uid: fc.constantFrom('07', '7') }),
  is('entities', { entities: fc.constantFrom(['Monument'], ['Find']) }),
  is('grade', { grade }),
  is('listed', { year: fc.constantFrom(1952, 1974), month: maybe(fc.constantFrom(1, 10)) }),
  is('field', { name: fc.constantFrom('Lineage', 'Condition'), value: word }),
);

export const someQuery = fc.letrec((tie) => {
  const parts = fc.array(tie('query'), { minLength: 2, maxLength: 3 });
  return {
    query: fc.oneof({ maxDepth: 2 }, criterion, criterion.map(not), parts.map(allOf), parts.map(anyOf)),
  };
}).query;

/** A dataset that searches by brute force. Registered users also see `restricted`. */
export function datasetOf(records, { restricted = [], ...about } = {}) {
  const visible = (userLevel) => (userLevel ? [...records, ...restricted] : records);
  const bounds = unionOf(
    records.map((record) => extentIn(record, 'BRITISH_GRID')),
    'BRITISH_GRID',
  );
  return {
    about: { id: 'sites', title: 'Sites', coverage: { bounds }, carries: ASPECTS, ...about },
    async searchInSlices(query, userLevel) {
      const all = visible(userLevel).filter(matcher(query));
      const given = all.slice(0, about.recordLimit);
      const page = (offset, count) => given.slice(offset, offset + count);
      const at = (places) => places.map((place) => given[place]);
      return { total: all.length, available: given.length, page, at };
    },
    record: (uid, userLevel) => visible(userLevel).find((record) => record.uid === uid),
  };
}

export async function open(protocol, settings) {
  return (await protocol.open({ id: 'p', protocol: protocol.name, proxy: false, ...settings }, {})).provider;
}

export function pageOf(provider, query, request = {}) {
  const usual = { token: randomUUID(), offset: 0, count: 100, visitor: ANONYMOUS };
  return provider.search({ ...usual, query, ...request }, patience());
}

/** The uids that a plan finds at a provider. Undefined when the plan owns up to skipping or approximating. */
export async function uidsFound(provider, capabilities, query) {
  const { requests, criteria, skip } = plan(query, capabilities);
  if (skip || criteria.some(({ handling }) => handling === 'APPROXIMATE')) return undefined;
  const uids = new Set();
  for (const { send, filter } of requests) {
    const { records } = await pageOf(provider, send);
    for (const { uid } of records.filter(matcher(filter))) uids.add(uid);
  }
  return [...uids].sort();
}

export const uidsMatching = (query) =>
  RECORDS.filter(matcher(query))
    .map(({ uid }) => uid)
    .sort();

export const words = (typed, match = 'ALL', field = 'any') => ({ kind: 'text', field, match, text: typed });

/** A document with a few of its texts, attributes or elements replaced by something hostile. */
export function damaged(document) {
  const junk = fc.constantFrom(
    '',
    ' ',
    '-',
    'NaN',
    '1e999',
    '-0',
    '9'.repeat(400),
    '2001-02-30',
    '0 0 0',
    '__proto__',
    'Ω',
  );
  const spots = [...document.matchAll(/(?<=>)[^<]+(?=<)|(?<==")[^"]*(?=")|<([\w:]+)>[^<]*<\/\1>/g)];
  return fc
    .array(fc.tuple(fc.constantFrom(...spots), junk), { minLength: 1, maxLength: 8 })
    .map((changes) =>
      [...new Map(changes)]
        .sort(([a], [b]) => b.index - a.index)
        .reduce(
          (whole, [spot, put]) => whole.slice(0, spot.index) + put + whole.slice(spot.index + spot[0].length),
          document,
        ),
    );
}
