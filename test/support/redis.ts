import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { startProcess } from './processes.ts';

/** The flags that make a server listen on a port. Given a certificate, it speaks nothing but TLS, to anyone. */
export function listeningFlags(port, tls) {
  if (!tls) return ['--bind', '127.0.0.1', '--port', port];
  return [
    ...['--bind', '127.0.0.1', '--port', 0, '--tls-port', port],
    ...['--tls-cert-file', tls.certFile, '--tls-key-file', tls.keyFile, '--tls-ca-cert-file', tls.caFile],
    ...['--tls-auth-clients', 'no', '--tls-replication', 'yes', '--tls-cluster', 'yes'],
  ];
}

/** A redis-server of the test's own, which keeps nothing on disk. `tls` is from `makeCertificate`. */
export async function startRedis({ port = undefined, args = [], tls = undefined } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'lychgate-redis-'));
  const flags = (port) => [...listeningFlags(port, tls), '--save', '', ...args];
  const server = await startProcess('redis-server', flags, { port, cwd });
  const url = tls ? `rediss://localhost:${server.port}` : `redis://127.0.0.1:${server.port}`;
  const command = async (name, ...values) => {
    const client = new Redis(url, { tls: tls && { ca: readFileSync(tls.caFile) } });
    return client.call(name, ...values).finally(() => client.disconnect());
  };
  const freeze = () => process.kill(server.pid, 'SIGSTOP');
  const thaw = () => process.kill(server.pid, 'SIGCONT');
  return { ...server, url, command, freeze, thaw };
}
