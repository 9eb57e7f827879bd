// A JSON value for each row, or none. Neighbouring rows share a block, with a line each, so that writing a table or
// reading through one makes few calls into SQLite, and reading one row still costs little.
import { LRUCache } from 'lru-cache';
import { NO_BLOCK, type Blocks } from './blocks.ts';
import { firstAtLeast, NumberWriter, readNumbers, type StoredNumbers } from './number-column.ts';

export interface StoredJson {
  readonly count: number;
  /** The first row of each block, and that block's id. */
  readonly starts: StoredNumbers;
  readonly ids: StoredNumbers;
}

/** A block has no more than these, unless one value alone is longer. Two such blocks fill a page of the file. */
const BLOCK_CHARACTERS = 8000;
const BLOCK_ROWS = 128;

const USUAL_CACHE_BYTES = 2_000_000;
const NEWLINE = 0x0a;

export class JsonWriter<Value> {
  readonly #store: Blocks;
  readonly #starts: NumberWriter;
  readonly #ids: NumberWriter;
  #lines: string[] = [];
  #characters = 0;
  #written = 0;

  constructor(store: Blocks) {
    this.#store = store;
    this.#starts = new NumberWriter(store, Uint32Array);
    this.#ids = new NumberWriter(store, Uint32Array);
  }

  add(value: Value | undefined): void {
    this.addLine(value === undefined ? '' : JSON.stringify(value));
  }

  /** Adds a value that `JSON.stringify` has written already. */
  addLine(line: string): void {
    const length = this.#characters + this.#lines.length + line.length;
    if (this.#lines.length === BLOCK_ROWS || length > BLOCK_CHARACTERS) this.#flush();
    this.#lines.push(line);
    this.#characters += line.length;
  }

  finish(): StoredJson {
    this.#flush();
    return { count: this.#written, starts: this.#starts.finish(), ids: this.#ids.finish() };
  }

  #flush(): void {
    if (this.#lines.length === 0) return;
    const isEmpty = this.#characters === 0;
    this.#starts.add(this.#written);
    this.#ids.add(isEmpty ? NO_BLOCK : this.#store.addBlock(Buffer.from(this.#lines.join('\n'))));
    this.#written += this.#lines.length;
    this.#lines = [];
    this.#characters = 0;
  }
}

export class JsonColumn<Value> {
  readonly count: number;
  readonly #store: Blocks;
  readonly #starts: Uint32Array;
  readonly #ids: Uint32Array;
  /** Blocks are kept as bytes, which take less memory than text, and only the line that is wanted is decoded. */
  readonly #recent: LRUCache<number, Buffer>;

  constructor(store: Blocks, stored: StoredJson, cacheBytes = USUAL_CACHE_BYTES) {
    this.count = stored.count;
    this.#store = store;
    this.#starts = new Uint32Array(readNumbers(store, stored.starts));
    this.#ids = new Uint32Array(readNumbers(store, stored.ids));
    this.#recent = new LRUCache({ maxSize: cacheBytes, sizeCalculation: (bytes) => bytes.length });
  }

  /** Each call parses the value afresh. */
  at(row: number): Value | undefined {
    if (!(row >= 0 && row < this.count)) throw new RangeError(`There is no row ${row}.`);
    const block = firstAtLeast(this.#starts, row + 1) - 1;
    const id = this.#ids[block] ?? NO_BLOCK;
    const line = id === NO_BLOCK ? '' : lineOf(this.#bytes(id), row - (this.#starts[block] ?? 0));
    return line === '' ? undefined : (JSON.parse(line) as Value);
  }

  /** For a column in which every row has a value. */
  required(row: number): Value {
    const value = this.at(row);
    if (value === undefined) throw new Error(`The index is damaged: row ${row} is empty.`);
    return value;
  }

  /** Frees a column that was needed only while writing. */
  drop(): void {
    for (const id of this.#ids) this.#store.dropBlock(id);
  }

  #bytes(id: number): Buffer {
    const known = this.#recent.get(id);
    if (known) return known;
    const bytes = this.#store.block(id);
    this.#recent.set(id, bytes);
    return bytes;
  }
}

function lineOf(bytes: Buffer, line: number): string {
  let start = 0;
  for (let passed = 0; passed < line; passed++) start = bytes.indexOf(NEWLINE, start) + 1;
  const end = bytes.indexOf(NEWLINE, start);
  return bytes.toString('utf8', start, end < 0 ? bytes.length : end);
}
