// Decides when one GraphQL operation may go on. It pauses when the event loop's time is spent, waits when its
// reply outgrows the memory that it has been given, and stops when its client has gone. paced-fields.ts asks
// it before each part of a reply is made.
import { getHeapStatistics } from 'node:v8';
import { FairQueue, type Asker, type Leave } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';

const MIB = 2 ** 20;

/** Any number of operations may each hold this much. */
const FREE_BYTES = MIB / 8;
/** The least that the largest operation is allowed, and the share of a larger heap that it may have. */
const LARGEST_BYTES = 192 * MIB;
const LARGEST_SHARE_OF_HEAP = 0.3;

/** A page of records is parsed only after its resolver has returned, so the clock alone would start too many. */
const RECORDS_PER_SLICE = 2000;

/** The places for operations that hold up to some number of bytes. */
export interface Room {
  readonly bytes: number;
  readonly queue: FairQueue;
}

/** A gateway's rooms, smallest first. When all are full they hold 328 MiB of a 512 MB heap. */
export function createRooms(): Room[] {
  const largest = Math.max(LARGEST_BYTES, getHeapStatistics().heap_size_limit * LARGEST_SHARE_OF_HEAP);
  return [
    { bytes: 2 * MIB, queue: new FairQueue({ places: 32, placesPerClient: 16 }) },
    { bytes: 12 * MIB, queue: new FairQueue({ places: 6, placesPerClient: 2 }) },
    { bytes: largest, queue: new FairQueue({ places: 1, placesPerClient: 1 }) },
  ];
}

type Step = () => void;

export class OperationPace {
  readonly asker: Asker;
  readonly #rooms: readonly Room[];
  /**
   * The steps that were put off, with the next one last. A step's own steps are taken before its siblings, so
   * one list is finished before the next is opened, and few steps wait at any time.
   */
  #steps: Step[] = [];
  /** Those put off since the last step was taken, in the order of the reply. */
  #newSteps: Step[] = [];
  #isResuming = false;
  #hasEnded = false;
  #recordsAsked = 0;
  #bytes = 0;
  #allowedBytes = FREE_BYTES;
  #leaveRoom: Leave | undefined;
  #fail: ((reason: unknown) => void) | undefined;

  constructor(asker: Asker, rooms: readonly Room[]) {
    this.asker = asker;
    this.#rooms = rooms;
  }

  /**
   * Runs the whole operation, and then gives its memory back. Rejects if the client goes or the reply grows
   * too large. The steps that remain are then dropped, as failing them would make an error for each.
   */
  async govern<T>(operation: () => Promise<T>): Promise<T> {
    const { signal } = this.asker;
    signal.throwIfAborted();
    const onAbort = (): void => this.#stop(signal.reason);
    signal.addEventListener('abort', onAbort);
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#fail = reject;
        operation().then(resolve, reject);
      });
    } finally {
      signal.removeEventListener('abort', onAbort);
      this.#end();
    }
  }

  /** Counts memory that the operation has taken, or with a negative number has let go. */
  hold(bytes: number): void {
    this.#bytes += bytes;
  }

  /** Gives back all that was counted, as a subscription does once an event has been sent. */
  release(): void {
    this.#leaveRoom?.();
    this.#bytes = 0;
    this.#allowedBytes = FREE_BYTES;
    this.#recordsAsked = 0;
  }

  /** Counts records that a resolver has begun to read. */
  reads(records: number): void {
    this.#recordsAsked += records;
  }

  /** Takes a step at once if the operation may go on, and otherwise when it next may. */
  run<T>(step: () => T | Promise<T>): T | Promise<T> {
    return this.mayGoOn() ? step() : this.later(step);
  }

  mayGoOn(): boolean {
    return !this.#hasEnded && this.#recordsAsked < RECORDS_PER_SLICE && this.#hasRoom() && hasTime();
  }

  /** Puts a step off. If the operation ends first, the promise never settles. */
  later<T>(step: () => T | Promise<T>): Promise<T> {
    const turn = new Promise<void>((resolve) => {
      if (!this.#hasEnded) this.#newSteps.push(resolve);
    });
    if (!this.#isResuming) this.#resume().catch((error: unknown) => this.#stop(error));
    return turn.then(step);
  }

  /** Calls back when no step is waiting, so that a batch of look-ups is not split by a pause. */
  whenIdle(callback: () => void): void {
    setImmediate(() => {
      if (this.#hasEnded) return;
      if (this.#isResuming) this.#steps.unshift(() => this.whenIdle(callback));
      else callback();
    });
  }

  async #resume(): Promise<void> {
    this.#isResuming = true;
    while (this.#hasSteps()) {
      await nextSlice(this.asker.client);
      if (!this.#hasEnded && !this.#hasRoom()) {
        await this.#waitForRoom();
        continue;
      }
      this.#recordsAsked = 0;
      do {
        for (const step of this.#newSteps.splice(0).reverse()) this.#steps.push(step);
        this.#steps.pop()?.();
        await stepTaken();
      } while (this.#hasSteps() && this.mayGoOn());
    }
    this.#isResuming = false;
  }

  #hasSteps(): boolean {
    return this.#steps.length + this.#newSteps.length > 0;
  }

  /** Moves to a larger room if one is needed and has a place free. */
  #hasRoom(): boolean {
    if (this.#bytes <= this.#allowedBytes) return true;
    const room = this.#roomNeeded();
    const leave = room?.queue.tryEnter(this.asker.client);
    if (room && leave) this.#moveTo(room, leave);
    return leave !== undefined;
  }

  async #waitForRoom(): Promise<void> {
    const room = this.#roomNeeded();
    if (!room) {
      const most = Math.round((this.#rooms.at(-1)?.bytes ?? 0) / MIB);
      throw new InputError(
        'LIMIT_EXCEEDED',
        `The reply would take more than ${most} MiB to make. Ask for smaller pages, or fewer details.`,
      );
    }
    const leave = await room.queue.enter(this.asker);
    if (this.#hasEnded || room.bytes <= this.#allowedBytes) leave();
    else this.#moveTo(room, leave);
  }

  #roomNeeded(): Room | undefined {
    return this.#rooms.find(({ bytes }) => bytes >= this.#bytes);
  }

  #moveTo(room: Room, leave: Leave): void {
    this.#leaveRoom?.();
    this.#leaveRoom = leave;
    this.#allowedBytes = room.bytes;
  }

  #stop(reason: unknown): void {
    this.#end();
    this.#fail?.(reason);
  }

  #end(): void {
    this.#hasEnded = true;
    this.#steps = [];
    this.#newSteps = [];
    this.release();
  }
}

/** A step's value reaches GraphQL through this many promise callbacks, and the clock must count what GraphQL then does. */
const CALLBACKS_IN_A_STEP = 2;

async function stepTaken(): Promise<void> {
  for (let callback = 0; callback < CALLBACKS_IN_A_STEP; callback++) await Promise.resolve();
}
