import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert } from '../../../core/geo/crs.ts';
import { nearestCounty } from '../../../toolkit/read/county-centres.ts';
import { formatReport } from '../../../toolkit/read/format-report.ts';
import { mappingText } from '../../../toolkit/read/mapping-text.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { csv, open, publish, recordsOf, save, useTables } from '../tables.ts';

useTables();

const irishGrid = (place) => convert(place, 'WGS84', 'IRISH_GRID').map(Math.round);
const SITES = csv([
  ['ID', 'Name', 'Period', 'Easting', 'Northing', 'Secret', 'Finder'],
  ['G1', 'Dún Mór', 'Iron Age', ...irishGrid([-9.05, 53.3]), 'no', 'Smith'],
  ['G2', 'Gold hoard', 'Bronze Age', ...irishGrid([-8.6, 53.3]), 'yes', 'Jones'],
  ['C1', 'Red Abbey', 'Medieval', ...irishGrid([-8.47, 51.9]), 'no', 'Smith'],
  ['C2', 'Mill', '', ...irishGrid([-8.5, 52]), 'no', 'Smith'],
]);
const reportOn = async (mapping) => formatReport((await publish(SITES, mapping)).report);

describe('the report', () => {
  it('says where the records lie, what they span and what cannot be searched', async () => {
    const report = await reportOn();
    expect(report).toMatch(/where +100% in or near Galway and Cork\n +when +\d+ BC to AD 15\d\d\n/);
    expect(report).toMatch(/cannot be searched +by type or place name\n +gaps +25% have no date\n/);
    expect(report.match(/^ {2}[GC]\d .*/gm)).toEqual(['  G1  Dún Mór', '  G2  Gold hoard', '  C2  Mill']);
  });

  it('opens with a doubt when the wrong grid puts them at sea', async () => {
    const [, first] = (await reportOn({ crs: 'EPSG:27700' })).split('\n\n');
    expect(first).toMatch(/^Note: \d+% of the positions are at sea or abroad.*--crs/);
  });

  it('shows nothing that is kept from anonymous users', async () => {
    const report = await reportOn({
      registeredOnly: { where: { Secret: 'yes' }, columns: ['Period'] },
      blur: 10_000,
    });
    expect(report).toContain('Dún Mór');
    expect(report).not.toMatch(/Gold hoard|Iron Age|53\.3000/);
  });

  it.each([
    [[-1.826, 51.179], 'Wiltshire'],
    [[-3.2, 55.95], 'Lothian'],
    [[-6.475, 53.695], 'Meath'],
    [[-3.34, 59.05], 'Orkney'],
    [[-5.2, 53.5], undefined],
  ])('puts %j in %s', (position, county) => expect(nearestCounty(position)?.county).toBe(county));
});

async function expectSameFromWrittenMapping(path, mapping) {
  const first = await open(path, mapping);
  const again = await open(path, undefined, { mappingFile: save('written.yaml', mappingText(first.report)) });
  expect([0, 1].map((level) => recordsOf(again, level))).toEqual(
    [0, 1].map((level) => recordsOf(first, level)),
  );
  expect(again.about).toEqual(first.about);
}

it.each([
  {},
  { title: 'Sites', crs: 29903, hide: ['Finder'], fields: { periods: [] } },
  {
    blur: { metres: 1000, where: { Secret: true }, allow: ['Secret'] },
    registeredOnly: { columns: ['Finder'] },
  },
])('writes a mapping that means what %j meant', (mapping) =>
  expectSameFromWrittenMapping(save('sites.csv', SITES), mapping),
);

describeWith(['reference'], 'a mapping that is written and not edited', () => {
  const names = readdirSync(reference('cases/files')).filter((name) => name !== 'cases.json');
  it.each(names)('changes nothing in %s', (name) =>
    expectSameFromWrittenMapping(reference('cases/files', name)),
  );
});

it('reports a text that blurring withholds for its length', async () => {
  const rows = [
    ['Name', 'Description', 'NGR'],
    ['Hoard', 'coin '.repeat(11_000), 'SU1234'],
  ];
  expect(formatReport((await publish(csv(rows), { blur: 1000 })).report)).toMatch(
    /doubtful +row 2: a text is too long/,
  );
});

describe('a few rows out of place', () => {
  const inWiltshire = Array.from({ length: 27 }, (_, n) => [-1.9 + n / 100, 51.2]);
  async function notesOn(positions) {
    const rows = positions.map((position, n) => [`S${n}`, 'Ash Hill', ...position]);
    const { report } = await publish(csv([['ID', 'Name', 'Lon', 'Lat'], ...rows]));
    return formatReport(report).match(/(?<=^Note: ).*/gm) ?? [];
  }

  it('are noted when a tenth are at sea', async () => {
    const [first] = await notesOn([...inWiltshire, [-12, 51], [-12, 52], [-13, 51]]);
    expect(first).toMatch(/^10% of the positions are at sea or abroad.*minus signs/);
  });

  it('are noted when they are on land, but far from the rest', async () => {
    expect(await notesOn([...inWiltshire, [-3.8, 56.6]])).toEqual([
      'Check the position of 1 record over 200 km from the rest, such as "S27".',
    ]);
  });

  it('are not seen in a table that thins out with distance', async () => {
    expect(await notesOn([...inWiltshire, [-1.5, 52.3], [-1.5, 52.7], [-1.5, 53.5]])).toEqual([]);
  });
});

it('takes a numbered list of inscriptions for a table of records', async () => {
  const rows = ['miller', 'smith', 'weaver'].map((trade, n) => [
    n + 1,
    `In memory of the ${trade}. `.repeat(10),
  ]);
  expect((await publish(csv([['grave_id', 'inscription'], ...rows]))).report.loaded).toBe(3);
});
