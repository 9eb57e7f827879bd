import { Readable } from 'node:stream';

const PIECE_BYTES = 64 * 1024;

/**
 * A reply that is already in memory, sent a piece at a time. A socket tells nothing of one long write until all
 * of it has gone, so only in this way can a slow client be told from one that takes nothing.
 */
export class BufferedBody extends Readable {
  readonly length: number;
  /** The memory that would be freed if the reply were dropped. */
  readonly ownBytes: number;
  readonly #pieces: Iterator<Buffer, undefined>;

  /** `shared` says that the buffers are kept anyway, for all who ask. */
  constructor(buffers: readonly Buffer[], { shared = false } = {}) {
    super();
    this.length = buffers.reduce((sum, { length }) => sum + length, 0);
    this.ownBytes = shared ? 0 : this.length;
    this.#pieces = piecesOf(buffers);
  }

  override _read(): void {
    // A client that reads as fast as we write would otherwise be sent everything in one turn of the event loop.
    setImmediate(() => this.push(this.#pieces.next().value ?? null));
  }
}

function* piecesOf(buffers: readonly Buffer[]): Generator<Buffer, undefined> {
  for (const buffer of buffers) {
    for (let at = 0; at < buffer.length; at += PIECE_BYTES) yield buffer.subarray(at, at + PIECE_BYTES);
  }
}
