import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { SLOW_SUITE } from '../support/needs.ts';
import { clientOf } from '../support/gateway.ts';
import { startHttp, startProcess } from '../support/processes.ts';

const run = promisify(execFile);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
let project, command;
const lychgate = (...args) =>
  run(process.execPath, [command, ...args], { cwd: project }).catch((failure) => failure);

/** Unpacks the tarball outside the checkout, beside only the dependencies that it declares. */
beforeAll(async () => {
  project = mkdtempSync(join(tmpdir(), 'lychgate-installed-'));
  const installed = join(project, 'node_modules/lychgate');
  command = join(installed, manifest.bin.lychgate);
  // Packed from a copy of what it ships, so that no script rebuilds dist/ under the other tests.
  const source = join(project, 'source');
  mkdirSync(source);
  await run('cp', ['-R', ...manifest.files, source]);
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  await run('npm', ['pack', '--silent'], { cwd: source });
  mkdirSync(installed, { recursive: true });
  await run('tar', [
    '-xzf',
    join(source, `lychgate-${manifest.version}.tgz`),
    '-C',
    installed,
    '--strip-components=1',
  ]);
  for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
    mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
    symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name));
  }
});
afterAll(() => rmSync(project, { recursive: true }));

describe('the packed package', SLOW_SUITE, () => {
  it('serves a search, its map and the portal from `lychgate demo`, and stops on SIGTERM', async () => {
    const demo = await startProcess(process.execPath, (port) => [command, 'demo', '--port', port], {
      cwd: project,
    });
    onTestFinished(() => demo.stop());
    const gateway = clientOf(`http://127.0.0.1:${demo.port}`);

    const { results, map } = await gateway.search(
      { text: 'castle' },
      'results { provider { protocol } status } map { wmsUrl points }',
    );
    expect(results.map(({ provider, status }) => `${provider.protocol} ${status}`)).toEqual(
      ['heritage-gateway', 'heep', 'z3950', 'medin', 'heritage-gateway'].map((protocol) => `${protocol} OK`),
    );
    expect(map.points).toBeGreaterThan(20);
    const view = 'VERSION=1.3.0&CRS=EPSG:27700&BBOX=0,0,700000,1300000&WIDTH=700&HEIGHT=1300';
    const picture = await fetch(
      `${map.wmsUrl}?REQUEST=GetMap&LAYERS=basemap,results&FORMAT=image/png&${view}`,
    );
    const portal = await fetch(gateway.url);
    expect(
      [picture, portal].map(
        ({ status, headers }) => `${status} ${headers.get('content-type').split(';')[0]}`,
      ),
    ).toEqual(['200 image/png', '200 text/html']);
    await Promise.all([picture.arrayBuffer(), portal.text()]);

    await demo.says('curl');
    const { stdout } = await run('sh', ['-c', demo.output().slice(demo.output().indexOf('curl'))]);
    expect(JSON.parse(stdout).data.search.total).toBeGreaterThan(0);

    await demo.stop('SIGTERM');
    expect(await demo.exited).toEqual([0, null]);
  });

  it('runs and type-checks the manual’s example of embedding', async () => {
    const [, example] = /## Embedding\s+```js\n(.*?)```/s.exec(readFileSync('docs/deployment.md', 'utf8'));
    for (const name of ['embed.mjs', 'embed.mts']) writeFileSync(join(project, name), example);
    expect((await run(process.execPath, ['embed.mjs'], { cwd: project })).stdout).toMatch(
      /^http:\/\/127.0.0.1:\d+\n$/,
    );
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
    const checked = await run(
      process.execPath,
      [resolve('node_modules/typescript/bin/tsc'), ...flags, 'embed.mts'],
      { cwd: project },
    ).catch((failure) => failure);
    expect(checked.stdout).toBe('');
  });

  it('stops with exit code 2 and the fix for a bad configuration or a port in use', async () => {
    writeFileSync(join(project, 'lychgate.yaml'), 'providers:\n  - id: devon\n    protocol: heap\n');
    expect(await lychgate('serve')).toMatchObject({
      code: 2,
      stderr:
        'lychgate.yaml, line 3: providers[0].protocol: There is no protocol "heap". Did you mean "heep"?\n',
    });
    const busy = await startHttp(() => {});
    onTestFinished(busy.stop);
    expect(await lychgate('demo', '--port', new URL(busy.url).port)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Choose another --port'),
    });
  });
});
