import { describe, expect, it } from 'vitest';
import { mappingText } from '../../../toolkit/read/mapping-text.ts';
import { csv, open, recordsOf, refusal, save, useTables } from '../tables.ts';

useTables();

let tables = 0;
function mapped(rows, mapping) {
  save(`mapped-${++tables}.lychgate.yaml`, mapping);
  return open(save(`mapped-${tables}.csv`, csv(rows)));
}
const uidsOf = (dataset) => recordsOf(dataset).map(({ uid }) => uid);
const sites = (columns) => [
  ['Name', ...Object.keys(columns)],
  ...['Ash', 'Oak', 'Yew'].map((name, row) => [name, ...Object.values(columns).map((cells) => cells[row])]),
];

describe('a mapping file with no version', () => {
  // The first list of each case is what the release before versions published.
  it.each([
    [{ SMRS: ['ME9-1', 'ME9-2', 'ME9-3'] }, ['1', '2', '3'], ['ME9-1', 'ME9-2', 'ME9-3']],
    [{ OID_: [7, 8, 9], ENTITY_ID: ['a1', 'a2', 'a3'] }, ['7', '8', '9'], ['a1', 'a2', 'a3']],
    [{ ResourceID: ['r1', 'r2', 'r3'], ID: [7, 8, 9] }, ['7', '8', '9'], ['r1', 'r2', 'r3']],
    [
      { Reference: ['Notes 1974', 'Notes 1975', 'Notes 1976'] },
      ['Notes 1974', 'Notes 1975', 'Notes 1976'],
      ['1', '2', '3'],
    ],
  ])(
    'keeps the uids that it gave to %j, and says how to have better ones',
    async (columns, first, latest) => {
      const old = await mapped(sites(columns), 'title: Sites');
      expect(uidsOf(old)).toEqual(first);
      expect(old.report.notes).toContainEqual(expect.stringContaining('add "version: 2"'));
      expect(uidsOf(await mapped(sites(columns), 'version: 2'))).toEqual(latest);
      expect(uidsOf(await mapped(sites(columns), mappingText(old.report)))).toEqual(first);
    },
  );

  it('joins no rows, as each has been published under its own uid', async () => {
    const rows = [
      ['ID', 'Name', 'Type'],
      ['A', 'Ash', 'Barrow'],
      ['A', '', 'Cist'],
    ];
    const old = await mapped(rows, 'fields: { uid: ID }');
    expect(uidsOf(old)).toEqual(['A', 'A~2']);
    expect(old.report.notes).toEqual([expect.stringContaining('To join rows')]);
    expect(uidsOf(await mapped(rows, 'version: 2'))).toEqual(['A']);
  });

  it('is not remarked on where the version makes no difference', async () => {
    expect((await mapped(sites({ ID: [1, 2, 3] }), 'title: Sites')).report.notes).toEqual([]);
  });
});

it('refuses a mapping file of a later version', async () => {
  expect(await refusal(mapped(sites({}), 'version: 3'))).toMatch(/version cannot be 3.*later Lychgate/);
});
