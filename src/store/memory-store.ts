// The store within this process. It is the whole cache of a gateway that has no Redis, and the fallback of one that has.
//
// When it is full, something must go. Pages of records can be fetched again, but a session cannot, so entries that
// have an owner are kept apart. Together they may fill half the store, and beyond that the owner who holds the most
// loses an entry. So nothing that one visitor does can push out the sessions of another.
import { LRUCache } from 'lru-cache';
import { hexDigest } from '../../core/digest.ts';
import type { Store } from './store.ts';

type Value = Buffer | string;
/** Entries that are evicted among themselves, the least recently used first. */
type Share = LRUCache<string, Value>;

/** About what the cache itself spends on an entry, besides its key and value. */
const ENTRY_BYTES = 300;
/** The part of the store that owned entries may keep when it is full. */
const OWNED_PART = 0.5;
/** Owners are grouped by this many hexadecimal digits of a digest, which limits how many shares there are. */
const OWNER_DIGITS = 2;
/** Many visitors can share one address, so its large entries are kept apart from its small ones too. */
const LARGE_BYTES = 4096;
const PURGE_EVERY_MS = 60_000;

export class MemoryStore implements Store {
  readonly shared = false;
  readonly healthy = true;
  readonly #maxBytes: number;
  readonly #unowned: Share;
  readonly #shares = new Map<string, Share>();
  /** The share that holds each owned key. */
  readonly #shareOf = new Map<string, Share>();
  #ownedBytes = 0;
  #purgedAt = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
    this.#unowned = new LRUCache({ maxSize: maxBytes, sizeCalculation: sizeOf });
  }

  get bytes(): number {
    return this.#unowned.calculatedSize + this.#ownedBytes;
  }

  get room(): number {
    return this.#maxBytes - Math.min(this.#ownedBytes, this.#maxBytes * OWNED_PART);
  }

  /** How long a key has left; 0 once it has gone. */
  ttlOf(key: string): number {
    return Math.max(0, Math.floor(this.#holderOf(key).getRemainingTTL(key)));
  }

  get(key: string): Promise<Buffer | undefined> {
    const value = this.#holderOf(key).get(key);
    return Promise.resolve(typeof value === 'string' ? Buffer.from(value) : value);
  }

  set(key: string, value: Value, ttlMs: number, owner?: string): Promise<void> {
    // A small Buffer is a view of a larger one, which it would keep alive uncounted.
    const isView = typeof value !== 'string' && value.buffer.byteLength > value.length;
    this.#put(key, isView ? Buffer.from(new Uint8Array(value).buffer) : value, ttlMs, owner);
    return Promise.resolve();
  }

  claim(key: string, value: string, ttlMs: number, replacing?: string): Promise<string> {
    const standing = this.#holderOf(key).get(key)?.toString();
    if (standing !== undefined && standing !== replacing) return Promise.resolve(standing);
    this.#put(key, value, ttlMs);
    return Promise.resolve(value);
  }

  release(key: string, value: string): Promise<void> {
    const holder = this.#holderOf(key);
    if (holder.get(key)?.toString() === value) holder.delete(key);
    return Promise.resolve();
  }

  close(): Promise<void> {
    for (const share of [this.#unowned, ...this.#shares.values()]) share.clear();
    return Promise.resolve();
  }

  #holderOf(key: string): Share {
    return this.#shareOf.get(key) ?? this.#unowned;
  }

  #put(key: string, value: Value, ttl: number, owner?: string): void {
    this.#holderOf(key).delete(key);
    const size = sizeOf(value, key);
    if (size > this.#maxBytes) return;
    if (owner === undefined) {
      this.#unowned.set(key, value, { ttl });
    } else {
      const share = this.#shareFor(owner, size);
      share.set(key, value, { ttl });
      this.#shareOf.set(key, share);
      this.#ownedBytes += size;
    }
    if (this.bytes > this.#maxBytes) this.#makeRoom();
  }

  #makeRoom(): void {
    // An expired entry stays until it is asked for, and a quiet owner's would otherwise never go.
    if (Date.now() - this.#purgedAt > PURGE_EVERY_MS) {
      this.#purgedAt = Date.now();
      for (const share of this.#shares.values()) share.purgeStale();
    }
    while (this.bytes > this.#maxBytes) this.#nextToLose().pop();
  }

  #shareFor(owner: string, size: number): Share {
    const name = `${hexDigest(owner, OWNER_DIGITS)} ${size > LARGE_BYTES ? 'large' : 'small'}`;
    const known = this.#shares.get(name);
    if (known) return known;
    const share: Share = new LRUCache({
      maxSize: this.#maxBytes,
      sizeCalculation: sizeOf,
      dispose: (value, key) => {
        this.#shareOf.delete(key);
        this.#ownedBytes -= sizeOf(value, key);
      },
    });
    this.#shares.set(name, share);
    return share;
  }

  #nextToLose(): Share {
    if (this.#ownedBytes <= this.#maxBytes * OWNED_PART) return this.#unowned;
    return [...this.#shares.values()].reduce((a, b) => (b.calculatedSize > a.calculatedSize ? b : a));
  }
}

function sizeOf(value: Value, key: string): number {
  return value.length + key.length + ENTRY_BYTES;
}
