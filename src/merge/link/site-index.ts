import Flatbush from 'flatbush';
import { pace } from '../../../core/pace.ts';
import type { Rows } from '../rows.ts';
import { MAX_REACH } from './likeness.ts';
import type { Site } from '../../../core/table/site.ts';

/** A point that more records than this share is a parish's or a square's, and not their own. */
const MAX_AT_ONE_POINT = 200;
/** Flatbush's own default, which has to be given in order to choose the array type after it. */
const TREE_NODE_SIZE = 16;

/** Finds other providers' records that lie within reach of a record. */
export class SiteIndex {
  readonly #rows: Rows;
  readonly #indexed: Uint32Array;
  readonly #tree: Flatbush | undefined;
  readonly #piles: ReadonlySet<number>;

  private constructor(rows: Rows, indexed: Uint32Array, piles: ReadonlySet<number>) {
    this.#rows = rows;
    this.#indexed = indexed;
    this.#piles = piles;
    // Flatbush refuses to be empty.
    if (indexed.length === 0) return;
    this.#tree = new Flatbush(indexed.length, TREE_NODE_SIZE, Float32Array);
    for (const row of indexed) {
      const { x = 0, y = 0, doubt = 0 } = rows.entry(row).site ?? {};
      this.#tree.add(x - doubt, y - doubt, x + doubt, y + doubt);
    }
    this.#tree.finish();
  }

  static async over(rows: Rows): Promise<SiteIndex> {
    // Find the piles: points that too many records share for any of them to be linked by position.
    const counts = new Map<number, number>();
    const piles = new Set<number>();
    await pace(rows.length, (row) => {
      const { site } = rows.entry(row);
      if (!site) return;
      const point = positionKey(site);
      const count = (counts.get(point) ?? 0) + 1;
      counts.set(point, count);
      if (count > MAX_AT_ONE_POINT) piles.add(point);
    });
    const indexed: number[] = [];
    await pace(rows.length, (row) => {
      const { site, title } = rows.entry(row);
      if (site && title && !piles.has(positionKey(site))) indexed.push(row);
    });
    return new SiteIndex(rows, Uint32Array.from(indexed), piles);
  }

  /** The rows around a row, of the providers that are wanted. */
  around(row: number, isWanted: (provider: number) => boolean): number[] {
    const { site } = this.#rows.entry(row);
    if (!site || !this.#tree || this.#piles.has(positionKey(site))) return [];
    const { x, y } = site;
    const reach = site.doubt + MAX_REACH;
    const rowAt = (item: number): number => this.#indexed[item] ?? 0;
    return this.#tree
      .search(x - reach, y - reach, x + reach, y + reach, (item) =>
        isWanted(this.#rows.provider(rowAt(item))),
      )
      .map(rowAt);
  }
}

/** One number for a position, to the metre. No northing reaches 2 ** 23, so two positions never share one. */
function positionKey({ x, y }: Site): number {
  return Math.round(x) * 2 ** 23 + Math.round(y);
}
