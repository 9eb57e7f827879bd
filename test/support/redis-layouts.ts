import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './ports.ts';
import { startProcess } from './processes.ts';
import { listeningFlags, startRedis } from './redis.ts';

const addressOf = ({ port }) => `127.0.0.1:${port}`;
const stopAll = (servers) => () => Promise.all(servers.map((server) => server.stop()));

async function until(condition) {
  for (const deadline = Date.now() + 60_000; !(await condition()); await sleep(100)) {
    if (Date.now() > deadline) throw new Error('Redis did not get ready.');
  }
}

/** A sentinel that watches a master, which it knows as `host`. */
export function startSentinelOf(master, { tls = undefined, host = '127.0.0.1' } = {}) {
  const file = join(mkdtempSync(join(tmpdir(), 'lychgate-sentinel-')), 'sentinel.conf');
  const lines = [
    'resolve-hostnames yes',
    'announce-hostnames yes',
    `monitor cache ${host} ${master.port} 1`,
    'down-after-milliseconds cache 1000',
  ];
  writeFileSync(file, lines.map((line) => `sentinel ${line}\n`).join(''));
  return startProcess('redis-server', (port) => [file, '--sentinel', ...listeningFlags(port, tls)]);
}

/** A master, its replica and a Sentinel. `setting` is what a configuration's `redis` takes. */
export async function startSentinel() {
  const master = await startRedis({ args: ['--repl-diskless-sync-delay', 0] });
  const replica = await startRedis({ args: ['--replicaof', '127.0.0.1', master.port] });
  await until(async () => (await replica.command('INFO', 'replication')).includes('master_link_status:up'));
  const sentinel = await startSentinelOf(master);
  await sentinel.says('+slave');
  return {
    master,
    replica,
    setting: { name: 'cache', sentinels: [addressOf(sentinel)] },
    stop: stopAll([sentinel, replica, master]),
  };
}

/** Three masters that share the slots. */
export async function startCluster({ tls = undefined, args = [] } = {}) {
  const nodes = [];
  for (const n of [0, 1, 2]) {
    const bus = await freePort();
    const node = await startRedis({
      tls,
      args: ['--cluster-enabled', 'yes', '--cluster-port', bus, ...args],
    });
    await node.command('CLUSTER', 'ADDSLOTSRANGE', n * 5462, Math.min(16_383, n * 5462 + 5461));
    await nodes[0]?.command('CLUSTER', 'MEET', '127.0.0.1', node.port, bus);
    nodes.push(node);
  }
  for (const node of nodes)
    await until(async () => (await node.command('CLUSTER', 'INFO')).includes('cluster_state:ok'));
  return { nodes, setting: { cluster: nodes.map(addressOf) }, stop: stopAll(nodes) };
}
