// Counts the batches that a reading thread has sent and the writing thread has not yet taken. The reader waits while
// there are too many, so memory stays level however much faster it is.

/** Enough for the reader to keep going while the writer stores a segment of words. */
const MOST_BATCHES = 64;

/** Where each number is in the shared memory. */
const COUNT = 0;
const IS_ABANDONED = 1;

export class Backlog {
  /** Each thread makes its own `Backlog` over this. */
  readonly memory: Int32Array;

  constructor(memory: Int32Array = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))) {
    this.memory = memory;
  }

  /**
   * For the reader, before it sends a batch. It blocks the thread until there is room.
   * @throws Error if the writer wants no more.
   */
  add(): void {
    while (Atomics.load(this.memory, COUNT) === MOST_BATCHES) Atomics.wait(this.memory, COUNT, MOST_BATCHES);
    if (Atomics.load(this.memory, IS_ABANDONED)) throw new Error('The records are no longer wanted.');
    Atomics.add(this.memory, COUNT, 1);
  }

  /** For the writer, once it has dealt with a batch. */
  take(): void {
    Atomics.sub(this.memory, COUNT, 1);
    Atomics.notify(this.memory, COUNT);
  }

  abandon(): void {
    Atomics.store(this.memory, IS_ABANDONED, 1);
    this.take();
  }
}
