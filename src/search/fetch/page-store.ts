import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { HeritageRecord } from '../../../core/record.ts';
import { packPoints } from '../../../tiles/pack-points.ts';
import { digest } from '../../../core/digest.ts';
import { asMissing, storeKey, type Store } from '../../store/store.ts';
import { sum, type PageEntry } from './result-state.ts';

/** Measured as JSON; the objects take about twice that. */
const PARSED_BYTES = 16 * 1024 * 1024;

/** The part of the store's room that one result may take, and about what a page's keys add to its size. */
const MOST_OF_STORE = 0.9;
const KEYS_BYTES = 700;

/** Pages of records, named by their content. Their points are stored apart, so that a tile never parses a record. */
export class PageStore {
  readonly #store: Store;
  readonly #ttlMs: number;
  readonly #parsed = new LRUCache<string, readonly HeritageRecord[]>({ maxSize: PARSED_BYTES });

  constructor(store: Store, ttlMs: number) {
    this.#store = store;
    this.#ttlMs = ttlMs;
  }

  /** Stores a page after the `earlier` ones of its result. Undefined if the store could not hold them all. */
  async put(
    records: readonly HeritageRecord[],
    earlier: readonly PageEntry[],
  ): Promise<PageEntry | undefined> {
    const json = Buffer.from(JSON.stringify(records));
    const id = digest(json);
    const packed = deflateRawSync(json, { level: constants.Z_BEST_SPEED });
    const points = packPoints(records);
    const bytes = packed.length + points.length + KEYS_BYTES;
    const room = (this.#store.room ?? Infinity) * MOST_OF_STORE;
    if (bytes + sum(earlier, (page) => page.bytes ?? 0) > room) return undefined;

    await Promise.all([
      this.#store.set(storeKey('records', id), packed, this.#ttlMs),
      this.#store.set(
        storeKey('points', id),
        Buffer.from(points.buffer, points.byteOffset, points.length),
        this.#ttlMs,
      ),
    ]);
    const located = records.filter(({ location, bounds }) => location ?? bounds).length;
    return { id, count: records.length, located, bytes };
  }

  /** Undefined once the page has been evicted. */
  async records(id: string): Promise<readonly HeritageRecord[] | undefined> {
    const held = this.#parsed.get(id);
    if (held) return held;
    const packed = await this.#store.get(storeKey('records', id)).catch(asMissing);
    if (!packed) return undefined;
    const json = inflateRawSync(packed);
    const records = JSON.parse(json.toString()) as HeritageRecord[];
    this.#parsed.set(id, records, { size: json.length });
    return records;
  }

  async points(id: string): Promise<Uint8Array | undefined> {
    const stored = await this.#store.get(storeKey('points', id)).catch(asMissing);
    if (stored) return stored;
    const records = await this.records(id);
    return records && packPoints(records);
  }
}
