import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { locateGridRef } from '../../../../core/geo/location.ts';
import { matcher } from '../../../../core/query/matcher.ts';
import { makeRecord, parseGrade } from '../../../../core/record.ts';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { SAMPLE } from '../../../../src/cli/demo/sample/sample.ts';

const tables = SAMPLE.map(({ path }) => parse(readFileSync(path), { columns: true }));
const rows = tables.flat();
let vocabulary;
beforeAll(async () => (vocabulary = await loadVocabulary([])));

it('gives every site of the sample its own id, a position and any grade in a form that can be read', () => {
  expect(new Set(rows.map((row) => row.ID)).size).toBe(rows.length);
  expect(rows.filter((row) => !locateGridRef(row['Grid reference']))).toEqual([]);
  expect(rows.filter((row) => row.Grade && !parseGrade(row.Grade))).toEqual([]);
});

it("has every one of the sample's types, periods and counties built in", () => {
  const { thesaurus, periods, gazetteer } = vocabulary;
  const values = (column) => rows.flatMap((row) => row[column].split('; '));
  const counties = gazetteer.search({ first: Infinity }).map(({ name }) => name);
  expect(values('Type').filter((type) => thesaurus.find(type).length === 0)).toEqual([]);
  expect(values('Period').filter((period) => !periods.find(period))).toEqual([]);
  expect(values('County').filter((county) => !counties.includes(county))).toEqual([]);
});

it.each(['roman fort', 'castle', 'stone circle', 'abbey'])('finds %j in at least three providers', (text) => {
  const matches = matcher({ kind: 'text', field: 'any', match: 'ALL', text });
  const holders = tables.filter((table) =>
    table.some((row) => matches(makeRecord({ uid: row.ID, title: row.Name, types: [row.Type] }))),
  );
  expect(holders.length).toBeGreaterThanOrEqual(3);
});
