import type { Socket } from 'node:net';

const MAX_UNREAD_BYTES = 128 * 1024 * 1024;

interface Unread {
  readonly socket: Socket;
  readonly bytes: number;
}

/**
 * The replies that a server has written and that its clients have not yet taken. Each stays in memory until then,
 * so when there are too many bytes of them, the clients that have kept theirs waiting longest are cut off.
 */
export class UnreadReplies {
  readonly #oldestFirst = new Set<Unread>();
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes = MAX_UNREAD_BYTES) {
    this.#maxBytes = maxBytes;
  }

  /** Notes a reply. Call the function that this returns once the reply has left, or its connection has closed. */
  add(socket: Socket, bytes: number): () => void {
    const reply = { socket, bytes };
    this.#bytes += bytes;
    for (const oldest of this.#oldestFirst) {
      if (this.#bytes <= this.#maxBytes) break;
      this.#remove(oldest);
      oldest.socket.destroy();
    }
    this.#oldestFirst.add(reply);
    return () => this.#remove(reply);
  }

  #remove(reply: Unread): void {
    if (this.#oldestFirst.delete(reply)) this.#bytes -= reply.bytes;
  }
}
