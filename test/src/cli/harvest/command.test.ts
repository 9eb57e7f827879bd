import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ProgressLine } from '../../../../src/cli/harvest/progress-line.ts';
import { startKoop } from '../../../providers/protocols/arcgis/koop.ts';
import { builtCommand } from '../../../support/built.ts';
import { startGateway } from '../../../support/gateway.ts';
import { copiesOf, dataFolder } from '../../../support/harvesting.ts';
import { SLOW_SUITE } from '../../../support/needs.ts';

const sites = (count, name) =>
  Array.from({ length: count }, (_, index) => ({
    type: 'Feature',
    properties: { OBJECTID: index + 1, Name: `${name} ${index}` },
    geometry: { type: 'Point', coordinates: [-2 + index / 1000, 52] },
  }));

/** A Koop layer, and a configuration that harvests it. `onPage` hears the offset of each page that is asked for. */
async function harvestedLayer() {
  const layer = { features: sites(300, 'Barrow'), onPage: () => {} };
  const koop = await startKoop(
    layer.features,
    {},
    (_, { resultOffset }) => void layer.onPage(Number(resultOffset)),
  );
  onTestFinished(koop.stop);
  const folder = dataFolder();
  const entry = {
    id: 'p',
    protocol: 'arcgis',
    url: koop.url,
    proxy: false,
    pageSize: 50,
    timeoutMs: 60_000,
    harvest: true,
  };
  const config = join(folder, 'lychgate.yaml');
  writeFileSync(config, JSON.stringify({ providers: [entry] }));
  const dataDir = join(folder, '.lychgate');
  const { provider, records } = await copiesOf(entry, { dataDir });

  /** `fileBlocks` limits the size of any file that the command writes, which fails it as a full disk would. */
  const start = (words, fileBlocks = 'unlimited') => {
    const command = [process.execPath, builtCommand(), ...words, '--config', config];
    const child = spawn('sh', ['-c', `ulimit -f ${fileBlocks}; exec "$@"`, 'sh', ...command]);
    const output = Promise.all([child.stdout.toArray(), child.stderr.toArray()]);
    const ended = Promise.all([once(child, 'exit'), output]).then(([[code], text]) => ({
      code,
      text: text.flat().join(''),
    }));
    return { child, ended };
  };
  const held = async () => {
    await provider.look();
    return records()
      .map(({ title }) => title)
      .sort();
  };
  const replace = (count, name) => layer.features.splice(0, Infinity, ...sites(count, name));
  return { layer, entry, dataDir, provider, start, held, replace, run: (...rest) => start(...rest).ended };
}

const titles = (count, name) =>
  sites(count, name)
    .map(({ properties }) => properties.Name)
    .sort();

describe('lychgate harvest', SLOW_SUITE, () => {
  it('loses nothing to kill -9 at any moment, and resumes', async () => {
    const { layer, provider, start, run, held, replace } = await harvestedLayer();
    expect(await run(['harvest'])).toMatchObject({
      code: 0,
      text: expect.stringContaining('p: copied 300 records'),
    });
    replace(300, 'Cairn');

    for (const moment of [0, 90, 240]) {
      const { child, ended } = start(['harvest']);
      layer.onPage = (offset) => offset >= moment && child.kill('SIGKILL');
      await ended;
      expect(await held()).toEqual(titles(300, 'Barrow'));
      expect(provider.failure.reason).toContain('killed');
    }

    const offsets = [];
    layer.onPage = (offset) => offset > 0 && offsets.push(offset);
    const { child, ended } = start(['harvest']);
    const { workPath } = provider.folder;
    const isIndexing = () => readdirSync(workPath).some((name) => name.startsWith('draft'));
    await expect.poll(isIndexing, { timeout: 50_000, interval: 5 }).toBe(true);
    child.kill('SIGKILL');
    await ended;
    expect(await held()).toEqual(titles(300, 'Barrow'));

    expect(await run(['harvest'])).toMatchObject({
      code: 0,
      text: expect.stringContaining('Resuming after 300'),
    });
    expect(Math.min(...offsets)).toBeGreaterThanOrEqual(240);
    expect(await held()).toEqual(titles(300, 'Cairn'));
    expect([provider.failure, existsSync(workPath)]).toEqual([undefined, false]);
  }, 240_000);

  it('keeps the last good copy when the disk fills or the provider shrinks, and says so everywhere', async () => {
    const { entry, dataDir, provider, run, held, replace } = await harvestedLayer();
    await run(['harvest']);
    replace(300, 'Cairn');
    // The first limit is met while records are fetched, and the second while they are indexed.
    for (const blocks of [20, 200]) {
      expect(await run(['harvest'], blocks)).toMatchObject({
        code: 1,
        text: expect.stringMatching(/disk is full|cannot be written/),
      });
      expect(await held()).toEqual(titles(300, 'Barrow'));
    }
    replace(100, 'Cairn');
    expect(await run(['harvest'])).toMatchObject({
      code: 1,
      text: expect.stringContaining('shrunk from 300 records to 100'),
    });
    expect(await held()).toEqual(titles(300, 'Barrow'));

    expect(await run(['check'])).toMatchObject({
      code: 1,
      text: expect.stringMatching(/last good copy is in use.*shrunk/s),
    });
    const lines = [];
    const logStream = { write: (line) => lines.push(JSON.parse(line)) };
    const gateway = await startGateway({ dataDir, providers: [entry], logLevel: 'error' }, { logStream });
    onTestFinished(gateway.stop);
    expect(lines).toMatchObject([{ provider: 'p', msg: 'harvest failed: keeping the last good copy' }]);
    const { harvestedAt } = provider.current;
    expect(await (await fetch(`${gateway.url}/healthz`)).json()).toMatchObject({
      status: 'degraded',
      copies: [{ provider: 'p', harvestedAt, failure: { reason: expect.stringContaining('shrunk') } }],
    });
    const metrics = await (await fetch(`${gateway.url}/metrics`)).text();
    expect(metrics).toContain('lychgate_harvest_failures{provider="p"} 3');
    expect(metrics).toContain('lychgate_copy_records{provider="p"} 300');

    expect((await run(['harvest', 'p', '--allow-shrink'])).code).toBe(0);
    expect(await held()).toEqual(titles(100, 'Cairn'));
    expect(await run(['harvest', 'q'])).toMatchObject({
      code: 2,
      text: expect.stringContaining('no provider "q"'),
    });
  }, 240_000);
});

it('gives the rate and the time left, without counting work that was resumed', () => {
  const line = new ProgressLine();
  line.describe({ stage: 'fetching', done: 50_000, total: 300_000 }, 0);
  expect(line.describe({ stage: 'fetching', done: 60_000, total: 300_000 }, 10_000)).toBe(
    'fetched 60,000 of 300,000 records, 1,000 a second, 4 min left',
  );
});
