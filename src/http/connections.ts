// Watches what each connection makes the gateway hold: a body that is arriving, a reply that has not been
// taken, and requests that were sent ahead. choose-cut-offs.ts says which connections must then be closed.
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { clientOf } from '../access/rate-limit.ts';
import { BufferedBody } from './buffered-body.ts';
import { chooseCutOffs, type Holding } from './choose-cut-offs.ts';

const SWEEP_MS = 250;
const PATIENCE_MS = 60_000;
/** A person may pause a download. */
const EXPORT_PATIENCE_MS = 5 * 60_000;

/** Node reads pipelined requests without limit, so a connection with more than this many waiting is closed. */
const MOST_PIPELINED = 1000;
/** A longer reply is sent in pieces. */
const LONG_REPLY_BYTES = 256 * 1024;
/** Roughly the memory that any request takes, and that an export takes for the page it is writing. */
const REQUEST_BYTES = 32 * 1024;
const EXPORT_BYTES = 2 * 2 ** 20;

/** The request that a connection is serving. */
interface Exchange {
  readonly reply: FastifyReply;
  readonly readBefore: number;
  replyBytes: number;
  patienceMs: number;
  /** How many bytes the client had sent or taken at the last sweep. */
  moved: number;
  idleMs: number;
}

export class Connections {
  readonly #exchanges = new Map<Socket, Exchange>();
  readonly #pipelined = new WeakMap<Socket, number>();

  /** Watches every route that is added to `app` afterwards. */
  watch(app: FastifyInstance): void {
    app.addHook('onRequest', ({ raw: { socket } }, reply, done) => {
      // A request that was injected has no real connection.
      if (socket instanceof Socket) this.#admit(socket, reply, done);
      else done();
    });
    app.addHook('onSend', ({ method }, reply, payload, done) => {
      const body = method === 'HEAD' ? payload : inPiecesIfLong(payload);
      if (body instanceof Readable) this.#countBody(reply, body);
      done(null, body);
    });
    const timer = setInterval(() => this.sweep(SWEEP_MS), SWEEP_MS).unref();
    app.addHook('onClose', (_, done) => {
      clearInterval(timer);
      done();
    });
  }

  /** Measures every connection, and closes those that hold too much or have been idle too long. */
  sweep(sinceLastMs: number): void {
    const holdings = [];
    for (const [socket, exchange] of this.#exchanges) {
      if (socket.destroyed || exchange.reply.raw.writableFinished) this.#exchanges.delete(socket);
      else holdings.push({ socket, exchange, ...this.#measure(socket, exchange, sinceLastMs) });
    }
    for (const { socket, exchange, bytes, idleMs } of chooseCutOffs(holdings)) {
      exchange.reply.log.info({ bytes, idleMs }, 'connection cut off');
      socket.destroy();
    }
  }

  /** A pipelined request is not begun until its turn, or its reply would be made only to wait in memory. */
  #admit(socket: Socket, reply: FastifyReply, begin: () => void): void {
    if (reply.raw.socket) {
      this.#begin(socket, reply, begin);
      return;
    }
    if (this.#countPipelined(socket, 1) > MOST_PIPELINED) socket.destroy();
    reply.raw.once('socket', () => {
      this.#countPipelined(socket, -1);
      setImmediate(() => this.#begin(socket, reply, begin));
    });
  }

  #begin(socket: Socket, reply: FastifyReply, begin: () => void): void {
    const readBefore = socket.bytesRead;
    const exchange = { reply, readBefore, replyBytes: 0, patienceMs: PATIENCE_MS, moved: 0, idleMs: 0 };
    this.#exchanges.set(socket, exchange);
    begin();
  }

  #countPipelined(socket: Socket, change: number): number {
    const count = (this.#pipelined.get(socket) ?? 0) + change;
    this.#pipelined.set(socket, count);
    return count;
  }

  #countBody(reply: FastifyReply, body: Readable): void {
    if (body instanceof BufferedBody) void reply.header('content-length', body.length);
    const exchange = this.#exchanges.get(reply.request.raw.socket);
    if (!exchange) return;
    exchange.replyBytes = body instanceof BufferedBody ? body.ownBytes : EXPORT_BYTES;
    exchange.patienceMs = body instanceof BufferedBody ? PATIENCE_MS : EXPORT_PATIENCE_MS;
  }

  #measure(socket: Socket, exchange: Exchange, sinceLastMs: number): Holding {
    const { request } = exchange.reply;
    const unsent = socket.writableLength;
    const received = socket.bytesRead - exchange.readBefore;
    // While a reply is waiting, only taking some of it counts as progress.
    const moved = unsent > 0 ? socket.bytesWritten - unsent : received;
    const waitsForClient = unsent > 0 || !request.raw.complete;
    exchange.idleMs = waitsForClient && moved === exchange.moved ? exchange.idleMs + sinceLastMs : 0;
    exchange.moved = moved;

    const requests = 1 + (this.#pipelined.get(socket) ?? 0);
    const bytes = requests * REQUEST_BYTES + received + exchange.replyBytes + unsent;
    return { client: clientOf(request.ip), bytes, idleMs: exchange.idleMs, patienceMs: exchange.patienceMs };
  }
}

function inPiecesIfLong(payload: unknown): unknown {
  const isLong =
    (typeof payload === 'string' || Buffer.isBuffer(payload)) && payload.length > LONG_REPLY_BYTES;
  return isLong ? new BufferedBody([typeof payload === 'string' ? Buffer.from(payload) : payload]) : payload;
}
