// The commands that run until they are stopped, as real processes that meet signals and faults of the machine.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { builtCommand } from '../../support/built.ts';
import { clientOf } from '../../support/gateway.ts';
import { describeWith, python, SLOW_SUITE } from '../../support/needs.ts';
import { filesOpenIn } from '../../support/open-files.ts';
import { startProcess } from '../../support/processes.ts';

const LONG = { timeout: 40_000 };
const COMMANDS = {
  serve: ['serve'],
  demo: ['demo', 'finds.csv', '--protocol', 'heep'],
  publish: ['publish', 'finds.csv', '--protocol', 'heep'],
};

let folder;
const save = (name, text) => writeFileSync(join(folder, name), text);
const configOf = (id, more) =>
  JSON.stringify({ providers: [{ id, protocol: 'heep', url: 'http://127.0.0.1:1', proxy: false }], ...more });

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lychgate-server-'));
  save('lychgate.yaml', configOf('first', { limits: { requestsPerMinute: 0 } }));
  save('finds.csv', 'Id,Name,NGR\nA1,Bronze axe,SU 12245 42195\n');
});
afterEach(() => rmSync(folder, { recursive: true }));

/** Runs the command from a shell script, in which "$@" stands for it. */
async function run(args, script = 'exec "$@"') {
  const command = (port) => ['-c', script, 'sh', process.execPath, builtCommand(), ...args, '--port', port];
  const server = await startProcess('sh', command, { cwd: folder, env: { ...process.env, REDIS_URL: '' } });
  onTestFinished(() => server.stop());
  const url = `http://127.0.0.1:${server.port}`;
  return {
    ...server,
    ...clientOf(url),
    hangUp: () => process.kill(server.pid, 'SIGHUP'),
    prints: (text) => expect.poll(server.output, LONG).toContain(text),
    /** Each request adds a line to the log of `serve`. */
    async answers(times, path = '/healthz') {
      for (let count = 0; count < times; count++) await (await fetch(url + path)).arrayBuffer();
    },
    async stopsCleanly() {
      await server.stop('SIGTERM');
      expect(await server.exited).toEqual([0, null]);
    },
  };
}

describe('SIGHUP', () => {
  it('reloads `serve`, even when it comes during start-up or twice at once', async () => {
    // The command waits at the named pipe, which shows that it has begun and has yet to finish starting.
    const path = join(folder, 'slow.yaml');
    execFileSync('mkfifo', [path]);
    const starting = run(['serve', '--config', path], 'echo $$ > pid; exec "$@"');
    const pipe = await open(path, 'w');
    process.kill(Number(readFileSync(join(folder, 'pid'))), 'SIGHUP');
    rmSync(path);
    save('slow.yaml', configOf('second'));
    await pipe.writeFile(configOf('first'));
    await pipe.close();
    const serve = await starting;
    const ids = async () => (await serve.data('{ providers { id } }')).providers.map(({ id }) => id);
    await expect.poll(ids, LONG).toEqual(['second']);

    save('slow.yaml', 'providers: []');
    serve.hangUp();
    await serve.prints('slow.yaml, line 1: providers');
    expect(await ids()).toEqual(['second']);

    save('slow.yaml', configOf('third'));
    serve.hangUp();
    serve.hangUp();
    await expect.poll(ids, LONG).toEqual(['third']);
    await serve.stopsCleanly();
  });

  it('makes `publish` read its table again', async () => {
    const publish = await run(COMMANDS.publish);
    publish.hangUp();
    await publish.prints('finds.csv has not changed.');
    save('finds.csv', 'Id,Name\nA1,Axe\nA2,Hoard\n');
    publish.hangUp();
    await publish.prints('Published again.');
    rmSync(join(folder, 'finds.csv'));
    publish.hangUp();
    await publish.prints('The last good version is still being served.');
    await publish.stopsCleanly();
  });

  it('leaves `demo` running', async () => {
    const demo = await run(COMMANDS.demo);
    demo.hangUp();
    await demo.prints('carries on');
    expect(await demo.search({ text: 'axe' }, 'total')).toEqual({ total: 1 });
  });
});

describeWith(['python:pty'], 'closing the terminal', () => {
  // Node cannot make a terminal. This starts a command in one, closes it, and prints the command's exit status.
  const IN_A_TERMINAL = `
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
output = b''
while b'curl' not in output: output += os.read(terminal, 4096)
os.close(terminal)
print(os.waitpid(pid, 0)[1])`;

  it('stops `demo` in good order', () => {
    const args = ['-c', IN_A_TERMINAL, process.execPath, builtCommand(), ...COMMANDS.demo, '--port', '0'];
    expect(execFileSync(python, args, { cwd: folder, encoding: 'utf8', ...LONG })).toBe('0\n');
  });
});

describe.runIf(process.platform === 'linux')('a fault of the machine', SLOW_SUITE, () => {
  const OUTPUTS = {
    'a full disk': 'exec "$@" >/dev/full 2>&1',
    'a closed pipe': 'mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; exec "$@" >&4 2>&4',
    'a full pipe that nobody reads':
      'mkfifo pipe; exec 3<>pipe; dd if=/dev/zero of=pipe oflag=nonblock 2>/dev/null; exec "$@" >pipe 2>&1',
  };

  describe.each(Object.keys(OUTPUTS))('output to %s', (output) => {
    it.each(Object.keys(COMMANDS))('does not stop `%s` from serving, or from stopping', async (command) => {
      const server = await run(COMMANDS[command], OUTPUTS[output]);
      await server.answers(5);
      server.hangUp();
      await server.answers(5);
      await server.stopsCleanly();
    });
  });

  it('logs again when the disk has room, and says how many lines were lost', async () => {
    const serve = await run(COMMANDS.serve, 'ulimit -f 4; exec "$@" 2>>log');
    await serve.answers(100);
    truncateSync(join(folder, 'log'));
    await serve.answers(1, '/readyz');
    const log = () => readFileSync(join(folder, 'log'), 'utf8');
    await expect.poll(log, LONG).toMatch(/"lines":\d\d,"msg":"log lines were lost"}\n.*"route":"\/readyz"/s);
  });

  it('keeps the lines that a full pipe refused, for when it is read', async () => {
    const serve = await run(COMMANDS.serve, OUTPUTS['a full pipe that nobody reads']);
    await serve.answers(20);
    const reader = (await open(join(folder, 'pipe'))).createReadStream({ encoding: 'utf8' });
    let text = '';
    reader.on('data', (data) => (text += data));
    await expect.poll(() => text.match(/"route":"\/healthz"/g)?.length, LONG).toBe(20);
    await Promise.all([once(reader, 'close'), serve.stopsCleanly()]);
  });

  // A small file meets the limit as it is committed, and a large one while its rows are written.
  it.each([300, 4000])(
    'takes back the room of a GeoPackage of %i rows that fills the disk',
    async (count) => {
      const rows = Array.from({ length: count }, (_, index) => `A${index},Axe ${'.'.repeat(1000)}\n`);
      save('finds.csv', `Id,Name\n${rows.join('')}`);
      const publish = await run(COMMANDS.publish);
      await publish.prints('carries');
      save('lychgate.yaml', /^providers:\n( .*\n)+/m.exec(publish.output())[0]);
      const scratch = join(folder, 'scratch');
      mkdirSync(scratch);
      const serve = await run(
        COMMANDS.serve,
        'ulimit -f 200; TMPDIR=$PWD/scratch no_proxy=127.0.0.1 exec "$@"',
      );
      const { exportUrl } = await serve.search({ text: 'axe' }, 'exportUrl(format: GEOPACKAGE)');
      expect((await fetch(exportUrl)).status).toBe(500);
      expect([readdirSync(scratch), filesOpenIn(scratch, serve.pid)]).toEqual([[], []]);
    },
  );
});
