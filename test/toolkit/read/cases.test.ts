import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configSchema } from '../../../src/config/schema.ts';
import { parseSearchInput } from '../../../src/graphql/parse-search-input.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { open, useTables, vocabulary } from '../tables.ts';

useTables();

describeWith(['reference'], 'a small table for each kind of fault, with no options', () => {
  it.each([
    'canmore-period-unknown.csv',
    'dating-mixed.geojson',
    'header-bc.csv',
    'html-in-text.csv',
    'irish-grid-republic.csv',
    'irish-smr-full.csv',
    'irish-smr-itm.csv',
    'itm-easting-northing.csv',
    'itm.geojson',
    'ni-edited-typ.geojson',
    'one-year-only.csv',
    'ons-code-as-gridref.csv',
    'radiocarbon-bp.csv',
    'radiocarbon-cal.csv',
    'reference-as-uid.csv',
    'reversed-bc.csv',
    'thousands-points.csv',
    'when-in-properties.lp.json',
    'wikidata-as-gridref.csv',
    'year-zero-end.csv',
  ])('gives the right totals for %s', async (name) => {
    const cases = JSON.parse(readFileSync(reference('cases/files/cases.json'), 'utf8')).filter(
      ({ file }) => file === name,
    );
    const dataset = await open(reference('cases/files', name));
    const limits = configSchema.shape.limits.parse({});
    const totalOf = (query) => dataset.search(parseSearchInput(query, { vocabulary, limits }), 0).total;
    expect(cases).not.toEqual([]);
    expect(cases.map((each) => ({ ...each, total: totalOf(each.query) }))).toEqual(cases);
  });
});
