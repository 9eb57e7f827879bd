import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locateGridRef } from '../../../core/geo/location.ts';
import { aspectsFor, hasAspect } from '../../../core/query/aspects.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { matcher } from '../../../core/query/matcher.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { makeRecord, parseGrade } from '../../../core/record.ts';

const castle = makeRecord({
  uid: '00123',
  title: "Castell Môn, St Mary's Mound",
  summary: 'A motte beside the river.',
  types: ['Motte and Bailey', 'Chapel'],
  periods: ['Medieval'],
  spans: [{ from: 1080, to: 1200 }],
  places: [{ kind: 'COUNTY', name: 'North Somerset' }],
  people: ["O'Neill"],
  grade: 'II*',
  listed: '1952-02-25',
  dates: { coverage: { from: '2001-01-01', to: '2001-12-31' }, ingest: '2010-06-01' },
  location: locateGridRef('ST 40000 70000'),
  fields: [{ name: 'Land Use', value: 'Rough pasture' }],
});
const bare = makeRecord({ uid: 'bare' });

const text = (words, field = 'any', match = 'ALL') => ({ kind: 'text', field, match, text: words });
const around = (x, metres) => ({ type: 'circle', centre: [x, 170_000], metres });
const area = (shape, relation) => ({ kind: 'area', shape, relation });
const admin = (level, name, boundary) => ({ kind: 'admin', level, name, boundary });
const terms = (label) => ({ kind: 'terms', terms: [{ label }], expanded: [{ label }] });
const date = (operator, day, target = 'COVERAGE') => ({ kind: 'date', target, operator, date: day });

const CASES = [
  [text('MON castell'), true],
  [text('cast'), false],
  [text('river medieval somerset neill'), true],
  [text('river abbey'), false],
  [text('river abbey', 'any', 'ANY'), true],
  [text('St Mary’s', 'any', 'EXACT'), true],
  [text('mound a', 'any', 'EXACT'), false],
  [text('pasture'), false],
  [text('%'), false],
  [text('river', 'title'), false],
  [text('somerset', 'what'), false],
  [text('bailey', 'type'), true],
  [text("o'neill", 'who'), true],
  [text('somerset', 'place'), true],
  [terms('MOTTE AND BAILEY'), true],
  [terms('Motte'), false],
  [admin('COUNTY', 'north  somerset'), true],
  [admin('COUNTY', 'Somerset'), false],
  [admin('COUNTY', 'Somerset', around(340_000, 10)), false],
  [admin('DISTRICT', 'North Somerset'), false],
  [admin('DISTRICT', 'Woodspring', around(340_000, 10)), true],
  [area(around(340_100, 100), 'OVERLAPS'), true],
  [area(around(340_101, 100), 'WITHIN'), false],
  [area(around(340_101, 100), 'DOES_NOT_OVERLAP'), true],
  [{ kind: 'uid', uid: '00123' }, true],
  [{ kind: 'uid', uid: '123' }, false],
  [{ kind: 'grade', grade: 'II' }, false],
  [{ kind: 'grade', grade: 'II*' }, true],
  [{ kind: 'listed', year: 1952 }, true],
  [{ kind: 'listed', year: 1952, month: 2 }, true],
  [{ kind: 'listed', year: 1952, month: 12 }, false],
  [{ kind: 'field', name: 'land_use', value: 'pasture' }, true],
  [{ kind: 'field', name: 'use', value: 'pasture' }, false],
  [date('EQUALS', '2001-12-31'), true],
  [date('DOES_NOT_EQUAL', '2001-06-01'), false],
  [date('BEFORE', '2001-01-01'), false],
  [date('ON_OR_BEFORE', '2001-01-01'), true],
  [date('AFTER', '2001-12-31'), false],
  [date('ON_OR_AFTER', '2010-06-01', 'INGEST'), true],
  [date('DOES_NOT_EQUAL', '2010-06-01', 'LAST_REVISION'), false],
];

describe('a criterion', () => {
  it.each(CASES)('%j matches the castle: %s', (criterion, expected) => {
    expect(matcher(criterion)(castle)).toBe(expected);
  });

  it('never matches a record that lacks what it asks about', () => {
    for (const [criterion] of CASES) {
      expect(aspectsFor(criterion).some((aspect) => hasAspect(bare, aspect))).toBe(false);
      expect([matcher(criterion)(bare), matcher(not(criterion))(bare)]).toEqual([false, true]);
    }
  });

  it('takes a record of no stated kind for a monument', () => {
    const entities = (name) => matcher({ kind: 'entities', entities: [name] })(bare);
    expect([entities('monument'), entities('Find')]).toEqual([true, false]);
  });
});

describe('a query tree', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...CASES),
      fc
        .array(tie('tree'), { minLength: 1, maxLength: 3 })
        .map((p) => [allOf(p.map(([q]) => q)), p.every(([, is]) => is)]),
      fc
        .array(tie('tree'), { minLength: 1, maxLength: 3 })
        .map((p) => [anyOf(p.map(([q]) => q)), p.some(([, is]) => is)]),
      tie('tree').map(([query, is]) => [not(query), !is]),
    ),
  }));

  it('keeps its meaning when made canonical', () => {
    fc.assert(
      fc.property(tree, ([query, expected]) => matcher(query)(castle) === expected),
      { numRuns: 500 },
    );
  });

  it('matches everything as an empty AND, and nothing as an empty OR', () => {
    const queries = [allOf([]), anyOf([]), not(anyOf([])), anyOf([text('abbey'), EVERYTHING])];
    expect(queries.map((query) => matcher(query)(castle))).toEqual([true, false, true, true]);
  });

  it('is the same whatever the order, grouping or repetition of its parts', () => {
    fc.assert(
      fc.property(tree, tree, tree, ([a], [b], [c]) => {
        expect(queryKey(allOf([a, allOf([b, c]), a, EVERYTHING]))).toBe(queryKey(allOf([c, b, a])));
        expect(queryKey(not(not(a)))).toBe(queryKey(a));
      }),
    );
  });

  it('has a key of its own for each meaning', () => {
    expect(new Set(CASES.map(([criterion]) => queryKey(criterion))).size).toBe(CASES.length);
    expect(queryKey(text('Roman Fort'))).toBe(queryKey(text('fort roman')));
    expect(queryKey(text('roman fort', 'any', 'EXACT'))).not.toBe(
      queryKey(text('fort roman', 'any', 'EXACT')),
    );
  });
});

describe('a record', () => {
  it.each([
    ['ii*', 'II*'],
    ['Grade 2 star', 'II*'],
    ['II_STAR', 'II*'],
    ['Listed Building Grade I', 'I'],
    ['Category A', 'A'],
    ['III', undefined],
    ['NA', undefined],
  ])('reads the grade %j as %s', (written, grade) => expect(parseGrade(written)).toBe(grade));

  it('keeps no link that a browser would run', () => {
    const images = [{ url: 'data:text/html,x' }, { url: 'https://example.org/a.jpg' }];
    const record = makeRecord({ uid: '1', url: 'javascript:alert(1)//http://x', images });
    expect([record.url, record.images]).toEqual([undefined, [images[1]]]);
  });
});
