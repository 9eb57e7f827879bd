import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it, onTestFinished, vi } from 'vitest';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { addProvider } from '../../../../src/cli/add/add-provider.ts';
import { loadConfig } from '../../../../src/config/load-config.ts';
import { openDataset } from '../../../../toolkit/open-dataset.ts';
import { SERVED_PROTOCOLS, serverFor } from '../../../../toolkit/serve/servers.ts';
import { startListedBuildings } from '../../../providers/protocols/arcgis/koop.ts';
import { startMapServer } from '../../../providers/protocols/ogc-features/mapserver.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith } from '../../../support/needs.ts';
import { startZebra } from '../../../providers/protocols/z3950/peers.ts';

/** Publishes a model-written table of one castle and one mill. */
async function publish(folder, protocol, index) {
  const file = join(folder, `${protocol}.csv`);
  const rows = ['Castle', 'Mill'].map(
    (kind, row) => `${row},${kind} ${index},${250_000 + index * 30_000},${700_000 + row * 9000}`,
  );
  writeFileSync(file, ['id,name,easting,northing', ...rows].join('\n'));
  const dataset = await openDataset(file, { vocabulary: await loadVocabulary([]) });
  const publication = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
  return { url: publication.url, stop: () => publication.close().then(() => dataset.close()) };
}

describeWith(['reference', 'mapserv', 'ogr2ogr', 'zebrasrv', 'cs2cs'], 'all seven protocols', () => {
  it('are told apart by their addresses alone, and give one list and one map', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'lychgate-seven-'));
    const config = join(folder, 'lychgate.yaml');
    vi.stubEnv('no_proxy', '*');
    const servers = await Promise.all([
      ...SERVED_PROTOCOLS.map((protocol, index) => publish(folder, protocol, index)),
      startZebra().then((zebra) => ({ ...zebra, url: `http://127.0.0.1:${zebra.port}/heir` })),
      startListedBuildings(),
      startMapServer(),
    ]);
    onTestFinished(async () => {
      vi.unstubAllEnvs();
      await Promise.all(servers.map(({ stop }) => stop()));
      rmSync(folder, { recursive: true });
    });

    const protocols = [...SERVED_PROTOCOLS, 'sru', 'arcgis', 'ogc-features'];
    const advice = [];
    for (const [index, { url, root }] of servers.entries()) {
      const { report, written } = await addProvider(root ?? url, {
        config,
        id: protocols[index],
        timeout: 60_000,
      });
      advice.push(...report.findings.map((finding) => finding.advice));
      expect({ ...report, added: Boolean(written) }).toMatchObject({
        protocol: protocols[index],
        added: true,
      });
    }
    expect(advice).toContain(
      'It cannot search for words, so the gateway must read it all. Set `fetchLimit` above its size.',
    );
    const { providers } = (await loadConfig(config)).settings;
    Object.assign(providers.at(-1), { fetchLimit: 20_000, pageSize: 10_000 });
    const gateway = await startGateway({ providers });
    onTestFinished(gateway.stop);

    const found = await gateway.search(
      { text: 'castle' },
      `id total exact results { provider { protocol colour } total } map { wmsUrl points unlocated complete }`,
    );
    const totals = Object.fromEntries(found.results.map(({ provider, total }) => [provider.protocol, total]));
    expect(totals).toEqual({
      'heritage-gateway': 1,
      heep: 1,
      z3950: 1,
      medin: 1,
      sru: 337,
      arcgis: 16,
      'ogc-features': 1140,
    });
    expect(found).toMatchObject({ exact: true, map: { points: found.total, unlocated: 0, complete: true } });

    const listed = [];
    const page =
      'query ($id: ID!, $after: String) { session(id: $id) { records(first: 1000, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } } }';
    for (let pageInfo = { hasNextPage: true }; pageInfo.hasNextPage;) {
      const { records } = (await gateway.data(page, { id: found.id, after: pageInfo.endCursor })).session;
      listed.push(...records.nodes.map(({ id }) => id));
      ({ pageInfo } = records);
    }
    expect([listed.length, new Set(listed).size]).toEqual([found.total, found.total]);

    const map = new URL(found.map.wmsUrl);
    const getMap =
      'REQUEST=GetMap&VERSION=1.3.0&LAYERS=results&CRS=EPSG:27700&BBOX=100000,0,700000,800000&WIDTH=900&HEIGHT=1200&FORMAT=image/png';
    for (const [name, value] of new URLSearchParams(getMap)) map.searchParams.set(name, value);
    const png = Buffer.from(await (await fetch(map)).arrayBuffer());
    const pixels = (await sharp(png).removeAlpha().raw().toBuffer()).toString('hex').match(/.{6}/g);
    const colours = new Set(pixels);
    expect(found.results.filter(({ provider }) => !colours.has(provider.colour.slice(1)))).toEqual([]);
  }, 300_000);
});
