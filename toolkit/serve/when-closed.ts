import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';

const signals = new WeakMap<Socket, AbortSignal>();

/** A signal that aborts when a connection closes. Its requests share one, and so share one turn at the processor. */
export function whenClosed(socket: Socket): AbortSignal {
  const known = signals.get(socket);
  if (known) return known;
  const closed = new AbortController();
  setMaxListeners(0, closed.signal);
  if (socket.destroyed) closed.abort();
  socket.once('close', () => closed.abort());
  signals.set(socket, closed.signal);
  return closed.signal;
}
