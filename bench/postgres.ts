// A PostgreSQL 15 server of the benchmark's own, on loopback, and one connection to it through psql.
import { execFileSync, spawn } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { startProcess } from '../test/support/processes.ts';
import { cpuMsOf } from './report.ts';

const BIN = process.env.POSTGRES_BIN ?? '/usr/lib/postgresql/15/bin';
/** Ample memory, and no waiting for the disk or for compiling. */
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  shared_buffers: '2GB',
  work_mem: '256MB',
  maintenance_work_mem: '1GB',
  max_wal_size: '8GB',
  fsync: 'off',
  jit: 'off',
};
const END_OF_ANSWER = 'end of answer';
const NOBODY = 65_534;

export const hasPostgres = existsSync(join(BIN, 'postgres'));

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-postgres-'));
  // PostgreSQL refuses to run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  const cluster = [
    '-D',
    folder,
    '-U',
    'bench',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--locale',
    'C.UTF-8',
    '--no-sync',
  ];
  execFileSync(join(BIN, 'initdb'), cluster, options);
  const settings = Object.entries(SETTINGS).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const server = await startProcess(
    join(BIN, 'postgres'),
    (port) => ['-D', folder, '-p', port, ...settings],
    options,
  );
  while (!server.output().includes('ready to accept')) await new Promise((done) => setTimeout(done, 50));

  const address = ['-h', '127.0.0.1', '-p', String(server.port), '-U', 'bench', 'postgres'];
  const psql = spawn(join(BIN, 'psql'), ['-XAtq', '-v', 'ON_ERROR_STOP=1', ...address], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(psql.stdout)[Symbol.asyncIterator]();

  /** Runs some statements, and gives the lines that they print. */
  async function run(sql) {
    psql.stdin.write(`${sql}\n\\echo ${END_OF_ANSWER}\n`);
    const answer = [];
    for (let line = await lines.next(); line.value !== END_OF_ANSWER; line = await lines.next()) {
      if (line.done) throw new Error(`PostgreSQL refused: ${sql}`);
      answer.push(line.value);
    }
    return answer;
  }

  const [backend] = await run('SELECT pg_backend_pid();');
  return {
    run,
    /** The parallel workers are the server's children. */
    cpuMs: () => cpuMsOf(backend) + cpuMsOf(server.pid),
    async stop() {
      psql.stdin.end();
      await server.stop('SIGQUIT');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
