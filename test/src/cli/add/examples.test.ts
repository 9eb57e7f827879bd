import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { PROTOCOLS } from '../../../../providers/registry.ts';
import { loadConfig } from '../../../../src/config/load-config.ts';
import { SLOW_SUITE } from '../../../support/needs.ts';
import { builtCommand } from '../../../support/built.ts';
import { clientOf } from '../../../support/gateway.ts';
import { startHttp, startProcess } from '../../../support/processes.ts';

const inProject = (...path) => join(import.meta.dirname, '../../../..', ...path);

it.each(Object.keys(PROTOCOLS))(
  'has an example for %s that loads, and names no live service',
  async (protocol) => {
    const file = inProject('examples', `${protocol}.yaml`);
    const { providers } = await loadConfig(file);
    expect(new Set(providers.map(({ settings }) => settings.protocol))).toEqual(new Set([protocol]));
    expect(readFileSync(file, 'utf8').match(/:\/\/(?![\w.]+\.example\b).*/g)).toBeNull();
  },
);

// These two use the built package, which is what `import … from 'lychgate'` finds.
it("searches through the example's own adapter", async () => {
  const objects = [
    { number: '1901.1', name: 'Roman coin', findspot: 'SU 122 422' },
    { number: '1901.2', name: 'Roman brooch', findspot: null },
    { number: '1901.3', name: 'Saxon coin' },
  ];
  const museum = await startHttp(({ url }, response) => {
    const { word, number, skip = 0, take = 1 } = Object.fromEntries(new URL(url, museum.url).searchParams);
    const found = objects.filter(
      (object) => object.number === number || object.name.toLowerCase().split(' ').includes(word),
    );
    response.end(JSON.stringify({ count: found.length, objects: found.slice(skip).slice(0, take) }));
  });
  onTestFinished(museum.stop);
  const serve = (port) => [
    builtCommand(),
    'serve',
    '--config',
    inProject('examples/adapter/lychgate.yaml'),
    '--port',
    port,
  ];
  const server = await startProcess(process.execPath, serve, { env: { MUSEUM_URL: museum.url } });
  onTestFinished(() => server.stop());

  const gateway = clientOf(`http://127.0.0.1:${server.port}`);
  const fields =
    'results { total plan { handling } records { nodes { uid location { gridRef } detail { source } } } }';
  expect((await gateway.search({ text: 'Roman coin' }, fields)).results).toEqual([
    {
      total: 1,
      plan: [{ handling: 'FILTERED' }],
      records: {
        nodes: [
          {
            uid: '1901.1',
            location: { gridRef: 'SU 122 422' },
            detail: { source: JSON.stringify(objects[0]) },
          },
        ],
      },
    },
  ]);
  expect(await gateway.search({ text: 'coin' })).toEqual({ total: 2, exact: true });
});

it(
  "passes the example adapter against the package's types",
  { ...SLOW_SUITE, timeout: 120_000 },
  async () => {
    const flags =
      '--ignoreConfig --noEmit --allowJs --strict --skipLibCheck --module nodenext --types node'.split(' ');
    const args = [
      inProject('node_modules/typescript/bin/tsc'),
      ...flags,
      inProject('examples/adapter/museum.js'),
    ];
    const { stdout, code } = await promisify(execFile)(process.execPath, args, { cwd: inProject() }).catch(
      (error) => error,
    );
    expect({ stdout, code }).toEqual({ stdout: '', code: undefined });
  },
);
