import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { Catalogue } from '../../catalogue/catalogue.ts';
import { IndexFile } from '../../catalogue/index-file.ts';
import { IndexWriter } from '../../catalogue/index-writer.ts';
import { hashOf } from '../../catalogue/storage/key-index.ts';
import { convert } from '../../core/geo/crs.ts';
import { geometryFrom } from '../../core/geo/geojson.ts';
import { locate } from '../../core/geo/location.ts';
import { allOf } from '../../core/query/combine.ts';
import { matcher, textsOf } from '../../core/query/matcher.ts';
import { EVERYTHING } from '../../core/query/query.ts';
import { rankingTerms } from '../../core/ranking/relevance.ts';
import { makeRecord } from '../../core/record.ts';
import { ArrayTable } from '../../core/table/array-table.ts';
import { TABLE_FACETS } from '../../core/table/facet-values.ts';
import { words } from '../../core/text/words.ts';
import { Gazetteer } from '../../core/vocabulary/gazetteer.ts';
import { csv, read, save, useTables } from '../toolkit/tables.ts';
import { box, corner, one, phrase, row, tree } from './random-tables.ts';

useTables();

const files = [];
afterAll(() => files.splice(0).forEach((file) => file.close()));

function catalogueOf(records, { order, originalOf = () => undefined } = {}) {
  const file = IndexFile.temporary();
  files.push(file);
  const writer = new IndexWriter(file, 0, order);
  for (const record of records) writer.add({ ...record, original: originalOf(record) });
  writer.finish();
  return new Catalogue(file, 0);
}

const text = (wanted, match = 'ALL') => ({ kind: 'text', field: 'any', match, text: wanted });
const everyRow = ({ count }) => Uint32Array.from({ length: count }, (_, at) => at);
const spelt = ({ codes, lists, values }) => [...codes].map((code) => lists[code].map((at) => values[at]));

/** Triangles that overlap each other, and leave some of the records outside. */
const gazetteer = new Gazetteer(
  ['COUNTY', 'DISTRICT'].flatMap((kind, shift) =>
    ['Avon', 'Brent', 'Colne'].map((name, at) => {
      const [x, y] = [149_000 + at * 1700, 519_500 + shift * 900];
      const ring = [
        [x, y],
        [x + 3000, y],
        [x + 1500, y + 7000],
        [x, y],
      ].map((position) => convert(position, 'BRITISH_GRID', 'WGS84'));
      return { kind, name: `${name} ${kind[0]}`, boundary: { type: 'MultiPolygon', coordinates: [[ring]] } };
    }),
  ),
);

/** Compares every method of a catalogue that takes no query with that of an array of the same records. */
async function expectSameColumns(catalogue, records) {
  const table = new ArrayTable(records);
  const rows = [...everyRow(table)];
  const answers = async (each) => ({
    count: each.count,
    records: each.records(rows.toReversed()),
    labels: rows.map((at) => each.label(at)),
    found: [...records.map(({ uid }) => uid), 'none'].map((uid) => each.find(uid)),
    holders: ['NHLE 1010140', 'NHLE 1010141', 'Cadw SAM CN395', 'none'].map((n) => each.rowsWithNumber(n)),
    footprints: rows.map((at) => each.footprint(at)),
    sites: rows.map((at) => each.site(at)),
    points: await each.points(),
    keys: await Promise.all(['TITLE', 'EARLIEST', 'LATEST', 'UPDATED'].map((key) => each.sortKeys(key))),
    stated: await Promise.all(TABLE_FACETS.map(async (field) => spelt(await each.facet(field)))),
    placed: await Promise.all(TABLE_FACETS.map(async (field) => spelt(await each.facet(field, gazetteer)))),
  });
  expect(await answers(catalogue)).toEqual(await answers(table));
}

async function expectSameSearch(catalogue, records, query) {
  const table = new ArrayTable(records);
  const matches = matcher(query);
  const rows = await catalogue.select(query);
  expect(rows).toEqual(everyRow(table).filter((at) => matches(records[at])));
  const terms = rankingTerms(query);
  expect(await catalogue.strengths(terms, rows)).toEqual(await table.strengths(terms, rows));
  expect(await catalogue.pointsOf(rows)).toEqual(await table.pointsOf(rows));
}

describe('a catalogue', () => {
  const triangle = corner.map(([x, y]) => {
    const ring = [
      [x, y],
      [x + 1500, y],
      [x, y + 1000],
      [x, y],
    ];
    const { geometry } = geometryFrom({ type: 'Polygon', coordinates: [ring] }, 'BRITISH_GRID');
    return { geometry, bounds: { minX: x, minY: y, maxX: x + 1500, maxY: y + 1000, crs: 'BRITISH_GRID' } };
  });
  /** What a provider's records may have, and a table's do not. */
  const oddity = fc.oneof(
    { weight: 5, arbitrary: one({}) },
    { weight: 2, arbitrary: triangle },
    one('1010140', 'CN395', '7', '').map((uid) => ({ uid })),
    one('1010140', '1010141').map((value) => ({ identifiers: [{ name: 'NHLE', value }] })),
    fc.tuple(phrase, one(', ', ' at ', ' (', '\n'), phrase).map((parts) => ({ title: parts.join('') })),
    corner.map((at) => ({ location: locate(at, 'BRITISH_GRID', 100) })),
    one(
      { title: undefined },
      { title: 'Fort \ud800 \0' },
      { description: 'hill fort '.repeat(900) },
      { types: ['Fort', 'FORT', '-'] },
      { places: ['Down', 'Somerset'].map((name) => ({ kind: 'DISTRICT', name })) },
      { fields: ['fort', 'hill'].map((value) => ({ name: 'Owner', value })) },
      {
        location: undefined,
        geometry: undefined,
        bounds: { minX: 170, minY: 0, maxX: -170, maxY: 60, crs: 'WGS84' },
      },
    ),
  );
  let records, catalogue;
  beforeAll(async () => {
    const rows = fc.sample(fc.noBias(row), 300);
    const oddities = fc.sample(fc.noBias(oddity), rows.length);
    const plain = await read(csv([Object.keys(rows[0]), ...rows.map(Object.values)]));
    records = plain.map((record, at) => makeRecord({ ...record, ...oddities[at] }));
    catalogue = catalogueOf(records);
  });

  it('has the same columns as an array of its records', async () => {
    await expectSameColumns(catalogue, records);
    const placed = spelt(await catalogue.facet('COUNTY', gazetteer));
    expect(placed.some((list) => list.length > 1 && list[0].byPosition)).toBe(true);
  });

  it.each([0, 1, 32, 65])('does so with %i records', async (count) => {
    const few = records.slice(0, count);
    await expectSameColumns(catalogueOf(few), few);
    await expectSameSearch(catalogueOf(few), few, EVERYTHING);
  });

  it('selects what the matcher does, and ranks and maps it as an array does', async () => {
    await fc.assert(
      fc.asyncProperty(tree(2), (query) => expectSameSearch(catalogue, records, query)),
      { numRuns: 200 },
    );
  });

  it('measures words and phrases in rows that were selected by something else', async () => {
    const table = new ArrayTable(records);
    const agree = async (wanted, gap) => {
      const rows = everyRow(table).filter((at) => at % gap === 0);
      const terms = rankingTerms(text(wanted));
      expect(await catalogue.strengths(terms, rows)).toEqual(await table.strengths(terms, rows));
    };
    await fc.assert(fc.asyncProperty(phrase, one(1, 7), agree), {
      numRuns: 40,
      examples: ['hill fort hill', 'fort fort', 'fort roman', 'roman somerset'].map((wanted) => [wanted, 1]),
    });
  });

  it('finds the same sites near an area as an array does', () => {
    const table = new ArrayTable(records);
    fc.assert(
      fc.property(box, (area) => void expect(catalogue.rowsNear(area)).toEqual(table.rowsNear(area))),
    );
  });

  it.each([255, 256, 65_535, 65_536])('ranks a text of %i characters as an array does', async (length) => {
    const description = 'fort '.padEnd(length, 'x');
    const some = [
      makeRecord({ uid: 'long', description }),
      makeRecord({ uid: 'short', description: 'fort' }),
    ];
    await expectSameSearch(catalogueOf(some), some, text('fort'));
  });

  it('searches and lists its words across segments', async () => {
    // So many different words fill a segment at once.
    const value = Array.from({ length: 100_000 }, (_, at) => at).join(' ');
    const split = records.with(150, makeRecord({ uid: 'wordy', fields: [{ name: 'Numbers', value }] }));
    const segmented = catalogueOf(split);
    for (const match of ['ALL', 'ANY', 'EXACT']) {
      await expectSameSearch(segmented, split, text('hill fort', match));
    }

    const [listed, wanted] = [new Map(), new Map()];
    await segmented.eachWord((word, count) => listed.set(word, count));
    for (const word of split.flatMap((record) => [...new Set(textsOf(record, 'any').flatMap(words))])) {
      wanted.set(word, (wanted.get(word) ?? 0) + 1);
    }
    expect(listed).toEqual(wanted);
  });

  it('leaves outlines unread when they are not wanted', () => {
    const at = records.findIndex(({ geometry }) => geometry);
    expect(catalogue.records([at], { outlines: false })).toEqual([{ ...records[at], geometry: undefined }]);
    expect(catalogue.footprint(at, { outlines: false }).geometry).toBeUndefined();
  });

  it('refuses a row that it does not have', () => {
    for (const at of [-1, records.length]) {
      expect(() => catalogue.records([at])).toThrow(`There is no row ${at}.`);
      expect(() => catalogue.site(at)).toThrow(`There is no row ${at}.`);
    }
  });

  it('stops a search whose signal aborts, and answers the next', async () => {
    const fresh = catalogueOf(records);
    const area = { minX: 0, minY: 0, maxX: 400_000, maxY: 470_000, crs: 'IRISH_GRID' };
    const query = allOf([
      text('site'),
      { kind: 'area', shape: { type: 'box', box: area }, relation: 'WITHIN' },
    ]);
    // Each look at this clock finds a millisecond gone, so the search must pause.
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now++);
    const stop = new AbortController();
    const search = fresh.select(query, stop.signal);
    stop.abort(new Error('Gone'));
    await expect(search).rejects.toThrow('Gone');
    clock.mockRestore();
    await expectSameSearch(fresh, records, query);
  });
});

it('tells apart two uids with one hash', () => {
  const uids = ['costarring', 'liquid'];
  expect(hashOf(uids[0])).toBe(hashOf(uids[1]));
  const catalogue = catalogueOf(uids.map((uid) => makeRecord({ uid })));
  expect(uids.map((uid) => catalogue.find(uid))).toEqual([0, 1]);
});

it.each([
  ['row', ['b', 'c', 'a'], ['<b>\n', undefined, '<a>\n']],
  ['uid', ['a', 'b', 'c'], ['<a>\n', '<b>\n', undefined]],
])('keeps original documents, unsearched, with rows numbered by %s', async (order, uids, originals) => {
  const records = ['b', 'c', 'a'].map((uid) => makeRecord({ uid }));
  const catalogue = catalogueOf(records, {
    order,
    originalOf: ({ uid }) => (uid === 'c' ? undefined : `<${uid}>\n`),
  });
  expect([0, 1, 2].map((at) => catalogue.label(at).uid)).toEqual(uids);
  expect(catalogue.records([0, 1, 2], { originals: true }).map(({ original }) => original)).toEqual(
    originals,
  );
  expect([...(await catalogue.select(text('a')))]).toEqual([]);
});

// Both were written from fixtures/index-table.csv, with `registeredOnly: { where: { Status: Draft } }`. The first is
// the work of release 0.1.0, with `blur: 100` as well. Never write either again: add a file for each new format.
describe.each([
  [1, ['1010140', 'A1', 'CN395'], ['1010140', 'A1', 'B2', 'CN395']],
  [2, ['CN395', '1010140', 'A1'], ['CN395', '1010140', 'B2', 'A1']],
])('an index of format %i', (format, ...uidsByLevel) => {
  it.each([0, 1])('opens whole at level %i', async (level) => {
    const stored = readFileSync(join(import.meta.dirname, `../fixtures/index-v${format}.lychgate.gz`));
    const file = IndexFile.open(save(`v${format}-${level}.lychgate`, gunzipSync(stored)));
    files.push(file);
    const catalogue = await Catalogue.open(file, level);
    const records = catalogue.records(everyRow(catalogue));
    expect([file.format, records.map(({ uid }) => uid)]).toEqual([format, uidsByLevel[level]]);
    expect(catalogue.records(await catalogue.select(text('mon')))).toMatchObject([
      { uid: 'CN395', title: 'Hill fort at Môn', types: ['Hill Fort'], spans: [{ from: -800, to: 43 }] },
    ]);
    await expectSameColumns(catalogue, records);
    await fc.assert(
      fc.asyncProperty(tree(1), (query) => expectSameSearch(catalogue, records, query)),
      { numRuns: 50 },
    );
  });
});

it('says that an index of a later format needs a later version', () => {
  const path = save('later.lychgate', '');
  const file = IndexFile.create(path);
  file.exec('PRAGMA file.user_version = 99');
  file.close();
  expect(() => IndexFile.open(path)).toThrow('format 99, which needs a later version of Lychgate');
});

describe('a damaged index', () => {
  function bytesOfIndex() {
    const path = save(`sound-${crypto.randomUUID()}.lychgate`, '');
    const file = IndexFile.create(path);
    file.addBlock(Buffer.from('A block'));
    file.close();
    return readFileSync(path, 'latin1');
  }
  const opened = (name, bytes) => IndexFile.open(save(name, Buffer.from(bytes, 'latin1')));

  it('is refused when it has been cut short', () => {
    expect(() => opened('cut.lychgate', bytesOfIndex().slice(0, 20_000))).toThrow('damaged or cut short');
  });

  it('does not end the process when its schema is no longer UTF-8', () => {
    const file = opened('schema.lychgate', bytesOfIndex().replaceAll('INTEGER NOT', 'INTEGER\xa0NOT'));
    files.push(file);
    expect(file.block(1).toString()).toBe('A block');
  });
});
