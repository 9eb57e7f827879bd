// Reads a selection a page at a time, by offset. A reply's `next` link is never followed: GeoServer gives one on
// its last page too.
import { mapInSlices } from '../../../core/steps.ts';
import type { Feature, FeaturePage, PagePlace, Selection } from '../../families/features/feature-service.ts';
import { MAX_FEATURES } from '../../families/features/feature-size.ts';
import type { PageSize } from '../../families/features/page-size.ts';
import { Counts } from '../../families/ogc/counts.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { GetFeature } from './get-feature.ts';
import type { Collection } from './messages/read-features.ts';
import { placed, type Positions } from './positions.ts';

export interface Habits {
  readonly positions: Positions;
  readonly takesOffsets: boolean;
  readonly pageLimit: number | undefined;
}

const NO_WAY_ON = 'The provider cannot be asked for a further page, so there may be more records.';
/** A server's own limit on a page is taken to be a multiple of this. */
const ROUND_NUMBER = 10;

export class Pager {
  readonly #request: GetFeature;
  readonly #pageSize: PageSize;
  readonly #habits: Habits;
  readonly #counts = new Counts();
  /** A reply shorter than this was not cut by a limit of the server's. */
  #longestReply = 0;

  constructor(request: GetFeature, pageSize: PageSize, habits: Habits) {
    this.#request = request;
    this.#pageSize = pageSize;
    this.#habits = habits;
  }

  async page(selection: Selection, place: PagePlace, signal: AbortSignal): Promise<FeaturePage> {
    if (!this.#habits.takesOffsets) return this.#pageFromStart(selection, place, signal);
    const { token, offset, count } = place;
    const { reply, asked } = await this.#pageSize.fetch(count, signal, async (size, until) => ({
      reply: await this.#request.features(selection, offset, size, until),
      asked: size,
    }));
    const features = await this.#placeAll(reply.features, signal);
    const received = reply.features.length;
    const stated = reply.numberMatched ?? (offset === 0 ? await this.#hits(selection, signal) : undefined);
    const hasMatchAt = async (index: number): Promise<boolean> =>
      (await this.#request.features(selection, index, 1, signal)).features.length > 0;
    const standing = await this.#counts.judge({ token, offset, asked, received, stated }, hasMatchAt);
    return { features, unreadable: received - features.length, ...standing };
  }

  async first(selection: Selection, count: number, signal: AbortSignal): Promise<Feature[]> {
    return this.#placeAll((await this.#request.features(selection, 0, count, signal)).features, signal);
  }

  async feature(id: string, signal: AbortSignal): Promise<Feature | undefined> {
    return (await this.first({ id }, 1, signal)).find((feature) => feature.id === id);
  }

  /** Without offsets, each page is the end of a longer one, for as long as the server will send that. */
  async #pageFromStart(
    selection: Selection,
    { offset, count }: PagePlace,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    // One more than is wanted shows whether any follow.
    const asked = Math.min(offset + count + 1, MAX_FEATURES);
    const reply = await this.#request.features(selection, 0, asked, signal);
    const received = reply.features.length;
    this.#longestReply = Math.max(this.#longestReply, received);
    const wanted = reply.features.slice(offset, offset + count);
    const features = await this.#placeAll(wanted, signal);
    const page = { features, unreadable: wanted.length - features.length };
    if (received > offset + count) return page;

    const stated = reply.numberMatched ?? (await this.#hits(selection, signal)) ?? 0;
    if (stated > received) return { ...page, total: stated, last: true, caveats: [NO_WAY_ON] };
    const { pageLimit } = this.#habits;
    const isAtLimit = pageLimit === undefined ? received % ROUND_NUMBER === 0 : received >= pageLimit;
    const mayBeCut =
      received > 0 && received === this.#longestReply && (isAtLimit || received === MAX_FEATURES);
    return { ...page, total: received, last: true, caveats: mayBeCut ? [NO_WAY_ON] : undefined };
  }

  #hits(selection: Selection, signal: AbortSignal): Promise<number | undefined> {
    return unlessRefused(this.#request.hits(selection, signal));
  }

  #placeAll(sent: Collection['features'], signal: AbortSignal): Promise<Feature[]> {
    const readable = sent.filter((feature) => feature !== undefined);
    return mapInSlices(readable, (feature) => placed(feature, this.#habits.positions), signal);
  }
}
