// Presents an OGC API Features collection as the `Layer` that families/features searches. filtering.ts learns
// how much CQL2 the server takes, paging.ts follows its `next` links, and connection.ts sends the requests.
import type { Box } from '../../../core/geo/box.ts';
import {
  SAMPLE_SIZE,
  type Feature,
  type FeaturePage,
  type Layer,
  type PagePlace,
  type Selection,
} from '../../families/features/feature-service.ts';
import { plainText } from '../../families/features/plain-text.ts';
import type { Connection } from './connection.ts';
import { readFiltering } from './filtering.ts';
import { collectionInfo, featureCollection, geoJsonFeature, type CollectionInfo } from './messages.ts';
import { addressOf, nextCursor } from './paging.ts';

/** A collection as a layer. Its columns are the properties of its first features, and those it can filter on. */
export async function readCollection(
  connection: Connection,
  pageSize: number | undefined,
  signal: AbortSignal,
): Promise<Layer> {
  const [info, filtering] = await Promise.all([
    connection.get(connection.url, collectionInfo, signal),
    readFiltering(connection, signal),
  ]);
  const items = new Items(connection, info);
  const count = Math.min(SAMPLE_SIZE, pageSize ?? Infinity);
  const { features: sample } = await items.page({}, { offset: 0, count }, signal);
  const names = new Set([
    ...sample.flatMap(({ row }) => Object.keys(row)),
    ...filtering.columns.map(({ name }) => name),
  ]);
  const extent = extentOf(info);
  return {
    profile: {
      title: plainText(info.title) ?? info.id,
      description: plainText(info.description),
      rights: plainText(info.attribution ?? info.links.find(({ rel }) => rel === 'license')?.title),
    },
    columns: [...names].map((name) => filtering.columns.find((column) => column.name === name) ?? { name }),
    sample,
    hasGeometry: sample.length === 0 || sample.some(({ geometry }) => geometry),
    extent,
    crs: 'WGS84',
    keepsUtc: false,
    dialect: filtering.dialect,
    page: (selection, place, signal) => items.page(selection, place, signal),
    feature: (id, signal) => items.feature(id, signal),
  };
}

class Items {
  readonly #connection: Connection;
  /** What this server calls GeoJSON, for one that goes by `f` and not by the Accept header. */
  readonly #format: string | undefined;

  constructor(connection: Connection, { links }: CollectionInfo) {
    const { href = '' } = links.find(({ rel, type }) => rel === 'items' && type?.includes('geo+json')) ?? {};
    this.#connection = connection;
    this.#format = new URLSearchParams(href.split('?')[1]).get('f') ?? undefined;
  }

  async page(
    { where, box }: Selection,
    place: Omit<PagePlace, 'token'>,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    const search = this.#at('/items');
    if (box)
      search.searchParams.set(
        'bbox',
        [box.minX, box.minY, box.maxX, box.maxY].map((n) => n.toFixed(6)).join(),
      );
    if (where !== undefined) {
      search.searchParams.set('filter', where);
      search.searchParams.set('filter-lang', 'cql2-text');
    }
    // The standard has no offset, so without a cursor the links are followed from the start.
    let skip = place.cursor === undefined ? place.offset : 0;
    for (let cursor = place.cursor; ;) {
      const url = addressOf(cursor, search, place.count);
      const reply = await this.#connection.get(url, featureCollection, signal);
      const next = nextCursor(reply.links ?? [], search, url);
      const sources = reply.features.slice(skip);
      if (sources.length > 0 || next === undefined || next === cursor) {
        const features = sources.flatMap((source) => readFeature(source) ?? []);
        const unreadable = sources.length - features.length;
        return { features, unreadable, total: reply.numberMatched, cursor: next, last: next === undefined };
      }
      cursor = next;
      skip -= reply.features.length;
    }
  }

  async feature(id: string, signal: AbortSignal): Promise<Feature | undefined> {
    // An id of "", "." or ".." would make the address of the list of items, or of the collection.
    if (/^\.{0,2}$/.test(id)) return undefined;
    const url = this.#at(`/items/${encodeURIComponent(id)}`);
    return readFeature(await this.#connection.find(url, geoJsonFeature, signal));
  }

  #at(path: string): URL {
    const url = this.#connection.at(path);
    if (this.#format !== undefined) url.searchParams.set('f', this.#format);
    return url;
  }
}

function readFeature(source: unknown): Feature | undefined {
  const feature = geoJsonFeature.safeParse(source).data;
  if (!feature) return undefined;
  // `source` is the parsed feature, which omits the server's links because they may contain an API key.
  return {
    id: feature.id?.toString(),
    row: feature.properties ?? {},
    geometry: feature.geometry,
    source: feature,
  };
}

function extentOf({ extent }: CollectionInfo): Box | undefined {
  const { bbox: [corners = []] = [], crs = 'CRS84' } = extent?.spatial ?? {};
  const [minX = NaN, minY = NaN] = corners;
  // A box has four numbers, or six with heights. Either way the maximums are its second half.
  const [maxX = NaN, maxY = NaN] = corners.slice(corners.length / 2);
  const isSound = crs.includes('CRS84') && minX < maxX && minY < maxY && Math.max(-minY, maxY) <= 90;
  return isSound ? { minX, minY, maxX, maxY, crs: 'WGS84' } : undefined;
}
