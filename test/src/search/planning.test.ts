import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { conjunctsOf, criteriaOf, isCriterion, isEverything } from '../../../core/query/query.ts';
import { makeRecord } from '../../../core/record.ts';
import { bruteForce, randomRows, randomSearch, recordOf } from '../../support/random-searches.ts';
import { at, barrows, gatewayOver, scripted } from '../../support/scripted.ts';

const RESULT = 'results { status message total exact plan { criterion handling } }';
const near = (metres) => ({
  near: { point: { britishGrid: { easting: 400_000, northing: 200_000 } }, metres },
});

/** Like the old protocols: a flat AND with each criterion once, no NOT, and ranges rounded up to 2 km. */
const plain = {
  offer(criterion) {
    if (criterion.kind === 'text' && criterion.field === 'any') return { send: criterion, fit: 'exact' };
    if (criterion.kind === 'terms') return { send: criterion, fit: 'exact' };
    if (
      criterion.kind !== 'area' ||
      criterion.shape.type !== 'circle' ||
      criterion.relation === 'DOES_NOT_OVERLAP'
    )
      return undefined;
    const metres = Math.ceil(criterion.shape.metres / 2000) * 2000;
    return {
      send: { ...criterion, shape: { ...criterion.shape, metres } },
      fit: metres === criterion.shape.metres ? 'exact' : 'wider',
    };
  },
  accepts(query) {
    const parts = conjunctsOf(query);
    const short = criteriaOf(query).every(({ expanded = [] }) => expanded.length <= 3);
    return (
      !isEverything(query) &&
      short &&
      parts.every(isCriterion) &&
      new Set(parts.map(criterionName)).size === parts.length
    );
  },
};

async function resultOf(query, records, options = {}) {
  const provider = scripted(records, { capabilities: plain, ...options });
  const [{ plan, ...result }] = (await (await gatewayOver({ provider })).search(query, RESULT)).results;
  return {
    ...result,
    plan: plan.map(({ criterion, handling }) => `${criterion} ${handling}`),
    calls: provider.searches.length,
  };
}

const ok = { status: 'OK', message: null, exact: true };

describe('the planner', () => {
  it('sends a superset and filters what returns', async () => {
    expect(await resultOf({ text: 'barrow', where: near(1500), not: { text: '3' } }, barrows(40))).toEqual({
      ...ok,
      total: 15,
      plan: ['not.text FILTERED', 'text NATIVE', 'where.near FILTERED'],
      calls: 1,
    });
  });

  it('asks once for each alternative, and counts a record that two of them find once', async () => {
    expect(
      await resultOf({ anyOf: [{ text: '1 30', match: 'ANY' }, { where: near(2000) }] }, barrows(40)),
    ).toEqual({
      ...ok,
      total: 22,
      plan: ['text NATIVE', 'where.near NATIVE'],
      calls: 2,
    });
  });

  it('sends a long list of narrower terms in batches', async () => {
    const records = barrows(4, (index) => ({
      types: [['Round Barrow', 'Long Barrow', 'Barrow', 'Abbey'][index]],
    }));
    const { calls, ...result } = await resultOf({ what: { terms: ['Barrow'] } }, records);
    expect(result).toEqual({ ...ok, total: 3, plan: ['what.terms NATIVE'] });
    expect(calls).toBeGreaterThan(1);
  });

  it('skips a provider whose records turn out not to hold what it would filter on', async () => {
    expect(await resultOf({ text: 'barrow', not: { what: { grade: 'I' } } }, barrows(5))).toEqual({
      status: 'SKIPPED',
      message:
        'This provider cannot be searched by grade in this way, and its records do not hold what the gateway would need to check it.',
      total: null,
      exact: false,
      plan: ['not.what.grade UNSUPPORTED', 'text NATIVE'],
      calls: 1,
    });
  });

  it('skips a provider that could be sent nothing', async () => {
    expect(await resultOf({ when: { period: 'Roman' } }, barrows(5))).toMatchObject({
      status: 'SKIPPED',
      message: expect.stringContaining('by period on its own'),
      calls: 0,
    });
  });

  it('calls a wider search approximate when no record has a position to check', async () => {
    const script = (_, page) => ({
      ...page,
      records: page.records.map((record) => ({ ...record, location: undefined })),
    });
    expect(await resultOf({ where: near(1500) }, barrows(40), { script })).toMatchObject({
      status: 'OK',
      total: 21,
      exact: false,
      plan: ['where.near APPROXIMATE'],
      calls: 1,
    });
  });

  it('reports a record that it could not place, when there are several areas', async () => {
    const script = (_, page) => ({
      ...page,
      records: page.records.map((record) =>
        record.uid === 'b3' ? { ...record, location: undefined } : record,
      ),
    });
    expect(
      await resultOf({ anyOf: [{ where: near(1500) }, { where: near(500) }] }, barrows(40), { script }),
    ).toMatchObject({
      total: 15,
      exact: false,
      message: '1 record near the area was left out for lack of a position.',
    });
  });

  it('calls a wider search exact when it finds nothing in a field that the provider is known to hold', async () => {
    const options = { capabilities: { ...plain, carries: ['text'], holds: ['text', 'location'] } };
    expect(await resultOf({ where: near(1500) }, [], options)).toEqual({
      ...ok,
      total: 0,
      plan: ['where.near FILTERED'],
      calls: 1,
    });
  });

  it('stops calling a total exact when the records show that a criterion was not applied', async () => {
    const records = barrows(3, (index) => ({ periods: [index === 2 ? 'Iron Age' : 'Roman'] }));
    const options = { capabilities: {}, script: () => ({ total: 3, records }) };
    expect(await resultOf({ text: 'barrow', when: { period: 'Roman' } }, [], options)).toEqual({
      status: 'OK',
      message: 'The provider did not apply all of this search exactly, so some records may not match it.',
      total: 3,
      exact: false,
      plan: ['text NATIVE', 'when.period APPROXIMATE'],
      calls: 1,
    });
  });

  it('filters for a criterion that the operator says the provider ignores', async () => {
    const options = { capabilities: {}, settings: { ignores: ['text'] } };
    expect(await resultOf({ text: '7' }, barrows(40), options)).toEqual({
      ...ok,
      total: 1,
      plan: ['text FILTERED'],
      calls: 1,
    });
  });

  it('gives an upper bound, marked inexact, when it cannot filter everything', async () => {
    const options = { settings: { fetchLimit: 10 } };
    expect(
      await resultOf({ text: 'barrow', not: { text: '3 33', match: 'ANY' } }, barrows(40), options),
    ).toMatchObject({
      total: 39,
      exact: false,
      message:
        'Only the first 10 records can be checked against the search. Narrow the search to see the rest.',
    });
  });

  it.each([
    [{ where: { county: 'Kent' } }, 'Kent lies outside the counties that this provider covers.'],
    [{ where: near(100) }, 'The search area lies outside the area that this provider covers.'],
    [
      { when: { period: 'Bronze Age' } },
      'This provider covers AD 43 to AD 410, and the search is for 2600 BC to 700 BC.',
    ],
    [{ when: { period: 'Iron Age' } }, null],
    [{ when: { from: 410, to: 500 } }, null],
    [{ anyOf: [{ where: { county: 'Kent' } }, { where: { county: 'devon' } }] }, null],
    [{ not: { where: near(100) } }, null],
  ])('compares %j with a provider’s coverage', async (query, message) => {
    const coverage = {
      counties: ['Devon'],
      years: { from: 43, to: 410 },
      bounds: { minX: 220_000, minY: 30_000, maxX: 340_000, maxY: 150_000 },
    };
    const records = [
      makeRecord({
        uid: '1',
        places: [{ kind: 'COUNTY', name: 'Devon' }],
        location: at(290_000, 90_000),
        spans: [
          { from: 43, to: 43 },
          { from: 100, to: 410 },
        ],
      }),
    ];
    const result = await resultOf(query, records, { capabilities: {}, settings: { coverage } });
    expect([result.status, result.message, result.calls]).toEqual(
      message ? ['SKIPPED', message, 0] : ['OK', null, 1],
    );
  });

  it('finds just what a look at every record finds, or skips, whatever a provider can take', async () => {
    const records = randomRows(120).map(recordOf);
    const takesTrees = { offer: plain.offer, accepts: (query) => criteriaOf(query).length <= 3 };
    const gateway = await gatewayOver(
      {
        plain: scripted(records, { capabilities: plain, settings: { pageSize: 50 } }),
        trees: scripted(records, { capabilities: takesTrees }),
        nothing: scripted(records, { capabilities: { offer: () => undefined } }),
      },
      { limits: { requestsPerMinute: 0 } },
    );
    let answered = 0;
    const property = fc.asyncProperty(randomSearch, async (query) => {
      const expected = await bruteForce(query, records);
      const { results } = await gateway.search(
        query,
        'results { status total exact records(first: 200) { nodes { uid } } }',
      );
      for (const { status, total, exact, records: found } of results.filter(
        ({ status }) => status !== 'SKIPPED',
      )) {
        expect([status, total, exact, found.nodes.map(({ uid }) => uid).sort()]).toEqual([
          'OK',
          expected.length,
          true,
          expected,
        ]);
        answered++;
      }
    });
    await fc.assert(property, { numRuns: 200 });
    expect(answered).toBeGreaterThan(450);
  });
});
