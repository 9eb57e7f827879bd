// Numbers the distinct terms of a segment. A table of a million records has many millions of words, and making a
// string of each to look it up in a Map would be much of the work of indexing. So a term is spelt out a character at
// a time onto the end of one array, and stays there only if it proves to be new.
import { EMPTY_HASH, hashWith } from '../storage/key-index.ts';

const FREE = -1;
const FIRST_SLOTS = 1024;

export class TermTable {
  #characters = new Uint16Array(FIRST_SLOTS);
  /** Where each term starts among the characters. The last is where the one that is being spelt starts. */
  readonly #starts = [0];
  readonly #hashes: number[] = [];
  /** Term numbers, each at its hash or in the first free slot after that. It is never more than half full. */
  #slots = new Int32Array(FIRST_SLOTS).fill(FREE);
  #end = 0;
  #hash = EMPTY_HASH;

  get size(): number {
    return this.#hashes.length;
  }

  /** Adds a UTF-16 unit to the term that is being spelt. */
  spell(character: number): void {
    if (this.#end === this.#characters.length) {
      const grown = new Uint16Array(this.#end * 2);
      grown.set(this.#characters);
      this.#characters = grown;
    }
    this.#characters[this.#end++] = character;
    this.#hash = hashWith(this.#hash, character);
  }

  /** Gives the number of the term that has been spelt, and starts another. */
  endTerm(): number {
    const hash = this.#hash;
    const slots = this.#slots;
    this.#hash = EMPTY_HASH;
    let slot = slotOf(hash, slots);
    for (let known = slots[slot] ?? FREE; known !== FREE; known = slots[slot] ?? FREE) {
      if (this.#hashes[known] === hash && this.#isSpeltAs(known)) {
        this.#end = this.#starts[this.size] ?? 0;
        return known;
      }
      slot = slotAfter(slot, slots);
    }
    slots[slot] = this.size;
    this.#hashes.push(hash);
    this.#starts.push(this.#end);
    if (this.size * 2 > slots.length) this.#grow();
    return this.size - 1;
  }

  /** In the order of their numbers. */
  terms(): string[] {
    const all = Buffer.from(this.#characters.buffer, 0, this.#end * 2).toString('utf16le');
    return this.#hashes.map((_, number) => all.slice(this.#starts[number], this.#starts[number + 1]));
  }

  #isSpeltAs(number: number): boolean {
    const characters = this.#characters;
    const start = this.#starts[this.size] ?? 0;
    const knownStart = this.#starts[number] ?? 0;
    const length = this.#end - start;
    if ((this.#starts[number + 1] ?? 0) - knownStart !== length) return false;
    for (let at = 0; at < length; at++)
      if (characters[start + at] !== characters[knownStart + at]) return false;
    return true;
  }

  #grow(): void {
    const slots = new Int32Array(this.#slots.length * 4).fill(FREE);
    this.#hashes.forEach((hash, number) => {
      let slot = slotOf(hash, slots);
      while (slots[slot] !== FREE) slot = slotAfter(slot, slots);
      slots[slot] = number;
    });
    this.#slots = slots;
  }
}

/** The number of slots is a power of two, so a mask does the work of a division. */
function slotOf(hash: number, slots: Int32Array): number {
  return (hash ^ (hash >>> 16)) & (slots.length - 1);
}

function slotAfter(slot: number, slots: Int32Array): number {
  return (slot + 1) & (slots.length - 1);
}
