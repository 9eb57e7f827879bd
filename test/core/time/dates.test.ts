import { describe, expect, it } from 'vitest';
import { matcher } from '../../../core/query/matcher.ts';
import { makeRecord, withPeriodYears } from '../../../core/record.ts';
import { parseWhen } from '../../../src/graphql/parse-when.ts';
import { isoDate, parseIsoDate } from '../../../core/time/iso-date.ts';
import { Periods } from '../../../core/time/periods.ts';
import { envelopeOf, formatSpan, parseYear, spanOf } from '../../../core/time/years.ts';

const periods = new Periods();
const marked = (period) => withPeriodYears(makeRecord({ uid: '1', periods: [period] }), periods);
const dated = (...spans) => makeRecord({ uid: '1', spans: spans.map(([from, to]) => ({ from, to })) });
const between = (from, to, relation = 'OVERLAPS') =>
  matcher({ kind: 'years', years: { from, to }, relation });

describe('a year', () => {
  it.each([
    ['-0932', -932],
    ['43', 43],
    ['AD 43', 43],
    ['43 A.D.', 43],
    ['800 bc', -800],
    ['−800', -800],
    ['c. 1850', 1850],
    ['10,000 BCE', -10_000],
    ['10 000 BC', -10_000],
    ['-1000000', -1_000_000],
    ['1850.0', 1850],
  ])('%j is %i', (text, year) => expect(parseYear(text)).toBe(year));

  it.each(['', '0', '1850.5', '1850-1900', '1850 1', '12,34', 'Roman', '1e3'])('%j is none', (text) => {
    expect(parseYear(text)).toBeUndefined();
  });
});

describe('searching by years', () => {
  it('finds a record of 40,000 BC between 500,000 and 10,000 BC', () => {
    expect(between(-500_000, -10_000)(dated([-40_000, -40_000]))).toBe(true);
  });

  it('dates a record marked only ROMAN by its period', () => {
    const searches = [between(100, 200), between(400, 500), between(500, 600)];
    expect(searches.map((matches) => matches(marked('ROMAN')))).toEqual([true, true, false]);
  });

  it.each([
    [{ period: 'Roman' }, ['Roman']],
    [{ from: 43, to: 410 }, ['Iron Age', 'Roman', 'Early Medieval']],
    [{ period: 'Roman', from: 43 }, ['Iron Age', 'Roman']],
    [{ period: 'Roman', to: 410 }, ['Roman', 'Early Medieval']],
    [{ period: 'Roman', from: 410 }, ['Roman']],
    [{ period: 'Roman', to: 1066 }, ['Roman', 'Early Medieval', 'Medieval']],
  ])('finds for %j the periods %j', (when, expected) => {
    const matches = matcher(parseWhen(when, periods)[0]);
    const names = ['Iron Age', 'Roman', 'Early Medieval', 'Medieval'];
    expect(names.filter((name) => matches(marked(name)))).toEqual(expected);
  });

  it('loses no record when typed years are widened', () => {
    const searches = [between(1987, 1987), between(1987, 1990), between(1980, 1985), between(1988, 1990)];
    expect(searches.map((matches) => matches(dated([1985, 1987])))).toEqual([true, true, true, false]);
  });

  it('counts a single year as part of both periods that share it', () => {
    const searches = ['Iron Age', 'Roman'].map((period) => matcher(parseWhen({ period }, periods)[0]));
    expect(searches.map((matches) => matches(dated([43, 43])))).toEqual([true, true]);
  });

  it('does not find a record in the gap between its phases', () => {
    expect(between(500, 600)(dated([43, 410], [1066, 1540]))).toBe(false);
  });

  it('treats a missing end as open', () => {
    expect(between(1900, undefined)(dated([1066, undefined]))).toBe(true);
    expect(between(1000, 2000, 'WITHIN')(dated([1066, undefined]))).toBe(false);
    expect(between(1066, 1540, 'WITHIN')(marked('Medieval'))).toBe(true);
  });

  it("prefers a record's own years to its period's", () => {
    const record = makeRecord({ uid: '1', periods: ['Roman'], spans: [{ from: 122, to: 128 }] });
    expect(between(300, 400)(withPeriodYears(record, periods))).toBe(false);
  });
});

describe("a record's period label", () => {
  it.each([
    ['post-mediaeval', ['AD 1540 to AD 1901']],
    ['Post Medieval/Modern', ['AD 1540 to AD 1901', 'AD 1901 to AD 2100']],
    ['Neolithic to Bronze Age', ['4000 BC to 700 BC']],
    ['Bronze Age - Neolithic', ['4000 BC to 700 BC']],
    ['Prehistoric to Bronze Age', ['1000000 BC to 700 BC']],
    ['12th Century', ['AD 1101 to AD 1200']],
    ['Roman?', ['AD 43 to AD 410']],
    ['Late Roman', ['AD 43 to AD 410']],
    ['Early/Middle Bronze Age', ['2600 BC to 1600 BC', '1600 BC to 1200 BC']],
    ['Mid-Late Iron Age', ['300 BC to AD 43']],
    ['Early to Middle Iron Age?', ['800 BC to 100 BC']],
    ['Late Iron Age/Early Roman', ['100 BC to AD 43', 'AD 43 to AD 410']],
    ['Late Neolithic-Early Bronze Age', ['2900 BC to 1600 BC']],
    ['Post-Medieval-Modern', ['AD 1540 to AD 2100']],
    ['17th-19th century', ['AD 1601 to AD 1900']],
    ['Early Modern', []],
    ['Post-Roman', []],
    ['Unknown', []],
  ])('%j stands for %j', (label, spans) => expect(periods.spansOf(label).map(formatSpan)).toEqual(spans));
});

it('puts reversed ends in order, and keeps an open end open', () => {
  expect(spanOf(410, 43)).toEqual({ from: 43, to: 410 });
  expect(envelopeOf([{ from: 43, to: 410 }, { from: 1066 }])).toEqual({ from: 43 });
});

it('reads only days that the calendar has', () => {
  expect([isoDate(43, 2, 28), isoDate(1900, 2, 29), isoDate(2000, 2, 29), isoDate(2000, 13, 1)]).toEqual([
    '0043-02-28',
    undefined,
    '2000-02-29',
    undefined,
  ]);
  expect(['2020-03-04T23:00:00-05:00', '2020-03-041', '04/03/2020'].map(parseIsoDate)).toEqual([
    '2020-03-04',
    undefined,
    undefined,
  ]);
});
