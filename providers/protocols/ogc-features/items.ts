// Reads a collection's features a page at a time. Servers leave out `next` links, and give a page's size as the
// count, so neither is believed alone: the matches end only where a page is plainly short, or nothing follows it.
import type { Crs } from '../../../core/geo/crs.ts';
import { mapInSlices } from '../../../core/steps.ts';
import type { Feature, FeaturePage, PagePlace, Selection } from '../../families/features/feature-service.ts';
import { isReadable } from '../../families/features/feature-size.ts';
import { PageSize } from '../../families/features/page-size.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { Connection } from './connection.ts';
import { featureCollection, geoJsonFeature, type CollectionInfo } from './messages.ts';
import {
  addressOf,
  limitFor,
  nextCursor,
  OFFSET_NAMES,
  offsetCursor,
  offsetIn,
  steppedBack,
} from './paging.ts';

/** One reply, and where it stands among the matches. */
interface Reply {
  readonly sources: readonly unknown[];
  /** How many matches come before it. */
  readonly start: number;
  readonly limit: number;
  readonly numberMatched: number | undefined;
  /** The cursor for its `next` link. */
  readonly linked: string | undefined;
}

/** Some matches, and the way to any that follow. */
interface Run {
  readonly sources: readonly unknown[];
  readonly cursor?: string;
  readonly caveats?: readonly string[];
}

const NO_WAY_ON =
  'The provider sent a full page and gave no way to ask for the next, so there may be more records.';
/** A server's own limit on a page is taken to be a multiple of this. */
const ROUND_NUMBER = 10;

export class Items {
  /** The system of the geometry, for a server that does not send longitude and latitude as it should. */
  crs: Crs | 'unknown' | undefined;
  readonly #connection: Connection;
  /** What this server calls GeoJSON, for one that goes by `f` and not by the Accept header. */
  readonly #format: string | undefined;
  readonly #pageSize: PageSize;
  /** A page shorter than this, and than was asked for, was not cut by any limit of the server's. */
  #longestPage = 0;
  #givesLinks = false;
  #offsets: { readonly name: string | undefined } | undefined;

  constructor(connection: Connection, { links }: CollectionInfo, timeoutMs: number) {
    const { href = '' } = links.find(({ rel, type }) => rel === 'items' && type?.includes('geo+json')) ?? {};
    this.#connection = connection;
    this.#pageSize = new PageSize(timeoutMs);
    this.#format = new URLSearchParams(href.split('?')[1]).get('f') ?? undefined;
  }

  /** The first features of a selection, with no thought for what follows them. */
  async first(selection: Selection, count: number, signal: AbortSignal): Promise<Feature[]> {
    const reply = await this.#reach(this.#search(selection), { offset: 0, count }, signal);
    return this.#readAll(reply.sources, signal);
  }

  async page(
    selection: Selection,
    place: Omit<PagePlace, 'token'>,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    const search = this.#search(selection);
    const reply = await this.#reach(search, place, signal);
    const { sources, cursor, caveats } = await this.#runFrom(reply, search, signal);
    const wanted = sources.slice(place.offset - reply.start);
    const features = await this.#readAll(wanted, signal);
    const last = cursor === undefined;
    // A count that is too high is passed on, so that the gateway can say that records are missing.
    const endTotal = Math.max(reply.start + sources.length, believedCount(reply) ?? 0);
    const total = last ? endTotal : believedCount(reply);
    const goesByOffset = offsetIn(cursor) === reply.start + sources.length;
    const unreadable = wanted.length - features.length;
    return { features, unreadable, total, cursor, goesByOffset, last, caveats };
  }

  async feature(id: string, signal: AbortSignal): Promise<Feature | undefined> {
    // An id of "", "." or ".." would make the address of the list of items, or of the collection.
    if (/^\.{0,2}$/.test(id)) return undefined;
    const url = this.#at(`/items/${encodeURIComponent(id)}`);
    return this.read(await this.#connection.find(url, geoJsonFeature, signal));
  }

  read(source: unknown): Feature | undefined {
    const feature = geoJsonFeature.safeParse(source).data;
    if (!feature) return undefined;
    // `source` is the parsed feature, which omits the server's links because they may contain an API key.
    const read = { id: feature.id?.toString(), row: feature.properties ?? {}, source: feature };
    if (!isReadable({ row: read.row, geometry: feature.geometry })) return undefined;
    return this.crs === 'unknown' ? read : { ...read, geometry: feature.geometry, crs: this.crs };
  }

  async #readAll(sources: readonly unknown[], signal: AbortSignal): Promise<Feature[]> {
    const features = await mapInSlices(sources, (source) => this.read(source), signal);
    return features.filter((feature) => feature !== undefined);
  }

  /** The reply that holds a place. The standard has no offset, so without a cursor it is read from the start. */
  async #reach(search: URL, place: Omit<PagePlace, 'token'>, signal: AbortSignal): Promise<Reply> {
    let { cursor } = place;
    if (cursor !== undefined && place.beginsEarly) cursor = steppedBack(cursor);
    let start = cursor === undefined ? 0 : place.offset;
    while (true) {
      const reply = await this.#ask(search, { cursor, offset: start, count: place.count }, signal);
      if (endOf(reply) > place.offset) return reply;
      const next = await this.#cursorAfter(reply, search, signal);
      if (next === undefined || next === cursor) return reply;
      cursor = next;
      start = endOf(reply);
    }
  }

  /** A reply's matches. If it looks like the last but may not be, the next is fetched at once and joined to it. */
  async #runFrom(reply: Reply, search: URL, signal: AbortSignal): Promise<Run> {
    const { sources, start, limit, numberMatched, linked } = reply;
    const cursor = await this.#cursorAfter(reply, search, signal);
    if (cursor === undefined) return { sources, caveats: this.#mayBeCut(reply) ? [NO_WAY_ON] : undefined };

    const endsTheCount = start > 0 && numberMatched === endOf(reply);
    const looksLast = endsTheCount || (linked === undefined && sources.length < limit);
    if (!looksLast) return { sources, cursor };
    const asking = this.#ask(search, { cursor, offset: endOf(reply), count: limit }, signal);
    // Some servers refuse to be asked for what lies past their last feature.
    const following = endsTheCount ? await unlessRefused(asking) : await asking;
    if (!following || (endsTheCount && following.sources.length === 0)) return { sources };
    return {
      sources: [...sources, ...following.sources],
      cursor: await this.#cursorAfter(following, search, signal),
    };
  }

  /** The way to the page after a reply: its link, or else an offset. Undefined at the end, or if there is none. */
  async #cursorAfter(reply: Reply, search: URL, signal: AbortSignal): Promise<string | undefined> {
    if (reply.linked !== undefined) return reply.linked;
    const isEnd = this.#isShort(reply) && believedCount(reply) === undefined;
    if (isEnd || reply.sources.length === 0) return undefined;
    this.#offsets ??= { name: await this.#findOffsetName(signal) };
    const { name } = this.#offsets;
    return name === undefined ? undefined : offsetCursor(search, name, endOf(reply));
  }

  #isShort({ sources, limit }: Reply): boolean {
    return sources.length === 0 || sources.length < Math.min(limit, this.#longestPage);
  }

  /** Whether a reply that nothing follows may have stopped at a limit, and not at the last match. */
  #mayBeCut(reply: Reply): boolean {
    const { length } = reply.sources;
    if (this.#isShort(reply) || this.#givesLinks) return false;
    return length === reply.limit || length % ROUND_NUMBER === 0;
  }

  /** The parameter that makes the server start at its second feature. A server ignores those it does not know. */
  async #findOffsetName(signal: AbortSignal): Promise<string | undefined> {
    const search = this.#search({});
    const firstAt = async (cursor?: string): Promise<string | undefined> => {
      const { features } = await this.#connection.get(
        addressOf(cursor, search, 1),
        featureCollection,
        signal,
      );
      return JSON.stringify(geoJsonFeature.safeParse(features[0]).data ?? null);
    };
    const first = await firstAt();
    for (const name of OFFSET_NAMES) {
      const second = await unlessRefused(firstAt(offsetCursor(search, name, 1)));
      if (second !== undefined && second !== first) return name;
    }
    return undefined;
  }

  #ask(
    search: URL,
    { cursor, offset, count }: Omit<PagePlace, 'token'>,
    signal: AbortSignal,
  ): Promise<Reply> {
    return this.#pageSize.fetch(limitFor(cursor, count), signal, async (size, until) => {
      const url = addressOf(cursor, search, size);
      const { features, numberMatched, links } = await this.#connection.get(url, featureCollection, until);
      const linked = nextCursor(links ?? [], search, url);
      this.#longestPage = Math.max(this.#longestPage, features.length);
      this.#givesLinks ||= linked !== undefined;
      const limit = Number(url.searchParams.get('limit'));
      return { sources: features, start: offset, limit, numberMatched, linked };
    });
  }

  #search({ where, box }: Selection): URL {
    const search = this.#at('/items');
    if (box) {
      const corners = [box.minX, box.minY, box.maxX, box.maxY];
      search.searchParams.set('bbox', corners.map((ordinate) => ordinate.toFixed(6)).join());
    }
    if (where !== undefined) {
      search.searchParams.set('filter', where);
      search.searchParams.set('filter-lang', 'cql2-text');
    }
    return search;
  }

  #at(path: string): URL {
    const url = this.#connection.at(path);
    if (this.#format !== undefined) url.searchParams.set('f', this.#format);
    return url;
  }
}

function endOf({ start, sources }: Reply): number {
  return start + sources.length;
}

/** The server's count, unless it may be only the size of the page, or that and one more to show that more follow. */
function believedCount(reply: Reply): number | undefined {
  const { numberMatched, start, limit } = reply;
  if (numberMatched === undefined || numberMatched <= endOf(reply) + 1) return undefined;
  return numberMatched === limit || numberMatched === start + limit + 1 ? undefined : numberMatched;
}
