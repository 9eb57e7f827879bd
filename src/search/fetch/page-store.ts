// Keeps pages of records, each named by its content. A page is stored in up to three values, so that a reader parses
// only what it needs: a list reads the records, a tile the points, and whatever needs true shapes the outlines.
import { promisify } from 'node:util';
import { getHeapStatistics } from 'node:v8';
import { constants, deflateRaw, deflateRawSync, inflateRaw, inflateRawSync } from 'node:zlib';
import { bulkhead } from 'cockatiel';
import { LRUCache } from 'lru-cache';
import type { Geometry } from '../../../core/geo/geometry.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { SharedWork } from '../../../core/shared-work.ts';
import { giveWay, inSlices, type Steps } from '../../../core/steps.ts';
import { decodeTextInSteps } from '../../../core/text/decode.ts';
import { parseJson } from '../../../core/text/parse-json.ts';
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
/** Larger values are packed and unpacked off the event loop, which for small ones would be slower. */
const PACKED_AT_ONCE = 1024 * 1024;

/** Sorting or exporting a result holds all its records in memory, so as JSON they may take only part of the heap. */
const MAX_RESULT_BYTES = getHeapStatistics().heap_size_limit / 4;
const MAX_VALUE_BYTES = 64 * 1024 * 1024;

/** One for each record of a page, in the same order. */
type Outlines = readonly (Geometry | null)[];

export class PageStore {
  readonly #store: Store;
  readonly #ttlMs: number;
  readonly #records = new LRUCache<string, readonly HeritageRecord[]>({ maxSize: PARSED_BYTES });
  readonly #outlines = new LRUCache<string, Outlines>({ maxSize: PARSED_BYTES });
  readonly #largeReads = new SharedWork<{ value: unknown; size: number }>();
  readonly #oneAtATime = bulkhead(1, Infinity);

  constructor(store: Store, ttlMs: number) {
    this.#store = store;
    this.#ttlMs = ttlMs;
  }

  /** Stores a page after the `earlier` ones of its result. Undefined if the store could not hold them all. */
  async put(
    records: readonly HeritageRecord[],
    earlier: readonly PageEntry[],
  ): Promise<PageEntry | undefined> {
    const plain = records.map((record) => (record.geometry ? { ...record, geometry: undefined } : record));
    const heapRoom = MAX_RESULT_BYTES - sum(earlier, (page) => page.jsonBytes ?? 0);
    const json = await inSlices(jsonOf(plain, Math.min(heapRoom, MAX_VALUE_BYTES)));
    const hasOutlines = records.some(({ geometry }) => geometry);
    const shapes = records.map(({ geometry }) => geometry ?? null);
    const outlines = hasOutlines ? await inSlices(jsonOf(shapes, MAX_VALUE_BYTES)) : undefined;
    if (!json || (hasOutlines && !outlines)) return undefined;
    await giveWay();
    const id = digest(outlines ? Buffer.concat([json, outlines]) : json);

    await giveWay();
    const points = packPoints(records);
    const values = [
      { key: storeKey('records', id), value: await pack(json) },
      { key: storeKey('points', id), value: Buffer.from(points.buffer, points.byteOffset, points.length) },
    ];
    if (outlines) values.push({ key: storeKey('outlines', id), value: await pack(outlines) });
    const bytes = sum(values, ({ value }) => value.length + KEY_BYTES);
    const room = (this.#store.room ?? Infinity) * MOST_OF_STORE;
    if (bytes + sum(earlier, (page) => page.bytes ?? 0) > room) return undefined;

    await Promise.all(values.map(({ key, value }) => this.#store.set(key, value, this.#ttlMs)));
    const located = records.filter(({ location, bounds }) => location ?? bounds).length;
    return {
      id,
      count: records.length,
      located,
      bytes,
      jsonBytes: json.length,
      hasOutlines: outlines && true,
    };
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
    await giveWay();
    const json = unpackSmall(packed);
    const { value, size } = json
      ? { value: JSON.parse(json.toString()) as unknown, size: json.length }
      : await this.#largeReads.join(key, undefined, () => this.#oneAtATime.execute(() => parseLarge(packed)));
    recent.set(key, value as T, { size });
    return value as T;
  }
}

/** What `JSON.stringify` gives for a list. Undefined if that is longer than `most` bytes. */
function* jsonOf(items: readonly unknown[], most: number): Steps<Buffer | undefined> {
  const pieces = [Buffer.from('[')];
  let bytes = 0;
  for (const [index, item] of items.entries()) {
    const piece = Buffer.from((index > 0 ? ',' : '') + JSON.stringify(item));
    bytes += piece.length;
    if (bytes > most) return undefined;
    pieces.push(piece);
    yield;
  }
  return Buffer.concat([...pieces, Buffer.from(']')]);
}

async function pack(json: Buffer): Promise<Buffer> {
  return json.length > PACKED_AT_ONCE ? promisify(deflateRaw)(json, QUICKLY) : deflateRawSync(json, QUICKLY);
}

/** A value's length is not known until it has been unpacked. Undefined for one that turns out to be large. */
function unpackSmall(packed: Uint8Array): Buffer | undefined {
  try {
    return inflateRawSync(packed, { maxOutputLength: PACKED_AT_ONCE });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

async function parseLarge(packed: Uint8Array): Promise<{ value: unknown; size: number }> {
  const json = await promisify(inflateRaw)(packed);
  const text = await inSlices(decodeTextInSteps(json, { charset: 'utf-8' }));
  return { value: await inSlices(parseJson(text)), size: json.length };
}
