import { once } from 'node:events';
import { createServer, isIPv6, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { giveWay } from '../../../core/steps.ts';
import { TOOLKIT_ATTRIBUTES } from '../../../providers/protocols/z3950/translate.ts';
import { decodeBer } from '../../../providers/protocols/z3950/ber/decode-ber.ts';
import { BerError } from '../../../providers/protocols/z3950/ber/element.ts';
import { Framer } from '../../../providers/protocols/z3950/ber/framer.ts';
import { writeClose } from '../../../providers/protocols/z3950/messages/apdu.ts';
import { parseAddress } from '../../../providers/protocols/z3950/settings.ts';
import { limitConnections } from '../limit-connections.ts';
import type { Serve } from '../publication.ts';
import { UnreadReplies } from '../unread-replies.ts';
import { whenClosed } from '../when-closed.ts';
import { Association } from './association.ts';

const MAX_REQUEST_BYTES = 256 * 1024;
const MAX_REQUEST_ELEMENTS = 20_000;
const IDLE_MS = 10 * 60_000;

/** Serves a dataset as a Z39.50 version 3 target, whose one database has the dataset's id or "Default" as its name. */
export const serve: Serve = async (dataset, { host, port, publicUrl, credentials }) => {
  const sockets = new Set<Socket>();
  const unread = new UnreadReplies();
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    // A client that vanishes ends its own conversation and nothing else.
    socket.on('error', () => undefined);
    socket.setTimeout(IDLE_MS, () => hangUp(socket, writeClose('lackOfActivity')));
    void converse(socket, new Association(dataset, credentials, whenClosed(socket)), unread);
  });
  limitConnections(server);
  await once(server.listen(port, host), 'listening');

  const address = server.address();
  const bound = typeof address === 'object' && address ? address.port : port;
  const own = `z3950://${isIPv6(host) ? `[${host}]` : host}:${bound}/${encodeURIComponent(dataset.about.id)}`;
  const url = publicUrl !== undefined && parseAddress(publicUrl) ? publicUrl : own;
  return {
    url,
    settings: { protocol: 'z3950', url, syntax: 'xml', attributes: TOOLKIT_ATTRIBUTES },
    async close() {
      const closed = once(server.close(), 'close');
      for (const socket of sockets) hangUp(socket, writeClose('shutdown'));
      await closed;
    },
  };
};

/** Reads no further request until the last reply has left, so a client that does not read cannot fill the memory. */
async function converse(socket: Socket, association: Association, unread: UnreadReplies): Promise<void> {
  const framer = new Framer(MAX_REQUEST_BYTES);
  let farewell;
  try {
    for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      for (const request of framer.push(chunk)) {
        await giveWay(whenClosed(socket));
        const { reply, isLast } = await association.answer(decodeBer(request, MAX_REQUEST_ELEMENTS));
        const forget = unread.add(socket, reply.length);
        await new Promise((sent) => socket.write(reply, sent));
        forget();
        if (isLast || socket.destroyed) return;
        await nextTurn();
      }
    }
  } catch (error) {
    if (error instanceof BerError) farewell = writeClose('protocolError', error.message);
    else if (!socket.destroyed) {
      console.error(error);
      farewell = writeClose('systemProblem');
    }
  } finally {
    hangUp(socket, farewell);
  }
}

function hangUp(socket: Socket, farewell: Buffer | undefined): void {
  if (farewell && socket.writable) socket.write(farewell);
  socket.destroy();
}
