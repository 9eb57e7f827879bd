// A typed array as it is stored: its own bytes, cut into blocks. Reading one is a copy, with nothing to decode.
import { atOnce, type Steps } from '../../core/steps.ts';
import type { WholeNumbers } from '../../core/table/facet-column.ts';
import type { Blocks } from './blocks.ts';

export interface StoredNumbers {
  readonly bytes: number;
  readonly blocks: readonly number[];
}

type Numbers = Uint8Array | Uint32Array | Float64Array;

const BLOCK_BYTES = 256 * 1024;

/** Writes a column a number at a time, and holds only one block of it. */
export class NumberWriter {
  readonly #store: Blocks;
  readonly #waiting: Numbers;
  readonly #blocks: number[] = [];
  #filled = 0;
  #bytes = 0;

  constructor(store: Blocks, Kind: new (buffer: ArrayBuffer) => Numbers) {
    this.#store = store;
    this.#waiting = new Kind(new ArrayBuffer(BLOCK_BYTES));
  }

  add(value: number): void {
    this.#waiting[this.#filled++] = value;
    if (this.#filled === this.#waiting.length) this.#flush();
  }

  finish(): StoredNumbers {
    if (this.#filled > 0) this.#flush();
    return { bytes: this.#bytes, blocks: this.#blocks };
  }

  /** Gives back all that was added and stores none of it, for a column that must be put in another order. */
  takeBack(): ArrayBuffer {
    const buffer = readNumbers(this.#store, this.finish());
    for (const id of this.#blocks) this.#store.dropBlock(id);
    return buffer;
  }

  #flush(): void {
    const block = this.#waiting.subarray(0, this.#filled);
    this.#blocks.push(this.#store.addBlock(block));
    this.#bytes += block.byteLength;
    this.#filled = 0;
  }
}

export function writeNumbers(store: Blocks, numbers: Numbers): StoredNumbers {
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  const blocks: number[] = [];
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    blocks.push(store.addBlock(bytes.subarray(start, start + BLOCK_BYTES)));
  }
  return { bytes: bytes.length, blocks };
}

export function readNumbers(store: Blocks, stored: StoredNumbers): ArrayBuffer {
  return atOnce(readNumbersInSteps(store, stored));
}

export function* readNumbersInSteps(store: Blocks, { bytes, blocks }: StoredNumbers): Steps<ArrayBuffer> {
  const whole = new Uint8Array(bytes);
  let filled = 0;
  for (const id of blocks) {
    const block = store.block(id);
    whole.set(block, filled);
    filled += block.length;
    yield;
  }
  return whole.buffer;
}

/**
 * The same numbers in the smallest kind of array that holds them. A search reads a column at rows that are far apart,
 * so its speed depends on how much of the column the processor's cache can hold.
 */
export function narrowed(numbers: Uint32Array): WholeNumbers {
  let bits = 0;
  for (let at = 0; at < numbers.length; at++) bits |= numbers[at] ?? 0;
  if (bits >>> 8 === 0) return new Uint8Array(numbers);
  return bits >>> 16 === 0 ? new Uint16Array(numbers) : numbers;
}

/** The first place in an ascending array that holds `value` or more. It is the length if none does. */
export function firstAtLeast(ascending: Uint32Array, value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
