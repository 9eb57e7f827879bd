import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './ports.ts';

const accepts = (port) =>
  new Promise((done) => {
    const socket = connect(port, '127.0.0.1');
    socket.on('connect', () => done(true)).on('error', () => done(false));
    socket.on('connect', () => socket.destroy());
  });

/** Servers run in process groups of their own, which Ctrl-C does not reach. */
const stoppers = new Set();
process.on('exit', () => stoppers.forEach((stop) => stop()));
process.on('SIGINT', () => process.exit(130));

/** Runs a server on a loopback port and waits until it listens. `args` is given the port. */
export async function startProcess(command, args, { port, ...options } = {}) {
  port ??= await freePort();
  const child = spawn(command, args(port).map(String), { detached: true, ...options });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (data) => (output = (output + data).slice(-20_000)));
  }
  const exited = once(child, 'exit');
  const running = () => child.exitCode === null && child.signalCode === null;
  const stop = async (signal = 'SIGKILL') => {
    if (running()) process.kill(-child.pid, signal);
    await exited;
  };
  stoppers.add(stop);
  for (const deadline = Date.now() + 100_000; !(await accepts(port)); await sleep(25)) {
    if (running() && Date.now() < deadline) continue;
    await stop();
    throw new Error(`${command} did not listen on port ${port}:\n${output}`);
  }
  /** Waits until the server has written `text` to its standard output. */
  const says = async (text) => {
    while (!output.includes(text)) await once(child.stdout, 'data');
  };
  return { port, pid: child.pid, output: () => output, says, exited, stop };
}

/** A loopback HTTP server. `handle(request, response)` finds the whole body in `request.body`. */
export async function startHttp(handle) {
  const requests = [];
  const server = createHttpServer(async (request, response) => {
    request.body = Buffer.concat(await request.toArray().catch(() => []));
    requests.push(request);
    await handle(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => new Promise((done) => server.close(done).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, server, requests, stop };
}
