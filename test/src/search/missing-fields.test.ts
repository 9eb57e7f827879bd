import { describe, expect, it } from 'vitest';
import { locateGridRef } from '../../../core/geo/location.ts';
import { allOf } from '../../../core/query/combine.ts';
import { matcher } from '../../../core/query/matcher.ts';
import { conjunctsOf, criteriaOf, isEverything } from '../../../core/query/query.ts';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { at, barrows, gatewayOver, scripted } from '../../support/scripted.ts';

const FIELDS = `total exact notices map { complete } exportUrl(format: GEOJSON)
  results { status skipReason plan { criterion handling } records { nodes { uid } } }`;

const NAMES = [
  'Bowl barrow on Oak Down',
  'Three barrows by the wood',
  'Two tumuli',
  'Barrowby church',
  'Roman villa',
  'Romano-British farm',
  'Neolithic long mound',
];
const register = NAMES.map((title, index) =>
  makeRecord({ uid: `r${index}`, title, location: at(400_000 + index, 200_000) }),
);
const THIN = ['text', 'title', 'location'];

async function answerOf(query, provider) {
  const { total, exact, notices, map, exportUrl, results } = await (
    await gatewayOver({ p: provider })
  ).search(query, FIELDS);
  const [{ status, skipReason, plan, records }] = results;
  const exported = await (await fetch(exportUrl)).json();
  // Whatever is said of the total is said of the map and the export too.
  expect([map.complete, exported.complete, notices.length === 0]).toEqual([exact, exact, exact]);
  return {
    status: skipReason ?? status,
    total,
    exact,
    notice: notices.join(),
    plan: plan.map(({ criterion, handling }) => `${criterion} ${handling}`),
    uids: records.nodes.map(({ uid }) => uid).join(' '),
  };
}

describe.each([
  ['declares', { capabilities: { holds: THIN } }],
  ['is configured with', { settings: { carries: THIN } }],
  ['is seen to have', {}],
])('a provider that %s only names and positions', (how, options) => {
  const answer = (query) => answerOf(query, scripted(register, options));

  it('is searched for a term in its titles, with synonyms and plurals', async () => {
    expect(await answer({ what: { terms: ['Barrow'] } })).toEqual({
      status: 'OK',
      total: 3,
      exact: false,
      notice:
        'p: It gives no types, so its titles were searched for “Barrow”, with narrower terms, synonyms and plurals. That can miss records, and find others by chance.',
      plan: ['what.terms APPROXIMATE'],
      uids: 'r0 r1 r2',
    });
  });

  it.each([
    [{ when: { period: 'Roman' } }, 'r4 r5', ['when.period APPROXIMATE']],
    [{ when: { period: 'Prehistoric' } }, 'r6', ['when.period APPROXIMATE']],
    [{ what: { specificType: 'barrows' } }, 'r0 r1', ['what.specificType APPROXIMATE']],
    [{ text: 'oak', what: { terms: ['Barrow'] } }, 'r0', ['text NATIVE', 'what.terms APPROXIMATE']],
    [
      { text: 'two three', match: 'ANY', not: { what: { terms: ['Barrow'] } } },
      '',
      ['not.what.terms APPROXIMATE', 'text NATIVE'],
    ],
    [
      { anyOf: [{ text: 'villa' }, { where: { parish: 'Avebury' } }] },
      'r4',
      ['text NATIVE', 'where.parish APPROXIMATE'],
    ],
  ])('approximates %j', async (query, uids, plan) => {
    expect(await answer(query)).toMatchObject({ status: 'OK', exact: false, uids, plan });
  });

  it.each([
    { where: { parish: 'Avebury' } },
    { who: 'Wren' },
    { when: { from: 100, to: 200 } },
    { what: { grade: 'I' } },
  ])('is no exact nothing for %j', async (query) => {
    const [status, said] =
      how === 'is seen to have' ? ['OK', 'could not be confirmed'] : ['CANNOT_SEARCH', 'Not searched'];
    expect(await answer(query)).toMatchObject({
      status,
      total: 0,
      exact: false,
      notice: expect.stringContaining(said),
    });
  });

  it('is an exact nothing for what it does hold', async () => {
    expect(await answer({ title: 'abbey' })).toMatchObject({ status: 'OK', total: 0, exact: true });
  });
});

describe('a provider that declares nothing', () => {
  const typed = barrows(5, (index) => ({ types: [index < 2 ? 'Round Barrow' : 'Castle'] }));
  const abbeys = { what: { terms: ['Abbey'] } };

  it('is sampled once, and then its empty answers are believed', async () => {
    const provider = scripted(typed);
    const gateway = await gatewayOver({ provider });
    expect(await gateway.search(abbeys)).toEqual({ total: 0, exact: true });
    expect(await gateway.search({ what: { terms: ['Hillfort'] } })).toEqual({ total: 0, exact: true });
    expect(provider.searches.map(({ query }) => query.kind)).toEqual(['terms', 'and', 'terms']);
  });

  it('is sampled by likely words if it cannot list its records', async () => {
    const provider = scripted(typed, { capabilities: { accepts: (query) => !isEverything(query) } });
    expect(await answerOf(abbeys, provider)).toMatchObject({ total: 0, exact: true });
  });

  it('is not believed when no sample can be had', async () => {
    const script = ({ query }, page) =>
      isEverything(query) ? Promise.reject(new ProviderError('No.')) : page;
    expect(await answerOf(abbeys, scripted(typed, { script }))).toMatchObject({
      status: 'OK',
      exact: false,
      notice:
        'p: It was asked to search by thesaurus term, but none of its records has been seen to hold that, so its answer could not be confirmed.',
    });
  });

  it('is not believed about a named field that no record has', async () => {
    const provider = () => scripted(barrows(3, () => ({ fields: [{ name: 'Soil', value: 'chalk' }] })));
    const byField = (name) => ({ fields: [{ name, value: 'clay' }] });
    expect(await answerOf(byField('soil'), provider())).toMatchObject({ total: 0, exact: true });
    expect(await answerOf(byField('geology'), provider())).toMatchObject({ total: 0, exact: false });
  });

  const capabilities = { mayIgnoreCriteria: true };
  const ignoring =
    (kind, records) =>
    ({ query, offset, count }) => {
      const found = records.filter(matcher(allOf(conjunctsOf(query).filter((part) => part.kind !== kind))));
      return { total: found.length, records: found.slice(offset, offset + count) };
    };

  it('is believed if it heeds a criterion that its records do not show', async () => {
    const script = (_, page) => ({
      ...page,
      records: page.records.map((record) => ({ ...record, types: [] })),
    });
    expect(
      await answerOf({ what: { terms: ['Barrow'] } }, scripted(typed, { capabilities, script })),
    ).toMatchObject({
      total: 2,
      exact: true,
      plan: ['what.terms NATIVE'],
    });
  });

  it.each([
    [
      'filtered, if its records show the field',
      typed,
      'terms',
      { what: { terms: ['Barrow'] } },
      { uids: 'b0 b1', exact: true },
    ],
    [
      'approximated, if they do not',
      register,
      'terms',
      { what: { terms: ['Barrow'] } },
      { uids: 'r0 r1 r2', exact: false },
    ],
    [
      'skipped, if nothing else will do',
      register,
      'admin',
      { where: { county: 'Kent' } },
      { status: 'CANNOT_SEARCH' },
    ],
  ])('and ignores a criterion is %s', async (_, records, kind, query, expected) => {
    const provider = scripted(records, { capabilities, script: ignoring(kind, records) });
    expect(await answerOf(query, provider)).toMatchObject(expected);
  });
});

it('calls neither the map nor the export complete when a provider finds only something close', async () => {
  const capabilities = { offer: (send) => ({ send, fit: 'approximate' }) };
  expect(await answerOf({ text: 'villa' }, scripted(register, { capabilities }))).toMatchObject({
    exact: false,
    uids: 'r4',
  });
});

describe('a skipped provider', () => {
  it('is never sent a criterion on a field that it lacks', async () => {
    const provider = scripted(register, { capabilities: { holds: THIN } });
    await answerOf({ anyOf: [{ what: { terms: ['Barrow'] } }, { who: 'Wren' }] }, provider);
    expect(
      provider.searches.flatMap(({ query }) => criteriaOf(query)).every(({ field }) => field === 'title'),
    ).toBe(true);
    expect(provider.searches).not.toEqual([]);
  });

  it.each([
    [{ coverage: { counties: ['Devon'] } }, { status: 'OUTSIDE_COVERAGE', exact: true, notice: '' }],
    [
      { coverage: { counties: ['Devon'] }, carries: THIN },
      { status: 'OUTSIDE_COVERAGE', exact: true },
    ],
    [
      { carries: THIN },
      {
        status: 'CANNOT_SEARCH',
        exact: false,
        notice:
          'p: Not searched. This provider cannot be searched by county, because its records do not hold that. The boundary of Kent would place them, but it is missing: the gateway has no county boundaries that include it.',
      },
    ],
  ])('with %j leaves the search in doubt only if it may hold matches', async (settings, expected) => {
    expect(await answerOf({ where: { county: 'Kent' } }, scripted(register, { settings }))).toMatchObject(
      expected,
    );
  });
});

describe('a position that is only a grid square', () => {
  // The square runs from 412000,142000 to 413000,143000, and stands at its centre.
  const finds = [
    makeRecord({ uid: 'square', title: 'Torc', location: locateGridRef('SU1242') }),
    makeRecord({ uid: 'other', title: 'Coin', location: locateGridRef('SU1242') }),
    makeRecord({ uid: 'far', title: 'Torc', location: locateGridRef('SU1342') }),
    makeRecord({ uid: 'exact', title: 'Torc', location: at(412_400, 142_400) }),
  ];
  const near = (easting, northing, metres) => ({
    near: { point: { britishGrid: { easting, northing } }, metres },
  });
  const coverage = { bounds: { minX: 412_400, minY: 142_400, maxX: 413_500, maxY: 142_500 } };

  it.each([
    ['declares its precision', { capabilities: { precision: 1000 }, settings: { coverage } }],
    ['is sampled', {}],
    ['has only its fields configured', { settings: { carries: THIN } }],
  ])('is counted as one that may lie in an area, at a provider that %s', async (_, options) => {
    expect(
      await answerOf({ text: 'torc', where: near(412_050, 142_050, 250) }, scripted(finds, options)),
    ).toMatchObject({
      total: 0,
      exact: false,
      notice:
        'p: 1 more record may lie in the area: its position is given only as a square of up to 1,000 m, reaching into it.',
    });
  });

  it.each([
    ['has so far sent only exact positions', {}, near(412_400, 142_400, 1)],
    ['covers little more than the centres', { coverage }, near(412_500, 142_500, 1)],
  ])('is not overlooked at a provider that %s', async (_, settings, earlier) => {
    const gateway = await gatewayOver({ p: scripted(finds, { settings }) });
    await gateway.search({ where: earlier });
    expect(await gateway.search({ where: near(412_050, 142_050, 250) }, 'total notices')).toEqual({
      total: 0,
      notices: [expect.stringContaining('2 more records may lie in the area')],
    });
  });

  it.each([
    [{ box: { minX: 412_000, minY: 142_000, maxX: 413_000, maxY: 143_000 } }, 3],
    [near(411_500, 142_500, 400), 0],
  ])('leaves %j exact, since no other square reaches it', async (where, total) => {
    const provider = scripted(finds, { capabilities: { precision: 1000 } });
    expect(await answerOf({ where }, provider)).toMatchObject({ total, exact: true });
  });
});
