import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { startProcess } from './processes.ts';

/** A redis-server of the test's own, which keeps nothing on disk. */
export async function startRedis({ port = undefined, args = [] } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'lychgate-redis-'));
  const flags = (port) => ['--port', port, '--bind', '127.0.0.1', '--save', '', ...args];
  const server = await startProcess('redis-server', flags, { port, cwd });
  const url = `redis://127.0.0.1:${server.port}`;
  const command = async (name, ...values) => {
    const client = new Redis(url);
    return client.call(name, ...values).finally(() => client.disconnect());
  };
  const freeze = () => process.kill(server.pid, 'SIGSTOP');
  const thaw = () => process.kill(server.pid, 'SIGCONT');
  return { ...server, url, command, freeze, thaw };
}
