import { BerError, TAG_CLASS_SIZE, UNIVERSAL } from './element.ts';
import { MAX_DEPTH, readHeader } from './header.ts';

export class MessageTooLarge extends BerError {}

/**
 * Cuts a stream into messages. Zebra and YAZ send indefinite lengths, so the end of a message is found only
 * by walking its elements. The walk goes on from where it stopped, so each byte is looked at once.
 */
export class Framer {
  readonly #maxBytes: number;
  #buffer: Buffer = Buffer.alloc(0);
  #filled = 0;
  /** Where the next header starts, which may be in bytes that have yet to come. */
  #at = 0;
  /** How many elements of indefinite length are open there. */
  #depth = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Whether part of a message is waiting for the rest. */
  get midMessage(): boolean {
    return this.#filled > 0;
  }

  /**
   * The messages that this chunk completes.
   * @throws BerError as soon as the stream cannot be Z39.50, or a message will be too large.
   */
  push(chunk: Buffer): Buffer[] {
    this.#append(chunk);
    const messages = [];
    while (this.#walk()) {
      messages.push(this.#buffer.subarray(0, this.#at));
      this.#filled -= this.#at;
      this.#buffer = this.#filled > 0 ? this.#buffer.subarray(this.#at) : Buffer.alloc(0);
      this.#at = 0;
    }
    return messages;
  }

  #append(chunk: Buffer): void {
    const filled = this.#filled + chunk.length;
    if (this.#filled === 0) this.#buffer = chunk;
    else {
      if (filled > this.#buffer.length) {
        const larger = Buffer.allocUnsafe(filled * 2);
        this.#buffer.copy(larger, 0, 0, this.#filled);
        this.#buffer = larger;
      }
      chunk.copy(this.#buffer, this.#filled);
    }
    this.#filled = filled;
  }

  /** True once a whole message lies before `#at`. */
  #walk(): boolean {
    while (this.#at === 0 || this.#depth > 0) {
      const header = readHeader(this.#buffer, this.#at, this.#filled);
      if (!header) return false;
      const { tag, constructed, start, length } = header;
      // Without this, the "HT" of a web server's reply would pass for the start of an 84-byte message.
      if (this.#at === 0 && (!constructed || tag >= TAG_CLASS_SIZE))
        throw new BerError('This is not Z39.50.');
      if (length === undefined) this.#depth++;
      else if (tag === UNIVERSAL.endOfContents) this.#depth--;
      this.#at = start + (length ?? 0);
      if (this.#depth > MAX_DEPTH) throw new BerError(`Elements are nested more than ${MAX_DEPTH} deep.`);
      if (this.#at > this.#maxBytes) throw new MessageTooLarge(`A message is over ${this.#maxBytes} bytes.`);
    }
    return this.#at <= this.#filled;
  }
}
