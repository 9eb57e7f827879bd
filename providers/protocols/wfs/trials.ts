// Finds what a server really does, by asking it for features that it has already sent. Capabilities are no guide:
// WFS 1.1 has no paging, though most servers add it, and servers differ on case and on the order of a box's axes.
import { cellText } from '../../../core/columns/cell-text.ts';
import { padded, type Box } from '../../../core/geo/box.ts';
import { metreIn } from '../../../core/geo/crs.ts';
import { SAMPLE_SIZE, type Column, type Selection } from '../../families/features/feature-service.ts';
import { bothOrders, type BoxSystem } from '../../families/ogc/axis-order.ts';
import { firstThatWorks } from '../../families/ogc/first-that-works.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { GetFeature } from './get-feature.ts';
import type { Sent } from './messages/read-features.ts';
import { firstVertex, placed, type Positions } from './positions.ts';

export interface Filtering {
  readonly compares: boolean;
  /** It has a LIKE that ignores case. */
  readonly matchesWords: boolean;
  /** It takes a request in the body of a POST, so a filter may be long. */
  readonly takesPosts: boolean;
}

const BOX_MARGIN_METRES = 300;
const WORD = /\p{L}*[a-z]{3}\p{L}*/iu;
const BEYOND_ASCII = /[^ -~]/gu;
const PLAIN_VALUE = /^\w[\w/.-]{0,50}$/;
const LONGEST_VALUE_SEARCHED = 200;

export class Trials {
  readonly #request: GetFeature;
  readonly #sample: readonly Sent[];
  readonly #signal: AbortSignal;

  /** The sample must be the first features that this same request gives. */
  constructor(request: GetFeature, sample: readonly Sent[], signal: AbortSignal) {
    this.#request = request;
    this.#sample = sample;
    this.#signal = signal;
  }

  /** A server that ignores `startIndex` sends its first feature again. */
  async takesOffsets(): Promise<boolean> {
    const [first] = this.#sample;
    const reply = await unlessRefused(this.#request.features({}, 1, 1, this.#signal));
    if (!reply) return false;
    const [second] = reply.features;
    return second === undefined ? this.#sample.length < 2 : !first || !isSame(first, second);
  }

  /** Undefined if no way of writing a box finds the feature that it was drawn around. */
  async boxSystem(positions: Positions, srsName: string): Promise<BoxSystem | undefined> {
    const { crs } = positions;
    const systems = crs === 'WGS84' ? bothOrders(srsName) : [{ srsName, isLatitudeFirst: false }];
    const located = this.#sample.find(({ geometry }) => firstVertex(geometry, crs));
    const vertex = located && firstVertex(placed(located, positions).geometry, crs);
    if (!located || !vertex) return undefined;
    const box: Box = padded(vertex, BOX_MARGIN_METRES * metreIn(crs));
    return firstThatWorks(systems, (boxSystem) =>
      this.#finds(located, { box }, this.#request.with({ boxSystem })),
    );
  }

  async filtering(columns: readonly Column[]): Promise<Filtering> {
    const word = this.#wordTrial(columns);
    if (word) {
      // A server that does not read the body has no request to answer, and so refuses.
      const posting = this.#request.with({ alwaysPosts: true });
      const [matchesWords, takesPosts] = await Promise.all([
        this.#finds(...word),
        this.#finds(...word, posting),
      ]);
      if (matchesWords) return { compares: true, matchesWords, takesPosts };
    }
    const value = this.#valueTrial(columns);
    const compares = value !== undefined && (await this.#finds(...value));
    return { compares, matchesWords: false, takesPosts: false };
  }

  /** A sampled word in the wrong case. One with an accent is best, as a wildcard must stand for its several bytes. */
  #wordTrial(columns: readonly Column[]): [Sent, Selection] | undefined {
    const words = this.#cells(columns.filter(({ type }) => type === 'text')).flatMap((cell) => {
      const word = WORD.exec(cell.text)?.[0];
      return word === undefined ? [] : { ...cell, word };
    });
    const chosen = words.find(({ word }) => word.search(BEYOND_ASCII) >= 0) ?? words[0];
    if (!chosen) return undefined;
    const pattern = chosen.word.replace(BEYOND_ASCII, '_');
    const recased = /[a-z]/.test(pattern) ? pattern.toUpperCase() : pattern.toLowerCase();
    return [chosen.feature, { where: this.#request.syntax.like(chosen.name, `%${recased}%`, 'false') }];
  }

  #valueTrial(columns: readonly Column[]): [Sent, Selection] | undefined {
    const { syntax } = this.#request;
    const comparable = columns.filter(({ type }) => type === 'text' || type === 'number');
    const chosen = this.#cells(comparable).find(({ text }) => PLAIN_VALUE.test(text));
    return chosen && [chosen.feature, { where: syntax.compare(chosen.name, '=', syntax.text(chosen.text)) }];
  }

  #cells(columns: readonly Column[]): { feature: Sent; name: string; text: string }[] {
    return this.#sample.flatMap((feature) =>
      columns.flatMap(({ name }) => {
        const text = cellText(feature.row[name])?.slice(0, LONGEST_VALUE_SEARCHED);
        return text === undefined ? [] : { feature, name, text };
      }),
    );
  }

  /** The feature is among the first of all, so it is among the first of any selection that it belongs to. */
  async #finds(feature: Sent, selection: Selection, request = this.#request): Promise<boolean> {
    const isSorted = (request.manner.sortBy?.length ?? 0) > 0;
    const count = isSorted ? this.#sample.indexOf(feature) + 1 : SAMPLE_SIZE;
    const reply = await unlessRefused(request.features(selection, 0, count, this.#signal));
    return reply?.features.some((found) => found !== undefined && isSame(found, feature)) ?? false;
  }
}

function isSame(one: Sent, other: Sent): boolean {
  return one.id === other.id && JSON.stringify(one.row) === JSON.stringify(other.row);
}
