import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { matcher } from '../../../../core/query/matcher.ts';
import { EVERYTHING } from '../../../../core/query/query.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { handlingsOf, startZebra } from './peers.ts';
import { openProvider, text } from './scripted-target.ts';

const BOX = { where: { box: { minX: 250000, minY: 300000, maxX: 300000, maxY: 350000 } } };
const RESULT = 'results { status message total exact fetched plan { criterion handling } }';

describeWith(['reference', 'zebrasrv', 'cs2cs'], 'Zebra', () => {
  let zebra, gateway, url;
  const ask = async (provider, query) =>
    (await gateway.search(query, RESULT, { providers: [provider] })).results[0];

  beforeAll(async () => {
    zebra = await startZebra();
    url = `z3950://127.0.0.1:${zebra.port}/heir`;
    const attributes = { period: '1=5006', easting: '1=5001 4=109', northing: '1=5002 4=109' };
    const sru = { protocol: 'sru', url: `http://127.0.0.1:${zebra.port}/heir`, proxy: false };
    const indexes = { period: 'dc.coverage', easting: 'geo.easting', northing: 'geo.northing' };
    const providers = [
      ...['xml', 'grs-1', 'sutrs'].map((syntax) => ({
        id: syntax,
        protocol: 'z3950',
        url,
        syntax,
        attributes,
      })),
      { id: 'filtered', protocol: 'z3950', url, ignores: ['text'] },
      { id: 'z3950-bare', protocol: 'z3950', url },
      { id: 'sru-1', ...sru, version: 1.2, indexes },
      { id: 'sru-2', ...sru, version: 2.0, indexes },
      { id: 'sru-bare', ...sru },
      { id: 'no-database', protocol: 'z3950', url: `${url}loom` },
      { id: 'no-marc', protocol: 'z3950', url, syntax: 'marc21' },
      { id: 'no-index', protocol: 'z3950', url, attributes: { title: '1=9999' } },
      { id: 'no-schema', ...sru, recordSchema: 'mods' },
    ].map((entry) => ({ timeoutMs: 60_000, ...entry }));
    gateway = await startGateway({ providers, vocabularies: [reference('data/vocab/MonumentTypeV29.zip')] });
  }, 120_000);

  afterAll(async () => {
    await gateway?.stop();
    await zebra?.stop();
  });

  describe.each(['xml', 'grs-1', 'sutrs', 'z3950-bare', 'sru-1', 'sru-2', 'sru-bare'])(
    'as %s',
    (provider) => {
      it('is skipped for a county, which its records do not name', async () => {
        expect((await ask(provider, { where: { county: 'Gwynedd' } })).status).toBe('SKIPPED');
      });

      it('finds 337 castles, and reads them', async () => {
        const fields = `${RESULT}
        first: results { records(first: 1) { nodes { uid title types periods people location { easting northing } } } }`;
        const { results, first } = await gateway.search({ text: 'castle' }, fields, {
          providers: [provider],
        });
        expect(results).toMatchObject([
          { status: 'OK', total: 337, fetched: 337, exact: true, plan: [{ handling: 'NATIVE' }] },
        ]);
        expect(first[0].records.nodes).toEqual([
          {
            uid: 'GM010',
            title: 'Weobley Castle',
            types: ['Castle'],
            periods: ['Medieval'],
            people: ['Cadw'],
            location: { easting: 247818, northing: 192730 },
          },
        ]);
      });

      it('puts all 302 records of a box on the map', async () => {
        const search = await gateway.search(BOX, 'total exact map { points unlocated }', {
          providers: [provider],
        });
        expect(search).toEqual({ total: 302, exact: true, map: { points: 302, unlocated: 0 } });
      });

      it.each([
        [{ when: { period: 'Roman' } }, 172],
        [{ what: { terms: ['Barrow'] } }, 433],
        [{ what: { terms: ['Castle'] } }, 370],
      ])('counts %j', async (query, total) => {
        expect(await ask(provider, query)).toMatchObject({ status: 'OK', total, exact: true });
      });
    },
  );

  it.each(['xml', 'sru-1'])('tells Medieval from Early and Post Medieval, as %s', async (provider) => {
    const result = await ask(provider, { when: { period: 'Medieval' } });
    expect([result.total, handlingsOf(result)]).toEqual([873, { 'when.period': 'FILTERED' }]);
    expect((await ask(provider, { when: { from: 100, to: 200 } })).total).toBe(172);
  });

  it.each(['xml', 'sru-1'])(
    'looks for a person everywhere when there is no author index, as %s',
    async (provider) => {
      expect((await ask(provider, { who: 'Cadw', text: 'castle' })).total).toBe(337);
      expect((await ask(provider, { who: 'castle' })).total).toBe(0);
    },
  );

  it.each(['xml', 'sru-bare'])(
    'is skipped for a place, as its records name none, as %s',
    async (provider) => {
      for (const where of [{ place: 'Cardiff' }, { place: 'Roman' }, { county: 'Powys' }])
        expect(await ask(provider, { where })).toMatchObject({ status: 'SKIPPED', total: null });
      const { provider: described } = await gateway.data(`{ provider(id: "${provider}") { criteria } }`);
      expect(described.criteria).not.toContain('where.place');
    },
  );

  it('is read through for a number when SRU has no index of them', async () => {
    expect(await ask('sru-bare', { uid: 'GM010' })).toMatchObject({ status: 'OK', total: 1, exact: true });
  });

  it('gives the total that the matcher does, whatever the accents, punctuation and operators', async () => {
    const { page, provider } = await openProvider({ url });
    const { records } = await page(EVERYTHING, { count: 5000 }).finally(() => provider.close());
    expect(records).toHaveLength(4235);
    const count = (query) => records.filter(matcher(query)).length;

    const awkward = [
      'Tŷ',
      'Tŷ Mawr',
      'Tŵr',
      "Bishop's",
      'Bishop’s',
      "St Mary's",
      'Romano-British',
      'pen-y-bryn',
      'Lêb',
    ];
    for (const typed of [...awkward, 'a" or "b', '50%', 'cast*', 'castle\\', 'Motte & Bailey']) {
      for (const id of ['xml', 'sru-1']) {
        expect([id, typed, (await ask(id, { text: typed })).total]).toEqual([id, typed, count(text(typed))]);
      }
    }

    const word = fc.constantFrom(
      'castle',
      'motte',
      'roman',
      'fort',
      'cairn',
      'cross',
      'mill',
      'bridge',
      'zzzz',
    );
    const phrase = fc.array(word, { minLength: 1, maxLength: 2 }).map((some) => some.join(' '));
    const match = fc.constantFrom('ALL', 'ANY', 'EXACT');
    const agrees = fc.asyncProperty(
      phrase,
      match,
      word,
      fc.constantFrom('xml', 'sru-2'),
      async (typed, how, unwanted, id) => {
        const parts = [
          text(typed, { match: how }),
          { kind: 'not', part: text(unwanted, { field: 'title' }) },
        ];
        const result = await ask(id, { text: typed, match: how, not: { title: unwanted } });
        expect(result.total).toBe(count({ kind: 'and', parts }));
      },
    );
    await fc.assert(agrees, { numRuns: 20 });
  });

  it('gives the same titles and positions in every syntax, though it wraps long lines of SUTRS', async () => {
    const listed = async (syntax) => {
      const { page, provider } = await openProvider({ url, syntax });
      const { records } = await page(EVERYTHING, { count: 5000 }).finally(() => provider.close());
      return records.map(({ uid, title, types, location }) =>
        [uid, title, types, location.easting].join('|'),
      );
    };
    const xml = await listed('xml');
    expect(await listed('grs-1')).toEqual(xml);
    expect(await listed('sutrs')).toEqual(xml);
  });

  it('finds accented spellings of a plain word only when the gateway does the searching', async () => {
    expect([(await ask('xml', { text: 'ty' })).total, (await ask('filtered', { text: 'ty' })).total]).toEqual(
      [53, 55],
    );
  });

  it('fetches a record by its number without an earlier search', async () => {
    const { detail, provider } = await openProvider({ url });
    expect(await detail('GM010')).toMatchObject({
      record: { uid: 'GM010', title: 'Weobley Castle' },
      source: expect.stringContaining('<dc:title>Weobley Castle</dc:title>'),
    });
    expect(await detail('GM999')).toBeNull();
    await provider.close();
  });

  it.each([
    [
      'no-database',
      'FAILED',
      'The provider says that its database is unavailable (diagnostic 109: heirloom).',
    ],
    ['no-marc', 'FAILED', 'The provider cannot send records in the syntax asked for (diagnostic 238).'],
    ['no-index', 'SKIPPED', 'The provider has no index for part of this search (diagnostic 114: 9999).'],
    [
      'no-schema',
      'FAILED',
      'The provider cannot send records in the schema asked for (diagnostic 66: mods).',
    ],
  ])('explains %s', async (provider, status, message) => {
    expect(await ask(provider, { title: 'castle' })).toMatchObject({ status, message, total: null });
  });
});
