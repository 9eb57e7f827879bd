// Each peer is harvested and then stopped, and the reference searches are put to a gateway that has only the copy.
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { openDataset } from '../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../toolkit/serve/servers.ts';
import { startListedBuildings, withoutOffsets } from '../../providers/protocols/arcgis/koop.ts';
import { startMapServer } from '../../providers/protocols/ogc-features/mapserver.ts';
import { startZebra } from '../../providers/protocols/z3950/peers.ts';
import { startGateway } from '../../support/gateway.ts';
import { copiesOf, dataFolder } from '../../support/harvesting.ts';
import { describeWith, python, reference } from '../../support/needs.ts';
import { startProcess } from '../../support/processes.ts';

const ENGLAND = 'ScheduledMonuments.csv';
const BUILDINGS = 'he_listed_buildings.json';
const WALES = 'scheduled_monuments_wales_centroids_cleaned.csv';
const LONG = 300_000;

async function expectReferenceTotals(file, entries, stopProvider) {
  onTestFinished(() => stopProvider());
  const all = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8'));
  const searches = all.filter((search) => search.file === file);
  const vocabularies = [...new Set(searches.flatMap(({ vocab = [] }) => vocab))].map((name) =>
    reference('data/vocab', name),
  );
  const providers = entries.map((entry, index) => ({
    id: `p${index}`,
    harvest: true,
    proxy: false,
    timeoutMs: 60_000,
    ...entry,
  }));
  const settings = { dataDir: dataFolder(), vocabularies };
  for (const entry of providers) {
    const { kind, error } = await (await copiesOf(entry, settings)).harvest();
    expect({ kind, error }).toEqual({ kind: 'harvested' });
  }
  await stopProvider();

  const gateway = await startGateway({ ...settings, providers });
  onTestFinished(gateway.stop);
  for (const { id } of providers) {
    const found = [];
    for (const { query } of searches)
      found.push({ query, ...(await gateway.search(query, 'total exact', { providers: [id] })) });
    expect(found).toEqual(searches.map(({ query, total }) => ({ query, total, exact: true })));
  }
}

/** A peer is stopped before the searches, and again when the test ends in case it failed before that. */
function once(stop) {
  let stopped;
  return () => (stopped ??= stop());
}

describeWith(['reference'], 'copies give the reference totals', () => {
  it.each([true, false])(
    'from Koop, when supportsPagination is %s',
    async (pages) => {
      const koop = await startListedBuildings({
        maxRecordCount: 200,
        alter: pages ? undefined : withoutOffsets,
      });
      await expectReferenceTotals(BUILDINGS, [{ protocol: 'arcgis', url: koop.url }], once(koop.stop));
    },
    LONG,
  );

  it(
    'from an ArcGIS layer that cannot page',
    async () => {
      const mock = await startProcess(python, (port) => [reference('cases/services/arcgis-mock.py'), port]);
      const url = `http://127.0.0.1:${mock.port}/arcgis/rest/services/unpaged/MapServer/0`;
      await expectReferenceTotals(BUILDINGS, [{ protocol: 'arcgis', url }], once(mock.stop));
    },
    LONG,
  );

  it.each(SERVED_PROTOCOLS)(
    "from the toolkit's %s server",
    async (protocol) => {
      const dataset = await openDataset(reference('data/records', WALES), {
        vocabulary: await loadVocabulary([]),
      });
      onTestFinished(() => dataset.close());
      const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
      await expectReferenceTotals(
        WALES,
        [publication.settings],
        once(() => publication.close()),
      );
    },
    LONG,
  );

  it(
    'from a file',
    async () => {
      await expectReferenceTotals(
        ENGLAND,
        [{ protocol: 'file', path: reference('data/records', ENGLAND) }],
        () => {},
      );
    },
    LONG,
  );
});

describeWith(['reference', 'mapserv', 'ogr2ogr'], 'a copy gives the reference totals', () => {
  it(
    "from MapServer's OGC API",
    async () => {
      const mapserver = await startMapServer();
      await expectReferenceTotals(
        ENGLAND,
        [{ protocol: 'ogc-features', url: mapserver.url, pageSize: 5000 }],
        once(mapserver.stop),
      );
    },
    LONG,
  );
});

describeWith(['reference', 'zebrasrv', 'cs2cs'], 'copies give the reference totals', () => {
  it(
    'from Zebra, over Z39.50 and SRU',
    async () => {
      const zebra = await startZebra();
      const entries = [
        { protocol: 'z3950', url: `z3950://127.0.0.1:${zebra.port}/heir` },
        { protocol: 'sru', url: `http://127.0.0.1:${zebra.port}/heir` },
      ];
      await expectReferenceTotals(WALES, entries, once(zebra.stop));
    },
    LONG,
  );
});
