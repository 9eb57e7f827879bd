import { describe, expect, it } from 'vitest';
import { allOf, anyOf, not } from '../../../../core/query/combine.ts';
import { EVERYTHING } from '../../../../core/query/query.ts';
import { readInitRequest } from '../../../../providers/protocols/z3950/messages/init.ts';
import { openProvider, text, useTarget } from './scripted-target.ts';

const GRID = { easting: '1=5001 4=109', northing: '1=5002 4=109' };
const ROMAN = { kind: 'years', years: { from: 43, to: 410 }, relation: 'OVERLAPS', period: 'Roman' };
const area = (minX, minY, maxX, maxY, crs) => ({
  kind: 'area',
  relation: 'OVERLAPS',
  shape: { type: 'box', box: { minX, minY, maxX, maxY, crs } },
});

const termsOf = (rpn) => (rpn.kind === 'term' ? [rpn] : [...termsOf(rpn.left), ...termsOf(rpn.right)]);
const attributesOf = ({ attributes }) => attributes.map(({ type, value }) => `${type}=${value}`).join(' ');
/** A query in short, with only the use attribute of each term. */
const shown = (rpn) =>
  rpn.kind === 'term'
    ? `${rpn.attributes[0].value}:${rpn.term}`
    : `(${shown(rpn.left)} ${rpn.kind} ${shown(rpn.right)})`;

async function sent(query, entry) {
  const { page, target } = await useTarget({}, entry);
  await page(query);
  return target.last('search').query;
}

async function capabilities(entry) {
  return (await useTarget({}, entry)).provider.describe(AbortSignal.timeout(20_000));
}

describe('what is sent', () => {
  it("is the Bath profile's keyword search, a word at a time", async () => {
    const query = await sent(text('Roman fort', { field: 'title' }));
    expect(shown(query)).toBe('(4:roman and 4:fort)');
    expect(attributesOf(query.left)).toBe('1=4 2=3 3=3 4=2 5=100 6=1');
  });

  it.each([
    [text('henge cursus', { match: 'ANY' }), '(1016:henge or 1016:cursus)'],
    [text('roman fort', { match: 'EXACT' }), '1016:roman fort'],
    [text('Wren', { field: 'who' }), '(1003:wren or 1018:wren)'],
    [text('Môn', { field: 'place' }), '(1110:Môn or 1110:mon)'],
    [allOf([text('castle'), not(text('motte'))]), '(1016:castle and-not 1016:motte)'],
    [{ kind: 'field', name: 'Author', value: 'Wren' }, '1003:wren'],
    [
      {
        kind: 'terms',
        terms: [],
        expanded: ['Round Barrow', 'Barrow', 'Burial Mound'].map((label) => ({ label })),
      },
      '(21:barrow or (21:burial and 21:mound))',
    ],
  ])('for %j', async (query, expected) => {
    expect(shown(await sent(query))).toBe(expected);
  });

  it.each(['<![CDATA[a]]><z/>', "O'Neill", '50%', 'a"'])(
    'holds the text %s as it was typed',
    async (typed) => {
      expect(termsOf(await sent(text(typed))).map(({ term }) => String(term))).toContain(typed);
    },
  );

  it("is in the target's character set, which is then not negotiated", async () => {
    const { page, target } = await useTarget({}, { charset: 'windows-1250' });
    await page(text('Łódź Tŷ'));
    const terms = termsOf(target.last('search').query).map(({ term }) => term.toString('latin1'));
    expect(terms).toEqual(['\xa3\xf3d\x9f', 'lodz', 'ty', 'ty']);
    expect(readInitRequest(target.last('init')).proposesUtf8).toBe(false);
    await expect(page(text('城'))).rejects.toMatchObject({ unsupported: true });
  });

  it.each([
    [{ attributes: { ...GRID, srs: '1=5005' }, crs: 'IRISH_GRID' }, /^OSI 33\d{4} 33\d{4} 37\d{4} 37\d{4}$/],
    [{ attributes: GRID, crs: 'WGS84', scale: 1e6 }, /^-59\d{5} -59\d{5} 545\d{5} 546\d{5}$/],
    [{ attributes: { box: 'geo:1=2060' } }, /^54\.6\d+ -5\.9\d+ 54\.5\d+ -5\.9\d+$/],
  ])('is a box of Belfast, converted for %j', async (entry, expected) => {
    const query = await sent(area(145_000, 528_000, 147_000, 531_000, 'BRITISH_GRID'), entry);
    expect(
      termsOf(query)
        .map(({ term }) => term)
        .join(' '),
    ).toMatch(expected);
  });

  it('finds records of a period by its other names, its centuries, a range across it and stated years', async () => {
    const query = await sent(ROMAN, { attributes: { period: '1=5006', startYear: '1=7', endYear: '1=8' } });
    const isFoundBy = (label, rpn = query) => {
      if (rpn.kind === 'term') return label.toLowerCase().split(/\W/).includes(String(rpn.term));
      return [rpn.left, rpn.right][rpn.kind === 'and' ? 'every' : 'some']((part) => isFoundBy(label, part));
    };
    const labels = [
      'ROMAN',
      'Romano-British',
      '2nd century',
      'C4',
      'Iron Age to Medieval',
      'Iron Age',
      'Medieval',
    ];
    expect(labels.filter((label) => isFoundBy(label))).toEqual(labels.slice(0, 5));
    expect(shown(query)).toContain('(8:43 and 7:410)');
  });
});

describe('what is offered', () => {
  it('is exact only where the target finds just what the matcher would', async () => {
    const { offer } = await capabilities({ attributes: GRID });
    const fits = (...criteria) => criteria.map((criterion) => offer(criterion)?.fit);
    expect(fits(text('castle'), text('fort', { field: 'type' }), area(0, 0, 10, 10, 'BRITISH_GRID'))).toEqual(
      ['exact', 'exact', 'exact'],
    );
    expect(
      fits(
        text('Tŷ'),
        text('a b', { match: 'EXACT' }),
        text('a', { field: 'what' }),
        area(0, 0, 10.5, 10, 'BRITISH_GRID'),
      ),
    ).toEqual(['wider', 'wider', 'wider', 'wider']);
    expect(fits(ROMAN, { kind: 'grade', grade: 'I' })).toEqual(['approximate', undefined]);
  });

  it('has NOT only beside something positive, and no more than 200 terms', async () => {
    const [a, b] = [text('a'), text('b')];
    const long = anyOf(Array.from({ length: 201 }, (_, at) => text(`word${at}`)));
    const queries = [allOf([a, not(b)]), not(b), anyOf([a, not(b)]), EVERYTHING, long];
    expect(queries.map((await capabilities()).accepts)).toEqual([true, false, false, false, false]);
    expect(queries.map((await capabilities({ attributes: { all: '1=1016' } })).accepts)).toEqual([
      true,
      true,
      true,
      true,
      false,
    ]);
  });
});

describe('settings', () => {
  it.each([
    [{ url: 'http://catalogue.example/db' }, 'Expected an address such as z3950://host:210/database.'],
    [{ attributes: { period: 'five' } }, 'Expected attributes as type=value'],
    [{ attributes: { easting: '1=5001' } }, 'Give both easting and northing.'],
    [{ attributes: { colour: '1=5' } }, 'colour'],
  ])('refuses %j', async (entry, message) => {
    await expect(openProvider({ url: 'z3950://catalogue.example/db', ...entry })).rejects.toThrow(message);
  });
});
