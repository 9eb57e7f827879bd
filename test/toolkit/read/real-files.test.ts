import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { encloses } from '../../../core/geo/box.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { configSchema } from '../../../src/config/schema.ts';
import { parseSearchInput } from '../../../src/graphql/parse-search-input.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { open, recordsOf, useTables, vocabulary } from '../tables.ts';

useTables();

const km = (minX, minY, maxX, maxY) => ({
  minX: minX * 1000,
  minY: minY * 1000,
  maxX: maxX * 1000,
  maxY: maxY * 1000,
});
const ENGLAND = km(80, 0, 660, 660);
const MANCHESTER = km(345, 380, 410, 425);

describeWith(['reference'], 'real files, with no options', () => {
  it.each([
    ['ScheduledMonuments.csv', 19_990, '1010140', /^Stonehenge/, ENGLAND],
    ['Parks.csv', 1716, '1000108', /^HAMPTON COURT$/, ENGLAND],
    ['Battlefields.csv', 47, '1000001', /^Battle of Barnet/, ENGLAND],
    ['openrefineHAR.csv', 4188, '1057853', /^Christ Church/, ENGLAND],
    ['he_listed_buildings.json', 4694, '1025313', /^Thrum Hall/, MANCHESTER],
    ['he_parks_gardens.json', 34, '1000854', /^HEATON PARK$/, MANCHESTER],
    [
      'scheduled_monuments_wales_centroids_cleaned.csv',
      4235,
      'PE515',
      /^Parc Castell Round Barrow$/,
      km(140, 160, 360, 400),
    ],
    ['hfa.pas.lp.json', 3091, '1051155', /^CANNON BALL$/, km(525, 170, 550, 190)],
    ['protected_wrecks.geojson', 340, '1', /^Ailsa$/, km(50, 440, 210, 660)],
  ])('publishes %s', async (file, loaded, uid, title, area) => {
    const dataset = await open(reference('data/records', file));
    expect(dataset.report).toMatchObject({
      loaded,
      unlocated: { count: 0 },
      repeated: { count: 0 },
      refused: [],
      unreadable: [],
    });
    expect(dataset.record(uid, 0).title).toMatch(title);
    expect(encloses(area, dataset.about.coverage.bounds)).toBe(true);
  });

  it('gives every reference total', async () => {
    const searches = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8'));
    const withThesaurus = await loadVocabulary([reference('data/vocab/MonumentTypeV29.zip')]);
    const limits = configSchema.shape.limits.parse({});
    const found = [];
    for (const search of searches) {
      const dataset = await open(reference('data/records', search.file));
      const query = parseSearchInput(search.query, {
        vocabulary: search.vocab ? withThesaurus : vocabulary,
        limits,
      });
      found.push({ ...search, total: dataset.search(query, 0).total });
    }
    expect(found).toEqual(searches);
  });

  it('gives the at-risk register the list entry numbers that it shares with the monuments', async () => {
    const numbers = async (file) =>
      recordsOf(await open(reference('data/records', file))).flatMap(({ identifiers }) =>
        identifiers.map(({ name, value }) => name + value),
      );
    const monuments = new Set(await numbers('ScheduledMonuments.csv'));
    expect((await numbers('openrefineHAR.csv')).filter((number) => monuments.has(number))).toHaveLength(2112);
  });

  it('publishes a folder of ISO 19139, DIF and Dublin Core', async () => {
    expect((await open(reference('data/medin'))).report).toMatchObject({ loaded: 6, refused: [] });
  });
});
