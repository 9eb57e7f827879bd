import { badFile } from './table.ts';
import type { ByteSource } from './text-source.ts';

/** Takes a stream's bytes so many at a time. Close it when done. */
export class ByteReader {
  readonly #name: string;
  readonly #chunks: AsyncIterator<Buffer>;
  #held: Buffer = Buffer.alloc(0);

  constructor(name: string, source: ByteSource) {
    this.#name = name;
    this.#chunks = source()[Symbol.asyncIterator]();
  }

  async take(count: number): Promise<Buffer> {
    const pieces = [this.#held];
    for (let length = this.#held.length; length < count;) {
      const next = await this.#chunks.next();
      if (next.done) throw badFile(this.#name, 'is cut short. Export or download it again.');
      pieces.push(next.value);
      length += next.value.length;
    }
    const bytes = pieces.length > 1 ? Buffer.concat(pieces) : this.#held;
    this.#held = bytes.subarray(count);
    return bytes.subarray(0, count);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
