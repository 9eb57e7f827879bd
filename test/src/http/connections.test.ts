import { once } from 'node:events';
import { connect } from 'node:net';
import Fastify from 'fastify';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BufferedBody } from '../../../src/http/buffered-body.ts';
import { chooseCutOffs } from '../../../src/http/choose-cut-offs.ts';
import { Connections } from '../../../src/http/connections.ts';
import { never } from '../../support/scripted.ts';

const MIB = 2 ** 20;
const LONG = Buffer.alloc(30 * MIB);
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`;

/** A watched server. `served` has the server's side of the connection for each request that was begun. */
async function serve() {
  const app = Fastify({ forceCloseConnections: true });
  const [connections, served] = [new Connections(), []];
  connections.watch(app);
  app.addHook('onRequest', async ({ raw }) => void served.push(raw.socket));
  app.get('/own', () => LONG);
  app.get('/shared', () => new BufferedBody([LONG], { shared: true }));
  app.get('/short/:n', ({ params }) => `<${params.n}>`);
  app.all('/slow', never);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  onTestFinished(() => app.close());
  const send = (text) => {
    const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => socket.destroy());
    socket.write(text);
    return socket;
  };
  /** Sweeps until no connection has moved, and then again as if some time had passed. */
  const openAfter = async (ms, count) => {
    await expect.poll(() => served.length).toBe(count);
    const written = () => served.map(({ bytesWritten }) => bytesWritten).join();
    for (let before; before !== written();) {
      before = written();
      connections.sweep(0);
      for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    }
    connections.sweep(ms);
    return served.filter(({ destroyed }) => !destroyed).length;
  };
  return { url, served, send, openAfter };
}

describe('a client that does not read', () => {
  it.each([
    ['/own', 2],
    ['/shared', 5],
  ])('keeps of five replies from %s the %i that fit its share, and in the end none', async (path, kept) => {
    const { send, openAfter } = await serve();
    for (let count = 0; count < 5; count++) send(get(path));
    await expect.poll(() => openAfter(2000, 5)).toBe(kept);
    await expect.poll(() => openAfter(60_000, 5)).toBe(0);
  });

  it('has no pipelined request begun behind the reply that it has not taken', async () => {
    const { send, openAfter } = await serve();
    send(get('/own').repeat(20));
    expect(await openAfter(0, 1)).toBe(1);
  });
});

it('cuts off a body that stops arriving, but not a client that is waiting for its reply', async () => {
  const { send, served, openAfter } = await serve();
  send(get('/slow'));
  await openAfter(0, 1);
  send('POST /slow HTTP/1.1\r\nHost: a\r\nContent-Type: text/plain\r\nContent-Length: 9\r\n\r\nabc');
  await openAfter(60_000, 2);
  expect(served.map(({ destroyed }) => destroyed)).toEqual([false, true]);
});

it('answers pipelined requests in order, and closes a connection that sends too many', async () => {
  const { send } = await serve();
  let text = '';
  send([1, 2, 3].map((n) => get(`/short/${n}`)).join('')).on('data', (data) => (text += data));
  await expect.poll(() => text.match(/<\d>/g)).toEqual(['<1>', '<2>', '<3>']);
  await once(send(get('/slow').repeat(1100)).resume(), 'close').catch(({ code }) =>
    expect(code).toBe('ECONNRESET'),
  );
});

it('sends a long reply whole, with its length', async () => {
  const reply = await fetch(`${(await serve()).url}/own`);
  expect([reply.headers.get('content-length'), (await reply.arrayBuffer()).byteLength]).toEqual([
    String(LONG.length),
    LONG.length,
  ]);
});

it('takes from the client that holds most when all together hold too much, and spares one very large reply', () => {
  const holding = (client, mib, idleMs = 0) => ({ client, bytes: mib * MIB, idleMs, patienceMs: 60_000 });
  const greedy = [0, 250, 500, 750, 1000, 1250].map((idleMs) => holding('greedy', 60, idleMs));
  expect(chooseCutOffs([holding('modest', 10, 9000), ...greedy])).toEqual([greedy[5]]);
  expect(chooseCutOffs([holding('modest', 10, 9000), holding('large', 400, 9000)])).toEqual([]);
});
