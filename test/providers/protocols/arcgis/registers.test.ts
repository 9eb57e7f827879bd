// Layers with the column names of the Scottish and Northern Irish registers. The rows are model-written.
import { describe, expect, it } from 'vitest';
import { exactly, openRows } from './stand-in.ts';

describe('Canmore', () => {
  const rows = [
    ['EDINBURGH CASTLE', 'CASTLE (MEDIEVAL)', ' '],
    ['EDINBURGH CASTLE, GUN', 'CANNON (15TH CENTURY)', ' '],
    ['EDINBURGH CASTLE, BATTERY', 'BATTERY (16TH CENTURY)', ' '],
    ['HOLYROOD PARK', 'FORT (IRON AGE)(POSSIBLE), CAIRN (PERIOD UNASSIGNED)', "ARTHUR'S SEAT"],
  ].map(([NMRSNAME, SITETYPE, ALTNAME], FID) => ({
    FID,
    CANMOREID: 52068 + FID,
    SITENUMBER: `NT27SE 1.0${FID}`,
    NMRSNAME,
    ALTNAME,
    SITETYPE,
    COUNCIL: 'EDINBURGH, CITY OF',
    PARISH: 'EDINBURGH (EDINBURGH, CITY OF)',
  }));

  it('is searched by council, parish, number, other name and period', async () => {
    const gateway = await openRows(rows, { pages: false });
    const searches = [
      [{ where: { district: 'City of Edinburgh' } }, 4],
      [{ where: { district: 'Edinburgh' } }, 4],
      [{ where: { parish: 'Edinburgh' } }, 4],
      [{ uid: '52068' }, 1],
      [{ text: "arthur's seat" }, 1],
      [{ when: { period: 'medieval' } }, 3],
    ];
    for (const [query, total] of searches)
      expect([query, await gateway.result(query)]).toEqual([query, exactly(total)]);
  });
});

describe('a listing in several rows', () => {
  const row = (FID, DES_REF, ENT_SEQ, CATEGORY) => ({
    FID,
    ENT_SEQ,
    DES_REF,
    DES_TITLE: `House ${DES_REF}`,
    CATEGORY,
    CLASS: ' ',
    LOCAL_AUTH: 'Edinburgh',
  });
  const singles = Array.from({ length: 120 }, (_, n) => row(n + 1, `LB${n}`, 1, 'ABC'[n % 3]));
  const rows = [...singles, row(121, 'LB900', 1, 'A'), row(122, 'LB900', 2, 'A'), row(123, 'LB0', 2, 'A')];
  const unnumbered = rows.map((each) => ({ ...each, ENT_SEQ: 0 }));

  it.each([
    ['in one page', rows, { pages: false }],
    ['across pages, the last of which holds nothing new', rows, { settings: { pageSize: 121 } }],
    ['that are not numbered', unnumbered, { pages: false, settings: { pageSize: 41 } }],
  ])('is one record, with its rows %s', async (_, layer, options) => {
    const gateway = await openRows(layer, options);
    expect(await gateway.result({ where: { district: 'City of Edinburgh' } })).toEqual(exactly(121));
    expect(await gateway.result({ what: { grade: 'A' } })).toEqual(exactly(41));
  });

  it('is found by the position of any of its rows', async () => {
    const near = { point: { britishGrid: { easting: 333_000 + 122 * 50, northing: 374_000 } }, metres: 10 };
    const gateway = await openRows(rows, { settings: { pageSize: 121 } });
    expect(await gateway.titles({ where: { near } })).toEqual(['House LB900']);
  });

  describe.each([
    ['one page', 200],
    ['different pages', 61],
  ])('whose rows differ, on %s,', (_, pageSize) => {
    const parts = [
      ...singles.map((each) => ({ ...each, PERIOD: 'Victorian' })),
      { ...row(121, 'LB1', 2, 'A'), PERIOD: 'Roman' },
      { ...row(122, 'LB900', 1, 'B'), PERIOD: 'Victorian' },
      { ...row(123, 'LB900', 2, 'A'), PERIOD: 'Roman' },
    ];

    it.each([
      [{ when: { period: 'Roman' } }, 2],
      [{ text: 'house', not: { what: { grade: 'B' } } }, 82],
      [{ text: 'house', not: { when: { period: 'Victorian' } } }, 2],
      [{ when: { period: 'Roman' }, not: { what: { grade: 'A' } } }, 0],
    ])('is found when any one row passes the filter for %j', async (query, total) => {
      const gateway = await openRows(parts, { settings: { pageSize } });
      expect(await gateway.result(query)).toEqual(exactly(total));
    });
  });

  it('is not made of different things that share a reference', async () => {
    const gateway = await openRows([...singles, { ...row(121, 'LB0', 1, 'A'), DES_TITLE: 'Other House' }]);
    expect(await gateway.result({ text: 'house' })).toMatchObject({
      exact: false,
      message: '1 record that it sent more than once was left out.',
    });
  });
});

describe('Northern Ireland', () => {
  it('has monuments that are found by townland and type', async () => {
    const rows = [
      ['BALLYAGHAGAN', "PROMONTORY FORT: MCART'S FORT"],
      ['BALLYAGHAGAN', 'CASHEL'],
      ['LEGONIEL', 'RATH'],
    ].map(([Townland_s_, Edited_Type], n) => ({
      OBJECTID: n + 1,
      SMRNo: `ANT056:01${n}`,
      Townland_s_,
      Edited_Type,
    }));
    const gateway = await openRows(rows, { wkid: 29900 });
    expect(await gateway.result({ where: { place: 'ballyaghagan' } })).toEqual(exactly(2));
    expect(await gateway.result({ what: { terms: ['promontory fort'] } })).toEqual(exactly(1));
  });

  it.each(['CurrentGra', 'Rank'])(
    'has buildings that are named by address, and graded in %s',
    async (column) => {
      const rows = ['A', 'B+', 'B1', 'B2', 'Record Only'].map((grade, n) => ({
        OBJECTID: n + 1,
        HB_ref: `HB26/28/06${n}`,
        [column]: grade,
        Address: `${n + 1} High Street\r\nBelfast`,
      }));
      const gateway = await openRows(rows, { wkid: 29900 });
      expect(await gateway.titles({ what: { grade: 'A' } })).toEqual(['1 High Street Belfast']);
    },
  );
});
