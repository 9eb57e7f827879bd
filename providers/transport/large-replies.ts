// A parsed reply takes several times its own size in memory, so large replies are read one at a time. The process
// has one thread to read them with, so this costs no speed.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { giveWay, hasPausedWork } from '../../core/steps.ts';
import { ReplyTooLarge } from '../provider-error.ts';

const GROWTH = 1.1;

/** Replies queue only behind others of their own size, so that a provider's huge ones delay no ordinary page. */
const QUEUES = [4 * 1024 * 1024, 128 * 1024].map((aboveBytes) => ({ aboveBytes, last: Promise.resolve() }));

/**
 * Resolves when a reply of this size may be parsed. Its turn lasts for as long as the call that `signal` belongs to
 * goes on working in slices, and ends when that call returns, fails or waits for the network.
 */
export async function turnToRead(bytes: number, signal: AbortSignal): Promise<void> {
  const queue = QUEUES.find(({ aboveBytes }) => bytes > aboveBytes);
  if (queue) {
    const turn = queue.last;
    queue.last = turn.then(() => untilIdle(signal));
    await turn;
    signal.throwIfAborted();
  }
  await giveWay(signal);
}

async function untilIdle(signal: AbortSignal): Promise<void> {
  do await nextTurn();
  while (hasPausedWork(signal));
}

/**
 * Asks for a page of records, and for half as many each time that the reply is past one of the gateway's limits.
 * A size that worked is tried first for the next page, and grows again while pages of it come without trouble.
 */
export class FittingPage {
  #most = Infinity;

  async fetch<T>(wanted: number, ask: (size: number) => Promise<T>): Promise<T> {
    for (let size = Math.min(wanted, this.#most); ; size = Math.floor(size / 2)) {
      try {
        const page = await ask(size);
        if (size < wanted) this.#most = size === this.#most ? Math.ceil(size * GROWTH) : size;
        return page;
      } catch (error) {
        if (!(error instanceof ReplyTooLarge) || size <= 1) throw error;
      }
    }
  }
}
