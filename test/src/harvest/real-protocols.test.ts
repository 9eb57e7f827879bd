// Copies made over real sockets, beside the same providers searched live.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { openDataset } from '../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { LAYERS, positionOf } from '../../providers/registers/layers.ts';
import { startStandIns } from '../../providers/registers/stand-ins.ts';
import { startGateway } from '../../support/gateway.ts';
import { copiesOf, dataFolder } from '../../support/harvesting.ts';
import { SLOW_SUITE } from '../../support/needs.ts';
import { randomDatedRows, randomSearch } from '../../support/random-searches.ts';

/** Harvests an entry, and gives a function that puts one search to its copy and to the provider itself. */
async function harvested(given, others = []) {
  const entry = { id: 'p', harvest: true, proxy: false, timeoutMs: 60_000, ...given };
  const { harvest, dataDir, records } = await copiesOf(entry);
  const { kind, error } = await harvest();
  expect({ kind, error }).toEqual({ kind: 'harvested' });
  const providers = [entry, ...others];
  const gateway = await startGateway({ dataDir, providers, limits: { requestsPerMinute: 0 } });
  onTestFinished(gateway.stop);
  const ask = async (query, fields, live, provider = 'p') => {
    const document = `query ($query: SearchInput!) {
      search(query: $query, live: ${live}, providers: ["${provider}"], until: FETCHED) { ${fields} } }`;
    return (await gateway.data(document, { query })).search;
  };
  return { ask, records };
}

/** Every third row is a triangle. A thin table has only names and shapes. */
function tableOf(rows, { isThin = false } = {}) {
  const lines = rows.map(({ uid, title, types, periods, from, to, county, position }, index) => {
    const [x, y] = position ?? [];
    const triangle = `"POLYGON((${x} ${y},${x + 1700} ${y},${x} ${y + 1700},${x} ${y}))"`;
    const shape = position && (index % 3 ? `POINT(${x} ${y})` : triangle);
    return [
      uid,
      title,
      shape,
      ...(isThin ? [] : [types.join(';'), periods.join(';'), from, to, county]),
    ].join();
  });
  const path = join(dataFolder(), 'sites.csv');
  writeFileSync(path, [`id,name,wkt${isThin ? '' : ',type,period,from,to,county'}`, ...lines].join('\n'));
  return path;
}

async function published(path, protocol, mapping) {
  const options = { vocabulary: await loadVocabulary([]), indexDir: dataFolder(), mapping };
  const dataset = await openDataset(path, options);
  const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => publication.close().then(() => dataset.close()));
  return publication.settings;
}

describe('a listing of several rows', () => {
  const id = 'hes-listed-buildings';
  async function entryFor(options) {
    const standIns = await startStandIns({ ids: [id], sizeOf: () => 45, ...options });
    onTestFinished(standIns.stop);
    return standIns.entries({ protocol: 'arcgis' })[0];
  }

  it('is found at each of them, in whichever page it came', async () => {
    // The last row is a part of the first listing.
    const first = LAYERS[id].row(0);
    const alter = (row, n) => (n === 44 ? { ...first, FID: n, ENT_TITLE: 'Far lodge' } : row);
    const { ask, records } = await harvested(await entryFor({ limitOf: () => 21, alter }));
    expect(records()).toHaveLength(41);

    const fields = 'total exact records { nodes { uid } }';
    for (const [row, uid] of [
      [0, 'LB1'],
      [1, 'LB1'],
      [44, 'LB1'],
      [20, 'LB21'],
      [21, 'LB21'],
    ]) {
      const [easting, northing] = positionOf(LAYERS[id], row);
      const query = { where: { near: { point: { britishGrid: { easting, northing } }, metres: 10 } } };
      const expected = { total: 1, exact: true, records: { nodes: [{ uid }] } };
      expect([await ask(query, fields, false), await ask(query, fields, true)]).toEqual([expected, expected]);
    }
    expect((await ask({ text: 'far lodge', match: 'EXACT' }, 'total', false)).total).toBe(1);
  });
});

describe('a server that hands over only so many records', () => {
  const rows = randomDatedRows(90).filter(({ position }) => position);

  it.each(SERVED_PROTOCOLS)('is copied whole over %s, by dividing the area', SLOW_SUITE, async (protocol) => {
    const { records } = await harvested(await published(tableOf(rows), protocol, { recordLimit: 25 }));
    expect(
      records()
        .map(({ uid }) => uid)
        .sort(),
    ).toEqual(rows.map(({ uid }) => uid).sort());
  });

  it('is matched by a file with the same mapping', async () => {
    const [path, mapping] = [tableOf(rows), { recordLimit: 25 }];
    const server = { ...(await published(path, 'heep', mapping)), id: 'server', proxy: false };
    const { ask } = await harvested({ protocol: 'file', path, mapping }, [server]);
    const query = { where: { box: { minX: 0, minY: 0, maxX: 700_000, maxY: 700_000 } } };
    const fields = 'total results { truncated fetched message } records(first: 100) { totalCount }';
    const found = await ask(query, fields, false);
    expect(found).toMatchObject({ total: rows.length, results: [{ truncated: true, fetched: 25 }] });
    expect(found).toEqual(await ask(query, fields, true, 'server'));
  });
});

describe('a copy and the server that it was made from', SLOW_SUITE, () => {
  const tables = SERVED_PROTOCOLS.flatMap((protocol) => [
    [protocol, false],
    [protocol, true],
  ]);

  it.each(tables)(
    'agree over %s, where the table being thin is %s',
    async (protocol, isThin) => {
      const { ask } = await harvested(await published(tableOf(randomDatedRows(80), { isThin }), protocol));
      const fields = `total exact records(first: 100) { nodes { uid } }
      facets(fields: [TYPE, PERIOD, COUNTY]) { values { value count } } map { points unlocated }`;
      let compared = 0;
      const agree = async (query) => {
        const [copy, live] = [await ask(query, fields, false), await ask(query, fields, true)];
        if (!copy.exact || !live.exact) return;
        compared++;
        expect(copy).toEqual(live);
      };
      await fc.assert(fc.asyncProperty(randomSearch, agree), { numRuns: 25, endOnFailure: true });
      expect(compared).toBeGreaterThan(2);
    },
    300_000,
  );
});
