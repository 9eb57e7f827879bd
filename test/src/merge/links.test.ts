import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate, locateGridRef } from '../../../core/geo/location.ts';
import { makeRecord } from '../../../core/record.ts';
import { at, gatewayOver, scripted } from '../../support/scripted.ts';
import { idsOf, listOf } from './merged-list.ts';

const ALL = { text: 'everything' };

/** A record some metres east of one spot. */
const site = (title, east = 0, more = {}) => ({ title, location: at(412_243 + east, 142_197), ...more });
const listed = (value, name = 'NHLE') => ({ identifiers: [{ name, value }] });

async function open(providers) {
  const scripts = Object.entries(providers).map(([id, records]) => [
    id,
    scripted(
      records.map((record, index) => makeRecord({ uid: `${index}`, summary: 'everything', ...record })),
    ),
  ]);
  const gateway = await gatewayOver(Object.fromEntries(scripts));
  const { id } = await gateway.search(ALL, 'id');
  return {
    gateway,
    list: (options) => listOf(gateway, id, { fields: 'id sameAs { reason record { id } }', ...options }),
  };
}

/** Each link once, as "a:0 b:0", with its reason. */
async function linksAmong(providers) {
  const records = await (await open(providers)).list();
  const links = records.flatMap(({ id, sameAs }) =>
    sameAs.map(({ record, reason }) => [`${id} ${record.id}`, reason]),
  );
  return Object.fromEntries(links.filter(([pair]) => pair[0] < pair.split(' ')[1][0]));
}

describe('links by national number', () => {
  const url = 'https://historicengland.org.uk/listing/the-list/list-entry/1010140';

  it('hold whatever the names and positions, from an identifier or a link', async () => {
    expect(
      await linksAmong({
        a: [site('Stonehenge', 0, listed('1010140'))],
        b: [{ title: 'Stone circle', url }],
      }),
    ).toEqual({
      'a:0 b:0': 'Both have the national identifier NHLE 1010140.',
    });
  });

  it('hold from a uid only where the records bear it out', async () => {
    const a = [site('Stonehenge, the Avenue and three barrows', 0, listed('1010140'))];
    expect(await linksAmong({ a, b: [site('Stonehenge stone circle', 150, { uid: '1010140' })] })).toEqual({
      'a:0 b:1010140':
        'A similar name, and positions 150 m apart, with a shared reference that reads as NHLE 1010140.',
    });
    expect(await linksAmong({ a, b: [site('Roman coin', 10, { uid: '1010140' })] })).toEqual({});
    expect(await linksAmong({ a, b: [site('Stonehenge Cottages', 9000, { uid: '1010140' })] })).toEqual({});
  });

  it('are not made by a local number, or by equal numbers in two registers', async () => {
    const a = [
      site('Mill', 0, { uid: 'MWI1', ...listed('77', 'HER') }),
      site('Forge', 900, listed('300', 'NPRN')),
    ];
    const b = [
      site('Well', 30, { uid: 'MWI1', ...listed('77', 'HER') }),
      site('Kiln', 910, listed('300', 'Canmore')),
    ];
    expect(await linksAmong({ a, b })).toEqual({});
  });

  it('keep apart two entries of one register, however alike', async () => {
    const [a, b] = ['1000001', '1000002'].map((number) => [site('Wansford Bridge', 0, listed(number))]);
    expect(await linksAmong({ a, b })).toEqual({});
  });
});

describe('links by position and name', () => {
  const square = (title, reference) => ({ title, location: locateGridRef(reference) });
  const park = { minX: 412_000, minY: 142_000, maxX: 413_400, maxY: 142_400, crs: 'BRITISH_GRID' };
  const degrees = locate([-1.826, 51.179], 'WGS84');

  it.each([
    ['spelling', site("St Mary's Church"), site('CHURCH OF SAINT MARY', 12)],
    [
      'an added address',
      site('Church of St James'),
      site('Church of St James, Church Street, Haslingden', 5),
    ],
    [
      'units and bearings',
      site('Bowl barrow 1.3km SSW of Wold Farm'),
      site('Bowl barrow 1,300 metres south south west of Wold Farm', 40),
    ],
    ['a castle’s two spellings', site('Conwy Castle'), site('Conway Castle', 15)],
    ['a spelling by ear', site('Carnarvon Castle'), site('Caernarfon Castle', 15)],
    ['a castle in Welsh', site('Castell Conwy'), site('Conwy Castle', 15)],
    ['words run together', site('Manor Farmhouse'), site('Manor Farm House', 5)],
    ['a house with a name and a number', site('12 High Street'), site('No. 12, High St (The Crown)', 8)],
    ['one letter', site('Church of St Swithin'), site('Church of St Swithun', 8)],
    [
      'a title cut short',
      site('Long barrow 300m south'),
      site('Long barrow 300m south east of Barn Farm', 9),
    ],
    ['the size of a fort', site('Maiden Castle'), site('Maiden Castle hillfort', 90)],
    ['a 100 m square', site('Bush Barrow'), square('Bush Barrow', 'SU122421')],
    ['a 1 km square', site('Bush Barrow'), square('Bush Barrow', 'SU1242')],
    ['round metres', site('Bush Barrow', 50), { title: 'Bush Barrow', location: at(412_200, 142_100) }],
    ['round degrees', site('Bush Barrow', 50), { title: 'Bush Barrow', location: degrees }],
    ['an extent', site('Wilton Park'), { title: 'Wilton Park', bounds: park }],
    [
      'another description on the very spot',
      site('Allesley Castle'),
      site('Motte castle 150m SSW of Allesley Hall'),
    ],
  ])('allow for %s', async (_, a, b) => {
    expect(Object.keys(await linksAmong({ a: [a], b: [b] }))).toEqual(['a:0 b:0']);
  });

  it.each([
    ['terraced houses', site('12 High Street'), site('14, High Street')],
    ['a house and its subdivision', site('12 High Street'), site('12A High Street', 4)],
    ['one number in two streets', site('12 High Street'), site('12 Church Street', 15)],
    ['a house and its terrace', site('12 Victoria Terrace'), site('Victoria Terrace', 10)],
    ['a house and a row further on', site('12 High Street'), site('12-14 High Street', 40)],
    ['lettered barrows', site('Barrow A, Normanton Down'), site('Barrow B, Normanton Down', 15)],
    ['counted barrows', site('Barrow 1 of 3, Lake Down'), site('Barrow 3 of 3, Lake Down', 15)],
    ['barrows of two shapes', site('Bell barrow on Lake Down'), site('Bowl barrow on Lake Down', 15)],
    [
      'one of a down’s barrows in a 1 km square',
      site('Barrow on Lake Down'),
      square('Barrow on Lake Down', 'SU1242'),
    ],
    ['coins in a 1 km square', site('Roman coin'), square('Roman coin', 'SU1242')],
    ['a castle and an inn named for it', site('Dover Castle'), site('Dover Castle Inn', 40)],
    ['two periods', site('Roman settlement at Cleeve'), site('Medieval settlement at Cleeve', 50)],
    ['titles that say there is none', site('Untitled'), site('Untitled', 30)],
    ['mounds of one description', site('Burial mound'), site('Burial mound', 35)],
    ['named cottages', site('Rose Cottage, Mill Lane'), site('Ivy Cottage, Mill Lane')],
    [
      'barrows by distance',
      site('Bowl barrow 200m north of Manor Farm'),
      site('Bowl barrow 220m north of Manor Farm'),
    ],
    ['barrows by bearing', site('Barrow north of Manor Farm'), site('Barrow north east of Manor Farm', 15)],
    ['barrows of one name', site('Bowl barrow on Normanton Down'), site('Bowl barrow on Normanton Down', 35)],
    [
      'members of a group',
      site('One of two enclosures on Lee Moor'),
      site('One of two enclosures on Lee Moor', 60),
    ],
    ['a pair of lodges', site('North Lodge to Hill Hall'), site('South Lodge to Hill Hall', 10)],
    ['a house and its stables', site('Hinton House'), site('Hinton House Stables', 10)],
    [
      'a church and its cross',
      site('Church of St Mary'),
      site('Cross in the churchyard of the Church of St Mary', 2),
    ],
    [
      'a house and what stands behind it',
      site('Rothwell House'),
      site('Wash house behind Rothwell House', 8),
    ],
    ['a find and its site', site('Roman villa at Chedworth'), site('Roman coin at Chedworth')],
    ['namesakes in two places', site('Church of St Mary'), site('Church of St Mary', 400)],
    ['nameless things in a 1 km square', site('Round barrow'), square('Round barrow', 'SU1242')],
    ['anything in a 10 km square', site('Bush Barrow'), square('Bush Barrow', 'SU14')],
    ['names with no position', { title: 'Bush Barrow' }, { title: 'Bush Barrow' }],
    ['positions with no name', site(undefined), site(undefined)],
  ])('keep apart %s', async (_, a, b) => {
    expect(await linksAmong({ a: [a], b: [b] })).toEqual({});
  });

  it('pair a row of barrows each with its own, and give the reason', async () => {
    const row = (shift) => [0, 18, 36].map((east) => site('Bowl barrow', east + shift));
    const reason = 'The same name, and positions 2 m apart.';
    expect(await linksAmong({ a: row(0), b: row(2) })).toEqual({
      'a:0 b:0': reason,
      'a:1 b:1': reason,
      'a:2 b:2': reason,
    });
  });

  it('make no guess between two barrows in one square', async () => {
    const a = [0, 30].map((east) => site('Barrow on Hog Leaze', east));
    expect(await linksAmong({ a, b: [square('Barrow on Hog Leaze', 'SU122421')] })).toEqual({});
  });

  it('make none among a heap of finds placed at one point', async () => {
    const heap = Array.from({ length: 150 }, (_, index) => site(`Coin ${index}`));
    expect(await linksAmong({ a: heap, b: heap })).toEqual({});
  });
});

describe('collapse', () => {
  it('shows the first of a group that passes the filter', async () => {
    const { list } = await open({
      a: [site('Wilton Cross'), site('Abbey', 900)],
      b: [site('The Wilton Cross', 1)],
    });
    expect(idsOf(await list({ collapse: true, orderBy: 'TITLE' }))).toEqual(['a:1', 'b:0']);
    const filter = [{ field: 'PROVIDER', values: ['a'] }];
    expect(idsOf(await list({ collapse: true, orderBy: 'TITLE', filter }))).toEqual(['a:1', 'a:0']);
  });

  it('does not chain neighbours through a third provider', async () => {
    const { list } = await open({
      a: [site('Bowl barrow')],
      b: [site('Bowl barrow', 14)],
      c: [site('Bowl barrow', 28)],
    });
    expect(idsOf(await list({ collapse: true, orderBy: 'TITLE' }))).toEqual(['a:0', 'c:0']);
  });

  it("never merges one provider's records, even under one list entry", async () => {
    const a = [site('Priory gatehouse', 0, listed('1000001'))];
    const b = [site('Priory barn', 50, listed('1000001')), site('Priory gatehouse', 0, listed('1000001'))];
    const records = await (await open({ a, b })).list({ collapse: true, orderBy: 'TITLE' });
    expect(records.map(({ id, sameAs }) => [id, ...sameAs.map(({ record }) => record.id)])).toEqual([
      ['b:0', 'a:0'],
      ['a:0', 'b:0', 'b:1'],
    ]);
  });

  it('loses no record, and links hold from both ends', async () => {
    const titles = fc.constantFrom(
      'Bowl barrow',
      'Bush Barrow',
      'Bush Barrow, Wilsford',
      'Old Sarum castle',
      'Sarum Castle',
    );
    const number = fc.constantFrom({}, {}, {}, listed('1000001'), listed('1000002'));
    const records = fc.array(
      fc.tuple(titles, fc.nat(120), number).map((parts) => site(...parts)),
      { maxLength: 8 },
    );
    const holds = async (providers) => {
      const { gateway, list } = await open(providers);
      const [all, shown] = [await list(), await list({ collapse: true })];
      await gateway.stop();
      const pairs = all.flatMap(({ id, sameAs }) => sameAs.map(({ record }) => [id, record.id]));
      expect(pairs.map((pair) => pair.toReversed().join()).sort()).toEqual(pairs.map(String).sort());
      const reached = shown.flatMap(({ id, sameAs }) => [id, ...sameAs.map(({ record }) => record.id)]);
      expect([...new Set(reached)].sort()).toEqual(idsOf(all).sort());
    };
    await fc.assert(fc.asyncProperty(fc.record({ a: records, b: records, c: records }), holds), {
      numRuns: 20,
    });
  });
});
