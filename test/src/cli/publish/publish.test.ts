import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { watchDataset } from '../../../../toolkit/watch-dataset.ts';
import { builtCommand } from '../../../support/built.ts';
import { startGateway } from '../../../support/gateway.ts';
import { indexDir, open, save, useTables } from '../../../toolkit/tables.ts';

useTables();

const FINDS = 'Code,Enw,NGR,Secret\nA1,Bronze axe,SU 12245 42195,no\nA2,Bronze hoard,SU 13377 43311,yes\n';
const SLOWLY = { timeout: 40_000 };

function publish(args, env) {
  const command = [builtCommand(), 'publish', '--port', '0', '--index-dir', indexDir];
  const child = spawn(process.execPath, [...command, ...args], { env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  let stopped = false;
  child.on('close', () => (stopped = true));
  onTestFinished(() => child.kill('SIGKILL'));
  return {
    child,
    closed: once(child, 'close'),
    output: () => output,
    /** If it has stopped, there is no more to wait for, and its output says why. */
    async says(text) {
      await expect.poll(() => (stopped ? text : output), SLOWLY).toContain(text);
      expect(output).toContain(text);
    },
    /** The entries that it printed, as a gateway would read them. */
    async entries() {
      await this.says('carries');
      return parse(
        /^providers:\n( .*\n)+/m.exec(output)[0].replace('${LYCHGATE_PASSWORD}', env?.LYCHGATE_PASSWORD),
      ).providers;
    },
  };
}

async function gatewayFor(entries) {
  const gateway = await startGateway({ providers: entries.map((entry) => ({ ...entry, proxy: false })) });
  onTestFinished(() => gateway.stop());
  return gateway;
}

describe('lychgate publish', () => {
  it('prints an entry that a gateway can use, follows saves, outlasts a bad one, and stops cleanly', async () => {
    const path = save('County Finds.csv', FINDS);
    const run = publish([path, '--field', 'uid=Code', '--title', 'Finds: "all"', '--watch']);
    const entries = await run.entries();
    expect(entries).toMatchObject([
      { id: 'county-finds', title: 'Finds: "all"', protocol: 'heritage-gateway' },
    ]);
    const gateway = await gatewayFor(entries);
    expect(await gateway.search({ text: 'bronze' })).toEqual({ total: 2, exact: true });
    expect(
      await (await fetch(new URL('/wms?service=WMS&request=GetCapabilities', entries[0].url))).text(),
    ).toContain('WMS_Capabilities');

    renameSync(save('next.csv', `${FINDS}A3,Iron nail,,no\n`), path);
    await run.says('Published again.');
    save('County Finds.csv', '%PDF-1.7');
    await run.says('The last good version is still being served.');
    expect(await gateway.search({ text: 'nail' })).toEqual({ total: 1, exact: true });

    run.child.kill('SIGTERM');
    expect(await run.closed).toEqual([0, null]);
  }, 120_000);

  it('keeps watching at the same pace after the machine has stalled', async () => {
    const dataset = await open(save('stalled.csv', FINDS));
    const stopping = new AbortController();
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 60_000));
    onTestFinished(() => clock.mockRestore());
    save('stalled.csv', `${FINDS}A3,Iron nail,,no\n`);
    await watchDataset(dataset, { reloaded: () => stopping.abort(), failed: expect.fail }, stopping.signal);
    expect(dataset.report.loaded).toBe(3);
  });

  it.each(['heritage-gateway', 'heep', 'z3950', 'medin'])(
    "keeps registered users' records from a gateway's anonymous visitors over %s",
    async (protocol) => {
      const flags = ['--protocol', protocol, '--registered-where', 'Secret=yes', '--username', 'gateway'];
      const run = publish([save(`${protocol}.csv`, FINDS), ...flags], { LYCHGATE_PASSWORD: 'opensesame' });
      const gateway = await gatewayFor(await run.entries());
      expect((await gateway.search({ text: 'bronze' })).total).toBe(1);
      expect(run.output()).not.toContain('opensesame');
    },
  );

  it('saves a map and the mapping, but never over a mapping that is there', async () => {
    const path = save('trial.csv', FINDS);
    const [map, mapping] = ['png', 'lychgate.yaml'].map((extension) => path.replace(/csv$/, extension));
    expect(await publish([path, '--write-mapping', '--map', map, '--hide', 'Secret']).closed).toEqual([
      0,
      null,
    ]);
    const written = readFileSync(mapping, 'utf8');
    expect(parse(written)).toEqual({
      fields: { uid: 'Code', title: 'Enw', gridRef: 'NGR' },
      hide: ['Secret'],
    });
    expect(await sharp(map).metadata()).toMatchObject({ format: 'png', width: 1000, height: 1000 });

    const again = publish([path, '--write-mapping', '--title', 'Finds']);
    expect(await again.closed).toEqual([2, null]);
    expect(again.output()).toContain('is there already');
    expect(readFileSync(mapping, 'utf8')).toBe(written);
  });

  it('reports without serving on a dry run, and exits with 2 on a mistake', async () => {
    const path = save('dry.csv', FINDS);
    const [good, bad] = [
      publish([path, '--dry-run', '--blur', '1000', '--blur-where', 'Secret=yes']),
      publish([path, '--field', 'title=Name']),
    ];
    expect([await good.closed, await bad.closed]).toEqual([
      [0, null],
      [2, null],
    ]);
    expect(good.output()).toContain(
      '2 loaded, 0 unlocated, 0 repeated, 0 refused\n  blurred  1 record, to 1,000 m',
    );
    expect(bad.output()).toBe('There is no column "Name". The columns are "Code", "Enw", "NGR", "Secret".\n');
  });
});
