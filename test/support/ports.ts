// Ports for servers that cannot listen on port 0, and for addresses at which nothing must listen.
//
// A port that the system chose and that was then closed may be given to any other socket at once. These ports lie
// below the range that the system chooses from, and each process has a block of them to itself.
import { once } from 'node:events';
import { createServer } from 'node:net';

const FIRST_PORT = 20_000;
const LAST_PORT = 32_767;
const BLOCK_SIZE = 250;

let block;
let portsTried = 0;

/** A server that listens on the port, or undefined if the port is in use. */
async function occupy(port) {
  const server = createServer().listen(port, '127.0.0.1').unref();
  try {
    await once(server, 'listening');
    return server;
  } catch (error) {
    if (error.code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** A process owns a block by listening on its first port until the process ends. */
async function claimBlock() {
  for (let first = FIRST_PORT; first + BLOCK_SIZE <= LAST_PORT; first += BLOCK_SIZE) {
    if (await occupy(first)) return first;
  }
  throw new Error(`Every block of ports from ${FIRST_PORT} to ${LAST_PORT} is taken.`);
}

/** A loopback port that is not in use, and that no other test process will be given. */
export async function freePort() {
  block ??= claimBlock();
  const first = await block;
  for (let tries = 1; tries < BLOCK_SIZE; tries++) {
    const port = first + 1 + (portsTried % (BLOCK_SIZE - 1));
    portsTried++;
    const server = await occupy(port);
    if (!server) continue;
    await new Promise((done) => server.close(done));
    return port;
  }
  throw new Error(`Every port in the block from ${first} is in use.`);
}
