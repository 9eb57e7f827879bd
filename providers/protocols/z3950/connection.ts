import { connect, type Socket } from 'node:net';
import { fitToShow, ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import { turnToRead } from '../../transport/large-replies.ts';
import { decodeBer } from './ber/decode-ber.ts';
import { BerError, TooManyElements, type BerElement } from './ber/element.ts';
import { Framer, MessageTooLarge } from './ber/framer.ts';
import { readHeader } from './ber/header.ts';
import { APDU, closeMessageOf, writeClose } from './messages/apdu.ts';
import type { Address } from './settings.ts';

const MAX_ELEMENTS_IN_CLOSE = 1000;

/** The target hung up without starting to answer, as it does on a connection that has been idle. */
export class HungUp extends ProviderError {}

interface Waiter {
  resolve(reply: Buffer): void;
  reject(error: unknown): void;
}

/** One TCP connection, which carries one request at a time. Any fault ends it. */
export class Connection {
  readonly #socket: Socket;
  readonly #framer: Framer;
  readonly #maxBytes: number;
  #waiter: Waiter | undefined;
  #fault: Error | undefined;
  #hasConnected = false;

  constructor({ host, port }: Address, maxBytes: number) {
    this.#maxBytes = maxBytes;
    this.#framer = new Framer(maxBytes);
    this.#socket = connect({ host, port, noDelay: true })
      .on('connect', () => {
        this.#hasConnected = true;
      })
      .on('data', (chunk) => this.#receive(chunk))
      .on('error', (cause) => this.#lose(cause))
      .on('end', () => this.#lose());
  }

  get isOpen(): boolean {
    return !this.#fault;
  }

  /** @param replyTag the kind of message that answers this one. */
  async exchange(request: Buffer, replyTag: number, signal: AbortSignal): Promise<BerElement> {
    signal.throwIfAborted();
    if (this.#fault) throw this.#fault;
    const abort = (): void => {
      this.#waiter?.reject(signal.reason);
      this.#end(new HungUp('The request was abandoned.'));
    };
    signal.addEventListener('abort', abort);
    this.#socket.ref().write(request);
    try {
      const message = await new Promise<Buffer>((resolve, reject) => {
        this.#waiter = { resolve, reject };
      });
      await turnToRead(message.length, signal);
      const reply = this.#decode(message);
      if (reply.tag === replyTag) return reply;
      throw this.#end(new BerError(`Message ${reply.tag} came in place of ${replyTag}.`));
    } finally {
      signal.removeEventListener('abort', abort);
      // An idle connection must not keep a command running.
      this.#socket.unref();
    }
  }

  /** Closes the connection politely, without waiting for the target's reply. */
  close(): void {
    if (this.#fault) return;
    this.#socket.write(writeClose('finished'));
    this.#end(new HungUp('The connection has been closed.'));
  }

  #receive(chunk: Buffer): void {
    try {
      for (const message of this.#framer.push(chunk)) if (this.isOpen) this.#deliver(message);
    } catch (cause) {
      if (cause instanceof MessageTooLarge) this.#end(ReplyTooLarge.over(this.#maxBytes));
      else this.#end(cause instanceof Error ? cause : new BerError(String(cause)));
    }
  }

  #decode(message: Buffer): BerElement {
    try {
      return decodeBer(message);
    } catch (error) {
      if (error instanceof TooManyElements)
        throw this.#end(ReplyTooLarge.having(`more than ${error.limit.toLocaleString('en-GB')} elements`));
      throw error instanceof Error ? this.#end(error) : error;
    }
  }

  #deliver(message: Buffer): void {
    const tag = readHeader(message, 0, message.length)?.tag;
    if (tag === APDU.close) {
      const reason = fitToShow(closeMessageOf(decodeBer(message, MAX_ELEMENTS_IN_CLOSE)) ?? '');
      this.#end(new HungUp(`The provider ended the session${reason && ` (${reason})`}.`));
    } else if (this.#waiter) {
      this.#waiter.resolve(message);
      this.#waiter = undefined;
    } else {
      this.#end(new BerError(`Message ${String(tag)} came unasked.`));
    }
  }

  #lose(cause?: Error): void {
    if (!this.#hasConnected) this.#end(new ProviderError('The provider could not be reached.', { cause }));
    else if (this.#framer.midMessage)
      this.#end(new ProviderError("The provider's reply was cut short.", { cause }));
    else this.#end(new HungUp('The provider closed the connection without answering.', { cause }));
  }

  #end(fault: Error): Error {
    this.#fault ??= fault;
    this.#waiter?.reject(fault);
    this.#waiter = undefined;
    this.#socket.destroy();
    return fault;
  }
}
