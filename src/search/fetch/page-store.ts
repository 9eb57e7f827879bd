import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { HeritageRecord } from '../../../core/record.ts';
import { packPoints } from '../../../tiles/pack-points.ts';
import { digest } from '../../../core/digest.ts';
import { asMissing, storeKey, type Store } from '../../store/store.ts';
import type { PageEntry } from './result-state.ts';

/** Measured as JSON; the objects take about twice that. */
const PARSED_BYTES = 16 * 1024 * 1024;

/** Pages of records, named by their content. Their points are stored apart, so that a tile never parses a record. */
export class PageStore {
  readonly #store: Store;
  readonly #ttlMs: number;
  readonly #parsed = new LRUCache<string, readonly HeritageRecord[]>({ maxSize: PARSED_BYTES });

  constructor(store: Store, ttlMs: number) {
    this.#store = store;
    this.#ttlMs = ttlMs;
  }

  async put(records: readonly HeritageRecord[]): Promise<PageEntry> {
    const json = Buffer.from(JSON.stringify(records));
    const id = digest(json);
    const points = packPoints(records);
    await Promise.all([
      this.#store.set(
        storeKey('records', id),
        deflateRawSync(json, { level: constants.Z_BEST_SPEED }),
        this.#ttlMs,
      ),
      this.#store.set(
        storeKey('points', id),
        Buffer.from(points.buffer, points.byteOffset, points.length),
        this.#ttlMs,
      ),
    ]);
    const located = records.filter(({ location, bounds }) => location ?? bounds).length;
    return { id, count: records.length, located };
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
