import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { freePort } from '../../../support/ports.ts';
import { startProcess } from '../../../support/processes.ts';

describeWith(['reference', 'mapserv', 'ogr2ogr', 'lighttpd'], "the monuments through MapServer's WFS", () => {
  let folder, mapserver, gateway;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'lychgate-wfs-'));
    const port = await freePort();
    const env = { ...process.env, TMPDIR: folder };
    mapserver = await startProcess(reference('peers/mapserver-wfs/run'), () => [port], { port, env });
    const entry = {
      protocol: 'wfs',
      url: `http://127.0.0.1:${port}/wfs`,
      typeName: 'ms:monuments',
      proxy: false,
      timeoutMs: 60_000,
    };
    gateway = await startGateway({
      providers: [
        { id: 'two', ...entry },
        { id: 'one', ...entry, version: '1.1.0' },
      ],
    });
  }, 120_000);
  afterAll(async () => {
    await Promise.all([gateway?.stop(), mapserver?.stop()]);
    rmSync(folder, { recursive: true });
  });

  it.each(['two', 'one'])(
    'gives the reference totals in version %s',
    async (provider) => {
      const cases = JSON.parse(readFileSync(reference('reference-searches.json'), 'utf8')).filter(
        ({ file }) => file === 'ScheduledMonuments.csv',
      );
      const found = [];
      for (const { query } of cases)
        found.push({ query, ...(await gateway.search(query, 'total exact', { providers: [provider] })) });
      expect(found).toEqual(cases.map(({ query, total }) => ({ query, total, exact: true })));
    },
    300_000,
  );
});
