// Keeps pages of records, each named by its content. A page is stored in up to three values, so that a reader parses
// only what it needs: a list reads the records, a tile the points, and whatever needs true shapes the outlines.
import { promisify } from 'node:util';
import { constants, deflateRaw, deflateRawSync, inflateRawSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Geometry } from '../../../core/geo/geometry.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { packPoints } from '../../../tiles/pack-points.ts';
import { digest } from '../../../core/digest.ts';
import { asMissing, storeKey, type Store } from '../../store/store.ts';
import { sum, type PageEntry } from './result-state.ts';

/** Measured as JSON. Records take about twice that as objects, and outlines about the same. */
const PARSED_BYTES = 16 * 1024 * 1024;

/** The part of the store's room that one result may take, and about what each of a page's keys adds to its size. */
const MOST_OF_STORE = 0.9;
const KEY_BYTES = 350;

const QUICKLY = { level: constants.Z_BEST_SPEED };
/** A page of outlines can be many megabytes, which would take too long to compress on the event loop. */
const deflateInPool = promisify(deflateRaw);

/** One for each record of a page, in the same order. */
type Outlines = readonly (Geometry | null)[];

export class PageStore {
  readonly #store: Store;
  readonly #ttlMs: number;
  readonly #records = new LRUCache<string, readonly HeritageRecord[]>({ maxSize: PARSED_BYTES });
  readonly #outlines = new LRUCache<string, Outlines>({ maxSize: PARSED_BYTES });

  constructor(store: Store, ttlMs: number) {
    this.#store = store;
    this.#ttlMs = ttlMs;
  }

  /** Stores a page after the `earlier` ones of its result. Undefined if the store could not hold them all. */
  async put(
    records: readonly HeritageRecord[],
    earlier: readonly PageEntry[],
  ): Promise<PageEntry | undefined> {
    const json = jsonOf(
      records.map((record) => (record.geometry ? { ...record, geometry: undefined } : record)),
    );
    const outlines = records.some(({ geometry }) => geometry)
      ? jsonOf(records.map(({ geometry }) => geometry ?? null))
      : undefined;
    const id = digest(outlines ? Buffer.concat([json, outlines]) : json);

    const points = packPoints(records);
    const values = [
      { key: storeKey('records', id), value: deflateRawSync(json, QUICKLY) },
      { key: storeKey('points', id), value: Buffer.from(points.buffer, points.byteOffset, points.length) },
    ];
    if (outlines)
      values.push({ key: storeKey('outlines', id), value: await deflateInPool(outlines, QUICKLY) });
    const bytes = sum(values, ({ value }) => value.length + KEY_BYTES);
    const room = (this.#store.room ?? Infinity) * MOST_OF_STORE;
    if (bytes + sum(earlier, (page) => page.bytes ?? 0) > room) return undefined;

    await Promise.all(values.map(({ key, value }) => this.#store.set(key, value, this.#ttlMs)));
    const located = records.filter(({ location, bounds }) => location ?? bounds).length;
    return { id, count: records.length, located, bytes, hasOutlines: outlines && true };
  }

  /** A page's records without their outlines. Undefined once they have been evicted. */
  records(id: string): Promise<readonly HeritageRecord[] | undefined> {
    return this.#parsed(storeKey('records', id), this.#records);
  }

  /** A page's records with their outlines. Undefined once either has been evicted. */
  async wholeRecords({ id, hasOutlines }: PageEntry): Promise<readonly HeritageRecord[] | undefined> {
    if (!hasOutlines) return this.records(id);
    const [records, outlines] = await Promise.all([
      this.records(id),
      this.#parsed(storeKey('outlines', id), this.#outlines),
    ]);
    if (!records || !outlines) return undefined;
    return records.map((record, index) => {
      const geometry = outlines[index];
      return geometry ? { geometry, ...record } : record;
    });
  }

  async points(page: PageEntry): Promise<Uint8Array | undefined> {
    const stored = await this.#store.get(storeKey('points', page.id)).catch(asMissing);
    if (stored) return stored;
    const records = await this.wholeRecords(page);
    return records && packPoints(records);
  }

  async #parsed<T extends object>(key: string, recent: LRUCache<string, T>): Promise<T | undefined> {
    const held = recent.get(key);
    if (held) return held;
    const packed = await this.#store.get(key).catch(asMissing);
    if (!packed) return undefined;
    const json = inflateRawSync(packed);
    const value = JSON.parse(json.toString()) as T;
    recent.set(key, value, { size: json.length });
    return value;
  }
}

function jsonOf(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}
