import { LRUCache } from 'lru-cache';
import type { Store } from './store.ts';

/** About what the cache itself spends on an entry, besides its key and value. */
const ENTRY_BYTES = 300;

/** A store within this process, which evicts the least recently used to stay under a number of bytes. */
export class MemoryStore implements Store {
  readonly shared = false;
  readonly healthy = true;
  readonly #entries: LRUCache<string, Buffer | string>;

  constructor(maxBytes: number) {
    this.#entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: (value, key) => value.length + key.length + ENTRY_BYTES,
    });
  }

  get bytes(): number {
    return this.#entries.calculatedSize;
  }

  /** How long a key has left; 0 once it has gone. */
  ttlOf(key: string): number {
    return Math.max(0, Math.floor(this.#entries.getRemainingTTL(key)));
  }

  get(key: string): Promise<Buffer | undefined> {
    const value = this.#entries.get(key);
    return Promise.resolve(typeof value === 'string' ? Buffer.from(value) : value);
  }

  set(key: string, value: Buffer | string, ttlMs: number): Promise<void> {
    // A small Buffer is a view of a larger one, which it would keep alive uncounted.
    const isView = typeof value !== 'string' && value.buffer.byteLength > value.length;
    this.#entries.set(key, isView ? Buffer.from(new Uint8Array(value).buffer) : value, { ttl: ttlMs });
    return Promise.resolve();
  }

  claim(key: string, value: string, ttlMs: number, replacing?: string): Promise<string> {
    const standing = this.#entries.get(key)?.toString();
    if (standing !== undefined && standing !== replacing) return Promise.resolve(standing);
    this.#entries.set(key, value, { ttl: ttlMs });
    return Promise.resolve(value);
  }

  release(key: string, value: string): Promise<void> {
    if (this.#entries.get(key)?.toString() === value) this.#entries.delete(key);
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.#entries.clear();
    return Promise.resolve();
  }
}
