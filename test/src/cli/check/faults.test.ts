import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../../core/geo/location.ts';
import { allOf } from '../../../../core/query/combine.ts';
import { criterionName } from '../../../../core/query/criterion-name.ts';
import { matcher } from '../../../../core/query/matcher.ts';
import { conjunctsOf } from '../../../../core/query/query.ts';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { commonSettings } from '../../../../providers/settings.ts';
import { checkProvider } from '../../../../src/cli/check/check-provider.ts';
import { vocabularyOf } from '../../../core/vocabulary/vocabulary-files.ts';
import { barrows, never, scripted } from '../../../support/scripted.ts';

const RECORDS = barrows(25, () => ({
  types: ['Round Barrow'],
  periods: ['Bronze Age'],
  spans: [{ from: -2000, to: -1500 }],
  places: [{ kind: 'COUNTY', name: 'Wiltshire' }],
  fields: [{ name: 'LandUse', value: 'Pasture' }],
}));

async function check(provider, { vocabulary, text, ...settings } = {}) {
  const opened = { provider, settings: commonSettings.parse({ id: 'a', protocol: 'scripted', ...settings }) };
  return checkProvider(opened, vocabulary ?? (await loadVocabulary([])), { text });
}

const lineOf = ({ outcome, step, summary, advice }) =>
  [`${outcome} ${step}: ${summary}`, advice].filter(Boolean).join(' → ');
const complaints = async (...args) =>
  (await check(...args)).filter(({ outcome }) => outcome === 'warning' || outcome === 'failed').map(lineOf);

/** A provider that changes each criterion of a search before answering it. */
const rewriting = (rewrite) =>
  scripted(RECORDS, {
    script({ query, offset, count }) {
      const found = RECORDS.filter(matcher(allOf(conjunctsOf(query).flatMap(rewrite))));
      return { total: found.length, records: found.slice(offset, offset + count) };
    },
  });

const picture = (width) =>
  sharp({ create: { width, height: 1, channels: 3, background: 'red' } })
    .extend({ right: 1, background: width > 1 ? 'blue' : 'red' })
    .png()
    .toBuffer();

it('credits a provider with no criterion on a field that it says it lacks', async () => {
  const findings = await check(scripted(barrows(25), { capabilities: { holds: ['text', 'title'] } }));
  expect([findings[0], findings.at(-1)].map(lineOf)).toEqual([
    'ok describe: offers 6 criteria',
    'ok criteria: heeds: text, title, what.text, uid',
  ]);
});

it('reports each step of a sound provider', async () => {
  const image = await picture(2);
  const provider = scripted(RECORDS, {
    renderPage: async (_, view) => (view === 'TOP_LEVEL' ? undefined : '<p>List</p>'),
    renderRecord: async () => '<p>One</p>',
    drawMap: async () => image,
  });
  const parts =
    'recognised id, title, types, periods, years, county, position; kept as plain fields: LandUse';
  expect((await check(provider)).map(lineOf)).toEqual([
    'ok describe: offers 22 criteria',
    'ok search: 25 matches for everything; 10 records read',
    `ok records: ${parts}`,
    'ok positions: 10 of 10 located, the first at 51.6987°N 2.0014°W',
    'ok paging: 10 more records, none repeated',
    `ok details: ${parts}`,
    'ok record view: 10 characters of HTML',
    'skipped top view: not offered',
    'ok list view: 11 characters of HTML',
    `ok map: drew its matches in ${image.length} bytes`,
    'ok criteria: heeds: text, title, what.text, what.specificType, where.place, uid, where.near, where.box, ' +
      'where.polygon, where.area, where.county, what.terms, when.period, when.years; no value in these records to try: who, ' +
      'where.district, where.parish, what.grade, when.listed, when.dates',
  ]);
});

describe('criteria', () => {
  const deaf = () => rewriting((part) => (['who', 'when.years'].includes(criterionName(part)) ? [] : part));

  it('that are ignored are named, with the setting to paste', async () => {
    expect(await complaints(deaf(), { ignores: ['who'] })).toEqual([
      'warning criteria: It takes but ignores when.years, so such searches find too much. → ' +
        'Add `ignores: [who, when.years]`.',
    ]);
    expect(await complaints(deaf(), { ignores: ['who', 'when.years'] })).toEqual([]);
  });

  it('that are taken on the wrong datum miss their own record', async () => {
    const shifted = ({ centre: [x, y], ...circle }) => ({ ...circle, centre: [x, y + 110] });
    const provider = rewriting((part) =>
      part.shape?.centre ? { ...part, shape: shifted(part.shape) } : part,
    );
    expect(await complaints(provider)).toEqual([
      expect.stringMatching(
        /^warning where.near: It finds nothing for a value taken from its own record "b0"/,
      ),
    ]);
  });

  it('that give an error for no matches fail', async () => {
    const script = ({ query }, page) => {
      if (page.total === 0 && query.field === 'any') throw new ProviderError('Dim byd.');
      return page;
    };
    expect(await complaints(scripted(RECORDS, { script }))).toEqual([
      expect.stringMatching(/^failed text: Dim byd\. → .*`noMatches`/),
    ]);
  });
});

describe('a search', () => {
  const wordsOnly = { accepts: (query) => conjunctsOf(query).length > 0 };
  const kilns = () =>
    scripted(
      barrows(3, () => ({ title: 'Limekiln' })),
      { capabilities: wordsOnly },
    );

  it('that finds nothing asks for a word, and then uses it', async () => {
    expect(await complaints(kilns())).toEqual([
      expect.stringMatching(/^failed search: .*"barrow", .*--text/),
    ]);
    const lines = (await check(kilns(), { text: 'limekiln' })).map(lineOf);
    expect(lines).toContain('ok search: 3 matches for "limekiln"; 3 records read');
    expect(lines).toContain('skipped paging: the matches fit on one page');
  });

  it('that is never answered fails on time', async () => {
    expect(await complaints(scripted(RECORDS, { script: never }), { timeoutMs: 200 })).toContainEqual(
      expect.stringMatching(/^failed search: There was no answer within 200 ms\. → Raise `timeoutMs`/),
    );
  });

  it('that is declined fails', async () => {
    const script = () => Promise.reject(new ProviderError('Not today.', { unsupported: true }));
    expect(await complaints(scripted(RECORDS, { script }))).toEqual(['failed search: Not today.']);
  });
});

it.each([
  [
    'repeats',
    (page) => ({ ...page, records: RECORDS.slice(0, 10) }),
    'failed paging: The second page repeats the first.',
  ],
  [
    'overlaps',
    (page) => ({ ...page, records: RECORDS.slice(9, 19) }),
    'warning paging: The second page repeats 1 record',
  ],
  [
    'is empty',
    (page) => ({ ...page, records: [] }),
    'failed paging: It claims 25 matches, but sent none after the first 10.',
  ],
])('reports a second page that %s', async (_, alter, line) => {
  const script = ({ offset }, page) => (offset > 0 ? alter(page) : page);
  expect(await complaints(scripted(RECORDS, { script }))).toEqual([expect.stringContaining(line)]);
});

describe('positions', () => {
  it('with latitude and longitude swapped are noticed', async () => {
    const records = barrows(2, (index) => ({ location: locate([51.2, -1.8 - index], 'WGS84') }));
    expect(await complaints(scripted(records))).toEqual([
      'warning positions: 2 of 2, such as "b0" at 1.8000°S 51.2000°E, lie far from Britain. → ' +
        'Latitude and longitude look swapped.',
    ]);
  });

  it('outside the coverage are noticed', async () => {
    const coverage = { bounds: { minX: 0, minY: 0, maxX: 400_450, maxY: 300_000 } };
    expect(await complaints(scripted(RECORDS), { coverage })).toEqual([
      expect.stringMatching(/^warning positions: 5 of 10, such as "b5" .* outside its coverage/),
    ]);
  });

  it('far from their own county are noticed', async () => {
    const geometry = {
      type: 'Polygon',
      coordinates: [
        [
          [0, 54],
          [1, 54],
          [1, 55],
          [0, 54],
        ],
      ],
    };
    const features = [{ properties: { areacd: 'E06000054', areanm: 'Wiltshire' }, geometry }];
    const vocabulary = await vocabularyOf(JSON.stringify({ features }));
    expect(await complaints(scripted(RECORDS), { vocabulary })).toEqual([
      expect.stringContaining('far from the county that they name'),
    ]);
  });
});

it.each([
  [
    'a record that cannot be looked up',
    { details: async () => [null] },
    'failed details: It has no record "b9"',
  ],
  [
    'the wrong record',
    { details: async () => [{ record: RECORDS[0] }] },
    'failed details: Asked for "b9", it sent "b0"',
  ],
  ['empty HTML', { renderRecord: async () => '<div> </div>' }, 'warning record view: Its HTML has no text'],
  ['a blank map', { drawMap: () => picture(1) }, 'warning map: Its map of the matches is blank'],
  ['a map that is no image', { drawMap: async () => Buffer.from('Sorry') }, 'failed map:'],
])('reports %s', async (_, habits, line) => {
  expect(await complaints(scripted(RECORDS, habits))).toEqual([expect.stringContaining(line)]);
});

it('reports garbled accents', async () => {
  expect(await complaints(scripted(barrows(2, () => ({ summary: 'Ynys MÃ´n' }))))).toEqual([
    expect.stringMatching(/^warning records: .*Set `charset`/),
  ]);
});
