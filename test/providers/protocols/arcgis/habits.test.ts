import { describe, expect, it } from 'vitest';
import { error, exactly, openRows } from './stand-in.ts';

const CHURCHES = Array.from({ length: 130 }, (_, n) => ({
  OBJECTID: n + 1,
  Name: `Church ${n}`,
  Grade: n % 10 ? 'II' : 'I',
}));
const CHURCH = { text: 'church' };
const GRADE_TWO = { what: { grade: 'II' } };
const isSearch = ({ where }) => where.includes('LIKE');
const quota = (seconds) =>
  error(429, 'Unable to perform query.', `Quota exceeded! Retry after ${seconds} sec.`);

describe('paging and counting', () => {
  it.each([
    ['cannot count', ({ returnCountOnly }) => returnCountOnly && error(400, 'Unable to complete operation.')],
    [
      'can neither count nor list ids',
      (asked) => (asked.returnCountOnly ?? asked.returnIdsOnly) && error(400, 'No'),
    ],
    ['counts only one page', ({ returnCountOnly }) => returnCountOnly && { count: 50 }],
    ['ignores the offset', (asked, answer) => answer({ ...asked, resultOffset: 0 })],
    [
      'denies that it can page',
      ({ resultOffset }) => resultOffset && error(400, 'Pagination is not supported.'),
    ],
  ])('gets every record from a server that %s', async (_, habit) => {
    const gateway = await openRows(CHURCHES, { habit, settings: { pageSize: 50 } });
    expect([await gateway.result(CHURCH), await gateway.result(GRADE_TWO)]).toEqual([
      exactly(130),
      exactly(117),
    ]);
  });

  it.each([true, false])(
    'halves a page that is too heavy, and remembers the size (by offset: %s)',
    async (pages) => {
      const sizeOf = (asked) => asked.objectIds?.split(',').length ?? Number(asked.resultRecordCount);
      const isHeavy = (asked) => asked.returnGeometry === 'true' && sizeOf(asked) > 30;
      const habit = (asked) => (isHeavy(asked) ? error(500, 'Error performing query operation') : undefined);
      const gateway = await openRows(CHURCHES, { pages, habit, settings: { pageSize: 100 } });
      expect(await gateway.result(CHURCH)).toEqual(exactly(130));
      expect(gateway.queries().filter(isHeavy).map(sizeOf)).toEqual([100, 50]);
    },
  );

  it('carries on after one failed page', async () => {
    const failures = [error(500, 'Error performing query operation')];
    const habit = ({ resultOffset }) => (resultOffset > 0 ? failures.pop() : undefined);
    const gateway = await openRows(CHURCHES, { habit, settings: { pageSize: 50 } });
    expect([await gateway.result(CHURCH), failures]).toEqual([exactly(130), []]);
  });
});

describe('a quota error under HTTP 200', () => {
  it('is waited out, as often as it comes, without opening the circuit breaker', async () => {
    const refusals = Array.from({ length: 6 }, () => quota(0.001));
    const habit = ({ resultOffset }) => (resultOffset > 0 ? refusals.pop() : undefined);
    const gateway = await openRows(CHURCHES, { habit, settings: { pageSize: 50 } });
    expect([await gateway.result(CHURCH), refusals]).toEqual([exactly(130), []]);
  });

  it('fails the search, and says why, when the pause would outlast it', async () => {
    const gateway = await openRows(CHURCHES, {
      habit: (asked) => (isSearch(asked) ? quota(600) : undefined),
    });
    expect(await gateway.result(CHURCH, 'status message')).toEqual({
      status: 'FAILED',
      message: 'The provider is busy, and asked for a pause of 600 s.',
    });
  });
});

describe("a layer's own declarations", () => {
  it('of dates in an unknown time zone are acknowledged', async () => {
    const habit = (asked) => (asked.timeReferenceUnknownClient === 'true' ? undefined : error(400, 'No'));
    const gateway = await openRows(CHURCHES, { habit, info: { datesInUnknownTimeZone: true } });
    expect(await gateway.result(CHURCH)).toEqual(exactly(130));
  });

  it('of the grid that its data is stored on outrank the system of its map', async () => {
    const extent = { xmin: -9e5, ymin: 64e5, xmax: 2e5, ymax: 86e5, spatialReference: { wkid: 3857 } };
    const gateway = await openRows(CHURCHES, { info: { extent, sourceSpatialReference: { wkid: 27700 } } });
    const near = { point: { britishGrid: { easting: 333_050, northing: 374_000 } }, metres: 10 };
    expect(await gateway.result({ where: { near } })).toEqual(exactly(1));
    expect(gateway.queries().findLast(({ geometry }) => geometry)).toMatchObject({ inSR: '27700' });
    expect(new Set(gateway.queries().flatMap(({ outSR }) => outSR ?? []))).toEqual(new Set(['27700']));
  });
});

describe('an empty answer is in doubt', () => {
  it('for a field that the layer does not have', async () => {
    const gateway = await openRows(CHURCHES.map((row) => ({ ...row, Walls: 'Flint' })));
    expect(await gateway.result({ fields: [{ name: 'Roof', value: 'slate' }] })).toMatchObject({
      exact: false,
      message: expect.stringContaining('The provider lists no field called "Roof".'),
    });
  });

  it('for a field that is blank in the first features', async () => {
    const gateway = await openRows(CHURCHES.map((row) => ({ ...row, Parish: ' ' })));
    expect(await gateway.result({ where: { parish: 'Lacock' } })).toMatchObject({
      exact: false,
      message: expect.stringContaining('could not be confirmed'),
    });
  });
});

describe('a table whose metres would fit both Wales and Ireland', () => {
  const rows = CHURCHES.slice(0, 5).map((row) => ({
    ...row,
    Easting: 290_000 + row.OBJECTID,
    Northing: 250_000,
  }));
  const habit = (asked, answer) => {
    const { features, count } = answer(asked);
    return { count, features: features?.map(({ attributes }) => ({ attributes })) };
  };
  const info = { geometryType: undefined, extent: undefined };
  const inWales = { where: { box: { minX: 280_000, minY: 240_000, maxX: 300_000, maxY: 260_000 } } };

  it('warns of that until its grid is named', async () => {
    const guessed = await openRows(rows, { info, habit });
    expect(await guessed.result(inWales)).toMatchObject({
      total: 5,
      message: expect.stringContaining('"crs"'),
    });
    const named = await openRows(rows, { info, habit, settings: { crs: 'EPSG:27700' } });
    expect(await named.result(inWales)).toEqual(exactly(5));
  });
});
