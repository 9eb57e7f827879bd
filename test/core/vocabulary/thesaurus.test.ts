import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { matcher } from '../../../core/query/matcher.ts';
import { makeRecord } from '../../../core/record.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { FISH_TABLES, folderOf, vocabularyOf } from './vocabulary-files.ts';

const labels = (terms) => terms.map(({ label }) => label);

describe('a loaded thesaurus', () => {
  let thesaurus;
  beforeEach(async () => ({ thesaurus } = await loadVocabulary([folderOf(FISH_TABLES)])));
  const search = (options) => labels(thesaurus.search({ first: 20, thesaurus: 'MONUMENT', ...options }));

  it('expands a term to its narrower terms and their synonyms', () => {
    expect(thesaurus.criterion(['pen'])).toEqual({
      kind: 'terms',
      terms: [{ uid: '2', label: 'PEN' }],
      expanded: [
        { uid: '2', label: 'PEN' },
        { uid: '6', label: 'Pound' },
        { uid: '3', label: 'STY' },
        { uid: '5', label: 'Twlc Môch' },
      ],
    });
  });

  it('gives one criterion however the terms are named, ordered or repeated', () => {
    const criterion = thesaurus.criterion(['SHED', 'STY']);
    for (const names of [
      ['3', '4'],
      ['105', '104', '103'],
      ['twlc moch', ' shed ', '5'],
    ]) {
      expect(thesaurus.criterion(names)).toEqual(criterion);
    }
  });

  it('takes a synonym for every term that it leads to', () => {
    expect(labels(thesaurus.criterion(['pound']).terms)).toEqual(['GAOL', 'PEN']);
  });

  it('suggests terms for an unknown one', () => {
    expect(() => thesaurus.criterion(['PEN', 'farmng'])).toThrow(
      expect.objectContaining({
        code: 'UNKNOWN_TERM',
        message:
          'There is no term "farmng". Did you mean "FARMING"? ' +
          'To search for a type that no thesaurus has, use what.specificType.',
      }),
    );
  });

  it("lets a server's client name what it does not know, trusting a label over a uid", () => {
    const names = [
      'Zeppelin  Shed',
      { uid: '999', label: 'Kiln' },
      { uid: '1', label: 'gaol' },
      { uid: '4', label: '' },
    ];
    expect(thesaurus.lenientCriterion(names).terms).toEqual([
      { uid: '7', label: 'GAOL' },
      { label: 'Kiln' },
      { uid: '4', label: 'SHED' },
      { label: 'Zeppelin Shed' },
    ]);
  });

  it('is browsed from its top terms', () => {
    expect(thesaurus.search({ thesaurus: 'MONUMENT', first: 1 })).toEqual([
      { uid: '1', label: 'FARMING', thesaurus: 'MONUMENT', note: 'Crops, and beasts.' },
    ]);
    expect([search({}), search({ broader: '101' }), search({ broader: '1', startsWith: 's' })]).toEqual([
      ['FARMING', 'GAOL'],
      ['PEN', 'SHED'],
      ['SHED'],
    ]);
    const [sty] = thesaurus.find('sty');
    expect([labels(thesaurus.broader(sty)), labels(thesaurus.narrower(sty))]).toEqual([['PEN', 'SHED'], []]);
  });

  it('leads type-ahead from a synonym to its term', () => {
    expect([search({ startsWith: 'P' }), search({ startsWith: 'moc' }), search({ startsWith: '%' })]).toEqual(
      [['PEN', 'GAOL'], ['STY'], []],
    );
  });

  it('replaces only the built-in thesaurus of its own kind', () => {
    expect([thesaurus.find('Castle'), labels(thesaurus.find('Coin'))]).toEqual([[], ['Coin']]);
  });
});

it('expands a hierarchy that loops', async () => {
  const { thesaurus } = await vocabularyOf(`@prefix s: <http://www.w3.org/2004/02/skos/core#> .
    <urn:a> s:prefLabel "A"; s:broader <urn:b> . <urn:b> s:prefLabel "B"; s:broader <urn:a> .`);
  expect(thesaurus.criterion(['urn:a']).expanded).toEqual([{ label: 'A' }, { label: 'B' }]);
});

describe('the built-in thesaurus', () => {
  let thesaurus;
  beforeAll(async () => ({ thesaurus } = await loadVocabulary([])));

  it('answers to its own uids, and never passes them on', () => {
    expect(thesaurus.criterion([thesaurus.find('Round Barrow')[0].uid])).toStrictEqual({
      kind: 'terms',
      terms: [{ label: 'Round Barrow' }],
      expanded: [{ label: 'Bell Barrow' }, { label: 'Bowl Barrow' }, { label: 'Round Barrow' }],
    });
  });

  it('offers a whole label first, then labels that start so, then later words', () => {
    expect(labels(thesaurus.search({ startsWith: 'barrow', first: 4 }))).toEqual([
      'Barrow',
      'Barrow Cemetery',
      'Bell Barrow',
      'Bowl Barrow',
    ]);
  });

  it('says where else to look for a term that it lacks', () => {
    expect(() => thesaurus.criterion(['Apiary'])).toThrow(/"Apiary".*what\.specificType.*FISH.*--vocab/);
  });
});

describeWith(['reference'], "FISH's thesauri", () => {
  let thesaurus;
  beforeAll(async () => {
    const files = ['MonumentTypeV29.zip', 'ArchObjsV29.zip', 'EvidenceV29.zip'];
    ({ thesaurus } = await loadVocabulary(files.map((file) => reference('data/vocab', file))));
  });

  it('give the reference totals', () => {
    const searches = JSON.parse(readFileSync(reference('reference-searches.json'))).filter(
      ({ vocab }) => vocab,
    );
    expect(searches.length).toBeGreaterThan(0);
    for (const { file, query, total } of searches) {
      const rows = parse(readFileSync(reference('data/records', file)), { columns: true });
      const records = rows.map((row) => makeRecord({ uid: row.fid, types: [row.SiteType] }));
      expect(records.filter(matcher(thesaurus.criterion(query.what.terms)))).toHaveLength(total);
    }
  });

  it("answer to the toolkit document's uids, of terms and of uses", () => {
    expect(labels(['134003', '68544', '68573'].flatMap((uid) => thesaurus.find(uid)))).toEqual([
      'AGRICULTURE AND SUBSISTENCE',
      'AGRICULTURAL BUILDING',
      'APIARY',
    ]);
  });

  it('each keep their own kind', () => {
    const kinds = ['Hillfort', 'Brooch', 'Cropmark'].map((label) => thesaurus.find(label)[0].thesaurus);
    expect(kinds).toEqual(['MONUMENT', 'OBJECT', 'EVIDENCE']);
  });

  it('agree in SKOS and in CSV', async () => {
    const skos = (await loadVocabulary([reference('data/vocab/Evidence_20250417.rdf')])).thesaurus;
    const expanded = (from) => labels(from.criterion(['78253']).expanded).map((label) => label.toUpperCase());
    expect(expanded(skos).length).toBeGreaterThan(1);
    expect(expanded(skos)).toEqual(expanded(thesaurus));
    expect(skos.find('78253')).toMatchObject([{ label: 'Cropmark', thesaurus: 'EVIDENCE' }]);
  });
});
