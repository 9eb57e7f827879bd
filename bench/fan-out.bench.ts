// One search of 60 Z39.50 targets through a real gateway process, beside zoomsh doing the same.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clientOf } from '../test/support/gateway.ts';
import { startProcess } from '../test/support/processes.ts';
import { median, printTable, time } from './report.ts';

const [TARGETS, SILENT, RECORDS, ROUNDS] = [60, 5, 100, 9];
const DATABASE = 'db1?search-delay=0.2';

const folder = mkdtempSync(join(tmpdir(), 'lychgate-fan-out-'));
const log = join(folder, 'ztest.log');
const ztest = await startProcess('yaz-ztest', (port) => ['-l', log, `tcp:127.0.0.1:${port}`]);
const silent = createServer((socket) => socket.on('error', () => undefined).resume()).listen(0, '127.0.0.1');
await once(silent, 'listening');

try {
  await withGateway(0, fetchEverything);
  await withGateway(SILENT, firstResults);
} finally {
  silent.close();
  await ztest.stop();
  rmSync(folder, { recursive: true });
}

async function withGateway(silentCount, measure) {
  const providers = Array.from({ length: TARGETS }, (_, index) => ({
    id: `target-${index}`,
    protocol: 'z3950',
    url: `z3950://127.0.0.1:${index < silentCount ? silent.address().port : ztest.port}/${DATABASE}`,
    syntax: 'marc21',
    pageSize: RECORDS,
  }));
  const config = join(folder, 'lychgate.yaml');
  writeFileSync(config, JSON.stringify({ logLevel: 'silent', providers }));
  const args = (port) => ['dist/src/cli/main.js', 'serve', '--config', config, '--port', port];
  const gateway = await startProcess(process.execPath, args);
  try {
    await measure(clientOf(`http://127.0.0.1:${gateway.port}`));
  } finally {
    await gateway.stop();
  }
}

/** yaz-ztest takes the number that a term starts with as its count of hits. The rest defeats the gateway's cache. */
function term(round) {
  return `${RECORDS}x${round}`;
}

async function fetchEverything(gateway) {
  const times = { zoomsh: [], gateway: [] };
  for (let round = 0; round <= ROUNDS; round++) {
    times.zoomsh.push(await timeTransfer(() => zoomsh(term(round))));
    times.gateway.push(
      await timeTransfer(async () => {
        const { results } = await gateway.search({ text: term(round) }, 'results { status cached message }');
        const wrong = results.find(({ status, cached }) => status !== 'OK' || cached);
        if (wrong) throw new Error(`A target was not searched: ${JSON.stringify(wrong)}`);
      }),
    );
  }
  const peer = median(times.zoomsh);
  const row = (name, ms) => ({
    [`${TARGETS} targets, ${RECORDS} records each`]: name,
    ms: Math.round(ms),
    'Times zoomsh': (ms / peer).toFixed(2),
  });
  printTable([
    row('zoomsh, async', peer),
    row('Lychgate, first search after starting', times.gateway[0]),
    row(`Lychgate, median of the next ${ROUNDS}`, median(times.gateway.slice(1))),
  ]);
}

/** Times some work, and checks in the target's own log that it was sent every record. */
async function timeTransfer(work) {
  const before = readFileSync(log, 'utf8').length;
  const ms = await time(work);
  const lines = readFileSync(log, 'utf8')
    .slice(before)
    .matchAll(/ (?:Search|Present) .*OK .*?\d+\+(\d+)/g);
  const sent = [...lines].reduce((sum, [, count]) => sum + Number(count), 0);
  if (sent !== TARGETS * RECORDS)
    throw new Error(`The targets sent ${sent} records, not ${TARGETS * RECORDS}.`);
  return ms;
}

function zoomsh(query) {
  const options = ['async 1', 'preferredRecordSyntax usmarc', `count ${RECORDS}`].map(
    (option) => `set ${option}`,
  );
  // zoomsh keeps one connection to each address, so each is told apart by a parameter that the target ignores.
  const targets = Array.from(
    { length: TARGETS },
    (_, index) => `connect 127.0.0.1:${ztest.port}/${DATABASE}&seed=${index}`,
  );
  const commands = [...options, ...targets, `search ${query}`, `show 0 ${RECORDS}`, 'quit'];
  return once(spawn('zoomsh', commands, { stdio: 'ignore' }), 'exit');
}

async function firstResults(gateway) {
  const fastest = `target-${SILENT}`;
  const times = { alone: [], together: [] };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, providers] of [
      ['together', undefined],
      ['alone', [fastest]],
    ]) {
      let search;
      const options = { until: 'FIRST_RESULTS', providers };
      times[name].push(
        await time(
          async () => (search = await gateway.search({ text: term(round) + name }, 'id total', options)),
        ),
      );
      if (search.total === 0) throw new Error('The search answered before any target had.');
      await gateway.data('query ($id: ID!) { session(id: $id, until: ANSWERED, waitMs: 500) { id } }', {
        id: search.id,
      });
    }
  }
  const alone = median(times.alone);
  const row = (name, ms) => ({
    'First results': name,
    ms: Math.round(ms),
    'Times one target': (ms / alone).toFixed(2),
  });
  printTable([
    row('One target alone', alone),
    row(`${TARGETS} targets, ${SILENT} silent: first search after starting`, times.together[0]),
    row(
      `${TARGETS} targets, ${SILENT} silent: median of the next ${ROUNDS}`,
      median(times.together.slice(1)),
    ),
  ]);
}
