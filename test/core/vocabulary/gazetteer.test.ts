import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { locateGridRef } from '../../../core/geo/location.ts';
import { matcher } from '../../../core/query/matcher.ts';
import { makeRecord } from '../../../core/record.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { vocabularyOf } from './vocabulary-files.ts';

const names = (places) => places.map(({ name }) => name);
const at = (gridRef) => makeRecord({ uid: gridRef, location: locateGridRef(gridRef) });

const LOOKUP = `PAR21CD,PAR21NM,WD21CD,WD21NM,LAD21CD,LAD21NM,CTY21CD,CTY21NM
E04000001,Newton,E05000001,North,E07000001,Upshire Vale,E10000001,Devon
E04000001,Newton,E05000002,South,E07000001,Upshire Vale,E10000001,Devon
E04000002,Oldton,E05000003,East,E07000002,Downshire,E10000001,Devon
E04000003,Newton,E05000004,West,E06000001,Swindon,,
E04000004,Midton,E05000005,Mid,E07000003,Weald,E10000002,Kent
`;

/** Areas of 10 km by 10 km along the south of the SU square, in British Grid metres. */
function boundaries(...areas) {
  const features = areas.map(([code, name, column, more]) => {
    const [x, y] = [400_000 + column * 10_000, 100_000];
    const ring = [
      [x, y],
      [x + 1e4, y],
      [x + 1e4, y + 1e4],
      [x, y + 1e4],
      [x, y],
    ];
    const geometry = { type: 'Polygon', coordinates: [ring] };
    return { type: 'Feature', properties: { LAD21CD: code, LAD21NM: name, ...more }, geometry };
  });
  return JSON.stringify({ type: 'FeatureCollection', features });
}

const squaresIn = (criterion) =>
  ['SU00', 'SU10', 'SU20', 'SU30'].filter((square) => matcher(criterion)(at(square)));

describe('the built-in gazetteer', () => {
  let gazetteer;
  beforeAll(async () => ({ gazetteer } = await loadVocabulary([])));

  it('offers counties', () => {
    expect(gazetteer.search({ startsWith: 'wil', first: 5 })).toEqual([
      { id: 'county:wiltshire', name: 'Wiltshire', kind: 'COUNTY' },
    ]);
    expect(names(gazetteer.search({ startsWith: 'angl', first: 5 }))).toEqual(['Isle of Anglesey']);
  });

  it('passes on a name that it does not know', () => {
    expect(gazetteer.criterion('PARISH', ' Much  Binding ')).toStrictEqual({
      kind: 'admin',
      level: 'PARISH',
      name: 'Much Binding',
    });
    expect(gazetteer.countiesOf('PARISH', 'Much Binding')).toEqual([]);
  });

  it.each([
    ['Kent', ['Devon'], false],
    ['Durham', ['County Durham'], true],
    ['Devon', ['Plymouth'], true],
    ['Plymouth', ['Devon'], true],
    ['Somerset', ['Avon'], true],
    ['Avon', ['Somerset'], true],
  ])('says whether the county %s may overlap %j', (county, covered, expected) => {
    expect(gazetteer.mayLieIn('COUNTY', county, covered)).toBe(expected);
  });
});

describe('a gazetteer with look-ups and boundaries', () => {
  let gazetteer;
  beforeEach(async () => {
    const areas = boundaries(
      ['E07000001', 'Upshire Vale', 0],
      ['E07000002', 'Downshire', 1],
      ['E06000001', 'Swindon', 2, { start: 2020 }],
      ['E06000099', 'Swindon', 3, { end: 2019 }],
      ['E07000098', 'Bygone', 3, { end: 2019 }],
    );
    ({ gazetteer } = await vocabularyOf(LOOKUP, areas));
  });

  it('lists each parish once, within its district and county', () => {
    expect(gazetteer.search({ startsWith: 'newt', first: 9 })).toEqual([
      { id: 'E04000001', name: 'Newton', kind: 'PARISH', within: 'E07000001' },
      { id: 'E04000003', name: 'Newton', kind: 'PARISH', within: 'E06000001' },
    ]);
    expect(gazetteer.get(gazetteer.get('E07000001').within)).toEqual({
      id: 'E10000001',
      name: 'Devon',
      kind: 'COUNTY',
    });
    expect(names(gazetteer.search({ within: 'E10000001', first: 9 }))).toEqual([
      'Downshire',
      'Upshire Vale',
      'Newton',
      'Oldton',
    ]);
    expect(names(gazetteer.search({ within: 'devon', kind: 'PARISH', first: 1 }))).toEqual(['Newton']);
  });

  it('refuses to list what is within an unknown place', () => {
    expect(() => gazetteer.search({ within: 'Devonn', first: 9 })).toThrow(/"Devonn". Did you mean "Devon"/);
  });

  it("makes a county's boundary of its districts', but only of all of them", () => {
    expect(squaresIn(gazetteer.criterion('COUNTY', 'devon'))).toEqual(['SU00', 'SU10']);
    expect(gazetteer.criterion('COUNTY', 'Kent').boundary).toBeUndefined();
    expect(gazetteer.criterion('COUNTY', 'Wiltshire').boundary).toBeUndefined();
  });

  it('takes a unitary authority for a county or a district, as it now stands', () => {
    for (const level of ['COUNTY', 'DISTRICT']) {
      expect(squaresIn(gazetteer.criterion(level, 'Swindon'))).toEqual(['SU20']);
    }
  });

  it('can search an abolished district, but does not offer it', () => {
    expect(squaresIn(gazetteer.criterion('DISTRICT', 'Bygone'))).toEqual(['SU30']);
    expect(gazetteer.search({ startsWith: 'Bygone', first: 9 })).toEqual([]);
  });

  it('takes an id for its place', () => {
    expect(gazetteer.criterion('DISTRICT', 'E07000002')).toEqual(
      gazetteer.criterion('DISTRICT', 'Downshire'),
    );
  });

  it('rules a county out only when it knows what lies in it', () => {
    expect(gazetteer.countiesOf('PARISH', 'Newton')).toEqual(['Devon', 'Swindon', 'Wiltshire']);
    const covered = ['Wiltshire', 'Kent', 'Powys'].filter((county) =>
      gazetteer.mayLieIn('PARISH', 'Newton', [county]),
    );
    expect(covered).toEqual(['Wiltshire', 'Powys']);
  });
});

it("joins cdp.xml's places to ONS's", async () => {
  const cdp = `<cdp_lookup><county uid="1" name="Old County"><district uid="2" name="SWINDON">
    <parish uid="3" name="Newton"/><parish uid="4" name="Lostton"/></district></county></cdp_lookup>`;
  const { gazetteer } = await vocabularyOf(cdp, LOOKUP);
  expect(names(gazetteer.search({ within: 'E06000001', first: 9 }))).toEqual(['Lostton', 'Newton']);
  expect(gazetteer.countiesOf('PARISH', 'Lostton')).toEqual(['Old County', 'Swindon', 'Wiltshire']);
});

describeWith(['reference'], "ONS's files", () => {
  let gazetteer;
  beforeAll(async () => ({ gazetteer } = await loadVocabulary([reference('data/places')])));

  it.each([
    ['COUNTY', 'Wiltshire', 'SU122422', 'SU150850'],
    ['COUNTY', 'Cornwall', 'SX258714', 'SX554748'],
    ['COUNTY', 'Devon', 'SX554748', 'SX480580'],
    ['COUNTY', 'Berkshire', 'SU715735', 'SU640624'],
    ['COUNTY', 'London', 'TQ300794', 'SU970770'],
    ['COUNTY', 'Cumbria', 'NY291236', 'NY789688'],
    ['COUNTY', 'Herefordshire', 'SO510400', 'SO508745'],
    ['COUNTY', 'Edinburgh', 'NT251734', 'NT274630'],
    ['DISTRICT', 'City of London', 'TQ320811', 'TQ300794'],
    ['DISTRICT', 'Shepway', 'TR150400', 'TR151579'],
    ['DISTRICT', 'Bath & North East Somerset', 'ST750647', 'ST551458'],
  ])('bound the %s %s', (level, name, inside, outside) => {
    expect([at(inside), at(outside)].map(matcher(gazetteer.criterion(level, name)))).toEqual([true, false]);
  });

  it('give each place one id', () => {
    const ids = gazetteer.search({ first: Infinity }).map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
  });

  it('put each district in the same county by its boundary as by the look-up', async () => {
    const bounded = (await loadVocabulary([reference('data/places/topo.json')])).gazetteer;
    const districts = bounded.search({ kind: 'DISTRICT', first: Infinity });
    expect(districts).toHaveLength(361);
    const counties = (from) => districts.map(({ name }) => from.countiesOf('DISTRICT', name));
    expect(counties(bounded)).toEqual(counties(gazetteer));
  });
});
