// Finds rows by a text, such as a uid, in eight bytes a row. It keeps only a hash of each text, so what it finds
// must be checked against the row.
import { orderByKeys } from '../../core/geo/curve.ts';
import type { Steps } from '../../core/steps.ts';
import type { Blocks } from './blocks.ts';
import {
  firstAtLeast,
  NumberWriter,
  readNumbers,
  writeNumbers,
  type StoredNumbers,
} from './number-column.ts';

export interface StoredKeys {
  /** In ascending order. */
  readonly hashes: StoredNumbers;
  readonly rows: StoredNumbers;
}

export const EMPTY_HASH = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** The 32-bit FNV-1a hash of a text's UTF-16 units. It is stored, so it must never change. */
export function hashOf(text: string): number {
  let hash = EMPTY_HASH;
  for (let at = 0; at < text.length; at++) hash = hashWith(hash, text.charCodeAt(at));
  return hash >>> 0;
}

/** The hash of a text that is one character longer. */
export function hashWith(hash: number, character: number): number {
  return Math.imul(hash ^ character, FNV_PRIME);
}

export class KeyWriter {
  readonly #store: Blocks;
  readonly #hashes: NumberWriter;
  readonly #rows: NumberWriter;

  constructor(store: Blocks) {
    this.#store = store;
    this.#hashes = new NumberWriter(store, Uint32Array);
    this.#rows = new NumberWriter(store, Uint32Array);
  }

  add(key: string, row: number): void {
    this.#hashes.add(hashOf(key));
    this.#rows.add(row);
  }

  *finish(): Steps<StoredKeys> {
    const hashes = new Uint32Array(this.#hashes.takeBack());
    const rows = new Uint32Array(this.#rows.takeBack());
    yield;
    const order = orderByKeys(hashes);
    yield;
    const inOrder = (column: Uint32Array): StoredNumbers =>
      writeNumbers(
        this.#store,
        order.map((at) => column[at] ?? 0),
      );
    return { hashes: inOrder(hashes), rows: inOrder(rows) };
  }
}

export class KeyIndex {
  readonly #hashes: Uint32Array;
  readonly #rows: Uint32Array;

  constructor(store: Blocks, { hashes, rows }: StoredKeys) {
    this.#hashes = new Uint32Array(readNumbers(store, hashes));
    this.#rows = new Uint32Array(readNumbers(store, rows));
  }

  /** All the rows that have a key, and perhaps some others. They ascend. */
  candidates(key: string): number[] {
    const hash = hashOf(key);
    const rows = this.#rows.subarray(firstAtLeast(this.#hashes, hash), firstAtLeast(this.#hashes, hash + 1));
    return [...new Set(rows)];
  }
}
