import { setMaxListeners } from 'node:events';
import type { FastifyReply } from 'fastify';

/** A signal that aborts if the client goes before it has been sent the whole of a reply. */
export function whenGone({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  setMaxListeners(0, gone.signal);
  if (raw.destroyed) gone.abort();
  raw.once('close', () => {
    if (!raw.writableFinished) gone.abort();
  });
  return gone.signal;
}
