// All that the map server needs to be told about a search. src/maps supplies it for the gateway.
import type { Footprint, Shape } from '../core/geo/shape.ts';
import type { Points } from '../core/table/record-table.ts';

/** Where maps get their points. The gateway is one source, and a published table another. */
export interface MapSource {
  /**
   * What a session shows now: undefined when it has expired or never was, and a rejection when the store
   * cannot be read. Asked on every request, cached tiles included, so it must be cheap.
   */
  scene(sessionId: string): Promise<Scene | undefined>;
}

/** A search's map at one moment. It never changes: a source gives a new one instead. */
export interface Scene {
  /** One for each provider. The first lies lowest. */
  readonly layers: readonly SceneLayer[];
  /** Where the search looked, for the `area` layer. */
  readonly area?: readonly Shape[];
  /** More points may yet come, so no client may keep the map. */
  readonly arriving: boolean;
  /** For registered users: never held by a shared cache. */
  readonly private: boolean;
  /** When the session ends, in milliseconds since 1970. No client keeps a map beyond it. */
  readonly expires: number;
  /** Why the map is not the whole answer, such as a provider that failed or was cut short. */
  readonly notice?: string;
  /**
   * One record, for the `record` layer; undefined when there is no such record. `provider` is the id of one
   * of `layers`. A request need not name it when there is only one.
   */
  record(provider: string, uid: string): Promise<MapRecord | undefined>;
}

export interface SceneLayer {
  /** The provider's id. The layer is named `results_<id>`. */
  readonly id: string;
  readonly title: string;
  /** What must be said wherever its records are shown. */
  readonly credit?: string;
  /** Which of `layerColour`'s colours it takes. By default its place in the scene. */
  readonly colourIndex?: number;
  /**
   * Names the content of `pages`: it changes whenever they do, and equal keys mean equal pages. Indexes and
   * tiles are shared by it between sessions. Keep it short.
   */
  readonly key: string;
  /**
   * What `packPoints` made of each page, as of `key`. Called only when no index is held for the key.
   * Reject if a page is missing: a map with a hole in it would be cached. The signal aborts when no one
   * is waiting for them.
   */
  pages(signal: AbortSignal): Promise<readonly Uint8Array[]>;
  /**
   * A quicker way to the same points, for a layer that has them in curve order. Undefined if any has bounds.
   * `describe` is then asked for places on page 0, whose indexes are positions in `chosen`.
   */
  readonly ordered?: (signal: AbortSignal) => Promise<OrderedPoints | undefined>;
  /** The records at some places in `pages`, in the same order; undefined for one that has gone. */
  describe(places: readonly RecordPlace[]): Promise<readonly (MapRecord | undefined)[]>;
  /**
   * The provider's own picture, for one that sends no positions. PNG, JPEG, GIF or WebP; it is drawn under
   * the other providers' points. A map that has one is never kept in the tile cache.
   */
  readonly picture?: (request: PictureRequest, signal: AbortSignal) => Promise<Uint8Array>;
}

/** Some of a table's points. */
export interface OrderedPoints {
  readonly points: Points;
  /** They ascend. */
  readonly chosen: Uint32Array;
}

export interface RecordPlace {
  /** The position of the page in what `pages` gave. */
  readonly page: number;
  /** The position of the record in what `packPoints` was given. */
  readonly index: number;
}

/** What a map tells of a record. A `HeritageRecord` is one. */
export interface MapRecord extends Footprint {
  readonly uid: string;
  readonly title?: string;
  readonly summary?: string;
  readonly types?: readonly string[];
  readonly periods?: readonly string[];
  readonly url?: string;
}

export interface PictureRequest {
  /** Among every provider's results, alone, or one record. */
  readonly layer: 'selection' | 'all' | 'single';
  readonly uid?: string;
  /** Such as "EPSG:27700". CRS:84 is asked for as EPSG:4326. */
  readonly crs: string;
  /** West, south, east, north, whatever the system's own axis order. */
  readonly bbox: readonly [number, number, number, number];
  readonly width: number;
  readonly height: number;
}
